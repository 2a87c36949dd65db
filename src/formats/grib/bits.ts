import { damaged } from "./faults.js";

export const MAX_BITS = 32;

/** Numbers of any width up to 32 bits, most significant bit first. */
export class BitReader {
  private readonly view: DataView;
  private readonly end: number;
  private byte = 0;
  private bit = 0;

  constructor(bytes: Uint8Array) {
    // Spare bytes let every read take a whole word.
    const padded = new Uint8Array(bytes.length + 8);
    padded.set(bytes);
    this.view = new DataView(padded.buffer);
    this.end = 8 * bytes.length;
  }

  get remaining(): number {
    return this.end - 8 * this.byte - this.bit;
  }

  read(width: number): number {
    if (width === 0) return 0;
    const { view, byte, bit } = this;
    const next = bit + width;
    if (8 * byte + next > this.end) throw damaged("the packed values end early");
    let word = view.getInt32(byte) << bit;
    if (next > 32) word |= view.getUint8(byte + 4) >>> (8 - bit);
    this.byte = byte + (next >>> 3);
    this.bit = next & 7;
    return word >>> (32 - width);
  }

  /** A sign bit and then a magnitude. */
  readSigned(width: number): number {
    return width === 0 ? 0 : (this.read(1) ? -1 : 1) * this.read(width - 1);
  }

  /** The number of zeros before the next one. */
  readUnary(): number {
    for (let zeros = 0; ; zeros += 24) {
      const leading = Math.clz32(this.view.getInt32(this.byte) << this.bit);
      this.read(Math.min(leading + 1, 24));
      if (leading < 24) return zeros + leading;
    }
  }

  /** `count` numbers, after which the rest of the octet is padding. */
  readList(count: number, width: number): Uint32Array {
    requireWidth(width);
    if (count * width > this.remaining) throw damaged("the packed values end early");
    const list = new Uint32Array(count);
    for (let i = 0; i < count; i++) list[i] = this.read(width);
    this.align();
    return list;
  }

  align(): void {
    if (this.bit > 0) this.byte++;
    this.bit = 0;
  }
}

export function requireWidth(width: number): void {
  if (width > MAX_BITS)
    throw damaged(`values are said to have ${width} bits, and at most ${MAX_BITS} are read`);
}
