/** Chooses the plane in which two grids are cut into pieces, which is one where the cells of a side are boxes if there is one. */
import {
  type AnyGrid,
  isPolygons,
  type ProjectedRaster,
  rasterOf,
  type RectilinearGrid,
} from "../../grids/grid.js";
import { ringAt } from "../../grids/regions/draft.js";
import { frameY } from "../../methods/conservative/frame.js";
import { type Outlines, outlinesOf } from "../../methods/conservative/outlines.js";
import type { Plan } from "../../methods/conservative/plan.js";
import { straightened } from "../../methods/conservative/raster/project-outlines.js";
import type { Geometry } from "../../methods/geometry.js";
import type { Cutting, RingsOf } from "./cut.js";
import type { Entries } from "./entries.js";

/** In the plane of a projected raster, if the plan follows the other grid's outlines there. */
export function cuttingInRaster({
  kernel,
  walked,
  source,
  target,
}: Plan): (Cutting & { readonly crs: string }) | undefined {
  const raster = rasterOf(walked === "target" ? source : target);
  if (!raster || kernel.kind !== "follow" || !kernel.inPlane || isPolygons(kernel.shapes)) return undefined;
  const sides = { ringsOfClipped: ringsIn(kernel.shapes), ringsOfCutter: boxesOf(raster, "plane") };
  return { ...sides, clipped: walked, byBoxes: true, periodic: false, crs: raster.crs };
}

/** In the frame of the geometry, where arcs become chains of straight edges. Undefined if a side has no outlines. */
export function cuttingInFrame(
  source: AnyGrid,
  target: AnyGrid,
  geometry: Geometry,
  { rowStarts, columns }: Entries,
): Cutting | undefined {
  const rows = Int32Array.from({ length: target.size }, (_, row) => row).filter(
    (row) => rowStarts[row] < rowStarts[row + 1],
  );
  const [ofSource, ofTarget] = [ringsOfGrid(source, columns, geometry), ringsOfGrid(target, rows, geometry)];
  if (!ofSource || !ofTarget) return undefined;
  const rank = ({ kind }: AnyGrid): number => (kind === "rectilinear" ? 2 : kind === "regions" ? 0 : 1);
  const common = {
    byBoxes: Math.max(rank(source), rank(target)) === 2,
    periodic: source.kind !== "axis" && source.spherical,
  };
  return rank(target) > rank(source)
    ? { ...common, clipped: "source", ringsOfClipped: ofSource, ringsOfCutter: ofTarget }
    : { ...common, clipped: "target", ringsOfClipped: ofTarget, ringsOfCutter: ofSource };
}

function ringsOfGrid(grid: AnyGrid, used: Int32Array, geometry: Geometry): RingsOf | undefined {
  if (grid.kind === "rectilinear") return boxesOf(grid, geometry);
  if (grid.kind === "regions") return ringsIn(outlinesOf(grid, geometry));
  if (!isPolygons(grid)) return undefined;
  // A cell with no area gets no outline.
  const some = { ...grid, signedAreas: new Float64Array(grid.size) };
  for (const cell of used) some.signedAreas[cell] = grid.signedAreas[cell];
  return ringsIn(
    geometry === "sphere" ? straightened(some, [-180, -90, 180, 90]) : outlinesOf(some, geometry),
  );
}

const ringsIn =
  (outlines: Outlines): RingsOf =>
  (cell) => {
    const [first, end] = outlines.cellStarts.subarray(cell, cell + 2);
    return Array.from({ length: end - first }, (_, r) => ringAt(outlines, first + r));
  };

const boxesOf =
  ({ x, y }: RectilinearGrid | ProjectedRaster, geometry: Geometry): RingsOf =>
  (cell) => {
    const [row, column] = [Math.floor(cell / x.size), cell % x.size];
    const [west, east] = [x.lower[column], x.upper[column]];
    const [south, north] = [frameY(geometry, y.lower[row]), frameY(geometry, y.upper[row])];
    return [[west, south, east, south, east, north, west, north]];
  };
