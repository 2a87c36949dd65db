import { isUtf8 } from "node:buffer";
import { product } from "../arrays.js";
import { PolyregridError } from "../errors.js";
import type { DataType, Slab, Values } from "./dataset.js";
import { bytesPerValue, createValues, holdsType } from "./variables.js";

/** The longest array of bytes that Node 20 can make. */
const MAX_SLAB_BYTES = 2 ** 32 - 1;

/** The memory of an array of numbers, not a copy. */
export function bytesOf(values: Values): Buffer {
  const { buffer, byteOffset, byteLength } = values as Uint8Array;
  return Buffer.from(buffer, byteOffset, byteLength);
}

/** Turns big-endian values into little-endian ones, in place. */
export function swapBytes(bytes: Buffer, size: number): void {
  if (size === 2) bytes.swap16();
  else if (size === 4) bytes.swap32();
  else if (size === 8) bytes.swap64();
}

export function valuesFromBytes(type: DataType, bytes: Uint8Array, bigEndian: boolean): Values {
  const values = createValues(type, bytes.length / bytesPerValue(type));
  bytesOf(values).set(bytes);
  if (bigEndian) swapBytes(bytesOf(values), bytesPerValue(type));
  return values;
}

/** Text without the zeros that pad it. It should be UTF-8, but older files hold Latin-1. */
export function unpaddedText(bytes: Buffer): string {
  let end = bytes.length;
  while (end > 0 && bytes[end - 1] === 0) end--;
  return bytes.toString(isUtf8(bytes) ? "utf8" : "latin1", 0, end);
}

/** Strings of `size` bytes each, which end at their first zero. */
export function fixedStrings(bytes: Buffer, size: number): string[] {
  return Array.from({ length: bytes.length / size }, (_, i) => {
    const text = bytes.subarray(i * size, (i + 1) * size);
    return unpaddedText(text.includes(0) ? text.subarray(0, text.indexOf(0)) : text);
  });
}

/** The array to read a slab into: the one offered, if it fits. */
export function arrayFor(type: DataType, slab: Slab, offered: Values | undefined, what: string): Values {
  const length = product(slab.count);
  if (offered?.length === length && holdsType(offered, type)) return offered;
  if (length * bytesPerValue(type) <= MAX_SLAB_BYTES) return createValues(type, length);
  const problem = `${length} values of ${what} take more than 4 GiB, the most that can be read at once`;
  throw new PolyregridError("too-large", `${problem}. Read the variable in slabs.`);
}
