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

const ASSEMBLY = "src/simd/assembly";

/** Compiles one entry of the assembly folder into a module that holds its bytes. */
async function compile(name, ...flags) {
  const target = `src/simd/${name}.generated.ts`;
  const changed = Math.max(...readdirSync(ASSEMBLY).map((file) => statSync(join(ASSEMBLY, file)).mtimeMs));
  if (existsSync(target) && statSync(target).mtimeMs > changed) return;
  const { default: asc } = await import("assemblyscript/asc");
  const common = "-O3 --runtime stub --enable simd --noAssert --outFile out.wasm".split(" ");
  const { error } = await asc.main(
    [join(ASSEMBLY, `${name}.ts`), ...common, ...flags, ...(process.env.DBG ? ["--debug"] : [])],
    {
      stderr: process.stderr,
      writeFile: (_, bytes) => writeFileSync(target, `export const BINARY = new Uint8Array([${bytes}]);\n`),
    },
  );
  if (error) throw error;
}

await compile("product", "--importMemory");
await compile("cells");
for (const name of existsSync(outdir) ? readdirSync(outdir) : []) {
  if (name.endsWith(".js")) rmSync(join(outdir, name));
}
await build({
  entryPoints,
  outdir,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
  logLevel: "warning",
});
