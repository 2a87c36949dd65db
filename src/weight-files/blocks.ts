/** Long variables are moved a block at a time, so that only the weights themselves need memory. */
import { product } from "../arrays.js";
import { asNumbers } from "../conventions/unpack.js";
import { PolyregridError } from "../errors.js";
import { blocksOf } from "../formats/blocks.js";
import type { Dataset, Variable } from "../formats/dataset.js";

/** Values that are written at once. */
export const BLOCK = 2 ** 17;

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
