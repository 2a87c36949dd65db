/** Finds cells that lie on others, as in a halo or a tripolar fold, through a hash of their middles. */
import { copyToInt32 } from "../arrays.js";
import { squaredDistance } from "../geometry/points.js";
import { type Corners, loadRing } from "./corners.js";
import type { Repeats } from "./grid.js";
import type { Survey } from "./survey.js";

/** Copies may differ by a few float32 digits of their coordinates, but by little of a cell's size. */
const FLOAT32_NOISE = 2e-6;
const SHARE_OF_SIZE = 0.02;
/** Buckets are this many tolerances wide, so that few middles lie near enough to a wall to need two. */
const BUCKET_WIDTH = 64;
/** Bounds the work where a mesh is far finer in one spot than the buckets. */
const MAX_CHAIN = 64;
const SAMPLE_SIZE = 1024;

export function findRepeats(cells: Corners, survey: Survey, shape: readonly number[]): Repeats | undefined {
  const { middles, signedAreas } = survey;
  const size = signedAreas.length;
  const tolerance = toleranceOf(survey, cells.spherical);
  const perBucket = 1 / (BUCKET_WIDTH * tolerance);
  const mask = 2 ** Math.min(30, Math.ceil(Math.log2(2 * size + 1))) - 1;
  // Cell numbers plus one, so that 0 ends a chain.
  const heads = new Int32Array(mask + 1);
  const next = new Int32Array(size);
  const hash = (i: number, j: number, k: number): number =>
    ((Math.imul(i, 0x9e3779b1) ^ Math.imul(j, 0x85ebca77) ^ Math.imul(k, 0xc2b2ae3d)) >>> 2) & mask;
  const bucket = (value: number): number => Math.floor(value * perBucket + 0.5) | 0;
  const sameCorners = cornerMatcher(cells, signedAreas, tolerance);

  const twinIn = (chain: number, cell: number): number => {
    for (let link = heads[chain], n = 0; link > 0 && n < MAX_CHAIN; link = next[link - 1], n++) {
      const near = squaredDistance(middles, 3 * cell, middles, 3 * link - 3) <= tolerance * tolerance;
      if (near && sameCorners(cell, link - 1)) return link - 1;
    }
    return -1;
  };

  const groups = new Map<number, number[]>();
  for (let cell = 0; cell < size; cell++) {
    if (signedAreas[cell] === 0) continue;
    const x = middles[3 * cell];
    const y = middles[3 * cell + 1];
    const z = middles[3 * cell + 2];
    const i0 = bucket(x - tolerance);
    const j0 = bucket(y - tolerance);
    const k0 = bucket(z - tolerance);
    const di = (bucket(x + tolerance) - i0) & 1;
    const dj = (bucket(y + tolerance) - j0) & 1;
    const dk = (bucket(z + tolerance) - k0) & 1;
    let twin = -1;
    for (let i = 0; i <= di; i++) {
      for (let j = 0; j <= dj; j++) {
        for (let k = 0; k <= dk && twin < 0; k++) twin = twinIn(hash(i0 + i, j0 + j, k0 + k), cell);
      }
    }
    if (twin >= 0) {
      if (!groups.has(twin)) groups.set(twin, [twin]);
      groups.get(twin)?.push(cell);
    } else {
      const chain = hash(bucket(x), bucket(y), bucket(z));
      next[cell] = heads[chain];
      heads[chain] = cell + 1;
    }
  }
  return electOriginals([...groups.values()], shape);
}

function toleranceOf({ signedAreas, middles }: Survey, spherical: boolean): number {
  const areas: number[] = [];
  let magnitude = spherical ? 1 : 0;
  for (let cell = 0; cell < signedAreas.length; cell += Math.ceil(signedAreas.length / SAMPLE_SIZE)) {
    if (signedAreas[cell] === 0) continue;
    areas.push(Math.abs(signedAreas[cell]));
    magnitude = Math.max(magnitude, Math.abs(middles[3 * cell]), Math.abs(middles[3 * cell + 1]));
  }
  const small = areas.sort((a, b) => a - b)[areas.length >> 4] ?? 1;
  return Math.min(FLOAT32_NOISE * (magnitude || 1), SHARE_OF_SIZE * Math.sqrt(small));
}

/** A test of whether each corner of one cell has a corner of the other beside it. */
function cornerMatcher(
  cells: Corners,
  areas: Float64Array,
  tolerance: number,
): (a: number, b: number) => boolean {
  const one = new Float64Array(3 * cells.slots);
  const other = new Float64Array(3 * cells.slots);
  return (a, b) => {
    const limit = Math.min(tolerance ** 2, SHARE_OF_SIZE ** 2 * Math.abs(areas[a]));
    const count = loadRing(cells, a, one);
    const otherCount = loadRing(cells, b, other);
    for (let i = 0; i < count; i++) {
      let j = 0;
      while (j < otherCount && squaredDistance(one, 3 * i, other, 3 * j) > limit) j++;
      if (j === otherCount) return false;
    }
    return count === otherCount;
  };
}

/** Of cells that coincide, the one farthest from the array's border counts: halos lie on the border. */
export function electOriginals(groups: readonly number[][], shape: readonly number[]): Repeats | undefined {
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
