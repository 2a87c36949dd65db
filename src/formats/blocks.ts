/** Long variables are read a block at a time, so that only what is made of them needs memory. */
import { product } from "../arrays.js";
import type { Slab, Values, Variable } from "./dataset.js";
import { createValues } from "./variables.js";

/** The part of a variable from one index of its first dimension up to another. */
export const slabOf = (shape: readonly number[], from: number, to: number): Slab => ({
  start: shape.map((_, d) => (d === 0 ? from : 0)),
  count: shape.map((size, d) => (d === 0 ? to - from : size)),
});

/** Values that are read at once, few enough to be still in the processor's cache when they are used. */
const READ_BLOCK = 2 ** 15;

/**
 * All values in order, each block with its offset and overwritten by the next. A block is a whole number
 * of `unit` indices of the first dimension.
 */
export async function* blocksOf(
  { type, shape, read }: Variable,
  unit = 1,
): AsyncGenerator<[Values, number], void> {
  if (shape.length === 0) return yield [await read(), 0];
  const width = product(shape.slice(1));
  const step = unit * Math.ceil(READ_BLOCK / (unit * width));
  const buffer = createValues(type, Math.min(step, shape[0]) * width);
  for (let from = 0; from < shape[0]; from += step) {
    const to = Math.min(from + step, shape[0]);
    yield [await read(slabOf(shape, from, to), to - from === step ? buffer : undefined), from * width];
  }
}
