import type { Dimension } from "../../formats/dataset.js";
import { memoryVariable } from "../../formats/variables.js";
import type { PointGrid } from "../../grids/grid.js";
import type { GridNames } from "../named-grid.js";
import { coordinateAttributes } from "./axes.js";
import type { Namer, GridPart } from "./namer.js";
import { labelVariable, legalName, regionColumns } from "./regions.js";

/** The places, ids and kept fields as the instance variables of CF's chapter 9. */
export function describePoints(
  grid: PointGrid,
  names: GridNames,
  station: Dimension,
  namer: Namer,
): GridPart {
  const places = (["x", "y"] as const).map((axis) =>
    memoryVariable(
      namer.variable(names[axis] ?? (grid.spherical ? { x: "lon", y: "lat" }[axis] : axis)),
      [station],
      axis === "x" ? grid.centreX : grid.centreY,
      coordinateAttributes(axis, grid.spherical, names.units),
    ),
  );
  const labels = regionColumns(grid, names).map(({ name, labels }, c) =>
    labelVariable(namer.variable(legalName(name)), station, labels, {
      long_name: name,
      ...(c === 0 && { cf_role: "timeseries_id" }),
    }),
  );
  const variables = [...places, ...labels];
  return { variables, fieldAttributes: { coordinates: variables.map(({ name }) => name).join(" ") } };
}
