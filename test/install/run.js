// Installs the package as its users do, outside the checkout, and tries the command, each import and the types.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import {
  cpSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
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
import { EARTH_RADIUS, namedGrid, rectilinear, Regridder } from "polyregrid";
import * as light from "polyregrid/light";
import { buildRegridder, openDataset } from "polyregrid/node";

const file = await openDataset("rain.nc");
const rain = await file.field("precipitation");
const regridder: Regridder = await buildRegridder(namedGrid("hex128"), rain.grid, { threads: 2 });
const areas = regridder.apply(new Float64Array(regridder.source.size).fill(1), { stat: "integral" });
console.log(areas.reduce((a, b) => a + b) / (4 * Math.PI * EARTH_RADIUS ** 2));
file.close();
const square = rectilinear({ x: [0, 1], y: [0, 1] });
Regridder.between(square, square, { engine: "jsts" });
rectilinear({ x: [0, 1], y: [0, 1], crs: "EPSG:3035" });
const small: light.Grid = light.namedGrid("cs2");
light.Regridder.between(small, small);
`;

const TYPE_CHECKS = join(root, "test/install/types");
const MESHES = "node_modules/polyregrid/meshes";
const MAX_MEGABYTES = 25;

const sizeOnDisk = (folder) =>
  readdirSync(folder, { recursive: true }).reduce(
    (sum, name) => sum + 512 * lstatSync(join(folder, name)).blocks,
    0,
  );

function tryPackage(name, specifier) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  run(folder, "npm", "install", specifier);
  const polyregrid = (...words) => run(folder, "npx", "--no", "--", "polyregrid", ...words);
  polyregrid("regrid", `${MESHES}/precipitation.nc`, "--to", "cs12", "-o", "rain.nc");
  polyregrid("plot", "rain.nc", "-o", "rain.png");
  polyregrid("regrid", "rain.nc", "--to", "5deg", "-o", "rain.tif");
  polyregrid("regrid", "rain.tif", "--to", "10deg", "-o", "rain.zarr", "--compress", "1");
  polyregrid("aggregate", "rain.zarr", "--regions", `${MESHES}/countries.geojson`, "-o", "rain.parquet");
  const megabytes = sizeOnDisk(join(folder, "node_modules")) / 1e6;
  assert.ok(megabytes < MAX_MEGABYTES, `The install takes ${megabytes} MB.`);
  assert.match(readFileSync(join(folder, "node_modules/polyregrid/dist/LICENSES.txt"), "utf8"), /proj4/);
  writeFileSync(join(folder, "main.ts"), PROGRAM);
  cpSync(TYPE_CHECKS, folder, { recursive: true });
  run(
    folder,
    join(root, "node_modules/.bin/tsc"),
    "main.ts",
    ...readdirSync(TYPE_CHECKS),
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2022",
  );
  // The cube's cells cover the globe once.
  assert.ok(Math.abs(Number(run(folder, process.execPath, "main.js")) - 1) < 1e-12);
  console.log(`The ${name} installs in ${megabytes.toFixed(1)} MB, and works.`);
}

try {
  run(root, "npm", "pack", "--pack-destination", scratch);
  tryPackage("tarball", join(scratch, readdirSync(scratch)[0]));
  tryPackage("repository", `git+${pathToFileURL(root)}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
