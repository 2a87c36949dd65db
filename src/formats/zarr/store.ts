import { withFile } from "../file-reader.js";
import { kindOnDisk, listOnDisk } from "../input/disk.js";
import { childPath } from "../input/paths.js";

/** The files that make a folder a group or an array, in version 3 and in version 2. */
export const MARKERS = ["zarr.json", ".zgroup", ".zarray"];

export type Range = { readonly offset: number; readonly length: number } | { readonly suffixLength: number };

/** The files of a Zarr store, by their paths within it. */
export interface Store {
  readonly path: string;
  /** The names directly under the root. */
  list(): string[];
  /** Nothing if there is no such file. */
  read(key: string, range?: Range): Uint8Array | undefined;
  /** In place of `read` for chunks, in a store on a server. */
  fetch?(key: string, range?: Range): Promise<Uint8Array | undefined>;
  close(): void;
}

export function bytesInRange(size: number, range?: Range): [offset: number, length: number] {
  if (!range) return [0, size];
  return "suffixLength" in range
    ? [size - range.suffixLength, range.suffixLength]
    : [range.offset, range.length];
}

export function folderStore(path: string): Store {
  return {
    path,
    list: () => listOnDisk(path),
    read(key, range) {
      const name = childPath(path, key);
      if (kindOnDisk(name) !== "file") return undefined;
      return withFile(name, (file) => new Uint8Array(file.read(...bytesInRange(file.size, range)).buffer));
    },
    close() {},
  };
}
