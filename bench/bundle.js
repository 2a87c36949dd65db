// The benchmarks reach into src/, so they are bundled before Node runs them.
import { isAbsolute } from "node:path";

export default {
  input: "bench/run.ts",
  platform: "node",
  external: (id, importer) => importer !== undefined && !id.startsWith(".") && !isAbsolute(id),
  logLevel: "silent",
  output: { dir: ".build", entryFileNames: "bench.js", chunkFileNames: "bench-[name].js" },
};
