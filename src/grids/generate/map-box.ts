/** The box round a grid on a map. */
import type { Projection } from "../../crs/projection.js";
import { eastward } from "../../geometry/angles.js";
import type { Box } from "../../geometry/plane-ring.js";
import { nodeAt } from "../corners.js";
import {
  boundsOfAxis,
  type PolygonGrid,
  type ProjectedRaster,
  type RectilinearGrid,
  type RegionGrid,
} from "../grid.js";
import { liesOnMap } from "../on-map.js";

type PlacedGrid = RectilinearGrid | PolygonGrid | RegionGrid | ProjectedRaster;

type Visit = (x: number, y: number) => void;
/** Hears of an edge that leads from a longitude to a point. */
type Cross = (fromLon: number, lon: number, lat: number) => void;

/** Points along a raster's side, and rows and columns of them within it, where a map's rim may lie. */
const [ALONG, ACROSS] = [2048, 32];
/** Degrees between the points that follow a region's edge. */
const EDGE_STEP = 0.05;
/** Degrees from the central meridian to a point just within a world map's side. */
const TO_SIDE = 180 - 1e-9;
/** Points on a map that are closer than this many metres are one. */
const SAME_POINT = 1;

/** Undefined if the map cannot show all of the grid. `own` is the projection of a projected raster. */
export function boxOnMap(grid: PlacedGrid, map: Projection, own?: Projection): Box | undefined {
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  visitOnMap(grid, map, own, (x, y) => {
    [west, east] = [Math.min(west, x), Math.max(east, x)];
    [south, north] = [Math.min(south, y), Math.max(north, y)];
  });
  return west < east && south < north ? { west, south, east, north } : undefined;
}

/** Whether pixels from a box's corner show any ground twice, or lose some of the grid by a corner off the map. */
export function overshootsMap(
  { west, south, east, north }: Box,
  [width, height]: readonly number[],
  grid: PlacedGrid,
  map: Projection,
  own?: Projection,
): boolean {
  if (east - west > (map.period ?? Infinity) + SAME_POINT / map.metresPerUnit!) return true;
  if (liesOnMap([west, east], [south, north], map)) return false;
  const [nx, ny] = [Math.round((east - west) / width), Math.round((north - south) / height)];
  const indexOf = (steps: number, count: number): number =>
    Math.max(0, Math.min(Math.floor(steps), count - 1));
  const isOff = (i: number, j: number): boolean =>
    Number.isNaN(map.toLonLat(west + i * width, south + j * height)[0]);

  let overshoots = false;
  visitOnMap(grid, map, own, (x, y) => {
    const [i, j] = [indexOf((x - west) / width, nx), indexOf((y - south) / height, ny)];
    overshoots ||= isOff(i, j) || isOff(i + 1, j) || isOff(i, j + 1) || isOff(i + 1, j + 1);
  });
  return overshoots;
}

/** Visits points of a grid on a map. An edge that crosses the map's cut reaches both of its sides. */
function visitOnMap(grid: PlacedGrid, map: Projection, own: Projection | undefined, visit: Visit): void {
  const { centralMeridian: middle = 0, metresPerUnit = 1, fromLonLat } = map;
  const place = (lon: number, lat: number): void => visit(...fromLonLat(lon, lat));
  const cross: Cross = (fromLon, lon, lat) => {
    if (!(Math.abs(eastward(middle, lon) - eastward(middle, fromLon)) > 180)) return;
    const sides = [fromLonLat(middle - TO_SIDE, lat), fromLonLat(middle + TO_SIDE, lat)];
    // A polar map has no cut.
    if (Math.abs(sides[1][0] - sides[0][0]) * metresPerUnit > SAME_POINT)
      for (const side of sides) visit(...side);
  };
  if (grid.kind === "regions") visitEdges(grid, place, cross);
  else if (grid.kind === "rectilinear" || grid.kind === "projected") visitLattice(grid, own, place, cross);
  else visitNodes(grid, place, cross);
}

function visitLattice(
  grid: RectilinearGrid | ProjectedRaster,
  own: Projection | undefined,
  visit: Visit,
  cross: Cross,
): void {
  const [[left, right], [bottom, top]] = [boundsOfAxis(grid.x), boundsOfAxis(grid.y)];
  const at = (u: number, v: number, fromLon: number): number => {
    const [x, y] = [left + u * (right - left), bottom + v * (top - bottom)];
    const [lon, lat] = own ? own.toLonLat(x, y) : [x, y];
    if (Number.isNaN(lon + lat)) return NaN;
    visit(lon, lat);
    cross(fromLon, lon, lat);
    return lon;
  };
  for (let line = 0; line <= ACROSS; line++) {
    for (let k = 0, alongRow = NaN, alongColumn = NaN; k <= ALONG; k++) {
      alongRow = at(k / ALONG, line / ACROSS, alongRow);
      alongColumn = at(line / ACROSS, k / ALONG, alongColumn);
    }
  }
}

function visitNodes(grid: PolygonGrid, visit: Visit, cross: Cross): void {
  const { nodeX, nodeY, slots } = grid;
  const seen = new Uint8Array(nodeX.length);
  for (let cell = 0; cell < grid.size; cell++) {
    for (let slot = 0; slot < slots && grid.signedAreas[cell] !== 0; slot++) {
      const node = nodeAt(grid, cell, slot);
      if (Number.isNaN(nodeX[node] + nodeY[node])) continue;
      if (!seen[node]) visit(nodeX[node], nodeY[node]);
      seen[node] = 1;
      cross(nodeX[nodeAt(grid, cell, (slot + 1) % slots)], nodeX[node], nodeY[node]);
    }
  }
}

function visitEdges({ x, y, ringStarts }: RegionGrid, visit: Visit, cross: Cross): void {
  for (let ring = 0; ring + 1 < ringStarts.length; ring++) {
    for (let to = ringStarts[ring], from = ringStarts[ring + 1] - 1; to < ringStarts[ring + 1]; from = to++) {
      const [dx, dy] = [x[to] - x[from], y[to] - y[from]];
      const steps = Math.ceil(Math.hypot(dx, dy) / EDGE_STEP);
      for (let k = 0; k < steps; k++) {
        const [lon, lat] = [x[from] + (dx * k) / steps, y[from] + (dy * k) / steps];
        visit(lon, lat);
        cross(lon + dx / steps, lon, lat);
      }
    }
  }
}
