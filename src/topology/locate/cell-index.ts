/** What finding cells needs to know of a grid, as plain data that all threads share. */
import { sharedFloat64 } from "../../arrays.js";
import type { Projection } from "../../crs/projection.js";
import { PolyregridError } from "../../errors.js";
import { putPoint } from "../../geometry/points.js";
import { cellCentres, type Coordinates, roomForCentres } from "../../grids/cells.js";
import {
  type AnyGrid,
  type Axis,
  isPolygons,
  isSpherical,
  type ProjectedRaster,
  type RectilinearGrid,
  type RegionGrid,
} from "../../grids/grid.js";
import { unproject } from "../../grids/projected.js";
import { countCells, type Runs } from "../../sparse/used-cells.js";
import { buildCentreTree, type CentreTree } from "../box-tree.js";
import { indexPolygons, type PolygonIndex } from "./polygon-index.js";

/** Makes the projection of a large raster. Callers pass it in, so that others need not load proj4. */
export type Projector = (crs: string) => Projection;

export type CellIndex =
  | PolygonIndex
  | { readonly kind: "axes"; readonly grid: RectilinearGrid }
  | { readonly kind: "raster"; readonly grid: ProjectedRaster }
  | { readonly kind: "regions"; readonly grid: RegionGrid; readonly tree: CentreTree };

/** Centres are handled this many at a time, so that no second copy of them all is made. */
const BLOCK = 2 ** 16;

export function indexCells(grid: AnyGrid): CellIndex {
  switch (grid.kind) {
    case "axis":
      return { kind: "axes", grid: asRow(grid) };
    case "rectilinear":
      return { kind: "axes", grid };
    case "projected":
      return { kind: "raster", grid };
    case "regions":
      return { kind: "regions", grid, tree: buildCentreTree(centrePoints(grid)) };
    case "curvilinear":
    case "mesh":
      return indexPolygons(grid);
    default:
      throw new PolyregridError("no-grid", "This grid has no cells in which to find a point.");
  }
}

/** An axis as one row of cells along y = 0. */
function asRow(x: Axis): RectilinearGrid {
  const [lower, centres, upper] = [-1, 0, 1].map((value) => Float64Array.of(value));
  const y = { kind: "axis", shape: [1], size: 1, lower, centres, upper } as const;
  return { kind: "rectilinear", spherical: false, shape: [1, x.size], size: x.size, x, y };
}

/** The centres of a range of cells, which for a projected raster too are longitudes and latitudes. */
export function placedCentres(
  grid: AnyGrid,
  from: number,
  to: number,
  projection?: Projection,
  room?: Coordinates,
): Coordinates {
  const centres = cellCentres(grid, from, to, room);
  if (grid.kind === "projected") unproject(centres.x, centres.y, projection!);
  return centres;
}

export const projectionOf = (grid: AnyGrid, projector?: Projector): Projection | undefined =>
  grid.kind === "projected" ? projector!(grid.crs) : undefined;

/** The centre of each cell of some runs as a point, or NaN for an empty cell. */
export function centrePoints(
  grid: AnyGrid,
  projection?: Projection,
  runs: Runs = Int32Array.of(0, grid.size),
): Float64Array {
  const points = sharedFloat64(3 * countCells(runs));
  const [spherical, areas] = [isSpherical(grid), isPolygons(grid) ? grid.signedAreas : undefined];
  const room = roomForCentres(Math.min(BLOCK, grid.size));
  for (let r = 0, at = 0; r < runs.length; r += 2) {
    for (let from = runs[r]; from < runs[r + 1]; from += BLOCK) {
      const { x, y } = placedCentres(grid, from, Math.min(from + BLOCK, runs[r + 1]), projection, room);
      for (let k = 0; k < x.length; k++, at += 3)
        putPoint(areas?.[from + k] === 0 ? NaN : x[k], y[k], spherical, points, at);
    }
  }
  return points;
}
