import { unsupported } from "../faults.js";
import type { Packing } from "../field.js";
import type { Octets } from "../octets.js";

/** What every packing says about turning its integers into values. */
export type Scale = Omit<Packing, "plain" | "unpack">;

/** The most bits that are read at once. Simple packing may have twice as many. */
export const WORD = 32;

const UNSCALED: Scale = { reference: 0, binaryScale: 0, decimalScale: 0, bits: 0 };

/** Integers of one width, one after another. With no bits at all, the field is constant. */
export function simplePacking(scale: Scale): Packing {
  const { bits } = scale;
  return {
    ...scale,
    // Encoders store a constant as it is, whatever decimal scale they leave in the header.
    decimalScale: bits === 0 ? 0 : scale.decimalScale,
    plain: true,
    unpack(data, integers) {
      if (bits <= WORD) return data.readRun(integers, 0, integers.length, bits);
      for (let i = 0; i < integers.length; i++)
        integers[i] = data.read(bits - WORD) * 2 ** WORD + data.read(WORD);
    },
  };
}

/** A field of one value under a packing that is not simple, whose data section may have any length. */
export const constantPacking = (scale: Scale): Packing => ({ ...simplePacking(scale), plain: false });

/** Template 5.61: what is packed is the logarithm of each value plus a shift. */
export function logarithmicPacking(section: Octets, scale: Scale): Packing {
  const shift = section.ieeeFloat(21);
  const { reference, binaryScale, decimalScale, bits, count, unpack } = simplePacking(scale);
  return {
    ...UNSCALED,
    bits,
    count,
    plain: false,
    unpack(data, values) {
      unpack(data, values);
      const [step, factor] = [2 ** binaryScale, 10 ** -decimalScale];
      for (let i = 0; i < values.length; i++)
        values[i] = Math.exp((reference + values[i] * step) * factor) - shift;
    },
  };
}

/** The field keeps its grid, which can still serve as a target. */
export function refusedPacking(name: string, remedy?: "repack"): Packing {
  const refusal = unsupported(name, remedy);
  return {
    ...UNSCALED,
    plain: false,
    refusal,
    unpack() {
      throw refusal;
    },
  };
}

/** Floats as they are, which is how CDO writes data that came from netCDF (template 5.4). */
export function ieeePacking(section: Octets): Packing {
  const floatBits = 32 * section.unsigned(12);
  if (floatBits !== 32 && floatBits !== 64) return refusedPacking("IEEE packing of over 64 bits");
  return {
    ...UNSCALED,
    count: section.unsigned(6, 4),
    bits: floatBits,
    plain: true,
    isFloat: true,
    unpack: (data, values) => data.readFloats(values, floatBits),
  };
}
