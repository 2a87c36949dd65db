import type { Attributes, Dimension } from "../../formats/dataset.js";
import { containerVariable } from "../../formats/variables.js";
import type { AnyGrid } from "../../grids/grid.js";
import type { GridNames, SavedVariable } from "../named-grid.js";
import { coordinateWithBounds } from "./axes.js";
import type { Namer, GridPart } from "./namer.js";

const INTEGERS = ["healpix_nside", "refinement_level"];

function attributesOf({ attributes }: SavedVariable): Attributes {
  const entries = Object.entries(attributes);
  return Object.fromEntries(
    entries.map(([name, value]) => [
      name,
      typeof value === "string" ? value : (INTEGERS.includes(name) ? Int32Array : Float64Array).from(value),
    ]),
  );
}

/** The grid mapping, with the axes of a projected or rotated grid. */
export function describeProjection(
  grid: AnyGrid,
  { projected, mapping = projected?.mapping }: GridNames,
  dimensions: readonly Dimension[],
  namer: Namer,
): GridPart | undefined {
  if (!mapping) return undefined;
  const saved = projected && grid.kind !== "rectilinear" ? [projected.x, projected.y] : [];
  const axes = saved.flatMap((axis, index) => {
    const dimension = dimensions[1 - index];
    const values = { centres: Float64Array.from(axis.centres), bounds: Float64Array.from(axis.bounds) };
    return coordinateWithBounds(
      { name: dimension.name, attributes: attributesOf(axis), ...values },
      dimension,
      namer,
    );
  });
  const name = namer.variable(mapping.name);
  const variable = containerVariable(name, attributesOf(mapping));
  return { variables: [...axes, variable], fieldAttributes: { grid_mapping: name } };
}
