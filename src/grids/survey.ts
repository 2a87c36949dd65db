/** One pass over a polygon grid's cells: their areas and shapes, with what is wrong mended in place. */
import { sharedFloat64, sharedUint8 } from "../arrays.js";
import type { Warn } from "../errors.js";
import { putPlanarPoint, putUnitVector } from "../geometry/points.js";
import { flatArea, sphericalArea } from "../geometry/ring-area.js";
import { findCrossing, isConvex, reachOf } from "../geometry/ring-shape.js";
import { type Corners, isPlace, loadRing, nodeAt } from "./corners.js";

export interface Survey {
  readonly signedAreas: Float64Array;
  readonly convex: Uint8Array;
  /** The mean of each cell's corners, as a point of three numbers. */
  readonly middles: Float64Array;
}

/** A cell narrower than a few roundings of its coordinates is a line. */
const NO_WIDTH = 2e-15;

export function surveyCells(cells: Corners, size: number, warn: Warn): Survey {
  const survey = {
    signedAreas: sharedFloat64(size),
    convex: sharedUint8(size),
    middles: new Float64Array(3 * size),
  };
  const ring = new Float64Array(3 * cells.slots + 6);
  const empty: number[] = [];
  const twisted: number[] = [];
  for (let cell = 0; cell < size; cell++) {
    let count = mendCorners(cells, cell) ? loadRing(cells, cell, ring) : 0;
    measure(ring, count, cells.spherical, survey, cell);
    if (count > 3 && !survey.convex[cell] && findCrossing(ring, count) >= 0) {
      untwist(cells, cell, ring);
      count = loadRing(cells, cell, ring);
      measure(ring, count, cells.spherical, survey, cell);
      if (survey.signedAreas[cell] !== 0) twisted.push(cell);
    }
    if (survey.signedAreas[cell] === 0) empty.push(cell);
  }
  report(empty, "empty-cells", "no area or no valid corners, and get no weight", warn);
  report(twisted, "twisted-cells", "edges that cross, so their corners are put in order", warn);
  return survey;
}

function measure(ring: Float64Array, count: number, spherical: boolean, survey: Survey, cell: number): void {
  if (count < 3) return;
  const area = spherical ? sphericalArea(ring, count) : flatArea(ring, count);
  const scale = spherical ? 1 : Math.abs(ring[0]) + Math.abs(ring[1]);
  const real = Math.abs(area) > NO_WIDTH * scale * reachOf(ring, count);
  survey.signedAreas[cell] = real ? area : 0;
  survey.convex[cell] = real && isConvex(ring, count, area > 0 ? 1 : -1) ? 1 : 0;
  let x = 0;
  let y = 0;
  let z = 0;
  for (let at = 0; at < 3 * count; at += 3) {
    x += ring[at];
    y += ring[at + 1];
    z += ring[at + 2];
  }
  const share = 1 / count;
  survey.middles[3 * cell] = x * share;
  survey.middles[3 * cell + 1] = y * share;
  survey.middles[3 * cell + 2] = z * share;
}

/**
 * Whether the cell's corners are all places. Where each cell has its own corners, fill values at the
 * end are padding, and become repeats of the last corner.
 */
function mendCorners({ nodeX, nodeY, slots, corners, spherical }: Corners, cell: number): boolean {
  let padding = false;
  for (let k = 0, slot = cell * slots; k < slots; k++, slot++) {
    const node = corners === undefined ? slot : corners[slot];
    const y = nodeY[node];
    if (isPlace(nodeX[node], y, spherical)) {
      if (padding) return false;
      if (spherical && Math.abs(y) > 90) nodeY[node] = y > 0 ? 90 : -90;
    } else {
      if (corners !== undefined || k < 3) return false;
      padding = true;
      nodeX[node] = nodeX[node - 1];
      nodeY[node] = nodeY[node - 1];
    }
  }
  return true;
}

/** Reverses the corners between two edges that cross. Each such step shortens the ring, so it ends. */
function untwist(cells: Corners, cell: number, ring: Float64Array): void {
  const { nodeX, nodeY, slots, corners } = cells;
  const put = cells.spherical ? putUnitVector : putPlanarPoint;
  for (let step = 0; step < slots * slots; step++) {
    for (let slot = 0; slot < slots; slot++) {
      const node = nodeAt(cells, cell, slot);
      put(nodeX[node], nodeY[node], ring, 3 * slot);
    }
    const crossing = findCrossing(ring, slots);
    if (crossing < 0) return;
    const from = cell * slots + Math.floor(crossing / slots) + 1;
    const to = cell * slots + (crossing % slots) + 1;
    for (const array of corners ? [corners] : [nodeX, nodeY]) array.subarray(from, to).reverse();
  }
}

function report(cells: number[], code: string, fault: string, warn: Warn): void {
  if (cells.length === 0) return;
  const message = `${cells.length} of the cells, first cell ${cells[0]}, have ${fault}.`;
  warn({ code, message, count: cells.length, firstIndex: cells[0] });
}
