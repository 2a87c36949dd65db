import { product } from "../../../arrays.js";
import type { Slab, Variable } from "../../../formats/dataset.js";
import { bytesPerValue } from "../../../formats/variables.js";
import { slabShape } from "../slabs.js";

/** Values that are best read at once: few enough to stay in the processor's cache. */
export const TILE_VALUES = 2 ** 20;

/** Half a thread's memory is for input. A chunk is inflated whole in any case, so one may pass that limit. */
export const mostValues = ({ type, chunks }: Variable, slabBytes: number): number =>
  Math.max(slabBytes / 2 / bytesPerValue(type), chunks ? product(chunks) : 1);

/** Tiles that are whole along dimension `d` and follow the chunks, of about `wanted` columns and at most `most`. */
export const tileShape = (
  { count }: Slab,
  d: number,
  chunks: readonly number[] | undefined,
  wanted: number,
  most: number,
): number[] => slabShape(count.with(d, 1), chunks, wanted, Math.max(1, most)).with(d, count[d]);
