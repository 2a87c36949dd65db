import { requireWidth } from "../../codecs/bits.js";
import { damaged } from "../faults.js";
import type { Packing } from "../field.js";
import type { Octets } from "../octets.js";
import { readGroups, requireGroupCount, sumDifferences } from "./groups.js";
import { constantPacking, type Scale } from "./simple.js";

/** Templates 5.2 and 5.3: groups of integers, with or without spatial differencing. */
export function complexPacking(section: Octets, scale: Scale, differenced: boolean): Packing {
  const markers = section.unsigned(23);
  const groupCount = section.unsigned(32, 4);
  const [leastWidth, widthBits] = [section.unsigned(36), section.unsigned(37)];
  const [leastLength, lengthStep] = [section.unsigned(38, 4), section.unsigned(42)];
  const [lastLength, lengthBits] = [section.unsigned(43, 4), section.unsigned(47)];
  const [order, firstBits] = differenced ? [section.unsigned(48), 8 * section.unsigned(49)] : [0, 0];
  if (groupCount === 0 && scale.bits === 0) return constantPacking(scale);
  if (markers > 2) throw damaged(`${markers} is no way of marking missing values`);
  if (order > 2) throw damaged(`${order} is no order of spatial differencing`);
  requireWidth(firstBits);

  return {
    ...scale,
    plain: false,
    unpack(data, integers) {
      requireGroupCount(groupCount, integers.length);
      const firsts = Array.from({ length: order }, () => data.readSigned(firstBits));
      const bias = order > 0 ? data.readSigned(firstBits) : 0;
      const references = data.readList(groupCount, scale.bits);
      const widths = data.readList(groupCount, widthBits).map((width) => leastWidth + width);
      const lengths = data.readList(groupCount, lengthBits).map((steps) => leastLength + steps * lengthStep);
      lengths[groupCount - 1] = lastLength;
      readGroups(data, { references, widths, lengths }, integers, { markers, referenceBits: scale.bits });
      sumDifferences(integers, firsts, bias);
    },
  };
}
