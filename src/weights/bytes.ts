/**
 * Packed weights in one buffer, little-endian: the magic, then as 32-bit words the format version, the
 * checksum of all that follows it and the length of a JSON directory; that directory; and the arrays.
 * Each part starts at a multiple of 8 bytes.
 */
import { sharedBuffer } from "../arrays.js";
import { PolyregridError } from "../errors.js";
import { type PackedArray, packWeights } from "./pack.js";
import { damaged, requireKnownVersion, unpackWeights } from "./unpack.js";
import type { Weights } from "./weights.js";

const MAGIC = new TextEncoder().encode("POLYREGRID\r\n");
export const hasWeightsMagic = (bytes: Uint8Array): boolean => MAGIC.every((byte, i) => bytes[i] === byte);
const VERSION_AT = 12;
const CHECKSUM_AT = 16;
const LENGTH_AT = 20;
const DIRECTORY_AT = 24;

const TYPES = { float64: Float64Array, int32: Int32Array, uint8: Uint8Array };

interface Directory {
  readonly header: { readonly version: number };
  readonly arrays: readonly { name: string; type: keyof typeof TYPES; length: number }[];
}

const padded = (bytes: number): number => 8 * Math.ceil(bytes / 8);

export function weightsToBytes(weights: Weights): Uint8Array {
  const { header, arrays } = packWeights(weights);
  const typeOf = (array: PackedArray): keyof typeof TYPES =>
    array instanceof Float64Array ? "float64" : array instanceof Int32Array ? "int32" : "uint8";
  const listed = Object.entries(arrays).map(([name, array]) => ({
    name,
    type: typeOf(array),
    length: array.length,
  }));
  const directory = new TextEncoder().encode(JSON.stringify({ header, arrays: listed } satisfies Directory));
  const parts = [directory, ...Object.values(arrays)];
  const bytes = new Uint8Array(parts.reduce((sum, part) => sum + padded(part.byteLength), DIRECTORY_AT));
  let at = DIRECTORY_AT;
  for (const part of parts) {
    bytes.set(new Uint8Array(part.buffer, part.byteOffset, part.byteLength), at);
    at += padded(part.byteLength);
  }
  const view = new DataView(bytes.buffer);
  bytes.set(MAGIC);
  view.setUint32(VERSION_AT, header.version, true);
  view.setUint32(LENGTH_AT, directory.length, true);
  view.setUint32(CHECKSUM_AT, checksumOf(view), true);
  return bytes;
}

export function weightsFromBytes(input: Uint8Array | ArrayBuffer): Weights {
  const bytes = ArrayBuffer.isView(input)
    ? input
    : new Uint8Array(input instanceof ArrayBuffer ? input : new ArrayBuffer(0));
  if (bytes.length < DIRECTORY_AT || !hasWeightsMagic(bytes)) {
    throw new PolyregridError(
      "bad-file",
      "These bytes did not come from toBytes. For a weights file, use loadWeights.",
    );
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  requireKnownVersion(view.getUint32(VERSION_AT, true));
  if (bytes.length % 8 !== 0 || checksumOf(view) !== view.getUint32(CHECKSUM_AT, true)) {
    throw damaged("they were cut short or changed");
  }
  let at = DIRECTORY_AT;
  const take = (length: number): Uint8Array => {
    if (!(length >= 0 && at + length <= bytes.length)) throw damaged("an array passes their end");
    at += padded(length);
    return bytes.subarray(at - padded(length), at - padded(length) + length);
  };
  const directory = JSON.parse(
    new TextDecoder().decode(take(view.getUint32(LENGTH_AT, true)).slice()),
  ) as Directory;
  const arrays = directory.arrays.map(({ name, type, length }) => {
    const part = take(length * TYPES[type].BYTES_PER_ELEMENT);
    const buffer = sharedBuffer(part.length) as ArrayBuffer;
    new Uint8Array(buffer).set(part);
    return [name, new TYPES[type](buffer)] as const;
  });
  // The checksum leaves out the version, which the header repeats.
  if (directory.header.version !== view.getUint32(VERSION_AT, true))
    throw damaged("their version was changed");
  return unpackWeights({ header: directory.header, arrays: Object.fromEntries(arrays) });
}

/** Each step is invertible, so a change to any one word changes the result. */
function checksumOf(view: DataView): number {
  let hash = view.byteLength | 0;
  for (let at = LENGTH_AT; at < view.byteLength; at += 4) {
    hash = Math.imul(hash ^ view.getInt32(at, true), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash >>> 0;
}
