/**
 * Corners for a lattice that is torn: some ocean grids move a patch of land cells elsewhere, to refine a
 * sea. Corners are then inferred on each side of a tear from that side's centres alone.
 */
import { sharedFloat64 } from "../../arrays.js";
import { putPoint, squaredDistance } from "../../geometry/points.js";
import { type Centres, moveNode } from "../corners.js";
import type { PolygonGrid } from "../grid.js";
import { isCentre, type Nodes } from "./infer-corners.js";

/** A tear is this many times as long as a step beside it in its line, and resembles neither of those. */
const TEAR_LENGTH = 2;
/** The steps along x and y from a cell's centre to each of its corners. */
const CORNERS = [
  [-1, -1],
  [1, -1],
  [1, 1],
  [-1, 1],
];

/**
 * Each cell's own corners, and the cells whose corners have changed, or undefined if nothing is torn.
 * Free corners are those at a tear or on the border.
 * `corners` are the lattice's, in the order they had before any cell was untwisted.
 */
export function redrawTears(
  grid: PolygonGrid,
  corners: Int32Array,
  centres: Centres,
): (Nodes & { torn: number[]; isFree: (node: number) => boolean }) | undefined {
  const steps = new CentreSteps(centres);
  const [nodeX, nodeY] = [sharedFloat64(4 * grid.size), sharedFloat64(4 * grid.size)];
  const torn = new Set<number>();
  const free = new Uint8Array(4 * grid.size);
  const [ny, nx] = grid.shape.slice(-2);
  for (let cell = 0; cell < grid.size; cell++) {
    for (let k = 0; k < 4; k++) {
      const [slot, node] = [4 * cell + k, corners[4 * cell + k]];
      const point = grid.signedAreas[cell] !== 0 && steps.cornerAtTear(cell, CORNERS[k][0], CORNERS[k][1]);
      if (point) moveNode({ nodeX, nodeY, spherical: grid.spherical }, slot, point);
      else [nodeX[slot], nodeY[slot]] = [grid.nodeX[node], grid.nodeY[node]];
      if (point) torn.add(cell);
      const [i, j] = [node % (nx + 1), Math.floor(node / (nx + 1)) % (ny + 1)];
      if (point || i % nx === 0 || j % ny === 0) free[slot] = 1;
    }
  }
  return torn.size > 0 ? { nodeX, nodeY, torn: [...torn], isFree: (node) => free[node] === 1 } : undefined;
}

/** The steps between neighbouring centres. A step is ±1 along a row and ±nx along a column. */
class CentreSteps {
  private readonly points: Float64Array;
  private readonly ny: number;
  private readonly nx: number;
  /** Bit 1 if the step to the next column is torn, and bit 2 for the next row. */
  private readonly tears: Uint8Array;

  constructor({ shape, x, y, spherical }: Centres) {
    [this.ny, this.nx] = shape.slice(-2);
    this.points = new Float64Array(3 * x.length).fill(NaN);
    for (let cell = 0; cell < x.length; cell++)
      if (isCentre(x, y, cell, this.nx, spherical))
        putPoint(x[cell], y[cell], spherical, this.points, 3 * cell);
    this.tears = new Uint8Array(x.length).map(
      (_, cell) => Number(this.jumps(cell, 1)) + 2 * Number(this.jumps(cell, this.nx)),
    );
  }

  /** The corner that lies `di` columns and `dj` rows from a centre, if a tear runs through it. */
  cornerAtTear(cell: number, di: number, dj: number): number[] | undefined {
    const [i, j] = [di, dj * this.nx];
    const [beside, above] = [this.joins(cell, i), this.joins(cell, j)];
    const tornFar = (beside && this.isTorn(cell + i, j)) || (above && this.isTorn(cell + j, i));
    if (!tornFar && !this.isTorn(cell, i) && !this.isTorn(cell, j)) return undefined;
    // The cells round the corner that hang together agree on it: each proposes one, and they take the mean.
    const proposals = [this.propose(cell, i, j)];
    const viaBeside = beside && this.joins(cell + i, j);
    const viaAbove = above && this.joins(cell + j, i);
    if (beside || (viaAbove && this.joins(cell + i + j, -j))) proposals.push(this.propose(cell + i, -i, j));
    if (above || (viaBeside && this.joins(cell + i + j, -i))) proposals.push(this.propose(cell + j, i, -j));
    if (viaBeside || viaAbove) proposals.push(this.propose(cell + i + j, -i, -j));
    return [0, 1, 2].map((k) => proposals.reduce((sum, point) => sum + point[k], 0) / proposals.length);
  }

  /** Half a step each way from a centre. A step that is torn is replaced by the one behind it. */
  private propose(cell: number, i: number, j: number): number[] {
    const { points } = this;
    const half = (step: number, k: number): number => {
      if (this.joins(cell, step)) return (points[3 * (cell + step) + k] - points[3 * cell + k]) / 2;
      return this.joins(cell, -step) ? (points[3 * cell + k] - points[3 * (cell - step) + k]) / 2 : 0;
    };
    return [0, 1, 2].map((k) => points[3 * cell + k] + half(i, k) + half(j, k));
  }

  private exists(cell: number, step: number): boolean {
    const { nx, ny } = this;
    const [position, length] = Math.abs(step) === 1 ? [cell % nx, nx] : [Math.floor(cell / nx) % ny, ny];
    return (step > 0 ? position < length - 1 : position > 0) && !Number.isNaN(this.points[3 * (cell + step)]);
  }

  private isTorn(cell: number, step: number): boolean {
    return (
      this.exists(cell, step) &&
      (this.tears[Math.min(cell, cell + step)] & (Math.abs(step) === 1 ? 1 : 2)) > 0
    );
  }

  private joins(cell: number, step: number): boolean {
    return this.exists(cell, step) && !this.isTorn(cell, step);
  }

  private jumps(cell: number, step: number): boolean {
    if (!this.exists(cell, step)) return false;
    const { points } = this;
    const squared = (from: number): number => squaredDistance(points, 3 * from, points, 3 * (from + step));
    const before = this.exists(cell, -step) ? squared(cell - step) : NaN;
    const after = this.exists(cell + step, step) ? squared(cell + step) : NaN;
    const [own, ratio] = [squared(cell), TEAR_LENGTH ** 2];
    if (!(own > ratio * before || own > ratio * after)) return false;
    const resembles = (from: number, other: number): boolean => {
      const bend = [0, 1, 2].map((k) => {
        const along = (start: number): number => points[3 * (start + step) + k] - points[3 * start + k];
        return along(cell) - along(from);
      });
      return Math.hypot(...bend) ** 2 <= Math.min(own, other);
    };
    return !resembles(cell - step, before) && !resembles(cell + step, after);
  }
}
