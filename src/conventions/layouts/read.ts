import { copyToFloat64, product, sharedFloat64 } from "../../arrays.js";
import { PolyregridError } from "../../errors.js";
import type { Variable } from "../../formats/dataset.js";
import { requireCellCount } from "../../grids/grid.js";

import { unpackVariable, withoutAttributes } from "../unpack.js";

/** Longitudes often lie outside their own valid range, and are right all the same. */
const RANGE_ATTRIBUTES = ["valid_min", "valid_max", "valid_range"];

/**
 * Coordinates in shared memory, unpacked, with NaN where they are missing and with their dimensions in
 * the given order. Of any other dimension, the index in `at` is taken, or else the first.
 */
export async function readNumbers(
  variable: Variable,
  dimensions = variable.dimensions,
  at: Readonly<Record<string, number>> = {},
): Promise<Float64Array> {
  const start = variable.dimensions.map((name) => at[name] ?? 0);
  const count = variable.dimensions.map((name, d) => (dimensions.includes(name) ? variable.shape[d] : 1));
  if (variable.shape.includes(0)) throw new PolyregridError("bad-shape", `${variable.name} has no values.`);
  requireCellCount(product(count), variable.name);
  const attributes = withoutAttributes(variable.attributes, RANGE_ATTRIBUTES);
  const unpacked = unpackVariable({
    ...variable,
    attributes,
    read: (...request) => variable.read(...request),
  });
  const into = unpacked.type === "float64" ? sharedFloat64(product(count)) : undefined;
  const values = await unpacked.read({ start, count }, into);

  const stored = variable.dimensions.filter((name) => dimensions.includes(name));
  const order = dimensions.map((name) => stored.indexOf(name));
  if (order.every((from, to) => from <= to)) return values === into ? into : copyToFloat64(values);
  const shape = count.filter((_, d) => dimensions.includes(variable.dimensions[d]));
  return copyToFloat64(permute(values, shape, order));
}

/** Indices as they are stored, with their fill values. */
export async function readIndices(variable: Variable): Promise<ArrayLike<number>> {
  requireCellCount(product(variable.shape), variable.name);
  const values = await variable.read();
  const wide = values instanceof BigInt64Array || values instanceof BigUint64Array;
  return wide ? Float64Array.from(values as Iterable<bigint>, Number) : (values as ArrayLike<number>);
}

/** The cells that a mask leaves out, if it is there and leaves out any. */
export async function readMask(variable: Variable | undefined): Promise<Uint8Array | undefined> {
  const mask = variable && Uint8Array.from(await readIndices(variable), (value) => (value === 0 ? 0 : 1));
  return mask?.includes(0) ? mask : undefined;
}

/** The least and the greatest of the values that can be coordinates. */
export function rangeOf(values: ArrayLike<number>): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (!(Math.abs(values[i]) < 1e15)) continue;
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
  }
  return [low, high];
}

function permute(
  values: ArrayLike<number>,
  shape: readonly number[],
  order: readonly number[],
): Float64Array {
  const strides = shape.map((_, d) => product(shape.slice(d + 1)));
  return Float64Array.from(values, (_, index) => {
    let from = 0;
    for (let d = order.length - 1, rest = index; d >= 0; rest = Math.floor(rest / shape[order[d--]])) {
      from += (rest % shape[order[d]]) * strides[order[d]];
    }
    return values[from];
  });
}
