import Flatbush from "flatbush";
import { PolyregridError } from "../../../errors.js";
import { addVertex, opened, type Ring } from "../rings.js";
import { onOppositeSides, side } from "../sides.js";

/** More crossings than this in one region are a scribble, whose repair would not fit in memory. */
const MAX_CROSSINGS = 1_000_000;

type Point = readonly [number, number];

/** The lattice points that each segment must be bent through, if there are any. */
type Stops = Map<number, Point[]>;

/**
 * Makes rings with integer coordinates meet only at vertices, by snap rounding (Hobby, "Practical
 * segment intersection with finite precision output", Computational Geometry 13, 1999). Each vertex and
 * each crossing marks its unit square of the lattice, and every edge is bent through the centres
 * of the marked squares that it passes. All the tests are exact, so one pass is enough.
 */
export function snapRound(rings: readonly Ring[]): { rings: Ring[]; crossings: number } {
  // A segment is the offset of its ax, ay, bx and by.
  const ends = segmentsOf(rings);
  const index = new Flatbush(ends.length / 4);
  addSegments(ends, index);
  index.finish();

  const stops: Stops = new Map();
  const crossings = findMeetings(ends, index, stops);
  for (const [x, y] of crossings) {
    for (const found of index.search(x, y, x, y)) stopIfPassing(ends, 4 * found, x, y, stops);
  }
  let end = 0;
  return {
    rings: rings.map((ring) => bentRing(ends, end, (end += 2 * ring.length), stops)),
    crossings: crossings.length,
  };
}

const least = (ends: Float64Array, at: number): number => Math.min(ends[at], ends[at + 2]);
const most = (ends: Float64Array, at: number): number => Math.max(ends[at], ends[at + 2]);

function addSegments(ends: Float64Array, index: Flatbush): void {
  for (let s = 0; s < ends.length; s += 4) {
    index.add(least(ends, s), least(ends, s + 1), most(ends, s), most(ends, s + 1));
  }
}

/** Notes the vertices that each segment passes, and returns where segments cross. */
function findMeetings(ends: Float64Array, index: Flatbush, stops: Stops): Point[] {
  const crossings: Point[] = [];
  for (let s = 0; s < ends.length; s += 4) {
    for (const found of index.search(least(ends, s), least(ends, s + 1), most(ends, s), most(ends, s + 1))) {
      const t = 4 * found;
      stopIfPassing(ends, s, ends[t], ends[t + 1], stops);
      if (t > s && straddles(ends, s, t) && straddles(ends, t, s)) crossings.push(crossingOf(ends, s, t));
    }
    if (crossings.length > MAX_CROSSINGS) {
      throw new PolyregridError("too-large", `its edges cross more than ${MAX_CROSSINGS} times`);
    }
  }
  return crossings;
}

function stopIfPassing(ends: Float64Array, s: number, x: number, y: number, stops: Stops): void {
  if (passes(ends, s, x, y)) (stops.get(s) ?? stops.set(s, []).get(s)!).push([x, y]);
}

function segmentsOf(rings: readonly Ring[]): Float64Array {
  const ends = new Float64Array(rings.reduce((sum, ring) => sum + 2 * ring.length, 0));
  let at = 0;
  for (const ring of rings) {
    for (let i = 0; i < ring.length; i += 2) {
      for (let k = 0; k < 4; k++) ends[at++] = ring[(i + k) % ring.length];
    }
  }
  return ends;
}

const endsAt = (ends: Float64Array, s: number, x: number, y: number): boolean =>
  (x === ends[s] && y === ends[s + 1]) || (x === ends[s + 2] && y === ends[s + 3]);

const sideOf = (ends: Float64Array, s: number, x: number, y: number): number =>
  endsAt(ends, s, x, y) ? 0 : side(ends[s], ends[s + 1], ends[s + 2], ends[s + 3], x, y);

const straddles = (ends: Float64Array, s: number, line: number): boolean =>
  onOppositeSides(sideOf(ends, line, ends[s], ends[s + 1]), sideOf(ends, line, ends[s + 2], ends[s + 3]));

/** Whether a segment goes right through the square round (x, y), which owns its lower left corner. */
function passes(ends: Float64Array, s: number, x: number, y: number): boolean {
  if ((x - ends[s]) * (x - ends[s + 2]) > 0 || (y - ends[s + 1]) * (y - ends[s + 3]) > 0) return false;
  if (endsAt(ends, s, x, y)) return false;
  const lowerLeft = sideOf(ends, s, x - 0.5, y - 0.5);
  return (
    lowerLeft === 0 ||
    onOppositeSides(lowerLeft, sideOf(ends, s, x + 0.5, y + 0.5)) ||
    onOppositeSides(sideOf(ends, s, x + 0.5, y - 0.5), sideOf(ends, s, x - 0.5, y + 0.5))
  );
}

/** The lattice point nearest to where two segments cross. */
function crossingOf(ends: Float64Array, s: number, t: number): Point {
  const startAndStep = (at: number): bigint[] =>
    [ends[at], ends[at + 1], ends[at + 2] - ends[at], ends[at + 3] - ends[at + 1]].map(BigInt);
  const [ax, ay, ux, uy] = startAndStep(s);
  const [cx, cy, vx, vy] = startAndStep(t);
  const along = (cx - ax) * vy - (cy - ay) * vx;
  const whole = ux * vy - uy * vx;
  return [ends[s] + roundedQuotient(ux * along, whole), ends[s + 1] + roundedQuotient(uy * along, whole)];
}

/** Halves round up, as the squares' corners require. */
function roundedQuotient(dividend: bigint, divisor: bigint): number {
  if (divisor < 0n) return roundedQuotient(-dividend, -divisor);
  const [top, bottom] = [2n * dividend + divisor, 2n * divisor];
  return Number(top / bottom - (top % bottom < 0n ? 1n : 0n));
}

function bentRing(ends: Float64Array, first: number, end: number, stops: Stops): Ring {
  const ring: number[] = [];
  for (let s = first; s < end; s += 4) {
    addVertex(ring, ends[s], ends[s + 1]);
    const points = stops.get(s);
    if (!points) continue;
    points.sort(
      (p, q) => (p[0] - q[0]) * (ends[s + 2] - ends[s]) || (p[1] - q[1]) * (ends[s + 3] - ends[s + 1]),
    );
    for (const [x, y] of points) addVertex(ring, x, y);
  }
  return opened(ring);
}
