// Generates the modules that hold data, then bundles src/ into dist/, or into the folder named by POLYREGRID_DIST.
import { existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { builtinModules } from "node:module";
import { join, resolve } from "node:path";
import { build } from "rolldown";
import { esmExternalRequirePlugin } from "rolldown/plugins";
import { compileAssembly, embedFonts } from "./build/binaries.js";
import { chunkNamer } from "./build/chunks.js";
import { LAUNCHED, launchers } from "./build/command.js";
import { buildCrsTable } from "./build/crs-table.js";
import { readJson } from "./build/generated.js";
import { LAZY_ENTRIES, loadLazily } from "./build/lazy.js";
import { licencesOf } from "./build/licences.js";

const dir = process.env.POLYREGRID_DIST ?? "dist";
const THREADS = { worker: "src/pipeline/threads/worker.ts", fetcher: "src/formats/input/remote/fetcher.ts" };

/** These hold others' code without its notices, so they are installed as they are. All else is bundled. */
const INSTALLED = Object.keys(readJson("package.json").dependencies);

const common = {
  // For "node" the bundler's helpers import from Node, and pages load those too.
  platform: "neutral",
  // Only what is used is taken from ES modules.
  resolve: { mainFields: ["module", "main"], conditionNames: ["node", "import", "default"] },
  external: (id) => INSTALLED.some((name) => id === name || id.startsWith(`${name}/`)),
  checks: { ineffectiveDynamicImport: false },
};

// Functions keep their names, for stack traces and profiles. Lines stay short, since Node prints that of an uncaught error.
const readable = {
  dir,
  comments: false,
  charset: "ascii",
  minify: { compress: false, mangle: { keepNames: true }, codegen: { removeWhitespace: false } },
};

const inChunks = (output) => ({
  ...readable,
  ...output,
  codeSplitting: {
    includeDependenciesRecursively: false,
    groups: [{ name: chunkNamer(), debugName: "groups" }],
  },
});

const library = {
  ...common,
  input: { index: "src/index.ts", node: "src/node.ts", ...THREADS },
  plugins: [loadLazily, esmExternalRequirePlugin({ external: [/^node:/, ...builtinModules] })],
  preserveEntrySignatures: "allow-extension",
  output: inChunks(),
};

const command = {
  ...common,
  platform: "node",
  input: { cli: "src/cli/main.ts", ...THREADS },
  plugins: [loadLazily, launchers],
  preserveEntrySignatures: "allow-extension",
  output: inChunks(LAUNCHED),
};

const lazy = Object.entries(LAZY_ENTRIES).map(([name, input]) => ({
  ...common,
  input,
  output: { ...readable, format: "cjs", entryFileNames: `${name}.cjs` },
}));

const launch = {
  platform: "node",
  input: "src/cli/launch.ts",
  output: { ...readable, format: "cjs", entryFileNames: "launch.cjs" },
};

/** The modules that `polyregrid/light` does without. Their users get src/light-stand-ins.ts. */
const LEFT_OUT = [
  "crs/crs",
  "methods/conservative/jsts-engine",
  "methods/conservative/raster/plan",
  "methods/interpolation/(plan|chunks)",
  "methods/second-order/(limits|slopes|axis-offsets|chunk-offsets)",
  "reduce/(fill/filler|slopes/reducer)",
  "weights/bin",
  "sparse/product/simd-loops",
  "methods/conservative/follow/cell-block",
];

const standIns = {
  name: "stand-ins",
  load: {
    filter: { id: new RegExp(`/src/(${LEFT_OUT.join("|")})\\.ts$`) },
    handler: () => `export * from ${JSON.stringify(resolve("src/light-stand-ins.ts"))};`,
  },
};

const light = {
  ...common,
  input: "src/light.ts",
  plugins: [standIns],
  output: { dir, comments: false, minify: true },
};

await compileAssembly("product", "--importMemory");
await compileAssembly("cells");
await compileAssembly("inflate", "--importMemory");
await buildCrsTable();
await embedFonts();
for (const name of existsSync(dir) ? readdirSync(dir) : []) {
  if (/\.c?js\b/.test(name)) rmSync(join(dir, name));
}
const bundles = await build([library, command, launch, ...lazy, light]);
writeFileSync(join(dir, "LICENSES.txt"), licencesOf(bundles.flatMap(({ output }) => output)));
