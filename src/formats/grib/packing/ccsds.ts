/** Template 5.42: the adaptive Rice coding of CCSDS 121.0-B. */
import { decodeRice } from "../../codecs/rice.js";
import { damaged } from "../faults.js";
import type { Packing } from "../field.js";
import type { Octets } from "../octets.js";
import { constantPacking, refusedPacking, type Scale } from "./simple.js";

const [SIGNED, PREDICTED, RESTRICTED, PADDED] = [1, 8, 16, 32];
const [MAX_BLOCK_SIZE, MAX_INTERVAL_BLOCKS] = [64, 4096];

export function ccsdsPacking(section: Octets, scale: Scale): Packing {
  const { bits } = scale;
  const [flags, blockSize, intervalBlocks] = [
    section.unsigned(22),
    section.unsigned(23),
    section.unsigned(24, 2),
  ];
  if (bits === 0) return constantPacking(scale);
  if (flags & SIGNED) return refusedPacking("CCSDS packing of signed samples");
  const isEven = blockSize > 0 && blockSize % 2 === 0;
  if (!isEven || blockSize > MAX_BLOCK_SIZE || intervalBlocks === 0 || intervalBlocks > MAX_INTERVAL_BLOCKS) {
    throw damaged(`CCSDS packing cannot have intervals of ${intervalBlocks} blocks of ${blockSize}`);
  }
  const coding = { bits, blockSize, predicted: !!(flags & PREDICTED), restricted: !!(flags & RESTRICTED) };

  return {
    ...scale,
    plain: false,
    unpack(data, integers) {
      const interval = new Float64Array(blockSize * intervalBlocks);
      for (let at = 0; at < integers.length; at += interval.length) {
        const samples = interval.subarray(0, integers.length - at);
        decodeRice(data, coding, interval, samples.length);
        integers.set(samples, at);
        if (flags & PADDED) data.align();
      }
    },
  };
}
