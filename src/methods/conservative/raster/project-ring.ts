/** Takes a ring of longitudes and latitudes into the plane of a map. */
import { eastward } from "../../../geometry/angles.js";
import type { Converters } from "../../../crs/projection.js";
import { nearestTurn, type Point } from "./footprint.js";

/** An edge is halved until it strays by less than this share of its length, so neighbours halve it alike. */
export const STRAY = 1e-5;
export const MAX_DEPTH = 24;
/** An edge this long in degrees may bend both ways, which its middle alone would not show. */
export const MAX_EDGE = 2;
/** Halvings that find the map's rim to a centimetre. */
const RIM_STEPS = 32;

export interface Plane {
  readonly fromLonLat: Converters["fromLonLat"];
  readonly period?: number;
  /** A longitude and latitude well within the map. */
  readonly middle: Point;
  /** The side of a pixel. A step that is longer after all halvings is a jump. */
  readonly pixel: number;
  /** A ring that is larger than this has come near a place that the map puts at infinity. */
  readonly largest: number;
  /** Whether to give up on a ring that the map cannot show in full. */
  readonly stopsAtRim?: boolean;
}

/**
 * x and y in turn, or undefined if the map tears the ring. On a map that repeats, the ring stays in one
 * piece. Whatever the map cannot show is laid along its rim, where it encloses nothing. The ring's
 * longitudes lie `shift` degrees east of the plane's. Every second vertex is on the ring. The one between two
 * of them is the apex of a triangle that has the area of the parabola which the edge is there.
 */
export function projectRing(
  ring: Float64Array,
  plane: Plane,
  shift: number,
  halve = midway,
): number[] | undefined {
  const { fromLonLat, period, pixel } = plane;
  const vertices = shortEdged(ring, shift, halve);
  const placed: Point[] = vertices.map(([lon, lat]) => fromLonLat(eastward(0, lon), lat));
  const isHidden = ([x]: Point): boolean => Number.isNaN(x);
  if (placed.every(isHidden) && vertices.every((vertex) => !isLong(vertex, vertices[0]))) return [];
  if (plane.stopsAtRim && placed.some(isHidden)) return undefined;
  const settle = (vertex: Point, point: Point, near?: Point): Point => {
    const [x, y] = isHidden(point) ? onRim(vertex, plane) : point;
    return [near ? nearestTurn(x, near[0], period) : x, y];
  };
  vertices.forEach((vertex, v) => (placed[v] = settle(vertex, placed[v], placed[v - 1])));
  const size = placed.reduce(
    (most, [x, y]) => Math.max(most, Math.hypot(x - placed[0][0], y - placed[0][1])),
    0,
  );
  if (!(size <= plane.largest)) return undefined;

  const out: number[] = [];
  const addEdge = (a: Point, b: Point, from: Point, to: Point, tolerance: number, depth: number): boolean => {
    const middle = halve(a, b);
    const at = settle(middle, fromLonLat(eastward(0, middle[0]), middle[1]), from);
    const [dx, dy] = [at[0] - (from[0] + to[0]) / 2, at[1] - (from[1] + to[1]) / 2];
    if (!(Math.hypot(dx, dy) <= tolerance)) {
      if (depth < MAX_DEPTH)
        return (
          addEdge(a, middle, from, at, tolerance, depth + 1) &&
          addEdge(middle, b, at, to, tolerance, depth + 1)
        );
      if (!(Math.hypot(dx, dy) <= pixel)) return false;
    }
    // A third beyond the middle gives the triangle the area of the curve's bulge.
    out.push(from[0], from[1], at[0] + dx / 3, at[1] + dy / 3);
    return true;
  };
  for (let from = vertices.length - 1, to = 0; to < vertices.length; from = to++) {
    const length = Math.hypot(placed[to][0] - placed[from][0], placed[to][1] - placed[from][1]);
    if (!addEdge(vertices[from], vertices[to], placed[from], placed[to], STRAY * Math.max(length, pixel), 0))
      return undefined;
  }
  return out;
}

/** Gives the middle of an edge. */
export type Halving = (a: Point, b: Point) => Point;

/** For an edge that is straight in degrees. */
export const midway: Halving = (a, b) => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
const isLong = (a: Point, b: Point): boolean =>
  Math.max(Math.abs(a[0] - b[0]), Math.abs(a[1] - b[1])) > MAX_EDGE;

function shortEdged(ring: Float64Array, shift: number, halve: Halving): Point[] {
  const vertices: Point[] = [];
  const reach = (from: Point, to: Point): void => {
    if (!isLong(from, to)) return void vertices.push(to);
    const middle = halve(from, to);
    reach(from, middle);
    reach(middle, to);
  };
  for (let from = ring.length - 3, to = 0; to < ring.length; from = to, to += 3)
    reach([ring[from] - shift, ring[from + 1]], [ring[to] - shift, ring[to + 1]]);
  return vertices;
}

/** Where the way from the middle to a hidden place leaves the map. */
function onRim(hidden: Point, { fromLonLat, middle }: Plane): Point {
  let [inside, outside] = [middle, hidden];
  for (let step = 0; step < RIM_STEPS; step++) {
    const next = midway(inside, outside);
    if (Number.isNaN(fromLonLat(eastward(0, next[0]), next[1])[0])) outside = next;
    else inside = next;
  }
  return fromLonLat(eastward(0, inside[0]), inside[1]);
}
