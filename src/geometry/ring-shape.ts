import { turn } from "./points.js";

/** Whether a ring bends strictly to one side (+1 for left, -1 for right) and goes round only once. */
export function isConvex(p: Float64Array, count: number, side: number): boolean {
  if (count === 3) return true;
  const end = 3 * count;
  for (let a = end - 6, b = end - 3, c = 0; c < end; a = b, b = c, c += 3) {
    if (!(side * turn(p, b, c, a) > 0)) return false;
  }
  // A star bends one way too, but folds back as seen from a corner.
  for (let b = 6; b < end - 6; b += 3) {
    if (!(side * turn(p, 0, b, b + 3) > 0)) return false;
  }
  return true;
}

/**
 * The first two edges that cross, as `first * count + second`, or -1. Edge k starts at point k.
 * Quadratic, so meant for the few corners of a mesh's cell.
 */
export function findCrossing(p: Float64Array, count: number): number {
  for (let first = 0; first < count - 2; first++) {
    const a = 3 * first;
    for (let second = first + 2; second < (first === 0 ? count - 1 : count); second++) {
      const c = 3 * second;
      const d = second === count - 1 ? 0 : c + 3;
      const side = Math.sign(turn(p, a, a + 3, d));
      if (!(side * turn(p, a, a + 3, c) < 0)) continue;
      // Agreeing signs rule out two arcs whose circles meet on the far side of the sphere.
      if (side * turn(p, c, d, a) > 0 && side * turn(p, c, d, a + 3) < 0) return first * count + second;
    }
  }
  return -1;
}

/** The longest step along a coordinate from the first point: the ring's size within a small factor. */
export function reachOf(p: Float64Array, count: number): number {
  let reach = 0;
  for (let at = 3; at < 3 * count; at += 3) {
    const step = Math.abs(p[at] - p[0]) + Math.abs(p[at + 1] - p[1]) + Math.abs(p[at + 2] - p[2]);
    if (step > reach) reach = step;
  }
  return reach;
}
