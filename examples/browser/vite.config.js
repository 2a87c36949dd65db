// Bundles the page with the source itself, for which node/ stands in for Node's modules. Run it from the project's root.
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { licencesOf } from "../../build/licences.js";

const fileOf = (name) => fileURLToPath(new URL(`node/${name}.ts`, import.meta.url));

/** The font and the maps come from packages too, though not as modules. */
const chunks = [
  { moduleIds: ["node_modules/@fontsource/inter/index.css", "node_modules/world-atlas/package.json"] },
];

const standIns = () => ({
  name: "stand-ins",
  enforce: "pre",
  resolveId(id, importer) {
    if (id === "node:path") return this.resolve("path-browserify", importer);
    if (!id.startsWith("node:")) return null;
    const own = fileOf(id.slice("node:".length));
    return existsSync(own) ? own : fileOf("others");
  },
  // Vite would take the source's own threads for workers of the page, and bundle them too.
  transform: {
    filter: { code: "new Worker(" },
    handler: (code) => code.replaceAll("new Worker(new URL(", "new Worker(URL.parse("),
  },
  generateBundle: (_, bundle) => void chunks.push(...Object.values(bundle)),
});

const licences = {
  name: "licences",
  generateBundle(_, bundle) {
    const source = licencesOf([...chunks, ...Object.values(bundle)].filter(({ moduleIds }) => moduleIds));
    this.emitFile({ type: "asset", fileName: "LICENSES.txt", source });
  },
};

const GLOBALS = {
  Buffer: [fileOf("buffer"), "Buffer"],
  process: [fileOf("process"), "process"],
  "crypto.randomUUID": [fileOf("others"), "randomUUID"],
};

export default {
  // Relative addresses let the built page be served from any folder.
  base: "./",
  plugins: [licences],
  build: {
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    rolldownOptions: { checks: { pluginTimings: false } },
  },
  worker: {
    format: "es",
    plugins: () => [standIns()],
    rolldownOptions: {
      transform: { inject: GLOBALS },
      // The writers, the threads and the network ask for more of Node, but the page never runs them.
      shimMissingExports: true,
      logLevel: "silent",
    },
  },
};
