/**
 * How a map distorts the ground within a pixel. That changes slowly, so it is measured at a coarse lattice of
 * nodes. It is all in the units of the raster's axes.
 */
import { sharedFloat64 } from "../../../arrays.js";
import type { Projection } from "../../../crs/projection.js";
import { DEGREES, EARTH_RADIUS } from "../../../geometry/angles.js";
import { putUnitVector } from "../../../geometry/points.js";
import { sphericalArea } from "../../../geometry/ring-area.js";
import { type Axis, boundsOfAxis, type ProjectedRaster } from "../../../grids/grid.js";

/** The first and second derivatives of the scale, which is the true area of a unit of the plane, as shares of it. */
export const SLOPE_X = 0;
export const SLOPE_Y = 1;
export const BEND_XX = 2;
export const BEND_XY = 3;
export const BEND_YY = 4;
/** The great circle between (x, y ± d) passes x + d² BOW_X, and the one between (x ± d, y) passes y + d² BOW_Y. */
export const BOW_X = 5;
export const BOW_Y = 6;
/** A box has 1 + height² EXCESS_X + width² EXCESS_Y times the area within great circles between its corners. */
const EXCESS_X = 7;
const EXCESS_Y = 8;
export const TERMS = 9;

/** Evenly spaced places along an axis, of which there are at least two. */
interface Nodes {
  readonly first: number;
  readonly spacing: number;
  readonly count: number;
  /** Over this length the terms change too little to matter to a pixel. */
  readonly grain: number;
}

export interface Distortions {
  readonly x: Nodes;
  readonly y: Nodes;
  /** The terms of each node, row by row. NaN where they change too fast to be known between nodes, as at a map's rim. */
  readonly terms: Float64Array;
}

/** The square of the nodes' spacing times a pixel, in radians. A share of a pixel is then off by under a tenth of this. */
const SPACING = 6e-8;
const WIDEST_SPACING = 0.05;
const MOST_NODES = 65;
/** A grain times a pixel, in square radians. A share of a pixel is then off by under a tenth of this. */
const GRAIN = 2e-8;
/** Over fewer radians than this, a projection's rounding would pass for a bend. */
const LEAST_STEP = 1e-4;
/** The most by which the scale, as a share, or the direction of an axis, in radians, may change between nodes. */
const FASTEST_CHANGE = 0.5;

/** A node is measured on the corners of three by three boxes. */
const SIDE = 4;

export function measureDistortions(
  raster: ProjectedRaster,
  { toLonLat, metresPerUnit, definition }: Pick<Projection, "toLonLat" | "metresPerUnit" | "definition">,
): Distortions {
  const radian = metresPerUnit ? Number(definition.parameters.a ?? EARTH_RADIUS) / metresPerUnit : DEGREES;
  const [x, y] = [raster.x, raster.y].map((axis) => nodesOf(axis, radian));
  const [width, height] = [raster.x, raster.y].map((axis) => Math.max(meanWidth(axis), LEAST_STEP * radian));
  const terms = sharedFloat64(TERMS * x.count * y.count);
  const corners = new Float64Array(3 * SIDE * SIDE);
  for (let node = 0; node < x.count * y.count; node++) {
    const left = x.first + (node % x.count) * x.spacing - 1.5 * width;
    const bottom = y.first + Math.floor(node / x.count) * y.spacing - 1.5 * height;
    for (let k = 0; k < SIDE * SIDE; k++) {
      const place = toLonLat(left + (k % SIDE) * width, bottom + Math.floor(k / SIDE) * height);
      putUnitVector(place[0], place[1], corners, 3 * k);
    }
    const own = terms.subarray(TERMS * node, TERMS * (node + 1));
    putTerms(corners, width, height, own);
    const change =
      (Math.abs(own[SLOPE_X]) + 2 * Math.abs(own[BOW_Y])) * x.spacing +
      (Math.abs(own[SLOPE_Y]) + 2 * Math.abs(own[BOW_X])) * y.spacing;
    if (!(change <= FASTEST_CHANGE && own.every(Number.isFinite))) own.fill(NaN);
  }
  return { x, y, terms };
}

