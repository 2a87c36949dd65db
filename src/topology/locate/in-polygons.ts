import { DOUBLE } from "../../arrays.js";
import { squaredDistance } from "../../geometry/points.js";
import { loadRing } from "../../grids/corners.js";
import { LAST_DIGITS, ON_EDGE } from "../axis-line.js";
import { type BoxTree, searchAmong, searchNearest, visitBalls } from "../box-tree.js";
import { NearestCells } from "../nearest.js";
import { TangentRing } from "../tangent-ring.js";
import type { PolygonIndex } from "./polygon-index.js";
import { isInsideEdges } from "./radii.js";
import type { Locator } from "./locator.js";

/** Rounded corners, and great circles that stand in for parallels, leave cracks of up to this share of a cell. */
export const CRACK = 0.05;

/** A point this share of a cell's size inside it lies on no neighbour's edge. */
const WELL_INSIDE = 1e-4;

/** The two sides of a crack lie in directions whose cosine is below this. */
const OPPOSITE = -0.9;

/** A walk through a lattice that takes more steps than this is no faster than a search. */
const MOST_STEPS = 16;

export class PolygonLocator implements Locator {
  readonly holders: number[] = [];
  /** Its origin is the point that was last located. */
  readonly ring: TangentRing;
  private readonly index: PolygonIndex;
  private readonly candidates?: BoxTree;
  private readonly corners: Float64Array;
  /** The cell whose corners those are, and their number. */
  private loaded = -1;
  private cornerCount = 0;
  /** The nearest centre to the point, if it was looked for. */
  private readonly nearest = new NearestCells(1);
  private readonly place = { x: DOUBLE, y: DOUBLE, cosine: DOUBLE, square: DOUBLE };
  /** The cells in a row of a lattice, and 0 for a mesh. */
  private readonly width: number;
  /** The cell that held the latest point, or -1. */
  private latest = -1;
  /** For each cell that was found, u and v of its nearest place. */
  private readonly ways: number[] = [];
  /** The leaf of the tree in which the latest cell was found. */
  private leaf = 0;
  private count = 0;
  /** Whether the latest search came to try any cell. */
  private isInReach = false;
  private share = DOUBLE;
  private most = DOUBLE;

  constructor(index: PolygonIndex, candidates?: BoxTree) {
    this.index = index;
    this.candidates = candidates;
    this.corners = new Float64Array(3 * index.grid.slots);
    this.width = index.grid.kind === "curvilinear" ? index.grid.shape.at(-1)! | 0 : 0;
    this.ring = new TangentRing(index.grid.spherical);
  }

  locate(x: number, y: number): number {
    const { holders } = this;
    this.ring.moveTo(x, y);
    this.nearest.count = 0;
    this.place.x = x;
    this.place.y = y;
    // After a point outside the grid the next is likely outside too, which the tree's boxes tell soonest.
    const guess = this.latest < 0 ? -1 : this.width > 0 ? this.walk(this.latest) : this.findNearest();
    if (guess >= 0 && this.isWellInside(guess)) {
      holders[0] = this.latest = guess;
      return 1;
    }
    this.latest = -1;
    let count = this.gather(ON_EDGE, Infinity);
    if (count === 0 && !(this.isInReach && this.isCrack((count = this.gather(CRACK, Infinity))))) return 0;
    for (let k = 1; k < count; k++)
      if (holders[k] > holders[0]) [holders[0], holders[k]] = [holders[k], holders[0]];
    this.latest = holders[0];
    return count;
  }

  forget(): void {
    this.leaf = 0;
    this.latest = -1;
  }

  searchNearest(found: NearestCells): void {
    const { candidates, nearest, ring } = this;
    if (candidates !== this.index.tree) searchNearest(candidates!, ring.origin, found);
    else if (nearest.count < found.cells.length) searchAmong(candidates, ring.origin, found, this.leaf);
    else found.offer(nearest.cells[0], nearest.squares[0]);
  }

  /** Counts the cells that come within a share of their own size of a point, and within the distance `most`. */
  near(x: number, y: number, share: number, most: number): number {
    this.ring.moveTo(x, y);
    return this.gather(share, most);
  }

  private gather(share: number, most: number): number {
    this.count = 0;
    this.share = share;
    this.most = most;
    this.isInReach = false;
    this.leaf = visitBalls(this.index.tree, this.ring.origin, this.tryCell, this.leaf);
    return this.count;
  }

