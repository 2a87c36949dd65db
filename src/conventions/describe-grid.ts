import { PolyregridError } from "../errors.js";
import type { GridDescription } from "../formats/coordinates.js";
import type { AnyGrid } from "../grids/grid.js";
import { describeAxes } from "./describe/axes.js";
import { describeCells } from "./describe/cells.js";
import { Namer, type Neighbour } from "./describe/namer.js";
import { describePoints } from "./describe/points.js";
import { describeProjection } from "./describe/projection.js";
import { describeTopology } from "./describe/topology.js";
import { describeRegions } from "./describe/regions.js";
import type { GridNames, NamedGrid } from "./named-grid.js";

/** The names for a grid that came from no file. */
export function defaultNames(grid: AnyGrid): GridNames {
  if (grid.kind === "regions") return { dimensions: ["region"] };
  if (grid.kind === "points") return { dimensions: ["station"] };
  if (grid.kind === "axis") return { dimensions: ["x"] };
  if (grid.kind === "rectilinear" && grid.spherical) return { dimensions: ["lat", "lon"] };
  if (grid.kind === "mesh" && grid.corners) return { dimensions: ["cell"], mesh: {} };
  const rank = grid.shape.length;
  const tiles = Array.from({ length: rank - 2 }, (_, d) => (d === 0 ? "tile" : `tile${d + 1}`));
  return { dimensions: rank === 1 ? ["cell"] : [...tiles, "y", "x"] };
}

/**
 * The variables that put a grid in a file, computed only when they are read. `neighbours` are the other
 * variables of that file, with only their dimensions that are not the grid's: no name of theirs is used.
 */
export function describeGrid(
  { grid, names }: NamedGrid,
  neighbours: readonly Neighbour[] = [],
): GridDescription {
  const namer = new Namer(neighbours);
  if (grid.kind === "axis") {
    throw new PolyregridError("unsupported", "An axis cannot be written as a horizontal grid.");
  }
  const dimensions = names.dimensions.map((name, d) => namer.dimension(name, grid.shape[d]));
  const [list] = dimensions;
  if (grid.kind === "regions")
    return { dimensions: [list.name], ...describeRegions(grid, names, list, namer) };
  if (grid.kind === "points") return { dimensions: [list.name], ...describePoints(grid, names, list, namer) };
  const parts = [
    grid.kind === "rectilinear" ? describeAxes(grid, names, dimensions, namer) : undefined,
    describeProjection(grid, names, dimensions, namer),
  ];
  if (grid.kind !== "rectilinear" && grid.kind !== "projected") {
    const cells = describeCells(grid, names, dimensions, namer);
    parts.push(cells);
    if (grid.kind === "mesh") parts.push(describeTopology(grid, names, cells.variables, namer));
  }
  return {
    dimensions: dimensions.map(({ name }) => name),
    variables: parts.flatMap((part) => part?.variables ?? []),
    fieldAttributes: Object.assign({}, ...parts.map((part) => part?.fieldAttributes)),
  };
}
