/** Values that lie, as plain bytes, in a list of stretches of other files. */
import { PolyregridError } from "../../../../errors.js";
import { withFile } from "../../../file-reader.js";
import { forEachRun } from "../../../runs.js";
import { wholeSlab } from "../../../variables.js";
import { type Cursor, expect } from "./cursor.js";
import { openLocalHeap } from "./links.js";
import type { ReadBytes, StoredArray } from "./stored-array.js";
import type { Volume } from "./volume.js";

export function missingSource({ source }: Volume, what: string, name: string): PolyregridError {
  const problem = `the values of ${what} are in ${name}, which is not there`;
  return new PolyregridError("not-found", `${source.file.path}: ${problem}. Put it beside this file.`);
}

export function externalReader(
  volume: Volume,
  fields: Cursor,
  { shape, size, what }: StoredArray,
): ReadBytes {
  const [count, nameAt] = [fields.skip(6).integer(2), openLocalHeap(fields)];
  let total = 0;
  const stretches = Array.from({ length: count }, () => {
    const [name, position, start] = [nameAt(fields.length()), fields.length(), total];
    return { name, position, start, end: (total += fields.length()) };
  });
  return (slab, bytes) => {
    let done = 0;
    for (const { name, position, start, end } of stretches) {
      const parts: [position: number, into: Buffer][] = [];
      forEachRun(wholeSlab(shape), slab, (from, to, length) => {
        const [first, last] = [Math.max(start, from * size), Math.min(end, (from + length) * size)];
        const shift = (to - from) * size;
        if (first < last) parts.push([position + first - start, bytes.subarray(first + shift, last + shift)]);
      });
      if (parts.length === 0) continue;
      const path = volume.findFile(name);
      if (path === undefined) throw missingSource(volume, what, name);
      withFile(path, (file) => {
        for (const [at, into] of parts) {
          // What was never written at a file's end counts as zeros.
          if (at < file.size) file.readInto(into.fill(0).subarray(0, file.size - at), at, what);
          else into.fill(0);
          done += into.length;
        }
      });
    }
    expect(volume.source, done === bytes.length, `too few external bytes for ${what}`);
  };
}
