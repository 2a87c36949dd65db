import { type Clipper, WHOLE } from "../../geometry/clip.js";
import { squaredDistance } from "../../geometry/points.js";
import { clipperFor, type Space } from "./space.js";

/** Many points in one spot cannot be parted, so halving stops here. */
const MAX_DEPTH = 48;
/** This many of a ring's points are enough to choose a cut by. */
const SAMPLE_POINTS = 16;
/** A half that keeps more than this share of the points has gained little. */
const POOR_CUT = 0.9;

export type RingVisitor = (points: Float64Array, count: number) => void;

/** Halves a long ring again and again, so that the cost of clipping it follows its length. */
export class Chopper {
  private readonly spherical: boolean;
  private readonly maxPoints: number;
  private readonly clipper: Clipper;
  /** A ring and the two sides of a plane for each depth. */
  private readonly rings: Float64Array[] = Array.from({ length: MAX_DEPTH }, () => new Float64Array(0));
  /** The point that the latest cut goes through. */
  private readonly middle = new Float64Array(3);
  private readonly planes = new Float64Array(6 * MAX_DEPTH);

  constructor(space: Space, maxPoints: number) {
    this.spherical = space.surface === "sphere";
    this.maxPoints = maxPoints;
    this.clipper = clipperFor(space);
  }

  /** Visits short rings that add up to this one. On the sphere it must lie within a hemisphere. */
  chop(ring: Float64Array, count: number, visit: RingVisitor, depth = 0): void {
    if (count < 3) return;
    if (count <= this.maxPoints || depth === MAX_DEPTH) return visit(ring, count);
    // Nothing is copied over, so the part of this room that is not needed costs no memory.
    if (this.rings[depth].length < 6 * count) this.rings[depth] = new Float64Array(12 * count);
    const half = this.rings[depth];
    this.chooseCut(ring, count, 6 * depth);
    let first = this.clipper.clip(ring, 0, count, this.planes, 6 * depth, half);
    if (first > POOR_CUT * count) {
      // The cut ran across many edges, as across the teeth of a comb, so one along them may do better.
      this.turnCut(6 * depth);
      const along = this.clipper.clip(ring, 0, count, this.planes, 6 * depth, half);
      if (along > 0 && along < first) {
        first = along;
      } else {
        this.chooseCut(ring, count, 6 * depth);
        this.clipper.clip(ring, 0, count, this.planes, 6 * depth, half);
      }
    }
    if (first === WHOLE || first === 0) return visit(ring, count);
    this.chop(half, first, visit, first < count ? depth + 1 : this.hurry(depth));
    const second = this.clipper.clip(ring, 0, count, this.planes, 6 * depth + 3, half);
    this.chop(half, second, visit, second < count ? depth + 1 : this.hurry(depth));
  }

  /** Cuts that gain nothing, as across a star of long spikes, use up the depth sooner. */
  private hurry(depth: number): number {
    return Math.min(MAX_DEPTH, depth + 4);
  }

  /** Cuts through the mean of the points, across the direction in which they are most spread. */
  private chooseCut(ring: Float64Array, count: number, at: number): void {
    const { middle } = this;
    const stride = 3 * Math.ceil(count / SAMPLE_POINTS);
    const share = 1 / Math.ceil((3 * count) / stride);
    let mx = 0;
    let my = 0;
    let mz = 0;
    for (let point = 0; point < 3 * count; point += stride) {
      mx += ring[point] * share;
      my += ring[point + 1] * share;
      mz += ring[point + 2] * share;
    }
    middle[0] = mx;
    middle[1] = my;
    middle[2] = mz;
    let farthest = 0;
    for (let point = 0, most = -1; point < 3 * count; point += stride) {
      const distance = squaredDistance(ring, point, middle, 0);
      if (distance <= most) continue;
      most = distance;
      farthest = point;
    }
    let x = ring[farthest] - mx;
    let y = ring[farthest + 1] - my;
    let z = ring[farthest + 2] - mz;
    const along = x * mx + y * my + z * mz;
    if (this.spherical) {
      const share = along / (mx * mx + my * my + mz * mz);
      x -= share * mx;
      y -= share * my;
      z -= share * mz;
    } else {
      z = -(x * mx + y * my);
    }
    this.setCut(x, y, z, at);
  }

  /** Turns the latest cut by a right angle. */
  private turnCut(at: number): void {
    const [x, y, z] = this.planes.subarray(at, at + 3);
    const [mx, my, mz] = this.middle;
    if (this.spherical) this.setCut(my * z - mz * y, mz * x - mx * z, mx * y - my * x, at);
    else this.setCut(-y, x, y * mx - x * my, at);
  }

  private setCut(x: number, y: number, z: number, at: number): void {
    const { planes } = this;
    const scale = 1 / Math.sqrt(x * x + y * y + (this.spherical ? z * z : 0));
    planes[at + 3] = -(planes[at] = x * scale);
    planes[at + 4] = -(planes[at + 1] = y * scale);
    planes[at + 5] = -(planes[at + 2] = z * scale);
  }
}
