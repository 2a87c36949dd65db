import {
  copyToFloat64,
  type Floats,
  product,
  sharedBuffer,
  sharedFloat64,
  sharedUint8,
} from "../../arrays.js";
import { PolyregridError } from "../../errors.js";
import { blocksOf } from "../../formats/blocks.js";
import type { Dataset, Slab, Variable } from "../../formats/dataset.js";
import { declaredFills } from "../../formats/variables.js";
import { requireCellCount } from "../../grids/grid.js";
import { permute } from "../../reduce/permute.js";
import { isFloat, isPacked } from "../encoding.js";
import { asNumbers, isNumeric, unpackVariable, withoutAttributes } from "../unpack.js";

/** Longitudes often lie outside their own valid range, and are right all the same. */
const RANGE_ATTRIBUTES = ["valid_min", "valid_max", "valid_range"];

/** Fill values this large need no masking, since the builders take them for no place. */
const NO_PLACE = 2e19;

/**
 * Coordinates in shared memory, unpacked, with no place where they are missing and their dimensions in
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
  const values = await readFloats(variable, { start, count });
  const stored = variable.dimensions.filter((name) => dimensions.includes(name));
  const order = dimensions.map((name) => stored.indexOf(name));
  if (order.every((from, to) => from <= to)) return values;
  const shape = count.filter((_, d) => dimensions.includes(variable.dimensions[d]));
  return copyToFloat64(permute(values, shape, order));
}

/** Whether the stored values can serve as they are. */
export function isPlain(variable: Variable): boolean {
  const fills = declaredFills(variable);
  return isFloat(variable.type) && !isPacked(variable) && !fills.some((fill) => Math.abs(fill) < NO_PLACE);
}

/** As {@link readNumbers}, but plain float32 stays so, in half the memory. */
export async function readCompactly(variable: Variable, dimensions: readonly string[]): Promise<Floats> {
  const length = product(variable.shape);
  const staysSingle =
    variable.type === "float32" && isPlain(variable) && `${variable.dimensions}` === `${dimensions}`;
  if (!staysSingle || length === 0) return readNumbers(variable, dimensions);
  requireCellCount(length, variable.name);
  const values = new Float32Array(sharedBuffer(4 * length));
  const stored = (await variable.read(undefined, values)) as Floats;
  if (stored !== values) values.set(stored);
  return values;
}

async function readFloats(variable: Variable, slab: Slab): Promise<Float64Array> {
  if (!isPlain(variable)) {
    const attributes = withoutAttributes(variable.attributes, RANGE_ATTRIBUTES);
    return copyToFloat64(await unpackVariable({ ...variable, attributes }).read(slab));
  }
  // Fresh memory is slow, so float32 values go into the second half of the result and widen in place.
  const values = sharedFloat64(product(slab.count));
  const into = variable.type === "float64" ? values : new Float32Array(values.buffer, 4 * values.length);
  const stored = (await variable.read(slab, into)) as Floats;
  if (stored !== values) for (let i = 0; i < values.length; i++) values[i] = stored[i];
  return values;
}

/** The numbers that label a dimension, if it has any. */
export async function readCoordinate({ variables }: Dataset, dimension: string): Promise<Floats | undefined> {
  const variable = variables.get(dimension);
  return variable?.shape.length === 1 && isNumeric(variable) ? unpackVariable(variable).read() : undefined;
}

/** Indices as they are stored, with their fill values. */
export async function readIndices(variable: Variable): Promise<ArrayLike<number>> {
  requireCellCount(product(variable.shape), variable.name);
  return asNumbers(await variable.read());
}

/** The cells that a mask leaves out, if it is there and leaves out any. */
export async function readMask(variable: Variable | undefined): Promise<Uint8Array | undefined> {
  if (!variable) return undefined;
  const size = product(variable.shape);
  requireCellCount(size, variable.name);
  let mask: Uint8Array | undefined;
  for await (const [block, offset] of blocksOf(variable)) {
    const flags = asNumbers(block) as Float64Array;
    for (let k = flags.indexOf(0); k >= 0 && k < flags.length; k++) {
      if (flags[k] === 0) (mask ??= sharedUint8(size).fill(1))[offset + k] = 0;
    }
  }
  return mask;
}

/** The least and the greatest of the values that can be coordinates. */
export function coordinateRange(values: ArrayLike<number>): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (!(Math.abs(values[i]) < NO_PLACE)) continue;
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
  }
  return [low, high];
}
