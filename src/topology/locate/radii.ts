/** Two circles about each cell's centre: its reach, which takes in the cell, and its core, which the cell takes in. */
import { eastward, RADIANS } from "../../geometry/angles.js";
import type { Coordinates } from "../../grids/cells.js";
import type { PolygonGrid } from "../../grids/grid.js";

export interface CellCircles {
  readonly grid: PolygonGrid;
  /** Three numbers for each cell. NaN for an empty cell or a repeat. */
  readonly centres: Float64Array;
  /** For each cell, a straight distance from its centre that takes in all of it, and a margin. */
  readonly reaches: Float32Array;
  /** For each cell, a straight distance from its centre within which all is well inside it. It may be 0. */
  readonly cores: Float32Array;
}

export interface Place {
  x: number;
  y: number;
  cosine: number;
  square: number;
}

/** Enough to take in a crack beside the cell. */
const MARGIN = 1.1;
/** The share of a cell's reach by which its core stays clear of the edges. */
const CLEARANCE = 1e-3;

/**
 * On the sphere, steps in longitude and latitude stand in for the way to a corner, and need no sines. They misplace
 * a corner at a distance d by less than 2 d² over the cosine of the latitude, which the core gives up.
 */
export function putRadii(
  { grid, centres, reaches, cores }: CellCircles,
  from: number,
  { x, y }: Coordinates,
): void {
  const { nodeX, nodeY, slots, corners, spherical, signedAreas } = grid;
  for (let k = 0, cell = from; k < x.length; k++, cell++) {
    const cosine = Math.sqrt(centres[3 * cell] ** 2 + centres[3 * cell + 1] ** 2);
    const turn = signedAreas[cell] > 0 ? 1 : -1;
    let outer = 0;
    let inner = Infinity;
    let lastU = 0;
    let lastV = 0;
    // The last corner comes first as well, to begin the first edge.
    for (let step = -1; step < slots; step++) {
      const slot = cell * slots + (step < 0 ? slots - 1 : step);
      const node = corners === undefined ? slot : corners[slot];
      let u = nodeX[node] - x[k];
      let v = nodeY[node] - y[k];
      let widest = u;
      if (spherical) {
        const across = eastward(0, u) * RADIANS;
        v *= RADIANS;
        u = across * cosine;
        widest = across * Math.min(1, cosine + Math.abs(v));
      }
      if (widest * widest + v * v > outer) outer = widest * widest + v * v;
      const length = (u - lastU) ** 2 + (v - lastV) ** 2;
      const cross = turn * (lastU * v - lastV * u);
      // A centre on the wrong side of an edge leaves a negative square, and no core.
      if (step >= 0 && length !== 0) inner = Math.min(inner, (cross * Math.abs(cross)) / length);
      lastU = u;
      lastV = v;
    }
    const reach = Math.sqrt(outer);
    // A cap of more than a hemisphere is not convex, so edges may leave it.
    reaches[cell] = Number.isNaN(cosine) ? NaN : MARGIN * (spherical && outer > 2 ? 2 : reach);
    const core = Math.sqrt(inner) - CLEARANCE * reach - (spherical ? (2 * outer) / cosine : 0);
    cores[cell] = core > 0 && core < reach ? core : 0;
  }
}

/**
 * By the same steps, whether a place within a cell's reach lies well on the inner side of all its edges. `cosine` is
 * that of its latitude, and `square` its squared distance from the centre. False tells nothing.
 */
export function isInsideEdges(
  { grid, reaches }: CellCircles,
  cell: number,
  { x, y, cosine, square }: Place,
): boolean {
  const { nodeX, nodeY, slots, corners, spherical, signedAreas } = grid;
  const reach = reaches[cell];
  const turn = signedAreas[cell] > 0 ? 1 : -1;
  // The squared distance to a corner is at most twice the sum of these two squares.
  const margin = CLEARANCE * reach + (spherical ? (4 * (square + reach * reach)) / cosine : 0);
  let lastU = 0;
  let lastV = 0;
  for (let step = -1; step < slots; step++) {
    const slot = cell * slots + (step < 0 ? slots - 1 : step);
    const node = corners === undefined ? slot : corners[slot];
    const u = spherical ? eastward(x, nodeX[node]) * RADIANS * cosine : nodeX[node] - x;
    const v = (nodeY[node] - y) * (spherical ? RADIANS : 1);
    const cross = turn * (lastU * v - lastV * u);
    const length = (u - lastU) ** 2 + (v - lastV) ** 2;
    if (step >= 0 && !(cross * Math.abs(cross) >= margin * margin * length)) return false;
    lastU = u;
    lastV = v;
  }
  return true;
}
