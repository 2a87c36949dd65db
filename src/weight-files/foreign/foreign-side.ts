/** The source or the target of another tool's weights, from whatever the file says about it. */
import { product, sharedFloat64 } from "../../arrays.js";
import { readMask } from "../../conventions/layouts/read.js";
import type { Dataset, Variable } from "../../formats/dataset.js";
import { textAttribute } from "../../formats/variables.js";
import { type AnyGrid, requireCellCount } from "../../grids/grid.js";
import type { Side } from "../../weights/weights.js";
import { badWeights, needed, readInto } from "../blocks.js";
import type { Dialect, SideNames } from "../dialects.js";
import { foreignGrid } from "./foreign-grid.js";
import { openPlaces } from "./places.js";

export interface SidePart {
  readonly kind: "side";
  readonly dialect: Dialect;
  readonly side: "source" | "target";
  readonly shape: readonly number[];
  /** The grid of data that should lie on this side. It stands for the file's cells if those are the same. */
  readonly dataGrid?: AnyGrid;
}

export interface ForeignSide extends Side {
  readonly areas?: Float64Array;
  readonly fractions?: Float64Array;
  readonly isDataGrid: boolean;
}

/** Undefined if the file does not even give the number of cells. */
export async function readShape(dataset: Dataset, names: SideNames): Promise<number[] | undefined> {
  const size = dataset.dimensions.get(names.cells)?.size;
  const variable = dataset.variables.get(names.shape);
  if (!variable && size === undefined) return undefined;
  const lengths = variable
    ? await readInto(variable, new Float64Array(product(variable.shape)))
    : [size ?? 0];
  // Early TempestRemap listed latitude first, and says so.
  const shape =
    variable && textAttribute(variable, "name0") === "lat" ? [...lengths] : [...lengths].reverse();
  const isSound = shape.length > 0 && shape.every((length) => Number.isInteger(length) && length > 0);
  if (!isSound || product(shape) !== (size ?? product(shape))) {
    throw badWeights(
      dataset,
      `${names.shape} is [${[...lengths]}], which does not make ${size ?? "any"} cells`,
    );
  }
  requireCellCount(product(shape), `A grid in ${dataset.path}`);
  return shape;
}

export async function readSide(
  dataset: Dataset,
  { dialect, side, shape, dataGrid }: SidePart,
): Promise<ForeignSide> {
  const [names, size] = [dialect[side], product(shape)];
  const perCell = (name: string): Variable | undefined =>
    dataset.variables.has(name) ? needed(dataset, name, size) : undefined;
  const areas = await readMeasures(dataset, perCell(names.area));
  const fractions = await readMeasures(dataset, perCell(names.fraction));
  const mask = await readMask(perCell(names.mask));
  const centres = await openPlaces(dataset, dialect, [names.centreX, names.centreY], size, false);
  const corners = await openPlaces(dataset, dialect, [names.cornerX, names.cornerY], size, true);
  const grid = await foreignGrid(shape, centres, corners, dataGrid);
  return { grid, areas, fractions, mask, isDataGrid: grid === dataGrid };
}

/** Undefined unless some are above 0, as in weights that are not conservative. */
async function readMeasures(dataset: Dataset, variable?: Variable): Promise<Float64Array | undefined> {
  if (!variable) return undefined;
  const values = await readInto(variable, sharedFloat64(product(variable.shape)));
  let isKnown = false;
  for (let cell = 0; cell < values.length; cell++) {
    if (!Number.isFinite(values[cell]))
      throw badWeights(dataset, `${variable.name} is ${values[cell]} at index ${cell}`);
    if (values[cell] > 0) isKnown = true;
  }
  return isKnown ? values : undefined;
}
