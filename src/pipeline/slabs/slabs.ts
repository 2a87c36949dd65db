import { product } from "../../arrays.js";
import type { Slab } from "../../formats/dataset.js";
import { chunksTouched, commonSlab, offsetIn } from "../../formats/runs.js";
import { wholeSlab } from "../../formats/variables.js";

/**
 * The shape of slabs that hold about `wanted` values and never over `most`. They are made of whole
 * chunks if one chunk is within that limit, and grow along the last dimensions first.
 */
export function slabShape(
  shape: readonly number[],
  chunks: readonly number[] | undefined,
  wanted: number,
  most: number,
): number[] {
  const count = shape.map((size, d) => Math.max(1, Math.min(size, chunks?.[d] ?? 1)));
  for (let d = 0; d < count.length && product(count) > most; d++) {
    count[d] = Math.max(1, Math.floor(most / (product(count) / count[d])));
  }
  for (let d = count.length - 1; d >= 0; d--) {
    const times = Math.max(1, Math.floor(Math.min(wanted, most) / product(count)));
    count[d] = Math.max(1, Math.min(shape[d], count[d] * times));
    if (count[d] < shape[d]) break;
  }
  return count;
}

/** Slabs of one shape that tile an array, in the order of its values. Those at the ends are shorter. */
export function tileSlabs(shape: readonly number[], count: readonly number[]): Slab[] {
  const whole = wholeSlab(shape);
  return Array.from(chunksTouched(whole, count), (tile) => commonSlab(tile, whole));
}

/** Smaller slabs of one shape that tile a slab. */
export const tileWithin = (slab: Slab, shape: readonly number[]): Slab[] =>
  tileSlabs(slab.count, shape).map(({ start, count }) => ({
    start: start.map((at, d) => at + slab.start[d]),
    count,
  }));

/** A slab in some of its dimensions, counted as `slice` counts. */
export const slabAlong = ({ start, count }: Slab, from: number, to?: number): Slab => ({
  start: start.slice(from, to),
  count: count.slice(from, to),
});

/** The slab with another stretch, from the first number up to the second, of dimension `d`. */
export const withRange = ({ start, count }: Slab, d: number, [from, to]: readonly number[]): Slab => ({
  start: start.with(d, from),
  count: count.with(d, to - from),
});

/** A slab as the reducer sees it: the values before and after dimension `d`. */
export const outerAndInner = ({ count }: Slab, d: number): { outer: number; inner: number } => ({
  outer: product(count.slice(0, d)),
  inner: product(count.slice(d + 1)),
});

/** The slab that has the dimensions of each of these in turn. */
export const joinSlabs = (slabs: readonly Slab[]): Slab => ({
  start: slabs.flatMap(({ start }) => start),
  count: slabs.flatMap(({ count }) => count),
});

export function slabsMeet(a: Slab, b: Slab): boolean {
  for (let d = 0; d < a.start.length; d++)
    if (a.start[d] >= b.start[d] + b.count[d] || b.start[d] >= a.start[d] + a.count[d]) return false;
  return true;
}

export const isSameSlab = (a: Slab, b: Slab): boolean => `${a.start} ${a.count}` === `${b.start} ${b.count}`;

/** Where a piece starts and ends among the values of a slab, if it is one unbroken run of them. */
export function runWithin(slab: Slab, piece: Slab): [number, number] | undefined {
  const offsets = piece.start.map((at, d) => at - slab.start[d]);
  if (offsets.some((offset, d) => offset < 0 || offset + piece.count[d] > slab.count[d])) return undefined;
  const split = piece.count.findLastIndex((size, d) => size !== slab.count[d]);
  if (piece.count.some((size, d) => d < split && size > 1)) return undefined;
  const first = offsetIn(slab, piece.start);
  return [first, first + product(piece.count)];
}
