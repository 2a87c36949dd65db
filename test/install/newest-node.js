// Runs the main job on the newest Node that the npm registry offers. Any warning fails it.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { openDataset } from "polyregrid/node";

const scratch = mkdtempSync(join(tmpdir(), "polyregrid-node-"));

function run(program, words, env = {}) {
  const done = spawnSync(program, words, { env: { ...process.env, ...env }, encoding: "utf8" });
  assert.equal(done.status, 0, `${[program, ...words].join(" ")}\n${done.error ?? done.stderr}`);
  return done;
}

function runOnNewest(program, ...words) {
  const PATH = [join(scratch, "node_modules/.bin"), process.env.PATH].join(delimiter);
  const { stdout, stderr } = run(program, words, { PATH });
  assert.equal(stderr, "");
  return stdout;
}

async function rainIn(path) {
  const file = await openDataset(path);
  const values = await (await file.field("precipitation")).read();
  file.close();
  return values;
}

try {
  // The tag "latest" need not be on the highest version.
  const newest = JSON.parse(run("npm", ["view", "node", "versions", "--json"]).stdout)
    .filter((version) => /^[\d.]+$/.test(version))
    .sort(new Intl.Collator("en", { numeric: true }).compare)
    .at(-1);
  // The package fetches the binary for this platform in a script.
  writeFileSync(join(scratch, "package.json"), JSON.stringify({ allowScripts: { node: true } }));
  run("npm", ["install", "--prefix", scratch, `node@${newest}`]);
  assert.equal(runOnNewest("node", "--version").trim(), `v${newest}`);

  const demo = runOnNewest("npm", "start", "--silent", "--", scratch);
  const [before, after] = demo.match(/[\d.]+ km³/g);
  assert.equal(after, before);

  const job = ["dist/cli.js", "regrid", "meshes/precipitation.nc", "--to", "hex256"];
  const [threaded, plain] = ["threaded.nc", "plain.nc"].map((name) => join(scratch, name));
  runOnNewest("node", ...job, "--threads", "2", "-o", threaded);
  runOnNewest("node", ...job, "--threads", "1", "-o", plain);
  assert.deepEqual(await rainIn(threaded), await rainIn(plain));
  console.log(`The main job works on Node ${newest}.`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
