/** Chooses the part of the world to show, and how. */
import { loadProjection } from "../conventions/layouts/frame.js";
import { ignoreWarning } from "../errors.js";
import { RADIANS } from "../geometry/angles.js";
import type { Box } from "../geometry/plane-ring.js";
import { buildCurvilinear } from "../grids/curvilinear.js";
import {
  boundsOfAxis,
  type PolygonGrid,
  type ProjectedRaster,
  type RectilinearGrid,
  type RegionGrid,
} from "../grids/grid.js";
import { tracePolygons, traceRegions } from "./outlines.js";
import type { Shape } from "./shape.js";
import { boxView, polarView, type View } from "./view.js";

export type DrawableGrid = RectilinearGrid | PolygonGrid | RegionGrid | ProjectedRaster;

export interface Size {
  readonly width: number;
  readonly height: number;
}

const GLOBE: Box = { west: -180, south: -90, east: 180, north: 90 };
/** Data that leaves less than this many degrees of longitude empty goes all the way round. */
const SMALL_GAP = 30;
/** Data all round a pole is seen from above it, if it stays within this many degrees of it. */
const POLAR_REACH = 65;
/** The share of the extent that is left free on each side. */
const MARGIN = 0.02;
/** A map is stretched where it would be thinner than this share of its room. */
const THINNEST = 0.15;
/** The extent is traced at this many pixels a degree, which finds the bulge of arcs well enough. */
const TRACING_SCALE = 16;

/** The view that fits a box, or else all of a grid, into a room. */
export async function viewOf(grid: DrawableGrid, room: Size, box?: Box): Promise<View> {
  if (box) return fit(box, grid.spherical, room);
  const extent = extentOf(grid.kind === "projected" ? await coarseCells(grid) : grid);
  if (!grid.spherical) return fit(padded(extent), false, room);
  const { west, east, south, north } = padded(extent);
  const band = { south: Math.max(south, -90), north: Math.min(north, 90) };
  if (extent.east - extent.west < 360 - SMALL_GAP) return fit({ west, east, ...band }, true, room);
  const reach = 90 - Math.max(south, -north);
  if (reach < POLAR_REACH && grid.kind !== "regions") {
    return polarView(Math.sign(north), reach, Math.min(room.width, room.height));
  }
  return fit(north - south > 135 ? GLOBE : { ...GLOBE, ...band }, true, room);
}

function padded({ west, south, east, north }: Box): Box {
  const [x, y] = [MARGIN * (east - west), MARGIN * (north - south)];
  return { west: west - x, south: south - y, east: east + x, north: north + y };
}

/** Shapes are true at the middle latitude. */
function fit(box: Box, spherical: boolean, room: Size): View {
  const shrink =
    spherical && box.east - box.west < 180 ? Math.cos(((box.north + box.south) / 2) * RADIANS) : 1;
  const [wide, high] = [(box.east - box.west) * shrink, box.north - box.south];
  const scale = Math.min(room.width / wide, room.height / high);
  const pixels = (length: number, most: number): number =>
    Math.round(Math.max(length * scale, THINNEST * most));
  return boxView(box, spherical, pixels(wide, room.width), pixels(high, room.height));
}

function extentOf(grid: Exclude<DrawableGrid, ProjectedRaster>): Box {
  if (grid.kind === "rectilinear") {
    const [[west, east], [south, north]] = [boundsOfAxis(grid.x), boundsOfAxis(grid.y)];
    return { west, south, east, north };
  }
  const unit = { west: 0, south: -1, east: 1, north: 0 };
  const view = boxView(unit, grid.spherical, TRACING_SCALE, TRACING_SCALE);
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  // For each whole degree, the first western end of a cell in it, and how far east such cells reach.
  const starts = new Float64Array(360).fill(Infinity);
  const ends = new Float64Array(360).fill(-Infinity);
  const include = (shape: Shape): void => {
    const [left, right] = [shape.left / TRACING_SCALE, shape.right / TRACING_SCALE];
    [west, east] = [Math.min(west, left), Math.max(east, right)];
    south = Math.min(south, -shape.bottom / TRACING_SCALE);
    north = Math.max(north, -shape.top / TRACING_SCALE);
    const turns = 360 * Math.floor(left / 360);
    const degree = Math.min(359, Math.floor(left - turns));
    starts[degree] = Math.min(starts[degree], left - turns);
    ends[degree] = Math.max(ends[degree], right - turns);
  };
  if (grid.kind === "regions") traceRegions(grid, view, "ring", include);
  else tracePolygons(grid, view, include);
  if (west === Infinity) return GLOBE;
  return { south, north, ...(grid.spherical ? besideWidestGap(starts, ends) : { west, east }) };
}

/** The longitudes that are left when the widest gap between some intervals is taken out. */
function besideWidestGap(starts: Float64Array, ends: Float64Array): { west: number; east: number } {
  let reached = Math.max(...ends) - 360;
  let best = { west: -180, east: 180 };
  starts.forEach((start, degree) => {
    if (start === Infinity) return;
    if (reached + 360 - start < best.east - best.west) best = { west: start, east: reached + 360 };
    reached = Math.max(reached, ends[degree]);
  });
  return best;
}

/** A few cells that cover the same ground as a raster. */
async function coarseCells({ x, y, crs }: ProjectedRaster): Promise<PolygonGrid> {
  const projection = await loadProjection(crs);
  const side = 64;
  const [[left, right], [bottom, top]] = [boundsOfAxis(x), boundsOfAxis(y)];
  const corners = Array.from({ length: (side + 1) ** 2 }, (_, k) => {
    const [i, j] = [k % (side + 1), Math.floor(k / (side + 1))];
    return projection.toLonLat(left + ((right - left) * i) / side, bottom + ((top - bottom) * j) / side);
  });
  const [xBounds, yBounds] = [0, 1].map((axis) => corners.map((corner) => corner[axis]));
  return buildCurvilinear({ shape: [side, side], xBounds, yBounds, spherical: true }, ignoreWarning);
}
