import type { FileReader } from "../../../file-reader.js";
import { lookup3 } from "../checksums.js";
import { UNDEFINED } from "../codes.js";

/** A structure that we do not parse. The HDF5 library then reads it, or finds it damaged. */
export class Unfamiliar extends Error {}

export function expect(condition: unknown, what: string): asserts condition {
  if (!condition) throw new Unfamiliar(what);
}

/** Reads little-endian fields one after another. */
export class Cursor {
  constructor(
    readonly bytes: Buffer,
    public position = 0,
  ) {}

  get remaining(): number {
    return this.bytes.length - this.position;
  }

  skip(length: number): this {
    expect(length <= this.remaining, "a field past the end of its structure");
    this.position += length;
    return this;
  }

  take(length: number): Buffer {
    return this.skip(length).bytes.subarray(this.position - length, this.position);
  }

  integer(width: number): number {
    const start = this.skip(width).position - width;
    let value = 0;
    for (let i = width - 1; i >= 0; i--) value = value * 256 + this.bytes[start + i];
    return value;
  }

  /** An address or a length. */
  long(): number {
    const value = this.integer(8);
    return value === 2 ** 64 ? UNDEFINED : value;
  }
}

export function readBytes(file: FileReader, address: number, length: number): Buffer {
  expect(address + length <= file.size, "an address past the end of the file");
  return file.read(address, length);
}

/** A structure that starts with a signature and ends with a checksum, from after the one up to the other. */
export function readChecked(file: FileReader, signature: string, address: number, length: number): Cursor {
  const bytes = readBytes(file, address, length + 4);
  const content = bytes.subarray(0, length);
  expect(content.toString("latin1", 0, signature.length) === signature, `no ${signature}`);
  expect(lookup3(content) === bytes.readUInt32LE(length), `a wrong checksum in ${signature}`);
  return new Cursor(content, signature.length);
}

/** The bytes that HDF5 uses for a field that holds up to this number. */
export const widthFor = (limit: number): number => Math.floor(Math.log2(limit) / 8) + 1;
