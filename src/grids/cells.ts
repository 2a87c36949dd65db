/** Where the cells of any grid are, in the grid's own coordinates, for writing and drawing them. */
import { PolyregridError } from "../errors.js";
import { latitudeOf, longitudeOf } from "../geometry/points.js";
import { loadRing, nodeAt } from "./corners.js";
import type { AnyGrid, PolygonGrid, RegionGrid } from "./grid.js";

export interface Coordinates {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

/** The centres of a range of cells. An axis has y = 0; what is not known is NaN. */
export function cellCentres(grid: AnyGrid, from = 0, to = grid.size): Coordinates {
  if ("centreX" in grid && grid.centreX && grid.centreY) {
    return { x: grid.centreX.slice(from, to), y: grid.centreY.slice(from, to) };
  }
  const x = new Float64Array(to - from).fill(NaN);
  const y = new Float64Array(to - from).fill(NaN);
  if (grid.kind === "axis") return { x: grid.centres.slice(from, to), y: y.fill(0) };
  if (grid.kind === "curvilinear" || grid.kind === "mesh") return middlesOfCorners(grid, from, { x, y });
  for (let cell = from; cell < to; cell++) {
    if (grid.kind === "regions") {
      const [west, south, east, north] = mainBox(grid, cell);
      x[cell - from] = (west + east) / 2;
      y[cell - from] = (south + north) / 2;
    } else if (grid.kind === "rectilinear" || grid.kind === "projected") {
      x[cell - from] = grid.x.centres[cell % grid.x.size];
      y[cell - from] = grid.y.centres[Math.floor(cell / grid.x.size)];
    }
  }
  return { x, y };
}

function middlesOfCorners(grid: PolygonGrid, from: number, { x, y }: Coordinates): Coordinates {
  const ring = new Float64Array(3 * grid.slots);
  for (let i = 0; i < x.length; i++) {
    const count = loadRing(grid, from + i, ring);
    for (let at = 3; at < 3 * count; at++) ring[at % 3] += ring[at];
    x[i] = grid.spherical ? longitudeOf(ring[0], ring[1]) : ring[0] / count;
    y[i] = grid.spherical ? latitudeOf(ring[0], ring[1], ring[2]) : ring[1] / count;
  }
  return { x, y };
}

/** The largest of the boxes round a region's rings, which stands for it where four corners must do. */
function mainBox({ x, y, ringStarts, cellStarts }: RegionGrid, cell: number): number[] {
  let best = [NaN, NaN, NaN, NaN];
  for (let ring = cellStarts[cell], largest = -1; ring < cellStarts[cell + 1]; ring++) {
    let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
    for (let v = ringStarts[ring]; v < ringStarts[ring + 1]; v++) {
      west = Math.min(west, x[v]);
      east = Math.max(east, x[v]);
      south = Math.min(south, y[v]);
      north = Math.max(north, y[v]);
    }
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
  const slots = "slots" in grid ? grid.slots : 4;
  const x = new Float64Array((to - from) * slots).fill(NaN);
  const y = new Float64Array(x.length).fill(NaN);
  const putBox = (at: number, west: number, south: number, east: number, north: number): void => {
    x[at] = x[at + 3] = west;
    x[at + 1] = x[at + 2] = east;
    y[at] = y[at + 1] = south;
    y[at + 2] = y[at + 3] = north;
  };
  for (let cell = from, at = 0; cell < to; cell++, at += slots) {
    if ("slots" in grid) {
      let used = slots;
      const sameAsBefore = (slot: number): boolean => {
        const [node, before] = [nodeAt(grid, cell, slot), nodeAt(grid, cell, slot - 1)];
        return grid.nodeX[node] === grid.nodeX[before] && grid.nodeY[node] === grid.nodeY[before];
      };
      const clockwise = grid.signedAreas[cell] < 0;
      while (clockwise && used > 1 && sameAsBefore(used - 1)) used--;
      for (let slot = 0; slot < slots; slot++) {
        const node = nodeAt(grid, cell, clockwise ? Math.max(0, used - 1 - slot) : slot);
        x[at + slot] = grid.nodeX[node];
        y[at + slot] = grid.nodeY[node];
      }
    } else if (grid.kind === "regions") {
      const [west, south, east, north] = mainBox(grid, cell);
      putBox(at, west, south, east, north);
    } else if (grid.kind === "axis") {
      putBox(at, grid.lower[cell], 0, grid.upper[cell], 0);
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
  if (grid.kind === "opaque" || ("signedAreas" in grid && grid.signedAreas[cell] === 0)) return [];
  const { x, y } = cornerArrays(grid, cell, cell + 1);
  return [pairs(x, y).filter((_, i) => x[i] !== x.at(i - 1) || y[i] !== y.at(i - 1))];
}
