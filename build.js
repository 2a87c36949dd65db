// Bundles src/ into dist/, or into the folder named by POLYREGRID_DIST.
// One chunk per lazily loaded path starts faster than hundreds of small modules.
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const outdir = process.env.POLYREGRID_DIST ?? "dist";
const entryPoints = {
  index: "src/index.ts",
  node: "src/node.ts",
  cli: "src/cli/main.ts",
  worker: "src/pipeline/worker.ts",
};

for (const name of existsSync(outdir) ? readdirSync(outdir) : []) {
  if (name.endsWith(".js")) rmSync(join(outdir, name));
}
await build({
  entryPoints: Object.fromEntries(Object.entries(entryPoints).filter(([, path]) => existsSync(path))),
  outdir,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
  logLevel: "warning",
});
