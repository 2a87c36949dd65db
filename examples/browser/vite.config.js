// Bundles the page with the source itself, for which node/ stands in for Node's modules.
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

const fileOf = (name) => fileURLToPath(new URL(`node/${name}.ts`, import.meta.url));

const standIns = () => ({
  name: "stand-ins",
  enforce: "pre",
  resolveId(id, importer) {
    if (id === "node:path") return this.resolve("path-browserify", importer);
    if (id === "sql.js" && importer !== fileOf("sql")) return fileOf("sql");
    if (!id.startsWith("node:")) return null;
    const own = fileOf(id.slice("node:".length));
    return existsSync(own) ? own : fileOf("others");
  },
  // Vite would take the source's own threads for workers of the page, and bundle them too.
  transform: (code) => code.replace(/new Worker\(new URL\(/g, "new Worker(URL.parse("),
});

export default {
  // Relative addresses let the built page be served from any folder.
  base: "./",
  build: { assetsInlineLimit: 0, license: { fileName: "LICENSES.md" } },
  worker: {
    format: "es",
    plugins: () => [standIns()],
    rolldownOptions: {
      transform: {
        inject: {
          Buffer: [fileOf("buffer"), "Buffer"],
          process: [fileOf("process"), "process"],
          "crypto.randomUUID": [fileOf("others"), "randomUUID"],
        },
      },
      // The writers, the threads and the network ask for more of Node, but the page never runs them.
      shimMissingExports: true,
      checks: { ineffectiveDynamicImport: false },
    },
  },
};
