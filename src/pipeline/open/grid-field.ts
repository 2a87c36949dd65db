/** Single fields that steer a job: masks, and the weights of a weighted mean. */
import type { Floats } from "../../arrays.js";
import { requireVariable } from "../../conventions/layouts/pairs.js";
import type { NamedGrid } from "../../conventions/named-grid.js";
import { isNumeric, type UnpackedVariable, unpackVariable } from "../../conventions/unpack.js";
import { PolyregridError } from "../../errors.js";
import type { Dataset, Slab, Variable } from "../../formats/dataset.js";
import { wholeSlab } from "../../formats/variables.js";
import { withGridLast } from "../slabs/grid-last.js";
import { tileSlabs } from "../slabs/slabs.js";

/** The slabs that each hold one field, for a variable whose last `rank` dimensions are its places. */
export function slicesOf({ shape }: UnpackedVariable, rank: number): Slab[] {
  const oneSlice = shape.map((size, d) => (d < shape.length - rank ? 1 : size));
  return shape.includes(0) ? [wholeSlab(oneSlice)] : tileSlabs(shape, oneSlice);
}

/** The values of the first slice, and the first later slice that has others. */
export async function readFirstSlice(
  variable: UnpackedVariable,
  rank: number,
): Promise<{ values: Floats; differing?: Slab }> {
  const [first, ...rest] = slicesOf(variable, rank);
  const values = await variable.read(first);
  const isSame = (value: number, k: number): boolean => Object.is(value, values[k]);
  for (const slab of rest) if (!(await variable.read(slab)).every(isSame)) return { values, differing: slab };
  return { values };
}

/** The one field that a variable holds, in the order of a grid's cells. It may be repeated, as in time. */
export async function readOneField(
  variable: Variable,
  dimensions: readonly string[],
  where: string,
): Promise<Floats> {
  const field = withGridLast(unpackVariable(variable), dimensions);
  const { values, differing } = await readFirstSlice(field, dimensions.length);
  if (!differing) return values;
  const others = field.dimensions.slice(0, -dimensions.length);
  const problem = `${where} changes along ${others.join(", ")}, but must be one field`;
  const remedy = `Cut out one field, as with ncks -d ${others.find((_, d) => differing.start[d] > 0)},0`;
  throw new PolyregridError("bad-shape", `${problem}. ${remedy}.`);
}

/** The dimensions in which a variable has a grid's shape: the grid's own, or else its last. */
export function dimensionsLike(
  dataset: Dataset,
  name: string,
  { grid, names }: NamedGrid,
  flag: string,
): readonly string[] {
  const variable = requireVariable(dataset, name, flag);
  const sizesOf = (dimensions: readonly string[]): string =>
    String(dimensions.map((dimension) => variable.shape[variable.dimensions.indexOf(dimension)]));
  const candidates = [names.dimensions, variable.dimensions.slice(-grid.shape.length)];
  const match = candidates.find((dimensions) => sizesOf(dimensions) === String(grid.shape));
  if (match && isNumeric(variable)) return match;
  const problem = `${dataset.path}: ${name} holds ${variable.type} of shape [${variable.shape}]`;
  throw new PolyregridError(
    "bad-shape",
    `${problem}, but ${flag} needs numbers on the grid, whose shape is [${grid.shape}].`,
  );
}
