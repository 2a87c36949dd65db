import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

// Each layer imports only from those before it.
const core = [
  ["simd/", "geometry/"],
  ["grids/"],
  ["overlap/"],
  ["matrix/"],
  ["time/"],
  ["regridder", "index"],
];
const layers = [...core, ["formats/"], ["conventions/"], ["pipeline/"], ["plot/"], ["node", "cli/"]];

const isFolder = (name) => name.endsWith("/");
const importOf = (name) => `^(\\./|(\\.\\./)+)${name}${isFolder(name) ? "" : "\\.js$"}`;

const layerRules = layers.map((names, level) => {
  const patterns = layers
    .slice(level + 1)
    .flat()
    .map((name) => ({ regex: importOf(name), message: "A layer imports only from those before it." }));
  if (level < core.length) patterns.push({ regex: "^node:", message: "The core must run in a browser." });
  if (names.includes("formats/")) {
    patterns.push({ regex: importOf("(grids|overlap|matrix)/"), message: "Formats know nothing of grids." });
  }
  return {
    files: names.map((name) => `src/${name}${isFolder(name) ? "**/*" : ""}.ts`),
    rules: { "no-restricted-imports": ["error", { patterns }] },
  };
});

export default defineConfig(
  globalIgnores(["**/dist/", ".build/", "output/", "**/*.generated.ts"]),
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["examples/browser/**"], languageOptions: { globals: globals.browser } },
  {
    files: ["src/**/*.ts"],
    rules: {
      "no-console": "error",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  layerRules,
);
