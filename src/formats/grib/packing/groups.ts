/** The steps that complex packing (edition 2) and second-order packing (edition 1) share. */
import type { Floats } from "../../../arrays.js";
import { type BitReader, requireWidth } from "../../codecs/bits.js";
import { damaged } from "../faults.js";

/** Runs of integers, each stored as differences from its own reference in as few bits as it needs. */
export interface Groups {
  readonly references: Uint32Array;
  readonly widths: Uint32Array;
  readonly lengths: Uint32Array;
}

/** The highest `markers` codes of any width mean missing. A group of no width uses those of its reference. */
interface MissingCodes {
  readonly markers: number;
  readonly referenceBits: number;
}

export function requireGroupCount(count: number, values: number): void {
  if (count > values + 1) throw damaged(`it has ${count} groups for ${values} values`);
}

export function readGroups(data: BitReader, groups: Groups, integers: Floats, missing: MissingCodes): void {
  const { references, widths, lengths } = groups;
  const total = lengths.reduce((sum, length) => sum + length, 0);
  if (total !== integers.length) throw damaged(`its groups hold ${total} values, and not ${integers.length}`);
  const firstMissingReference = 2 ** missing.referenceBits - missing.markers;
  for (let group = 0, at = 0; group < lengths.length; group++) {
    const reference = references[group];
    const width = widths[group];
    const end = at + lengths[group];
    requireWidth(width);
    if (width === 0) integers.fill(reference < firstMissingReference ? reference : NaN, at, end);
    const firstMissing = 2 ** width - missing.markers;
    for (let i = at; width > 0 && i < end; i++) {
      const code = data.read(width);
      integers[i] = code < firstMissing ? reference + code : NaN;
    }
    at = end;
  }
}

/**
 * Undoes spatial differencing of order 1 to 3, which skips missing values. `firsts` replace the first
 * values, one for each order, and `bias` was taken off every difference to keep it positive.
 */
export function sumDifferences(integers: Floats, firsts: readonly number[], bias: number): void {
  const order = firsts.length;
  if (order === 0) return;
  const [a, b, c] = [
    [1, 0, 0],
    [2, -1, 0],
    [3, -3, 1],
  ][order - 1];
  let back1 = 0;
  let back2 = 0;
  let back3 = 0;
  for (let i = 0, seen = 0; i < integers.length; i++) {
    if (Number.isNaN(integers[i])) continue;
    const value = seen < order ? firsts[seen++] : integers[i] + bias + a * back1 + b * back2 + c * back3;
    integers[i] = value;
    back3 = back2;
    back2 = back1;
    back1 = value;
  }
}
