import type { FileReader } from "../../file-reader.js";

export const SIGNATURE = "\x89HDF\r\n\x1a\n";

/** Where the HDF5 part of a file begins: at 0, or after a block of 512, 1024, 2048... bytes. */
export function findSuperblock(file: FileReader): number | undefined {
  for (let at = 0; at + SIGNATURE.length <= file.size; at = Math.max(512, 2 * at)) {
    if (file.read(at, SIGNATURE.length).toString("latin1") === SIGNATURE) return at;
  }
  return undefined;
}
