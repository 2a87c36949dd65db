// Installs the package as its users do, outside the checkout, and tries the command, both imports and the types.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const root = resolve(".");
const scratch = mkdtempSync(join(tmpdir(), "polyregrid-install-"));
// Settings of the npm that runs this script must not reach the installs.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/.test(name),
  ),
);
const run = (cwd, program, ...words) =>
  execFileSync(program, words, { cwd, env, encoding: "utf8", stdio: "pipe" });

const PROGRAM = `
import { EARTH_RADIUS, namedGrid, Regridder } from "polyregrid";
import { buildRegridder, openDataset } from "polyregrid/node";

const file = await openDataset("rain.nc");
const rain = await file.field("precipitation");
const regridder: Regridder = await buildRegridder(namedGrid("hex128"), rain.grid, { threads: 2 });
const areas = regridder.apply(new Float64Array(regridder.source.size).fill(1), { stat: "integral" });
console.log(areas.reduce((a, b) => a + b) / (4 * Math.PI * EARTH_RADIUS ** 2));
file.close();
`;

function tryPackage(name, specifier) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  run(folder, "npm", "install", specifier);
  const polyregrid = (...words) => run(folder, "npx", "--no", "--", "polyregrid", ...words);
  polyregrid("regrid", "node_modules/polyregrid/meshes/precipitation.nc", "--to", "cs12", "-o", "rain.nc");
  polyregrid("plot", "rain.nc", "-o", "rain.png");
  writeFileSync(join(folder, "main.ts"), PROGRAM);
  run(
    folder,
    join(root, "node_modules/.bin/tsc"),
    "main.ts",
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2022",
  );
  // The cube's cells cover the globe once.
  assert.ok(Math.abs(Number(run(folder, process.execPath, "main.js")) - 1) < 1e-12);
  console.log(`The ${name} installs and works.`);
}

try {
  run(root, "npm", "pack", "--pack-destination", scratch);
  tryPackage("tarball", join(scratch, readdirSync(scratch)[0]));
  tryPackage("repository", `git+${pathToFileURL(root)}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
