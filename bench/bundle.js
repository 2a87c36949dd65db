// The benchmarks reach into src/, so they are bundled before Node runs them.
import { isAbsolute } from "node:path";
import { build } from "rolldown";

await build({
  input: "bench/run.ts",
  platform: "node",
  external: (id, importer) => importer !== undefined && !id.startsWith(".") && !isAbsolute(id),
  checks: { ineffectiveDynamicImport: false },
  output: { dir: ".build/bench" },
});
