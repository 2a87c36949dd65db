/** The areas and shapes of a polygon grid's cells, with what is wrong mended in place. */
import { product, sharedFloat64, sharedUint8 } from "../../arrays.js";
import type { Warn } from "../../errors.js";
import { flatArea, sphericalArea } from "../../geometry/ring-area.js";
import { findCrossing, isConvex, joinsOpposites, reachOf, roundingOf } from "../../geometry/ring-shape.js";
import { type Loop, runLoop } from "../../loops.js";
import { type Corners, loadRing, putMiddle } from "../corners.js";
import { copiesOf, type PolygonGrid } from "../grid.js";
import { isSound, mendCorners, untwist } from "../mend/mend-corners.js";
import { type Buckets, bucketsFor, findRepeats, noteCell, type Scales } from "./repeats.js";

export type Survey = Pick<PolygonGrid, "signedAreas" | "convex" | "repeats">;

const SAMPLE_SIZE = 251;
/** The share of the cells that count as small. */
const SMALL_CELLS = 1 / 16;

export function surveyCells(cells: Corners, shape: readonly number[], warn: Warn): Survey {
  const size = product(shape);
  const signedAreas = sharedFloat64(size);
  const convex = sharedUint8(size);
  const ring = new Float64Array(3 * cells.slots + 6);
  const middle = new Float64Array(3);
  const buckets = bucketsFor(size, sampleScales(cells, size, ring));
  runLoop(SURVEY, { cells, signedAreas, convex, buckets }, size);
  const empty: number[] = [];
  const twisted: number[] = [];
  const surveyCell = (cell: number): void => {
    let count = mendCorners(cells, cell) ? loadRing(cells, cell, ring) : 0;
    let area = areaOf(ring, count, cells.spherical);
    let simple = area !== 0 && isConvex(ring, count, area > 0 ? 1 : -1);
    if (count > 3 && !simple && findCrossing(ring, count, cells.spherical) >= 0) {
      untwist(cells, cell, ring);
      count = loadRing(cells, cell, ring);
      area = areaOf(ring, count, cells.spherical);
      simple = area !== 0 && isConvex(ring, count, area > 0 ? 1 : -1);
      if (area !== 0) twisted.push(cell);
    }
    if (area === 0) {
      empty.push(cell);
      return;
    }
    signedAreas[cell] = area;
    convex[cell] = simple ? 1 : 0;
    putMiddle(ring, count, middle);
    noteCell(buckets, cell, middle);
  };

  for (let cell = convex.indexOf(0); cell >= 0; cell = convex.indexOf(0, cell + 1)) surveyCell(cell);
  if (empty.length === size) return { signedAreas, convex };
  reportCells(empty, "empty-cells", "have no area or no valid corners, and get no weight", warn);
  reportCells(twisted, "twisted-cells", "have edges that cross, so their corners are put in order", warn);
  const repeats = findRepeats(buckets, cells, signedAreas, shape);
  reportCells(copiesOf(repeats), "repeated-cells", "lie on others, and count once", warn);
  return { signedAreas, convex, repeats };
}

type Surveying = Pick<Survey, "signedAreas" | "convex"> & { cells: Corners; buckets: Buckets };

/** Takes the cells that are sound and convex, as nearly all are, and changes no corner. */
export const SURVEY: Loop<Surveying> = { name: "survey", run: surveySoundCells };

function surveySoundCells(
  { cells, signedAreas, convex, buckets }: Surveying,
  from: number,
  to: number,
): void {
  const ring = new Float64Array(3 * cells.slots);
  const middle = new Float64Array(3);
  for (let cell = from; cell < to; cell++) {
    if (!isSound(cells, cell)) continue;
    const count = loadRing(cells, cell, ring);
    const area = areaOf(ring, count, cells.spherical);
    if (area === 0 || !isConvex(ring, count, area > 0 ? 1 : -1)) continue;
    signedAreas[cell] = area;
    convex[cell] = 1;
    putMiddle(ring, count, middle);
    noteCell(buckets, cell, middle);
  }
}

/** Signed, and 0 for a cell no wider than the rounding of its corners, or with an edge that has no one course. */
function areaOf(ring: Float64Array, count: number, spherical: boolean): number {
  if (count < 3) return 0;
  const area = spherical ? sphericalArea(ring, count) : flatArea(ring, count);
  const reach = reachOf(ring, count);
  if (spherical && reach > 1 && joinsOpposites(ring, count)) return 0;
  return Math.abs(area) > roundingOf(ring, reach, spherical) * reach ? area : 0;
}

function sampleScales(cells: Corners, size: number, ring: Float64Array): Scales {
  const areas: number[] = [];
  let magnitude = cells.spherical ? 1 : 0;
  const step = Math.ceil(size / SAMPLE_SIZE);
  // An empty cell is passed over for the next, so that a grid with few real cells still shows some.
  for (let cell = 0; cell < size; cell++) {
    const area = mendCorners(cells, cell) ? areaOf(ring, loadRing(cells, cell, ring), cells.spherical) : 0;
    if (area === 0) continue;
    areas.push(Math.abs(area));
    magnitude = Math.max(magnitude, Math.abs(ring[0]), Math.abs(ring[1]));
    cell += step - 1;
  }
  const small = Math.sqrt(areas.sort((a, b) => a - b)[Math.floor(SMALL_CELLS * areas.length)] ?? 1);
  return { small, magnitude: Math.max(magnitude, small) };
}

/** Warns once of all the cells that have one fault. */
export function reportCells(cells: ArrayLike<number>, code: string, fault: string, warn: Warn): void {
  if (cells.length === 0) return;
  const message = `${cells.length} of the cells, first cell ${cells[0]}, ${fault}.`;
  warn({ code, message, count: cells.length, firstIndex: cells[0] });
}