  /** The nearest centre's cell, or -1 if it is much further than the latest cell is wide. */
  private findNearest(): number {
    const { nearest, index } = this;
    nearest.clear(index.reaches[this.latest] ** 2);
    this.leaf = searchAmong(index.tree, this.ring.origin, nearest, this.leaf);
    return nearest.count > 0 ? nearest.cells[0] : -1;
  }

  /** Steps through a lattice while that brings the centres nearer to the point. */
  private walk(cell: number): number {
    const { centres, cores } = this.index;
    const { origin } = this.ring;
    let least = squaredDistance(origin, 0, centres, 3 * cell);
    for (
      let steps = 0, from = -1;
      steps < MOST_STEPS && cell !== from && least >= cores[cell] ** 2;
      steps++
    ) {
      from = cell;
      for (let way = 0; way < 4; way++) {
        const next = from + (way < 2 ? 1 : this.width) * (way & 1 ? -1 : 1);
        if (next < 0 || next >= cores.length) continue;
        const square = squaredDistance(origin, 0, centres, 3 * next);
        if (!(square < least)) continue;
        least = square;
        cell = next;
      }
    }
    return cell;
  }

  private isWellInside(cell: number): boolean {
    const { centres, cores, reaches } = this.index;
    const square = squaredDistance(this.ring.origin, 0, centres, 3 * cell);
    if (square < cores[cell] ** 2) return true;
    if (!(square <= reaches[cell] ** 2)) return false;
    this.place.square = square;
    this.place.cosine = this.ring.cosine;
    return isInsideEdges(this.index, cell, this.place) || (this.encloses(cell) && this.isClearOfEdges(cell));
  }

  /** Fills the ring with a cell's corners, and tells whether they run round the point. */
  private encloses(cell: number): boolean {
    const { ring, corners } = this;
    const { grid } = this.index;
    if (cell !== this.loaded) this.cornerCount = loadRing(grid, (this.loaded = cell), corners);
    ring.clear(this.cornerCount);
    for (let k = 0; k < this.cornerCount; k++) ring.add(corners, 3 * k);
    // Seen from the far side of the sphere, a ring runs the other way.
    return ring.winding() * grid.signedAreas[cell] > 0;
  }

  private isClearOfEdges(cell: number): boolean {
    return this.ring.nearestEdge() > WELL_INSIDE * WELL_INSIDE * Math.abs(this.index.grid.signedAreas[cell]);
  }

  /** True if the point lies so far inside the cell that no other need be tried. */
  private readonly tryCell = (cell: number): boolean => {
    const { ring } = this;
    const { grid } = this.index;
    const area = grid.signedAreas[cell];
    const isInside = this.encloses(cell);
    this.isInReach = true;
    if (!isInside) {
      const rounding =
        LAST_DIGITS * (grid.spherical ? 1 : Math.abs(ring.origin[0]) + Math.abs(ring.origin[1]));
      const slack = Math.min(Math.max(this.share ** 2 * Math.abs(area), rounding ** 2), this.most ** 2);
      if (!(ring.nearestEdge() <= slack) || (grid.spherical && this.isBehind(ring.count))) return false;
      this.ways[2 * this.count] = ring.nearU;
      this.ways[2 * this.count + 1] = ring.nearV;
    }
    this.holders[this.count++] = cell;
    return isInside && this.share === ON_EDGE && this.isClearOfEdges(cell);
  };

  /** Whether the nearest edge passes under the point, on the far side of the sphere. */
  private isBehind(count: number): boolean {
    const { origin, edge, along } = this.ring;
    const next = (edge + 1) % count;
    let height = 0;
    for (let axis = 0; axis < 3; axis++)
      height +=
        origin[axis] * ((1 - along) * this.corners[3 * edge + axis] + along * this.corners[3 * next + axis]);
    return height < 0;
  }

  /** Whether two of the cells that were found lie on opposite sides of the point. Beyond a coast none do. */
  private isCrack(count: number): boolean {
    const { ways } = this;
    for (let a = 0; a < 2 * count; a += 2) {
      for (let b = 0; b < a; b += 2) {
        const lengths = Math.hypot(ways[a], ways[a + 1]) * Math.hypot(ways[b], ways[b + 1]);
        if (ways[a] * ways[b] + ways[a + 1] * ways[b + 1] < OPPOSITE * lengths) return true;
      }
    }
    return false;
  }
}
