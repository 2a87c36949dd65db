/** Centres beyond those that a curvilinear grid has, in an array of points with a border one point wide. */
import { modulo } from "../../geometry/angles.js";
import { squaredDistance } from "../../geometry/points.js";

export interface Padded {
  readonly points: Float64Array;
  readonly ny: number;
  readonly nx: number;
  /** The offset from one row to the next. */
  readonly stride: number;
  readonly spherical: boolean;
}

/** Halos are at most this many cells wide. */
export const MAX_HALO = 4;
/** A row is the mirror image of another if it lies within this share of a row's height of it. */
const SAME_ROW = 0.3;

/** Writes the point one step beyond `end`, on the line from `inner`. */
export function reflect({ points, spherical }: Padded, end: number, inner: number, to: number): void {
  const scale = spherical ? 2 - squaredDistance(points, end, points, inner) : 2;
  for (let k = 0; k < 3; k++) points[to + k] = scale * points[end + k] - points[inner + k];
}

/** Extends the known centres by one into each hole, so that the cells at its rim have all their corners. */
export function fillRims(padded: Padded): void {
  const { points, ny, nx, stride } = padded;
  for (const [step, length] of [
    [3, nx],
    [stride, ny],
  ]) {
    const fills: number[][] = [];
    for (let j = 1; j <= ny; j++) {
      for (let i = 1, at = j * stride + 3; i <= nx; i++, at += 3) {
        if (!Number.isNaN(points[at])) continue;
        const position = step === 3 ? i : j;
        const sides = [position > 2 ? -step : 0, position < length - 1 ? step : 0];
        const side = sides.find((way) => way !== 0 && !Number.isNaN(points[at + way] + points[at + 2 * way]));
        if (side) fills.push([at + side, at + 2 * side, at]);
      }
    }
    for (const [end, inner, to] of fills) reflect(padded, end, inner, to);
  }
}

/**
 * Where a tripolar grid folds, the row beyond its last is an earlier row in reverse. Taking that one
 * exactly gives the cells on both sides of the fold the same corners.
 */
export function foldRow({ points, ny, nx, stride }: Padded, edge: "first" | "last", period: number): void {
  const outward = edge === "last" ? stride : -stride;
  const ghosts = edge === "last" ? (ny + 1) * stride : 0;
  const mirror = (i: number, depth: number, sum: number): number =>
    ghosts - depth * outward + 3 * (1 + modulo(sum - i - 1, period));
  let best = { depth: 0, sum: 0, fitting: nx / 2 };
  for (let depth = 1; depth <= Math.min(MAX_HALO, ny); depth++) {
    // A fold's poles are at the ends and in the middle of the row, give or take the halo.
    for (let sum = period - 1; sum <= period + 2 * MAX_HALO; sum++) {
      let fitting = 0;
      for (let i = 1, at = ghosts + 3; i <= nx; i++, at += 3) {
        const spacing = Math.min(
          squaredDistance(points, at, points, at - outward),
          squaredDistance(points, at, points, at + 3),
        );
        if (squaredDistance(points, at, points, mirror(i, depth, sum)) < SAME_ROW ** 2 * spacing) fitting++;
      }
      if (fitting > best.fitting) best = { depth, sum, fitting };
    }
  }
  for (let i = 0; best.depth > 0 && i < nx + 2; i++) {
    const from = mirror(i, best.depth, best.sum);
    points.copyWithin(ghosts + 3 * i, from, from + 3);
  }
}
