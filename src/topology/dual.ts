/** The dual of a grid, made as it is asked for: round each corner of a cell, a polygon of cells' centres. */
import { withRoom } from "../arrays.js";
import { squaredDistance } from "../geometry/points.js";
import { nodeAt } from "../grids/corners.js";
import type { PolygonIndex } from "./locate/polygon-index.js";
import { CRACK, PolygonLocator } from "./locate/in-polygons.js";
import { TangentRing } from "./tangent-ring.js";

/** Cells in order round a corner, either way. At the rim of a grid there may be only one or two. */
export type Polygon = readonly number[];

export interface Dual {
  /** The corners of each cell. */
  readonly slots: number;
  around(cell: number, slot: number): Polygon;
  /** The corner whose polygon most likely holds a point of the cell. */
  slotTowards?(cell: number, point: Float64Array): number;
  /** Fills a ring with the centres of some cells. */
  loadCentres(cells: ArrayLike<number>, ring: TangentRing): void;
}

/** Four steps of float32, by which the copies of a corner may differ, as a share of the coordinates' size. */
const FLOAT32_NOISE = 2 ** -21;
/** Corners whose polygons are remembered. */
const REMEMBERED = 2 ** 16;

/**
 * The cells round a corner are those that touch it. That one rule joins seams, folds, tile edges and poles,
 * meshes that have only bounds, and cells that meet in the middle of another's edge.
 */
export class PolygonDual implements Dual {
  readonly slots: number;
  private readonly index: PolygonIndex;
  private readonly locator: PolygonLocator;
  private readonly ring: TangentRing;
  private readonly places = new Float64Array(2 * REMEMBERED).fill(NaN);
  private readonly polygons = new Array<Polygon>(REMEMBERED).fill([]);
  private readonly key = new Float64Array(2);
  private readonly keyWords = new Int32Array(this.key.buffer);
  private angles: Float64Array = new Float64Array(16);
  /** The cells in a row of a lattice. */
  private readonly width: number;
  /** The latest cell of a lattice, and whether it lies in the interior. */
  private latest = -1;
  private isLatestInterior = false;

  constructor(index: PolygonIndex) {
    this.index = index;
    this.slots = Math.max(index.grid.slots, index.grid.kind === "curvilinear" ? 4 : 0);
    this.width = index.grid.shape.at(-1)! | 0;
    this.locator = new PolygonLocator(index);
    this.ring = new TangentRing(index.grid.spherical);
  }

  loadCentres(cells: ArrayLike<number>, ring: TangentRing): void {
    ring.clear(cells.length);
    for (let k = 0; k < cells.length; k++) ring.add(this.index.centres, 3 * cells[k]);
  }

  slotTowards(cell: number, point: Float64Array): number {
    if (!this.isInterior(cell)) return 0;
    const isRight = this.isAhead(point, cell, 1);
    return this.isAhead(point, cell, this.width) ? (isRight ? 2 : 3) : isRight ? 1 : 0;
  }

  around(cell: number, slot: number): Polygon {
    if (this.isInterior(cell)) {
      const { width } = this;
      const corner = slot % 4;
      const first = cell - (corner < 2 ? width : 0) - (corner === 0 || corner === 3 ? 1 : 0);
      return [first, first + 1, first + width + 1, first + width];
    }
    const { grid } = this.index;
    const { key, keyWords, places } = this;
    const node = nodeAt(grid, cell, slot % grid.slots);
    const x = (key[0] = grid.nodeX[node]);
    const y = (key[1] = grid.nodeY[node]);
    let hash = 0;
    for (let k = 0; k < 4; k++) hash = Math.imul(hash ^ (hash >>> 15) ^ keyWords[k], 0x9e3779b1);
    const at = (hash >>> 16) % REMEMBERED;
    if (places[2 * at] !== x || places[2 * at + 1] !== y) {
      places.set(key, 2 * at);
      this.polygons[at] = this.polygonAt(x, y);
    }
    return this.polygons[at];
  }

  /** Whether a point lies beyond a cell's centre, in the direction of a step through the array. */
  private isAhead(point: Float64Array, cell: number, step: number): boolean {
    const { centres } = this.index;
    let sum = 0;
    for (let axis = 0, at = 3 * cell; axis < 3; axis++, at++)
      sum += (point[axis] - centres[at]) * (centres[at + 3 * step] - centres[at - 3 * step]);
    return sum > 0;
  }

  private isInterior(cell: number): boolean {
    if (cell !== this.latest)
      this.isLatestInterior = this.index.grid.kind === "curvilinear" && this.adjoinsNeighbours(cell);
    this.latest = cell;
    return this.isLatestInterior;
  }

  /** Where a cell's eight neighbours in the array are its neighbours on the ground, no search is needed. */
  private adjoinsNeighbours(cell: number): boolean {
    const { width } = this;
    const { centres, reaches } = this.index;
    const { shape } = this.index.grid;
    const height = shape[shape.length - 2] | 0;
    const i = cell % width;
    const j = ((cell / width) | 0) % height;
    if (!(i > 0 && j > 0 && i < width - 1 && j < height - 1)) return false;
    for (let middle = cell - width; middle <= cell + width; middle += width) {
      for (let other = middle - 1; other <= middle + 1; other++) {
        const most = reaches[cell] + reaches[other];
        if (!(squaredDistance(centres, 3 * cell, centres, 3 * other) <= most * most)) return false;
      }
    }
    return true;
  }

  private polygonAt(x: number, y: number): Polygon {
    const noise = FLOAT32_NOISE * (this.index.grid.spherical ? Math.PI : Math.abs(x) + Math.abs(y));
    this.ring.moveTo(x, y);
    const touching = this.inOrder(this.locator.near(x, y, CRACK, noise));
    const isClosed = this.surrounds(touching.length);
    // Four cells meet in a lattice, even where the two sides of its seam put their corners a little apart.
    if (isClosed && (touching.length > 3 || this.index.grid.kind !== "curvilinear")) return touching;
    // Where great circles stand in for parallels, a corner only comes near the edge that it should lie on.
    const near = this.inOrder(this.locator.near(x, y, CRACK, Infinity));
    return this.surrounds(near.length) && (!isClosed || near.length === 4) ? near : touching;
  }

  /** The cells that the locator found, by the bearing of their centres, which is left in `angles`. */
  private inOrder(count: number): Polygon {
    const { ring } = this;
    const cells: number[] = [];
    const angles = (this.angles = withRoom(this.angles, count));
    for (let k = 0; k < count; k++) {
      const cell = this.locator.holders[k];
      ring.clear(1);
      ring.add(this.index.centres, 3 * cell);
      const angle = Math.atan2(ring.v[0], ring.u[0]);
      let rank = k;
      for (; rank > 0 && angles[rank - 1] > angle; rank--) {
        angles[rank] = angles[rank - 1];
        cells[rank] = cells[rank - 1];
      }
      angles[rank] = angle;
      cells[rank] = cell;
    }
    return cells;
  }

  /** Whether the latest bearings leave no gap of half a turn. */
  private surrounds(count: number): boolean {
    const { angles } = this;
    for (let k = 1; k < count; k++) if (angles[k] - angles[k - 1] > Math.PI) return false;
    return count > 2 && angles[count - 1] - angles[0] >= Math.PI;
  }
}
