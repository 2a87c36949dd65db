import { isInSharedMemory, copyToFloat64, type Numbers } from "../arrays.js";
import {
  latitudeOf,
  longitudeOf,
  putPlanarPoint,
  putUnitVector,
  squaredDistance,
} from "../geometry/points.js";
import { MAX_LONGITUDE } from "../simd/constants.js";
import type { PolygonGrid } from "./grid.js";

/** The part of a polygon grid that says where its corners are. */
export type Corners = Pick<PolygonGrid, "spherical" | "nodeX" | "nodeY" | "slots" | "corners">;

export interface Centres {
  readonly shape: readonly number[];
  readonly x: Numbers;
  readonly y: Numbers;
  readonly spherical: boolean;
}

/** Planar coordinates past this are fill values, whether declared or not. */
export const MAX_PLANAR = 1e19;
/** A pole, with room for float32 rounding. */
const MAX_LATITUDE = 90.0001;

export function isPlace(x: number, y: number, spherical: boolean): boolean {
  return spherical
    ? Math.abs(x) <= MAX_LONGITUDE && Math.abs(y) <= MAX_LATITUDE
    : Math.abs(x) <= MAX_PLANAR && Math.abs(y) <= MAX_PLANAR;
}

export const nodeAt = ({ corners, slots }: Corners, cell: number, slot: number): number =>
  corners === undefined ? cell * slots + slot : corners[cell * slots + slot];

/** Puts a node at a point, which on the sphere may have any length. */
export function moveNode(
  nodes: Pick<Corners, "nodeX" | "nodeY" | "spherical">,
  node: number,
  point: Numbers,
): void {
  nodes.nodeX[node] = nodes.spherical ? longitudeOf(point[0], point[1]) : point[0];
  nodes.nodeY[node] = nodes.spherical ? latitudeOf(point[0], point[1], point[2]) : point[1];
}

/** Writes a cell's corners as points, without those that repeat the one before, and counts them. */
export function loadRing(cells: Corners, cell: number, out: Float64Array): number {
  const { nodeX, nodeY, slots, corners, spherical } = cells;
  let end = 0;
  for (let slot = cell * slots, last = slot + slots; slot < last; slot++) {
    const node = corners === undefined ? slot : corners[slot];
    if (spherical) putUnitVector(nodeX[node], nodeY[node], out, end);
    else putPlanarPoint(nodeX[node], nodeY[node], out, end);
    if (end === 0 || !isSame(out, end, end - 3)) end += 3;
  }
  if (end > 3 && isSame(out, 0, end - 3)) end -= 3;
  return end / 3;
}

const isSame = (p: Float64Array, a: number, b: number): boolean =>
  p[a] === p[b] && p[a + 1] === p[b + 1] && p[a + 2] === p[b + 2];

/** The straight distance between two places on the unit sphere, for use outside hot loops. */
export function chordBetween(lon: number, lat: number, otherLon: number, otherLat: number): number {
  const points = new Float64Array(6);
  putUnitVector(lon, lat, points, 0);
  putUnitVector(otherLon, otherLat, points, 3);
  return Math.sqrt(squaredDistance(points, 0, points, 3));
}

/** Doubles in shared memory are taken over as they are, which spares a copy. Others are copied there. */
export function takeOver(values: Numbers): Float64Array {
  const shared = values instanceof Float64Array && isInSharedMemory(values);
  return shared ? values : copyToFloat64(values);
}

/** The same cells, each with corners that can be moved without moving another's. */
export function withOwnCorners<T extends Corners>(cells: T): T {
  const { corners } = cells;
  if (!corners) return cells;
  const spread = (nodes: Numbers): Float64Array =>
    copyToFloat64(Float64Array.from(corners, (node) => nodes[node]));
  return { ...cells, nodeX: spread(cells.nodeX), nodeY: spread(cells.nodeY), corners: undefined };
}

/** Writes the mean of a ring's points. */
export function putMiddle(ring: Float64Array, count: number, out: Float64Array): void {
  let x = 0;
  let y = 0;
  let z = 0;
  for (let at = 0; at < 3 * count; at += 3) {
    x += ring[at];
    y += ring[at + 1];
    z += ring[at + 2];
  }
  const share = 1 / count;
  out[0] = x * share;
  out[1] = y * share;
  out[2] = z * share;
}
