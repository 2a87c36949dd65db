import { damaged } from "./faults.js";

/** The start of a section. Octets count from 1, as in the WMO's tables, so that the code reads like them. */
export class Octets {
  constructor(
    readonly bytes: Uint8Array,
    readonly name: string,
  ) {}

  unsigned(at: number, length = 1): number {
    if (at < 1 || at + length - 1 > this.bytes.length) throw damaged(`${this.name} ends before octet ${at}`);
    let value = 0;
    for (let i = 0; i < length; i++) value = value * 256 + this.bytes[at - 1 + i];
    return value;
  }

  /** GRIB keeps a sign bit and a magnitude, not a two's complement. */
  signed(at: number, length = 1): number {
    const value = this.unsigned(at, length);
    const sign = 2 ** (8 * length - 1);
    return value >= sign ? sign - value : value;
  }

  /** All bits set means that no value is given. */
  isMissing(at: number, length = 1): boolean {
    return this.unsigned(at, length) === 256 ** length - 1;
  }

  /** A decimal scale factor followed by four octets of value. */
  scaled(at: number): number | undefined {
    if (this.isMissing(at + 1, 4)) return undefined;
    const factor = this.isMissing(at) ? 0 : this.signed(at);
    const value = this.signed(at + 1, 4);
    return factor < 0 ? value * 10 ** -factor : value / 10 ** factor;
  }

  ieeeFloat(at: number): number {
    return new Float32Array(Uint32Array.of(this.unsigned(at, 4)).buffer)[0];
  }

  /** Edition 1 uses IBM's hexadecimal floating point. */
  ibmFloat(at: number): number {
    const head = this.unsigned(at);
    return (head & 0x80 ? -1 : 1) * this.unsigned(at + 1, 3) * 16 ** ((head & 0x7f) - 70);
  }

  list(count: number, at: number, length: number, read: (at: number) => number): number[] {
    if (count > 0) this.unsigned(at + count * length - 1);
    return Array.from({ length: count }, (_, i) => read(at + i * length));
  }
}
