import Flatbush from "flatbush";
import { PolyregridError } from "../../errors.js";
import { addVertex, onOppositeSides, opened, side, type Ring } from "./rings.js";

/** More crossings than this in one region are a scribble, whose repair would not fit in memory. */
export const MAX_CROSSINGS = 1_000_000;

type Point = readonly [number, number];

interface Segment {
  readonly ax: number;
  readonly ay: number;
  readonly bx: number;
  readonly by: number;
  /** The lattice points that it must be bent through. */
  stops?: Point[];
}

/**
 * Makes rings with integer coordinates meet only at vertices, by snap rounding (Hobby, 1999): each
 * vertex and each crossing marks its unit square of the lattice, and every edge is bent through the
 * centres of the marked squares that it passes. All the tests are exact, so one pass is enough.
 */
export function snapRound(rings: readonly Ring[]): { rings: Ring[]; crossings: number } {
  const chains = rings.map(segmentsOf);
  const segments = chains.flat();
  const index = new Flatbush(segments.length);
  for (const { ax, ay, bx, by } of segments) {
    index.add(Math.min(ax, bx), Math.min(ay, by), Math.max(ax, bx), Math.max(ay, by));
  }
  index.finish();

  const crossings: Point[] = [];
  segments.forEach((one, i) => {
    const { ax, ay, bx, by } = one;
    for (const j of index.search(Math.min(ax, bx), Math.min(ay, by), Math.max(ax, bx), Math.max(ay, by))) {
      const other = segments[j];
      stopAt(one, other.ax, other.ay);
      if (j > i && straddles(one, other) && straddles(other, one)) crossings.push(crossingOf(one, other));
    }
    if (crossings.length > MAX_CROSSINGS) {
      throw new PolyregridError("too-large", `its edges cross more than ${MAX_CROSSINGS} times`);
    }
  });
  for (const [x, y] of crossings) {
    for (const j of index.search(x, y, x, y)) stopAt(segments[j], x, y);
  }
  return { rings: chains.map(bentRing), crossings: crossings.length };
}

function segmentsOf(ring: Ring): Segment[] {
  const segments: Segment[] = [];
  for (let i = 0; i < ring.length; i += 2) {
    const j = (i + 2) % ring.length;
    segments.push({ ax: ring[i], ay: ring[i + 1], bx: ring[j], by: ring[j + 1], stops: undefined });
  }
  return segments;
}

const sideOf = ({ ax, ay, bx, by }: Segment, x: number, y: number): number =>
  (x === ax && y === ay) || (x === bx && y === by) ? 0 : side(ax, ay, bx, by, x, y);

const straddles = (segment: Segment, line: Segment): boolean =>
  onOppositeSides(sideOf(line, segment.ax, segment.ay), sideOf(line, segment.bx, segment.by));

/** Adds a stop if the segment passes through the square round (x, y), which owns its lower left corner. */
function stopAt(segment: Segment, x: number, y: number): void {
  const { ax, ay, bx, by } = segment;
  if ((x - ax) * (x - bx) > 0 || (y - ay) * (y - by) > 0) return;
  if ((x === ax && y === ay) || (x === bx && y === by)) return;
  const lowerLeft = sideOf(segment, x - 0.5, y - 0.5);
  const passes =
    lowerLeft === 0 ||
    onOppositeSides(lowerLeft, sideOf(segment, x + 0.5, y + 0.5)) ||
    onOppositeSides(sideOf(segment, x + 0.5, y - 0.5), sideOf(segment, x - 0.5, y + 0.5));
  if (passes) (segment.stops ??= []).push([x, y]);
}

/** The lattice point nearest to where two segments cross. */
function crossingOf(one: Segment, other: Segment): Point {
  const [ax, ay, ux, uy] = [one.ax, one.ay, one.bx - one.ax, one.by - one.ay].map(BigInt);
  const [cx, cy, vx, vy] = [other.ax, other.ay, other.bx - other.ax, other.by - other.ay].map(BigInt);
  const along = (cx - ax) * vy - (cy - ay) * vx;
  const whole = ux * vy - uy * vx;
  return [one.ax + roundedQuotient(ux * along, whole), one.ay + roundedQuotient(uy * along, whole)];
}

/** Halves round up, as the squares' corners require. */
function roundedQuotient(dividend: bigint, divisor: bigint): number {
  if (divisor < 0n) return roundedQuotient(-dividend, -divisor);
  const [top, bottom] = [2n * dividend + divisor, 2n * divisor];
  return Number(top / bottom - (top % bottom < 0n ? 1n : 0n));
}

function bentRing(segments: readonly Segment[]): Ring {
  const ring: number[] = [];
  for (const { ax, ay, bx, by, stops } of segments) {
    addVertex(ring, ax, ay);
    if (!stops) continue;
    stops.sort((p, q) => (p[0] - q[0]) * (bx - ax) || (p[1] - q[1]) * (by - ay));
    for (const [x, y] of stops) addVertex(ring, x, y);
  }
  return opened(ring);
}
