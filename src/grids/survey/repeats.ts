/**
 * Finds cells that lie on others, as in a halo or a tripolar fold. A Bloom filter over the buckets of
 * the cells' middles clears nearly all cells, and the rest are compared by corners.
 */
import { copyToInt32, groupBy, sharedInt32, sharedUint8 } from "../../arrays.js";
import { squaredDistance } from "../../geometry/points.js";
import { reachOf } from "../../geometry/ring-shape.js";
import { findTwins } from "../../geometry/twins.js";
import { type Corners, loadRing, putMiddle } from "../corners.js";
import type { Repeats } from "../grid.js";

/** Copies may differ by a few float32 digits of their coordinates, but by little of a cell's size. */
const FLOAT32_NOISE = 2e-6;
const SHARE_OF_SIZE = 0.02;
/** Thin cells that lie side by side are near at every corner too, but a whole width apart. */
const SHARE_OF_WIDTH = 0.5;
/** Few buckets then hold two cells, and few middles lie so near a wall that they need two buckets. */
const BUCKETS_ACROSS_CELL = 3;

/** The size of a grid's small cells, and of its coordinates, as lengths between points. */
export interface Scales {
  readonly small: number;
  readonly magnitude: number;
}

export interface Buckets {
  readonly tolerance: number;
  readonly perBucket: number;
  /** The hash of each cell's bucket. */
  readonly keys: Int32Array;
  /** 1 for a cell whose copy could lie in another bucket. */
  readonly nearWall: Uint8Array;
}

export const bucketsFor = (size: number, { small, magnitude }: Scales): Buckets => ({
  tolerance: Math.min(FLOAT32_NOISE * magnitude, SHARE_OF_SIZE * small),
  perBucket: BUCKETS_ACROSS_CELL / small,
  keys: sharedInt32(size),
  nearWall: sharedUint8(size),
});

/** Notes a cell, given the mean of its corners. */
export function noteCell(buckets: Buckets, cell: number, middle: Float64Array): void {
  const { perBucket } = buckets;
  const x = middle[0] * perBucket + 0.5;
  const y = middle[1] * perBucket + 0.5;
  const z = middle[2] * perBucket + 0.5;
  const i = Math.floor(x);
  const j = Math.floor(y);
  const k = Math.floor(z);
  buckets.keys[cell] = keyOf(i | 0, j | 0, k | 0);
  const offCentre = Math.max(Math.abs(x - i - 0.5), Math.abs(y - j - 0.5), Math.abs(z - k - 0.5));
  if (!(offCentre < 0.5 - buckets.tolerance * perBucket)) buckets.nearWall[cell] = 1;
}

/** Takes the buckets in which all cells with an area have been noted. */
export function findRepeats(
  buckets: Buckets,
  cells: Corners,
  areas: Float64Array,
  shape: readonly number[],
): Repeats | undefined {
  const { keys, nearWall, tolerance } = buckets;
  const filter = filterFor(keys.length / 2);
  const suspectKeys = new Set<number>();
  enterKeys(keys, areas, filter, suspectKeys);
  const [ring, middle] = [new Float64Array(3 * cells.slots), new Float64Array(3)];
  for (let cell = nearWall.indexOf(1); cell >= 0; cell = nearWall.indexOf(1, cell + 1)) {
    putMiddle(ring, loadRing(cells, cell, ring), middle);
    probeAround(buckets, keys[cell], middle, filter, suspectKeys);
  }
  const candidates = cellsWithKeys(keys, suspectKeys).filter((cell) => areas[cell] !== 0);
  return electOriginals(groupCopies(candidates, cells, areas, tolerance), shape);
}

function enterKeys(
  keys: Int32Array,
  areas: Float64Array,
  filter: Int32Array,
  suspectKeys: Set<number>,
): void {
  for (let cell = 0; cell < keys.length; cell++) {
    if (areas[cell] === 0) continue;
    if (holds(filter, keys[cell])) suspectKeys.add(keys[cell]);
    enter(filter, keys[cell]);
  }
}

function probeAround(
  { perBucket, tolerance }: Buckets,
  own: number,
  middle: Float64Array,
  filter: Int32Array,
  suspectKeys: Set<number>,
): void {
  const margin = tolerance * perBucket;
  const x = middle[0] * perBucket + 0.5;
  const y = middle[1] * perBucket + 0.5;
  const z = middle[2] * perBucket + 0.5;
  for (let i = Math.floor(x - margin); i <= x + margin; i++) {
    for (let j = Math.floor(y - margin); j <= y + margin; j++) {
      for (let k = Math.floor(z - margin); k <= z + margin; k++) {
        const key = keyOf(i | 0, j | 0, k | 0);
        if (key !== own && holds(filter, key)) suspectKeys.add(key).add(own);
      }
    }
  }
}

