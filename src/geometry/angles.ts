import { SMALL_TANGENT } from "../simd/constants.js";

export const RADIANS = Math.PI / 180;
export const DEGREES = 180 / Math.PI;

/** The radius in metres of the sphere with the Earth's area. */
export const EARTH_RADIUS = 6_371_007.2;

/** Adding and subtracting this rounds a double to a whole number, without a branch. */
const ROUNDER = 1.5 * 2 ** 52;

/** Sines of the whole degrees from -360 on, exact at multiples of 90 and exactly symmetric. */
const SINES = Float64Array.from({ length: 3 * 360 + 91 }, (_, index) => {
  const half = index % 180;
  const acute = Math.min(half, 180 - half);
  const sine = acute <= 45 ? Math.sin(acute * RADIANS) : Math.cos((90 - acute) * RADIANS);
  return index % 360 > 180 ? -sine : sine;
});

/**
 * Writes the sine and then the cosine of an angle in degrees. Whole degrees come from a table and the
 * rest from a short series, so the digits near a pole or the seam survive, and it is faster than Math.
 */
export function sinCos(degrees: number, out: Float64Array, at: number): void {
  const whole = degrees + ROUNDER - ROUNDER;
  const rest = (degrees - whole) * RADIANS;
  let index = whole | 0;
  if (index < -360 || index > 720) index %= 360;
  const sine = SINES[index + 360];
  const cosine = SINES[index + 450];
  const square = rest * rest;
  const sinRest = rest + rest * square * (-1 / 6 + square * (1 / 120 - square * (1 / 5040)));
  const cosRestLessOne = square * (-1 / 2 + square * (1 / 24 - square * (1 / 720)));
  out[at] = sine + (sine * cosRestLessOne + cosine * sinRest);
  out[at + 1] = cosine + (cosine * cosRestLessOne - sine * sinRest);
}

/** The sine of an angle in degrees, for use outside hot loops. */
export function sinDegrees(degrees: number): number {
  const both = new Float64Array(2);
  sinCos(degrees, both, 0);
  return both[0];
}

/** sin(north) - sin(south) as a product, which keeps the digits of a thin band, also at a pole. */
export function bandHeight(south: number, north: number): number {
  const fromPole = south + north > 0 ? 90 - south + (90 - north) : 90 + south + (90 + north);
  return 2 * sinDegrees(fromPole / 2) * sinDegrees((north - south) / 2);
}

/** Math.atan2, with a fast path for the small angles that small cells have. */
export function angleOf(y: number, x: number): number {
  if (!(Math.abs(y) < SMALL_TANGENT * x)) return Math.atan2(y, x);
  const t = y / x;
  const s = t * t;
  return t + t * s * (-1 / 3 + s * (1 / 5 + s * (-1 / 7 + s * (1 / 9))));
}

/** The remainder that is never negative. */
export const modulo = (value: number, period: number): number => value - period * Math.floor(value / period);

/** The multiple of a period that is nearest to a value, or 0 on a line that has no period. */
export const wholeTurns = (value: number, period?: number): number =>
  period ? period * Math.round(value / period) : 0;

/** The step from one longitude to another, the short way round. */
export function eastward(from: number, to: number): number {
  const step = to - from;
  if (step <= 180 && step >= -180) return step;
  // Taking the turns from the larger of the two is exact, and keeps the digits of the smaller.
  const turns = 360 * Math.round(step / 360);
  return Math.abs(to) > Math.abs(from) ? to - turns - from : to - (from + turns);
}

export const withinPoles = (lat: number): number => Math.max(-90, Math.min(90, lat));
