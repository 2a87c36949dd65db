import { bytesOf } from "../bytes.js";

/** How far into a file the first message may start. Some archives put an index before it. */
export const GRIB_SEARCH_BYTES = 16384;

/** The offset of the first "GRIB" that is followed by a known edition, or -1. */
export function findGribStart(head: Uint8Array): number {
  const bytes = bytesOf(head);
  for (let at = bytes.indexOf("GRIB"); at >= 0; at = bytes.indexOf("GRIB", at + 1)) {
    if (at === 0 || bytes[at + 7] === 1 || bytes[at + 7] === 2) return at;
  }
  return -1;
}
