/** Long variables are moved a block at a time, so that only the weights themselves need memory. */
import { product } from "../arrays.js";
import { asNumbers } from "../conventions/unpack.js";
import { PolyregridError } from "../errors.js";
import type { Dataset, Slab, Values, Variable } from "../formats/dataset.js";
import { createValues } from "../formats/variables.js";

/** Values that are written at once. */
export const BLOCK = 2 ** 17;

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

/** Reads a numeric variable of any type into an array of the same length. */
export async function readInto<T extends Float64Array | Int32Array | Uint8Array>(
  variable: Variable,
  into: T,
): Promise<T> {
  for await (const [values, offset] of blocksOf(variable)) into.set(asNumbers(values), offset);
  return into;
}

export const badWeights = ({ path }: Pick<Dataset, "path">, problem: string): PolyregridError =>
  new PolyregridError("bad-file", `${path} is not a sound weights file: ${problem}. Make the weights again.`);

/** A variable that must be there, with this many values if a number is given. */
export function needed(dataset: Dataset, name: string, length?: number): Variable {
  const variable = dataset.variables.get(name);
  if (!variable || variable.type === "string") throw badWeights(dataset, `it has no variable ${name}`);
  if (length === undefined || product(variable.shape) === length) return variable;
  throw badWeights(dataset, `${name} has ${product(variable.shape)} values, and not ${length}`);
}
