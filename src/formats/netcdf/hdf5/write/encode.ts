/** Little-endian fields, from which HDF5's structures are put together. */
import { lookup3 } from "../checksums.js";
import { UNDEFINED } from "../codes.js";

export const join = (...parts: readonly Uint8Array[]): Buffer => Buffer.concat(parts);
export const zeros = (length: number): Buffer => Buffer.alloc(length);
export const text = (value: string): Buffer => Buffer.from(value, "utf8");

function integers(width: number, values: readonly number[]): Buffer {
  const bytes = Buffer.allocUnsafe(width * values.length);
  values.forEach((value, i) => {
    if (width < 8) bytes.writeUIntLE(value, i * width, width);
    else bytes.writeBigInt64LE(value === UNDEFINED ? -1n : BigInt(value), i * width);
  });
  return bytes;
}

export const u8 = (...values: number[]): Buffer => integers(1, values);
export const u16 = (...values: number[]): Buffer => integers(2, values);
export const u32 = (...values: number[]): Buffer => integers(4, values);
export const u64 = (...values: number[]): Buffer => integers(8, values);

export function withChecksum(...parts: readonly Uint8Array[]): Buffer {
  const bytes = Buffer.concat(parts);
  return join(bytes, u32(lookup3(bytes)));
}
