import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";
import imports from "./eslint-imports.js";

// Each layer imports only from those before it, and the core runs in a browser.
const core = [
  ["arguments", "arrays", "errors", "loops"],
  ["simd/", "geometry/", "crs/"],
  ["sparse/"],
  ["grids/"],
  ["topology/"],
  ["methods/"],
  ["weights/"],
  ["reduce/"],
  ["time/"],
  ["regridder", "index", "light"],
];
const layers = [
  ...core,
  ["formats/"],
  ["conventions/", "weight-files/"],
  ["pipeline/"],
  ["plot/", "cli/", "node"],
];
const banned = {
  ...Object.fromEntries(core.flat().map((name) => [name, ["node:"]])),
  "formats/": ["sparse/", "grids/", "topology/", "methods/", "weights/", "reduce/"],
};

export default defineConfig(
  globalIgnores(["**/dist/", ".build/", "output/", "**/*.generated.ts"]),
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  // The caller assigns a WebAssembly module's variables.
  { files: ["src/simd/assembly/**"], rules: { "no-unassigned-vars": "off" } },
  { files: ["examples/browser/**"], languageOptions: { globals: globals.browser } },
  {
    files: ["src/**/*.ts"],
    plugins: { imports },
    rules: {
      "imports/layers": ["error", { layers, banned }],
      "imports/no-circle": "error",
      "no-console": "error",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
);
