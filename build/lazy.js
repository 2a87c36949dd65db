// A module named x.lazy.ts exports one function, which gives something large. It becomes a CommonJS file that is read
// at the first call, since only `require` loads late and yet synchronously, in Node and under every bundler alike.
// That file has its own copy of all that it imports, so it must not import our errors or any state.
import { readdirSync } from "node:fs";
import { basename } from "node:path";

const LAZY = /\.lazy\.ts$/;
const LOADER = "./lazy.cjs";
const nameOf = (path) => basename(path).replace(LAZY, "");

export const LAZY_ENTRIES = Object.fromEntries(
  readdirSync("src", { recursive: true })
    .filter((path) => LAZY.test(path))
    .map((path) => [nameOf(path), `src/${path}`]),
);

const loaderOf = (name) =>
  `let ${name};\nexports.${name} = () => (${name} ??= require("./${name}.cjs")());\n`;

/** Puts the loader in the place of each such module. */
export const loadLazily = {
  name: "load-lazily",
  resolveId: { filter: { id: /lazy\.cjs$/ }, handler: () => ({ id: LOADER, external: "absolute" }) },
  load: {
    filter: { id: LAZY },
    handler: (id) => `import lazy from "${LOADER}"; export default lazy.${nameOf(id)};`,
  },
  generateBundle() {
    const source = Object.keys(LAZY_ENTRIES).map(loaderOf).join("");
    this.emitFile({ type: "asset", fileName: basename(LOADER), source });
  },
};
