/** Compares a file's coordinates with some that are in memory, without holding them too. */
import { type Floats, product } from "../../arrays.js";
import type { Variable } from "../../formats/dataset.js";
import { createValues } from "../../formats/variables.js";
import { isPlain } from "./read.js";

/** Values that are compared at once, few enough to be still in the processor's cache once read. */
const BLOCK = 2 ** 16;

/** Whether `values`, each times `scale`, are those of `known` from `offset` on. */
export function matchesAt(
  known: ArrayLike<number>,
  values: ArrayLike<number>,
  offset = 0,
  scale = 1,
): boolean {
  for (let k = 0; k < values.length; k++) {
    const value = values[k] * scale;
    if (value !== known[offset + k] && !Object.is(value, known[offset + k])) return false;
  }
  return true;
}

/** Whether a variable holds plain floats that, times `scale`, are all of `known`. */
export async function holdsValues(variable: Variable, scale: number, known: Floats): Promise<boolean> {
  const { type, shape } = variable;
  if (!isPlain(variable) || product(shape) !== known.length) return false;
  const width = product(shape.slice(1));
  const chunk = variable.chunks?.[0] ?? 1;
  const step = chunk * Math.ceil(BLOCK / (chunk * width));
  const buffer = createValues(type, step * width);
  for (let from = 0; from < shape[0]; from += step) {
    const count = Math.min(step, shape[0] - from);
    const slab = { start: shape.map(() => 0).with(0, from), count: shape.with(0, count) };
    const values = await variable.read(slab, count === step ? buffer : undefined);
    if (!matchesAt(known, values as Floats, from * width, scale)) return false;
  }
  return true;
}
