import { withinPoles } from "../../geometry/angles.js";
import { PolyregridError } from "../../errors.js";
import { type Box, boxOf, ringContains } from "../../geometry/plane-ring.js";
import type { Projection } from "../../crs/projection.js";
import { hasJump, readingOf, theShortWay, type Unwrapped } from "./antimeridian.js";
import type { AntimeridianRule } from "./antimeridian-rules.js";
import type { Draft } from "./draft.js";
import type { Note } from "./faults.js";
import { slices, withinOneTurn } from "./one-turn.js";
import { ODD, overlay } from "./repair/overlay.js";
import { repair } from "./repair/repair.js";
import { hasThreeVertices, mapRing, oriented, type Polygon, type Ring } from "./rings.js";
import { isSound } from "./repair/is-sound.js";
import { unprojectRing } from "./unproject.js";

/** Rounding and quantising leave latitudes up to this many degrees past a pole. */
const POLE_OVERSHOOT = 1e-3;

/** A region that starts at 360 degrees may reach half a turn further. */
const FURTHEST_LONGITUDE = 540;

export const canBeDegrees = ({ west, south, east, north }: Box): boolean =>
  Math.max(-west, east) <= FURTHEST_LONGITUDE && Math.max(-south, north) <= 90 + POLE_OVERSHOOT;

/** Whether a cell in degrees is too narrow to jump across ±180, and keeps within the poles. */
export function isPlain({ x, y, ringStarts, cellStarts }: Draft, cell: number): boolean {
  let west = Infinity;
  let east = -Infinity;
  for (let i = ringStarts[cellStarts[cell]], end = ringStarts[cellStarts[cell + 1]]; i < end; i++) {
    if (x[i] < west) west = x[i];
    if (x[i] > east) east = x[i];
    if (y[i] < -90 || y[i] > 90) return false;
  }
  return east - west <= 180 && Math.max(-west, east) <= FURTHEST_LONGITUDE;
}

/** The sound outline of one feature. Its coordinates are angles if there is a rule for the antimeridian. */
export const outlineOf = (
  polygons: readonly Polygon[],
  rule: AntimeridianRule | undefined,
  note: Note,
): readonly Polygon[] => (rule ? angularOutline(polygons, rule, note) : repaired(polygons, note));

function repaired(polygons: readonly Polygon[], note: Note): readonly Polygon[] {
  const result = repair(polygons);
  if (result.changed) note("repaired-regions");
  return result.polygons;
}

function angularOutline(
  polygons: readonly Polygon[],
  rule: AntimeridianRule,
  note: Note,
): readonly Polygon[] {
  const box = boxOf(polygons.length === 1 ? polygons[0] : polygons.flat());
  if (!canBeDegrees(box)) {
    const extent = `x from ${box.west} to ${box.east} and y from ${box.south} to ${box.north}`;
    throw new PolyregridError("bad-coordinates", `it has ${extent}, which cannot be longitude and latitude`);
  }
  const isNarrow = box.east - box.west <= 180 && box.south >= -90 && box.north <= 90;
  if (isNarrow) return repaired(polygons, note);

  const parts = withoutCollapsedRings(polygons.map((polygon) => polygon.map(ringWithinPoles))).flatMap(
    (polygon) => {
      const reading = polygon.some(hasJump) ? readingOf(polygon, rule) : "literal";
      if (reading === "ambiguous") note("ambiguous-antimeridian");
      return reading === "short" ? flattened(theShortWay(polygon), note) : [polygon];
    },
  );
  return withinOneTurn(repaired(withoutCollapsedRings(parts), note));
}

const withoutCollapsedRings = (polygons: readonly Polygon[]): Polygon[] =>
  polygons.map((polygon) => polygon.filter(hasThreeVertices)).filter((polygon) => polygon.length > 0);

const ringWithinPoles = (ring: Ring): Ring => mapRing(ring, Number, withinPoles);

/** Polygons in the plane of longitude and latitude. Those that circle the globe are cut at ±180. */
function flattened({ rings, isCircular }: Unwrapped, note?: Note): readonly Polygon[] {
  if (!isCircular) return [rings];
  const crossesItself = (ring: Ring): boolean => !isSound([oriented([ring])]) && overlay([ring], ODD).crossed;
  if (note && rings.some(crossesItself)) note("repaired-regions");
  return overlay(rings.flatMap(slices), ODD).polygons;
}

/** Sound polygons in longitude and latitude, where they may be unsound. Undefined if they leave the projection. */
export function unprojected(polygons: readonly Polygon[], projection: Projection): Polygon[] | undefined {
  const parts: (readonly Polygon[])[] = [];
  for (const polygon of polygons) {
    const rings = polygon.map((ring) => unprojectRing(ring, projection));
    if (!rings.every((ring) => ring !== undefined)) return undefined;
    const jumps = rings.some(hasJump);
    parts.push(jumps ? flattened(theShortWay(rings, poleWithin(polygon[0], projection))) : [rings]);
  }
  return withoutCollapsedRings(parts.flat());
}

/** The latitude of the pole that lies inside a projected ring, if one does. */
function poleWithin(ring: Ring, projection: Projection): number | undefined {
  return [90, -90].find((lat) => ringContains(ring, ...projection.fromLonLat(0, lat)));
}