export function meanWidth(axis: Axis): number {
  const [low, high] = boundsOfAxis(axis);
  return (high - low) / axis.size;
}

/** From the first pixel's middle to the last's. */
function nodesOf(axis: Axis, radian: number): Nodes {
  const [low, high] = boundsOfAxis(axis);
  const pixel = meanWidth(axis);
  const length = Math.max(high - low - pixel, pixel);
  const wanted = Math.min(WIDEST_SPACING, Math.sqrt((SPACING * radian) / pixel)) * radian;
  const count = Math.max(2, Math.min(Math.ceil(length / wanted) + 1, axis.size, MOST_NODES));
  const spacing = length / (count - 1);
  return {
    first: low + pixel / 2,
    spacing,
    count,
    grain: Math.min((GRAIN * radian ** 2) / pixel, spacing / 4),
  };
}

/** By central differences. */
function putTerms(corners: Float64Array, width: number, height: number, out: Float64Array): void {
  const ring = new Float64Array(12);
  const areaOf = (...picks: number[]): number => {
    for (let k = 0; k < 3 * picks.length; k++) ring[k] = corners[3 * picks[(k / 3) | 0] + (k % 3)];
    return sphericalArea(ring, picks.length);
  };
  const boxFrom = (k: number): number => areaOf(k, k + 1, k + 1 + SIDE, k + SIDE);
  const middle = boxFrom(SIDE + 1);
  const box = (i: number, j: number): number => boxFrom(SIDE * (j + 1) + i + 1) / middle;
  const [left, right, below, above] = [box(-1, 0), box(1, 0), box(0, -1), box(0, 1)];
  out[SLOPE_X] = (right - left) / (2 * width);
  out[SLOPE_Y] = (above - below) / (2 * height);
  out[BEND_XX] = (left - 2 + right) / width ** 2;
  out[BEND_YY] = (below - 2 + above) / height ** 2;
  out[BEND_XY] = (box(1, 1) - box(-1, 1) - box(1, -1) + box(-1, -1)) / (4 * width * height);
  // Between the middle third of a parabola and its chord lies a sixth of the triangle over two thirds.
  const lens = (k: number, step: number): number =>
    (areaOf(k, k + step, k + 2 * step) + areaOf(k + step, k + 2 * step, k + 3 * step)) / (12 * middle);
  const [onLeft, onRight, onBottom, onTop] = [lens(1, SIDE), lens(2, SIDE), lens(SIDE, 1), lens(2 * SIDE, 1)];
  out[BOW_X] = (-3 * (onLeft + onRight) * width) / height ** 2;
  out[BOW_Y] = (3 * (onBottom + onTop) * height) / width ** 2;
  out[EXCESS_X] = (onRight - onLeft) / height ** 2;
  out[EXCESS_Y] = (onBottom - onTop) / width ** 2;
}

/** Writes the terms at a place, which are all 0 where they are not known. */
export function putDistortion(
  { x, y, terms }: Distortions,
  east: number,
  north: number,
  out: Float64Array,
): void {
  const across = (east - x.first) / x.spacing;
  const up = (north - y.first) / y.spacing;
  const i = Math.max(0, Math.min(across | 0, x.count - 2));
  const j = Math.max(0, Math.min(up | 0, y.count - 2));
  const s = across - i;
  const t = up - j;
  for (let k = 0, at = TERMS * (j * x.count + i), over = at + TERMS * x.count; k < TERMS; k++) {
    const below = terms[at + k] + s * (terms[at + TERMS + k] - terms[at + k]);
    const above = terms[over + k] + s * (terms[over + TERMS + k] - terms[over + k]);
    out[k] = below + t * (above - below) || 0;
  }
}

/** Returns a pixel's area as a box, over its area within great circles. */
export function boxExcess(
  distortions: Distortions,
  { x, y }: ProjectedRaster,
): (row: number, column: number) => number {
  const terms = new Float64Array(TERMS);
  return (j, i) => {
    const width = x.upper[i] - x.lower[i];
    const height = y.upper[j] - y.lower[j];
    putDistortion(distortions, x.lower[i] + width / 2, y.lower[j] + height / 2, terms);
    return 1 + height * height * terms[EXCESS_X] + width * width * terms[EXCESS_Y];
  };
}
