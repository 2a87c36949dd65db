// Vitest turns each use of an import into a call, which slows inner loops several times over. So tests get a
// compiled copy of src/, file for file, which Node runs itself. `vi.mock` cannot reach it: see builtins.ts.
import { readdirSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve } from "node:path";
import { build } from "rolldown";

const [SOURCE, COPY] = [resolve("src"), resolve(".build/src")];

/** Only a module itself can replace its export, and balance.ts has to replace this one. */
const transform = (code, id) =>
  id.endsWith("/follow/cell-block.ts")
    ? {
        code: `${code}\nexport const replaceCreateCellBlock = (create) => (createCellBlock = create);`,
        map: null,
      }
    : null;

function compile() {
  const files = readdirSync(SOURCE, { recursive: true }).filter((file) =>
    /^(?!simd.assembly).*\.ts$/.test(file),
  );
  return build({
    input: Object.fromEntries(files.map((file) => [file.slice(0, -3), join(SOURCE, file)])),
    platform: "node",
    plugins: [{ name: "replaceable", transform }],
    external: (id) => !id.startsWith(".") && !isAbsolute(id),
    checks: { ineffectiveDynamicImport: false },
    output: { dir: COPY, preserveModules: true, preserveModulesRoot: SOURCE, sourcemap: true },
  });
}

/** A plugin for Vitest. Watch mode keeps the source itself, so that it sees changes. */
export function nativeSource() {
  let compiled, isWatching;
  return {
    name: "native-source",
    enforce: "pre",
    transform,
    configureVitest: ({ vitest }) => void (isWatching = vitest.config.watch),
    async resolveId(id, importer) {
      if (isWatching || !/^\.\.\/(.*\/)?src\//.test(id)) return null;
      await (compiled ??= compile());
      return join(COPY, relative(SOURCE, resolve(dirname(importer), id)));
    },
  };
}
