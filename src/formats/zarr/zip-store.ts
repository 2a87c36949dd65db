import { PolyregridError } from "../../errors.js";
import type { FileReader } from "../file-reader.js";
import { openZip } from "../zip.js";
import { MARKERS, bytesInRange, type Store } from "./store.js";

/** Nothing if the archive holds no Zarr store. The store may be in a folder of the archive. */
export function zipStore(file: FileReader): Store | undefined {
  const archive = openZip(file);
  const root = findRoot(archive.names, file.path);
  if (root === undefined) return undefined;
  const inside = archive.names.filter((name) => name.startsWith(root));
  const children = new Set(inside.map((name) => name.slice(root.length).split("/")[0]));
  return {
    path: file.path,
    list: () => [...children].filter(Boolean).sort(),
    read(key, range) {
      const size = archive.member(root + key)?.size;
      return size === undefined ? undefined : archive.read(root + key, ...bytesInRange(size, range));
    },
    close: () => file.close(),
  };
}

/** The shallowest folder that is a group or an array. */
function findRoot(names: readonly string[], path: string): string | undefined {
  const folders = names.map((name) => name.split("/")).filter((parts) => MARKERS.includes(parts.pop()!));
  const depth = folders.reduce((least, parts) => Math.min(least, parts.length), Infinity);
  const roots = new Set(
    folders.filter((parts) => parts.length === depth).map((parts) => [...parts, ""].join("/")),
  );
  if (roots.size <= 1) return [...roots][0];
  throw new PolyregridError(
    "bad-file",
    `${path} holds ${roots.size} Zarr stores. Unpack it, and give the path of one.`,
  );
}
