import { type Floats, product } from "../arrays.js";

/** How far apart the values lie along each dimension. */
export const stridesOf = (shape: readonly number[]): number[] =>
  shape.map((_, d) => product(shape.slice(d + 1)));

/** Reorders dimensions: dimension d of the result is dimension `order[d]` of the input. */
export function permute<T extends Floats>(
  values: T,
  shape: readonly number[],
  order: readonly number[],
  into?: T,
): T {
  const strides = stridesOf(shape);
  return gatherStrided(
    values,
    order.map((d) => shape[d]),
    order.map((d) => strides[d]),
    into,
  );
}

/** An array of this shape, whose values lie these strides apart in the input. A stride of 0 repeats them. */
export function gatherStrided<T extends Floats>(
  values: T,
  shape: readonly number[],
  along: readonly number[],
  into?: T,
): T {
  const result = into ?? new (values.constructor as new (length: number) => T)(product(shape));
  const counts = shape.filter((size) => size !== 1);
  const strides = along.filter((_, d) => shape[d] !== 1);
  const run = counts.pop() ?? 1;
  const step = strides.pop() ?? 1;
  const position = counts.map(() => 0);
  const total = product(shape);
  for (let at = 0, from = 0; at < total;) {
    for (let k = 0; k < run; k++) result[at++] = values[from + k * step];
    for (let d = counts.length - 1; d >= 0; d--) {
      from += strides[d];
      if (++position[d] < counts[d]) break;
      from -= strides[d] * counts[d];
      position[d] = 0;
    }
  }
  return result;
}