function cellsWithKeys(keys: Int32Array, wanted: Set<number>): number[] {
  const filter = filterFor(wanted.size);
  for (const key of wanted) enter(filter, key);
  const cells: number[] = [];
  for (let cell = 0; cell < keys.length; cell++)
    if (holds(filter, keys[cell]) && wanted.has(keys[cell])) cells.push(cell);
  return cells;
}

/** The hash of a block of 8 × 8 × 8 buckets, with the place in that block mixed into its lowest 9 bits. */
function keyOf(i: number, j: number, k: number): number {
  let mixed = Math.imul(i >> 3, 0x9e3779b1) + Math.imul(j >> 3, 0x85ebca77) + Math.imul(k >> 3, 0xc2b2ae3d);
  mixed = Math.imul(mixed ^ (mixed >>> 15), 0x2c1b3c6d);
  return mixed ^ (((i & 7) << 6) | ((j & 7) << 3) | (k & 7));
}

/** Three bits in one word for each key. */
const filterFor = (words: number): Int32Array => new Int32Array(2 ** Math.ceil(Math.log2(words + 1)));

function bitsOf(key: number): number {
  const mixed = Math.imul(key ^ (key >>> 11), 0x9e3779b1);
  return (1 << (mixed >>> 27)) | (1 << (mixed >>> 22)) | (1 << (mixed >>> 17));
}

/** A block shares a line of the processor's cache, since neighbours come one after another. */
const wordOf = (filter: Int32Array, key: number): number =>
  (((key >>> 9) << 4) | (Math.imul(key, 0x85ebca77) >>> 28)) & (filter.length - 1);

const holds = (filter: Int32Array, key: number): boolean =>
  (~filter[wordOf(filter, key)] & bitsOf(key)) === 0;

function enter(filter: Int32Array, key: number): void {
  filter[wordOf(filter, key)] |= bitsOf(key);
}

/** A unit vector along which the cells of no regular grid line up. */
const SWEEP = [0.7236, 0.5719, 0.3864];

/** The sets of cells that have the same corners. Only those whose middles are near are compared. */
function groupCopies(
  candidates: number[],
  cells: Corners,
  areas: Float64Array,
  tolerance: number,
): number[][] {
  const [one, other, middle] = [cells.slots, cells.slots, 1].map((points) => new Float64Array(3 * points));
  const points = new Float64Array(3 * candidates.length);
  const keys = Float64Array.from(candidates, (cell, k) => {
    putMiddle(one, loadRing(cells, cell, one), middle);
    points.set(middle, 3 * k);
    return middle[0] * SWEEP[0] + middle[1] * SWEEP[1] + middle[2] * SWEEP[2];
  });
  const sameCorners = (a: number, b: number): boolean => {
    const [count, otherCount] = [loadRing(cells, a, one), loadRing(cells, b, other)];
    const area = Math.min(Math.abs(areas[a]), Math.abs(areas[b]));
    const width = area / reachOf(one, count);
    const limit = Math.min(tolerance, SHARE_OF_SIZE * Math.sqrt(area), SHARE_OF_WIDTH * width) ** 2;
    return covers(one, count, other, otherCount, limit) && covers(other, otherCount, one, count, limit);
  };
  const choose = (k: number, near: number[]): number | undefined =>
    near.findLast((other) => sameCorners(candidates[k], candidates[other]));
  const twins = findTwins(Int32Array.from(candidates.keys()), { points, keys, tolerance, choose });
  const groups = [...groupBy(candidates.keys(), (k) => twins[k]).values()].filter(({ length }) => length > 1);
  return groups.map((group) => group.map((k) => candidates[k]).sort((a, b) => a - b));
}

/** Whether each point of one ring has a point of the other within a squared distance. */
function covers(
  one: Float64Array,
  count: number,
  other: Float64Array,
  otherCount: number,
  limit: number,
): boolean {
  for (let i = 0; i < count; i++) {
    let j = 0;
    while (j < otherCount && squaredDistance(one, 3 * i, other, 3 * j) > limit) j++;
    if (j === otherCount) return false;
  }
  return true;
}

/** Of cells that coincide, the one farthest from the array's border counts: halos lie on the border. */
function electOriginals(groups: readonly number[][], shape: readonly number[]): Repeats | undefined {
  const [ny, nx] = shape.slice(-2);
  const depth = (cell: number): number => {
    if (shape.length < 2) return 0;
    const i = cell % nx;
    const j = Math.floor(cell / nx) % ny;
    return Math.min(i, nx - 1 - i, 3) + Math.min(j, ny - 1 - j, 3);
  };
  const pairs = groups.flatMap((group) => {
    const original = group.reduce((best, cell) => (depth(cell) > depth(best) ? cell : best));
    return group.filter((cell) => cell !== original).map((cell) => [cell, original]);
  });
  return pairs.length > 0 ? copyToInt32(pairs.sort((a, b) => a[0] - b[0]).flat()) : undefined;
}
