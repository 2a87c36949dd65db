/** Where the cells of any grid are, in the grid's own coordinates, for writing and drawing them. */
import { least, most } from "../arrays.js";
import { PolyregridError } from "../errors.js";
import { isPlace, loadRing, moveNode, nodeAt, putMiddle } from "./corners.js";
import { type AnyGrid, isPolygons, type PolygonGrid, type RegionGrid } from "./grid.js";

export interface Coordinates {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

export const roomForCentres = (count: number): Coordinates => ({
  x: new Float64Array(count),
  y: new Float64Array(count),
});

/** The centres of a range of cells. An axis has y = 0; what is not known is NaN. A loop can give the same `room` each time. */
export function cellCentres(
  grid: AnyGrid,
  from = 0,
  to = grid.size,
  room = roomForCentres(to - from),
): Coordinates {
  const [x, y] = [room.x.subarray(0, to - from), room.y.subarray(0, to - from)];
  if (grid.kind === "rectilinear" || grid.kind === "projected")
    return crossings(grid.x.centres, grid.y.centres, from, { x, y });
  if ("centreX" in grid && grid.centreX && grid.centreY) {
    x.set(grid.centreX.subarray(from, to));
    y.set(grid.centreY.subarray(from, to));
    return isPolygons(grid) ? fillInMiddles(grid, from, { x, y }) : { x, y };
  }
  x.fill(NaN);
  y.fill(NaN);
  if (grid.kind === "axis") return { x: grid.centres.slice(from, to), y: y.fill(0) };
  if (isPolygons(grid)) return fillInMiddles(grid, from, { x, y });
  for (let cell = from; cell < to && grid.kind === "regions"; cell++) {
    const [west, south, east, north] = mainBox(grid, cell);
    x[cell - from] = (west + east) / 2;
    y[cell - from] = (south + north) / 2;
  }
  return { x, y };
}

function crossings(
  columns: Float64Array,
  rows: Float64Array,
  from: number,
  { x, y }: Coordinates,
): Coordinates {
  for (let at = 0; at < x.length;) {
    const column = (from + at) % columns.length;
    const part = columns.subarray(column, column + x.length - at);
    x.set(part, at);
    y.fill(rows[Math.floor((from + at) / columns.length)], at, at + part.length);
    at += part.length;
  }
  return { x, y };
}

/** Each centre that is no place becomes the mean of its cell's corners. */
function fillInMiddles(grid: PolygonGrid, from: number, { x, y }: Coordinates): Coordinates {
  const ring = new Float64Array(3 * grid.slots);
  const middle = new Float64Array(3);
  const centres = { nodeX: x, nodeY: y, spherical: grid.spherical };
  for (let i = 0; i < x.length; i++) {
    if (isPlace(x[i], y[i], grid.spherical)) continue;
    const count = grid.signedAreas[from + i] === 0 ? 0 : loadRing(grid, from + i, ring);
    putMiddle(ring, count, middle);
    moveNode(centres, i, middle);
  }
  return { x, y };
}

/** One coordinate of each corner of a range of cells, counter-clockwise, with any repeats at the end. */
export function cornerCoordinates(
  grid: PolygonGrid,
  axis: "x" | "y",
  from: number,
  to: number,
): Float64Array {
  const { nodeX, nodeY, slots, corners, signedAreas } = grid;
  const nodes = axis === "x" ? nodeX : nodeY;
  const values = new Float64Array((to - from) * slots);
  if (!corners) values.set(nodes.subarray(from * slots, to * slots));
  for (let cell = from, at = 0; cell < to; cell++, at += slots) {
    if (signedAreas[cell] >= 0) {
      for (let slot = 0; corners && slot < slots; slot++)
        values[at + slot] = nodes[corners[cell * slots + slot]];
      continue;
    }
    let used = slots;
    for (; used > 1; used--) {
      const node = nodeAt(grid, cell, used - 1);
      const before = nodeAt(grid, cell, used - 2);
      if (nodeX[node] !== nodeX[before] || nodeY[node] !== nodeY[before]) break;
    }
    for (let slot = 0; slot < slots; slot++)
      values[at + slot] = nodes[nodeAt(grid, cell, Math.max(0, used - 1 - slot))];
  }
  return values;
}

/** The largest of the boxes round a region's rings, which stands for it where four corners must do. */
function mainBox({ x, y, ringStarts, cellStarts }: RegionGrid, cell: number): number[] {
  let best = [NaN, NaN, NaN, NaN];
  for (let ring = cellStarts[cell], largest = -1; ring < cellStarts[cell + 1]; ring++) {
    const [xs, ys] = [x, y].map((values) => values.subarray(ringStarts[ring], ringStarts[ring + 1]));
    const [west, south, east, north] = [least(xs), least(ys), most(xs), most(ys)];
    const area = (east - west) * (north - south);
    if (area > largest) [best, largest] = [[west, south, east, north], area];
  }
  return best;
}

/**
 * `slots` corners for each of a range of cells, counter-clockwise, with padding by repeats at the end.
 * A region gives the box round its main part, and an interval its two ends.
 */
export function cornerArrays(grid: AnyGrid, from = 0, to = grid.size): Coordinates & { slots: number } {
  if (isPolygons(grid)) {
    const [x, y] = (["x", "y"] as const).map((axis) => cornerCoordinates(grid, axis, from, to));
    return { x, y, slots: grid.slots };
  }
  const slots = 4;
  const x = new Float64Array((to - from) * slots).fill(NaN);
  const y = new Float64Array(x.length).fill(NaN);
  const putBox = (at: number, west: number, south: number, east: number, north: number): void => {
    x[at] = x[at + 3] = west;
    x[at + 1] = x[at + 2] = east;
    y[at] = y[at + 1] = south;
    y[at + 2] = y[at + 3] = north;
  };
  for (let cell = from, at = 0; cell < to; cell++, at += slots) {
    if (grid.kind === "regions") {
      const [west, south, east, north] = mainBox(grid, cell);
      putBox(at, west, south, east, north);
    } else if (grid.kind === "axis") {
      putBox(at, grid.lower[cell], 0, grid.upper[cell], 0);
    } else if (grid.kind === "points") {
      putBox(at, grid.centreX[cell], grid.centreY[cell], grid.centreX[cell], grid.centreY[cell]);
    } else if (grid.kind !== "opaque") {
      const i = cell % grid.x.size;
      const j = Math.floor(cell / grid.x.size);
      putBox(at, grid.x.lower[i], grid.y.lower[j], grid.x.upper[i], grid.y.upper[j]);
    }
  }
  return { x, y, slots };
}

/** A cell's open rings of [x, y]: outer rings counter-clockwise, each followed by its holes. */
export function cellOutline(grid: AnyGrid, cell: number): [number, number][][] {
  if (!Number.isInteger(cell) || cell < 0 || cell >= grid.size) {
    throw new PolyregridError("bad-option", `There is no cell ${cell} in a grid of ${grid.size} cells.`);
  }
  const pairs = (x: Float64Array, y: Float64Array): [number, number][] =>
    Array.from(x, (value, i) => [value, y[i]]);
  if (grid.kind === "regions") {
    const starts = Array.from(grid.ringStarts.subarray(grid.cellStarts[cell], grid.cellStarts[cell + 1] + 1));
    return starts
      .slice(1)
      .map((end, r) => pairs(grid.x.subarray(starts[r], end), grid.y.subarray(starts[r], end)));
  }
  if (grid.kind === "opaque" || grid.kind === "points") return [];
  if (isPolygons(grid) && grid.signedAreas[cell] === 0) return [];
  const { x, y } = cornerArrays(grid, cell, cell + 1);
  return [pairs(x, y).filter((_, i) => x[i] !== x.at(i - 1) || y[i] !== y.at(i - 1))];
}
