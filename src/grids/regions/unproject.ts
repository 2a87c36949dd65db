import type { Converters, Projection } from "../../crs/projection.js";
import { EARTH_RADIUS, RADIANS, withinPoles } from "../../geometry/angles.js";
import { addVertex, opened, type Ring } from "./rings.js";

/** How far an edge may stray from its true course, in degrees of arc: about a centimetre. */
const TOLERANCE = 1e-7;

/** A short edge may stray only by this share of its length, but never need keep closer than a projection's noise. */
const SHARE_OF_EDGE = 4e-6;
const FINEST = 1e-9;

/** A bend of fewer degrees is only rounding, as along a meridian. */
const ROUNDING = 1e-13;

/** The longest piece, in degrees. An edge that bends both ways could pass the test at its middle. */
const LONGEST_PIECE = 0.1;

/** Halvings after which a piece is shorter than the tolerance, unless the projection breaks there. */
const DEEPEST = 40;

interface Place {
  readonly x: number;
  readonly y: number;
  readonly lon: number;
  readonly lat: number;
}

/**
 * A ring in longitude and latitude that follows edges which are straight in the projection. Each edge is
 * halved until it is near enough, in the same way from either end, so neighbours still fit. The new vertices
 * lie a little outside the curve, so that it loses no area.
 * Returns undefined if the ring leaves the area where the projection is defined.
 */
export function unprojectRing(ring: Ring, projection: Projection): Ring | undefined {
  const place = (x: number, y: number, map: Converters = projection): Place => {
    const point = map.toLonLat(x, y);
    return { x, y, lon: point[0], lat: point[1] };
  };
  const unchecked = projection.unchecked ?? projection;
  const result: number[] = [];
  const between = (a: Place, b: Place, map?: Converters): Place =>
    place((a.x + b.x) / 2, (a.y + b.y) / 2, map);
  const degreesPerUnit = projection.metresPerUnit ? projection.metresPerUnit / (EARTH_RADIUS * RADIANS) : 1;
  const follow = (from: Place, to: Place, tolerance: number, depth: number): boolean => {
    const middle = between(from, to);
    if (!(isPlaced(from) && isPlaced(middle) && isPlaced(to))) return false;
    if (depth < DEEPEST && !isStraight(from, middle, to, tolerance)) {
      if (isShort(from, middle, to)) {
        // Places that lie on a parabola through three that are on the map are on it too.
        const early = between(from, middle, unchecked);
        const late = between(middle, to, unchecked);
        if (addParabola(result, from, early, middle, late, to, tolerance)) return true;
      }
      return follow(from, middle, tolerance, depth + 1) && follow(middle, to, tolerance, depth + 1);
    }
    addVertex(result, from.lon, withinPoles(from.lat));
    addApex(result, from, middle, to);
    return true;
  };

  let from = place(ring[0], ring[1]);
  for (let i = 2; i <= ring.length; i += 2) {
    const to = place(ring[i % ring.length], ring[(i + 1) % ring.length]);
    const share = SHARE_OF_EDGE * degreesPerUnit * lengthOf(to.x - from.x, to.y - from.y);
    if (!follow(from, to, Math.max(FINEST, Math.min(TOLERANCE, share)), 0)) return undefined;
    from = to;
  }
  return opened(result);
}

/** A third beyond the middle, a triangle has the area of the piece's bulge (Archimedes' quadrature of the parabola). */
function addApex(ring: number[], from: Place, middle: Place, to: Place): void {
  if (!(strayOf(from, middle, to) > ROUNDING) || isAtPole(from, middle, to)) return;
  const east = (eastOf(from, middle) - eastOf(middle, to)) / 2;
  const north = middle.lat - (from.lat + to.lat) / 2;
  addVertex(ring, middle.lon + east / 3, withinPoles(middle.lat + north / 3));
}

/**
 * A short piece is a parabola through its ends and its middle, unless the places halfway between those are off it.
 * That gives its vertices with no more calls of the projection, and the same from either end.
 */
function addParabola(
  ring: number[],
  from: Place,
  early: Place,
  middle: Place,
  late: Place,
  to: Place,
  tolerance: number,
): boolean {
  const east = (to.lon - from.lon) / 2;
  const north = (to.lat - from.lat) / 2;
  const bowEast = (from.lon + to.lon) / 2 - middle.lon;
  const bowNorth = (from.lat + to.lat) / 2 - middle.lat;
  const lonAt = (s: number, lift = 0): number => middle.lon + (s * east + (s * s - lift) * bowEast);
  const latAt = (s: number, lift = 0): number => middle.lat + (s * north + (s * s - lift) * bowNorth);
  const isOn = ({ lon, lat }: Place, s: number): boolean =>
    Math.abs(lonAt(s) - lon) + Math.abs(latAt(s) - lat) <= tolerance / 8;
  if (!(isOn(early, -0.5) && isOn(late, 0.5))) return false;
  // The stray of a piece goes with the square of its length.
  const pieces = Math.max(2, Math.ceil(Math.sqrt(strayOf(from, middle, to) / (tolerance / 2))));
  // Moved out by this share of the bow, the inner vertices give back what the chords cut off.
  const lift = 2 / (3 * pieces * (pieces - 1));
  addVertex(ring, from.lon, from.lat);
  for (let k = 2 - pieces; k < pieces; k += 2)
    addVertex(ring, lonAt(k / pieces, lift), latAt(k / pieces, lift));
  return true;
}

const isShort = (from: Place, middle: Place, to: Place): boolean =>
  Math.max(Math.abs(to.lon - from.lon), Math.abs(to.lat - from.lat)) <= LONGEST_PIECE &&
  Math.abs(middle.lat) < 90 - LONGEST_PIECE;

/** Degrees cannot overflow, and `Math.hypot` is slow. */
const lengthOf = (x: number, y: number): number => Math.sqrt(x * x + y * y);

const isPlaced = ({ lat }: Place): boolean => Math.abs(lat) <= 90 + TOLERANCE;

const eastOf = (from: Place, to: Place): number =>
  to.lon - from.lon - 360 * Math.round((to.lon - from.lon) / 360);

/** How far the middle lies from the chord, in degrees of arc. */
function strayOf(from: Place, middle: Place, to: Place): number {
  const narrowing = Math.cos(middle.lat * RADIANS);
  const ux = eastOf(from, middle) * narrowing;
  const uy = middle.lat - from.lat;
  const vx = eastOf(middle, to) * narrowing;
  const vy = to.lat - middle.lat;
  return Math.abs(ux * vy - uy * vx) / lengthOf(ux + vx, uy + vy);
}

/** Longitudes mean nothing here. */
const isAtPole = (from: Place, middle: Place, to: Place): boolean =>
  Math.max(Math.abs(from.lat), Math.abs(middle.lat), Math.abs(to.lat)) >= 90 - TOLERANCE;

function isStraight(from: Place, middle: Place, to: Place, tolerance: number): boolean {
  const narrowing = Math.cos(middle.lat * RADIANS);
  const westHalf = Math.abs(eastOf(from, middle));
  const eastHalf = Math.abs(eastOf(middle, to));
  const firstClimb = Math.abs(middle.lat - from.lat);
  const secondClimb = Math.abs(to.lat - middle.lat);
  if (lengthOf(westHalf * narrowing, firstClimb) + lengthOf(eastHalf * narrowing, secondClimb) <= TOLERANCE)
    return true;
  if (Math.max(westHalf + eastHalf, firstClimb + secondClimb) > LONGEST_PIECE) return false;
  return strayOf(from, middle, to) <= tolerance;
}
