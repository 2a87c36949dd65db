import type { Floats } from "../../../arrays.js";
import type { Packing } from "../field.js";
import { constantPacking, type Scale } from "./simple.js";

/** Templates 5.40 and 5.41: the integers are the pixels of an image. A constant field has none. */
export function imagePacking(scale: Scale, decode: (bytes: Buffer, pixels: Floats) => void): Packing {
  if (scale.bits === 0) return constantPacking(scale);
  return {
    ...scale,
    plain: false,
    unpack: ({ bytes }, integers) => (bytes.length === 0 ? integers.fill(0) : decode(bytes, integers)),
  };
}
