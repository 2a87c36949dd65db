import type { Numbers } from "../arrays.js";
import { splitPoints } from "./split-points.js";

/** A k-d tree of points, three numbers each. The middle item of each range splits it along one axis. */
export class PointTree {
  private readonly points: Float64Array;
  private readonly items: Int32Array;
  private readonly axes: Uint8Array;

  /** Points that are NaN are left out. */
  constructor(points: Float64Array) {
    this.points = points;
    const all = new Int32Array(points.length / 3).map((_, item) => item);
    this.items = all.filter((item) => !Number.isNaN(points[3 * item] + points[3 * item + 1]));
    this.axes = new Uint8Array(this.items.length);
    this.split(0, this.items.length - 1);
  }

  /** The numbers of the `count` accepted points that are nearest to a point, nearest first. */
  nearest(point: Numbers, count: number, accepts: (item: number) => boolean): number[] {
    const { points, items, axes } = this;
    const found: number[] = [];
    const distances: number[] = [];
    const visit = (first: number, last: number): void => {
      if (first > last) return;
      const middle = (first + last) >> 1;
      const item = items[middle];
      const distance =
        (point[0] - points[3 * item]) ** 2 +
        (point[1] - points[3 * item + 1]) ** 2 +
        (point[2] - points[3 * item + 2]) ** 2;
      if (distance < (distances[count - 1] ?? Infinity) && accepts(item)) {
        let rank = Math.min(found.length, count - 1);
        for (; rank > 0 && distances[rank - 1] > distance; rank--) {
          found[rank] = found[rank - 1];
          distances[rank] = distances[rank - 1];
        }
        found[rank] = item;
        distances[rank] = distance;
      }
      const beyond = point[axes[middle]] - points[3 * item + axes[middle]];
      visit(beyond < 0 ? first : middle + 1, beyond < 0 ? middle - 1 : last);
      if (beyond * beyond < (distances[count - 1] ?? Infinity))
        visit(beyond < 0 ? middle + 1 : first, beyond < 0 ? last : middle - 1);
    };
    visit(0, items.length - 1);
    return found;
  }

  private split(first: number, last: number): void {
    if (first >= last) return;
    const middle = (first + last) >> 1;
    this.axes[middle] = splitPoints(this.items, this.points, first, middle, last);
    this.split(first, middle - 1);
    this.split(middle + 1, last);
  }
}
