import { product } from "../arrays.js";
import type { Slab } from "./dataset.js";

/** The box that two slabs have in common. Its counts are 0 where they do not meet. */
export function commonSlab(a: Slab, b: Slab): Slab {
  const start = a.start.map((value, d) => Math.max(value, b.start[d]));
  const end = a.start.map((value, d) => Math.min(value + a.count[d], b.start[d] + b.count[d]));
  return { start, count: start.map((value, d) => Math.max(end[d] - value, 0)) };
}

/** Visits, in rising order, the runs of values that lie side by side in both of two slabs. */
export function forEachRun(
  a: Slab,
  b: Slab,
  visit: (inA: number, inB: number, length: number) => void,
): void {
  const { start, count } = commonSlab(a, b);
  if (count.includes(0)) return;
  let split = Math.max(count.length - 1, 0);
  while (split > 0 && count[split] === a.count[split] && count[split] === b.count[split]) split--;
  const length = product(count.slice(split));
  if (split === 0) return visit(offsetIn(a, start), offsetIn(b, start), length);
  // The innermost dimension that is gone through takes a stride, and no offset worked out afresh.
  const runs = count[split - 1];
  const [strideA, strideB] = [product(a.count.slice(split)), product(b.count.slice(split))];
  const position = [...start];
  for (let d = 0; d >= 0;) {
    const [inA, inB] = [offsetIn(a, position), offsetIn(b, position)];
    for (let run = 0; run < runs; run++) visit(inA + run * strideA, inB + run * strideB, length);
    for (d = split - 2; d >= 0 && ++position[d] === start[d] + count[d]; d--) position[d] = start[d];
  }
}

/** A stretch of values along the last dimension, and the offset at which they are wanted. */
export interface Strip {
  readonly position: readonly number[];
  readonly length: number;
  readonly at: number;
}

/** The smallest slab that holds one or more strips. */
export function slabAround(strips: readonly Strip[]): Slab {
  const start = [...strips[0].position];
  const end = [...start];
  for (const { position, length } of strips) {
    position.forEach((index, d) => {
      start[d] = Math.min(start[d], index);
      end[d] = Math.max(end[d], index + (d === start.length - 1 ? length : 1));
    });
  }
  return { start, count: end.map((index, d) => index - start[d]) };
}

export function offsetIn(slab: Slab, position: readonly number[]): number {
  let offset = 0;
  for (let d = 0; d < position.length; d++) offset = offset * slab.count[d] + position[d] - slab.start[d];
  return offset;
}

/** The chunks of this shape that a slab touches, in rising order. Those at an edge are not trimmed. */
export function* chunksTouched(slab: Slab, count: readonly number[]): Generator<Slab> {
  if (slab.count.includes(0)) return;
  const first = slab.start.map((value, d) => value - (value % count[d]));
  const start = [...first];
  for (let d = 0; d >= 0;) {
    yield { start: [...start], count };
    for (d = count.length - 1; d >= 0 && (start[d] += count[d]) >= slab.start[d] + slab.count[d]; d--) {
      start[d] = first[d];
    }
  }
}

/** Below this length a loop beats making a view. */
const SHORT_COPY = 64;

export function copyBytes(from: Uint8Array, start: number, to: Uint8Array, at: number, length: number): void {
  if (length >= SHORT_COPY) to.set(from.subarray(start, start + length), at);
  else for (let i = 0; i < length; i++) to[at + i] = from[start + i];
}
