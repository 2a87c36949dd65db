import { syncBuiltinESMExports } from "node:module";
import { afterAll, beforeAll } from "vitest";

/** Replaces exports of one of Node's modules, for all its importers, during the calling file's tests. */
export function replaceBuiltin(module, replacements) {
  const originals = Object.fromEntries(Object.keys(replacements).map((name) => [name, module[name]]));
  const put = (exports) => () => {
    Object.assign(module, exports);
    syncBuiltinESMExports();
  };
  beforeAll(put(replacements));
  afterAll(put(originals));
}
