import type { Attributes, Dimension, Variable } from "../../formats/dataset.js";
import { memoryVariable } from "../../formats/variables.js";
import { wholeTurns } from "../../geometry/angles.js";
import type { Axis, RectilinearGrid } from "../../grids/grid.js";
import type { GridNames } from "../named-grid.js";
import type { Namer, GridPart } from "./namer.js";

/** What marks a variable as the x or y of a grid. */
export function coordinateAttributes(axis: "x" | "y", spherical: boolean, units?: string): Attributes {
  if (!spherical) return { standard_name: `projection_${axis}_coordinate`, ...(units && { units }) };
  const [name, direction] = axis === "x" ? ["longitude", "east"] : ["latitude", "north"];
  return { standard_name: name, long_name: name, units: `degrees_${direction}` };
}

/** Two bounds for each cell, in the direction of the axis and on the same turn as its centre. */
export function boundPairsOf({ lower, upper, centres, size, period }: Axis): Float64Array {
  const falling = lower[size - 1] < lower[0];
  const bounds = new Float64Array(2 * size);
  for (let i = 0; i < size; i++) {
    const turns = wholeTurns(centres[i] - (lower[i] + upper[i]) / 2, period);
    bounds[2 * i] = (falling ? upper[i] : lower[i]) + turns;
    bounds[2 * i + 1] = (falling ? lower[i] : upper[i]) + turns;
  }
  return bounds;
}

interface AxisToWrite {
  readonly name: string;
  readonly boundsName?: string;
  readonly attributes: Attributes;
  readonly centres: Float64Array;
  readonly bounds: Float64Array;
}

/** A coordinate and its bounds. */
export function coordinateWithBounds(axis: AxisToWrite, dimension: Dimension, namer: Namer): Variable[] {
  const name = namer.variable(axis.name);
  const bounds = namer.variable(axis.boundsName ?? `${name}_bnds`);
  return [
    memoryVariable(name, [dimension], axis.centres, { ...axis.attributes, bounds }),
    memoryVariable(bounds, [dimension, namer.dimension("bnds", 2, "shared")], axis.bounds),
  ];
}

export function describeAxes(
  grid: RectilinearGrid,
  names: GridNames,
  dimensions: readonly Dimension[],
  namer: Namer,
): GridPart {
  const [x, y] = (["x", "y"] as const).map((axis, index) => {
    const dimension = dimensions[1 - index];
    const given = names[axis];
    const toWrite = {
      name: given === undefined || given === names.dimensions[1 - index] ? dimension.name : given,
      boundsName: names[`${axis}Bounds`],
      attributes: { ...coordinateAttributes(axis, grid.spherical, names.units), axis: axis.toUpperCase() },
      centres: grid[axis].centres,
      bounds: boundPairsOf(grid[axis]),
    };
    return coordinateWithBounds(toWrite, dimension, namer);
  });
  const auxiliary = [y[0], x[0]].filter(({ name, dimensions }) => name !== dimensions[0]);
  const coordinates = auxiliary.map(({ name }) => name).join(" ");
  return { variables: [...x, ...y], fieldAttributes: coordinates ? { coordinates } : {} };
}
