// Compiles the WebAssembly loops, then bundles src/ into dist/, or into the folder named by POLYREGRID_DIST.
// One chunk per lazily loaded path starts faster than hundreds of small modules.
import { existsSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const outdir = process.env.POLYREGRID_DIST ?? "dist";
const entryPoints = {
  index: "src/index.ts",
  node: "src/node.ts",
  cli: "src/cli/main.ts",
  worker: "src/pipeline/worker.ts",
};

async function compileLoops(source, target) {
  if (existsSync(target) && statSync(target).mtimeMs > statSync(source).mtimeMs) return;
  const { default: asc } = await import("assemblyscript/asc");
  const flags = "-O3 --runtime stub --enable simd --importMemory --noAssert --outFile loops.wasm";
  const { error } = await asc.main([source, ...flags.split(" ")], {
    stderr: process.stderr,
    writeFile: (_, bytes) => writeFileSync(target, `export const BINARY = new Uint8Array([${bytes}]);\n`),
  });
  if (error) throw error;
}

await compileLoops("src/matrix/assembly/product.ts", "src/matrix/product/binary.generated.ts");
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
