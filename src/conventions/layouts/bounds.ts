/** Finds the variables that hold the bounds of coordinates. */
import type { Dataset, Variable } from "../../formats/dataset.js";
import { isNumeric } from "../unpack.js";
import { type Context, hasDimensions, namesIn, sizeOf, variablesNamed } from "./layout.js";
import { dimensionsOf, isAxes, type Pair } from "./pairs.js";
import { readNumbers } from "./read.js";

/** How bounds are named where no attribute points to them. */
const SUFFIXES = ["_bnds", "_bounds", "_b", "_edges", "_vertices", "_corners"];

export function boundsOf(coordinate: Variable, dataset: Dataset): Variable | undefined {
  const linked = [...namesIn(coordinate, "bounds"), ...namesIn(coordinate, "edges")];
  const names = [...linked, ...SUFFIXES.map((suffix) => coordinate.name + suffix)];
  return variablesNamed(dataset, names).find(isNumeric);
}

/** The n + 1 edges or n pairs of an axis. */
export async function readAxisBounds(axis: Variable, context: Context): Promise<Float64Array | undefined> {
  const bounds = boundsOf(axis, context.dataset);
  if (!bounds) return undefined;
  const [dimension] = axis.dimensions;
  const ends = bounds.dimensions.findLast((name, d) => name !== dimension && bounds.shape[d] === 2);
  if (ends && hasDimensions(bounds, [dimension])) return readNumbers(bounds, [dimension, ends]);
  if (bounds.shape.length === 1 && bounds.shape[0] === axis.shape[0] + 1) return readNumbers(bounds);
  const problem = `${bounds.name} has shape [${bounds.shape}], which does not fit ${axis.name}`;
  context.warn({ code: "broken-bounds", message: `${problem}, so bounds are inferred from the centres.` });
  return undefined;
}

/** The corners of cells that each have their own centre. */
export interface CornerVariables {
  readonly x: Variable;
  readonly y: Variable;
  /** The order to read them in, or undefined if their shape does not fit the cells. */
  readonly dimensions?: readonly string[];
  /** The dimension that counts a cell's corners. Absent if corners are shared, as in (ny + 1, nx + 1). */
  readonly cornerDimension?: string;
}

export function cornersOf(pair: Pair, pairs: readonly Pair[], dataset: Dataset): CornerVariables | undefined {
  const [x, y] = [pair.x, pair.y].map((coordinate) => boundsOf(coordinate, dataset));
  if (x && y) return fitCorners(x, y, pair, dataset);
  return pairs
    .filter((other) => other !== pair && other.kind === pair.kind && !isAxes(other))
    .map((other) => fitCorners(other.x, other.y, pair, dataset))
    .find(
      ({ dimensions, cornerDimension, x }) =>
        dimensions && (!cornerDimension || /corn|vert|bnd|bound/i.test(x.name)),
    );
}

function fitCorners(x: Variable, y: Variable, pair: Pair, dataset: Dataset): CornerVariables {
  if (!hasDimensions(y, x.dimensions)) return { x, y };
  const cells = dimensionsOf(pair, dataset);
  const others = x.dimensions.filter((name) => !pair.x.dimensions.includes(name));
  const cornerDimension = others.at(-1);
  if (cornerDimension && hasDimensions(x, cells)) {
    const dimensions = sizeOf(x, cornerDimension) >= 3 ? [...cells, cornerDimension] : undefined;
    return { x, y, dimensions, cornerDimension };
  }
  const nodes = x.dimensions.slice(-cells.length);
  const wanted = cells.map((name, d) => sizeOf(pair.x, name) + (d >= cells.length - 2 ? 1 : 0));
  const fits = cells.length > 1 && wanted.every((size, d) => size === sizeOf(x, nodes[d]));
  return { x, y, dimensions: fits ? nodes : undefined };
}
