import { orient2d } from "robust-predicates";
import type { Ring } from "./rings.js";

/** Positive if c is left of the line from a to b, and 0 if it is on it. The sign is exact. */
export const side = (ax: number, ay: number, bx: number, by: number, cx: number, cy: number): number =>
  -orient2d(ax, ay, bx, by, cx, cy);

/** The same for the edge that starts at one offset of a ring, and the vertex at another. */
export function sideOfEdge(ring: Ring, edge: number, at: number): number {
  const end = (edge + 2) % ring.length;
  return side(ring[edge], ring[edge + 1], ring[end], ring[end + 1], ring[at], ring[at + 1]);
}

export const onOppositeSides = (a: number, b: number): boolean => (a > 0 && b < 0) || (a < 0 && b > 0);
