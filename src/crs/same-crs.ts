/** Whether two CRSs are one plane, however each is spelt. They are tried on the ground, since no text is canonical. */
import { EARTH_RADIUS, eastward, RADIANS } from "../geometry/angles.js";
import type { Converters, Projection } from "./projection.js";

/** Metres by which two spellings of one map differ, as when float32 attributes hold its parameters. */
const SAME_MAP = 0.25;
/** Metres between the shifts that are published for one datum. */
const SAME_SHIFT = 30;
/** No datum lies this many metres from WGS 84. */
const ANY_SHIFT = 2000;

const METRES_PER_DEGREE = EARTH_RADIUS * RADIANS;

/**
 * What turns the coordinates of `from` into those of `to`, if they differ in their unit at most. `points` are
 * in `to`, where it matters. A CRS that names no datum is taken to have the other's, if the ellipsoid is the same.
 */
export function samePlaneFactor(
  from: Projection,
  to: Projection,
  points: readonly (readonly [number, number])[],
): number | undefined {
  if (from.crs === to.crs) return 1;
  const isAngular = to.metresPerUnit === undefined;
  if (isAngular !== (from.metresPerUnit === undefined)) return undefined;
  const places = points.map(([x, y]) => to.toLonLat(x, y)).filter(([lon]) => !Number.isNaN(lon));
  const [fromUnit, toUnit] = [from, to].map(({ metresPerUnit = METRES_PER_DEGREE }) => metresPerUnit);
  const agree = (one: Converters["fromLonLat"], other: Converters["fromLonLat"], metres: number): boolean =>
    places.every((place) => {
      const [[x, y], [otherX, otherY]] = [one(...place), other(...place)];
      const across = isAngular ? eastward(x, otherX) * toUnit : x * fromUnit - otherX * toUnit;
      return Math.hypot(across, y * fromUnit - otherY * toUnit) <= metres;
    });
  const shift = !isAngular && (from.lacksShift || to.lacksShift) ? ANY_SHIFT : SAME_SHIFT;
  const isSame =
    places.length > 0 &&
    agree(from.fromLonLat, to.fromLonLat, shift) &&
    (!from.fromOwnDatum || !to.fromOwnDatum || agree(from.fromOwnDatum, to.fromOwnDatum, SAME_MAP));
  if (!isSame) return undefined;
  // The foot is spelt with more digits or fewer.
  return Math.abs(fromUnit / toUnit - 1) < 1e-8 ? 1 : fromUnit / toUnit;
}
