import Flatbush from "flatbush";
import { withRoom } from "../../../arrays.js";
import { Sorter } from "../../../geometry/sorter.js";
import type { Cutters } from "./cutters.js";

type Found = (cutter: number, west: number, south: number, east: number, north: number) => boolean;

/** Finds the cutters whose boxes meet a box, on any lap of a periodic x. */
export class CutterSearch {
  count = 0;
  /** Each find's cutter, and the whole turns by which it is moved to meet the box. */
  cutters: Int32Array = new Int32Array(256);
  shifts: Float64Array = new Float64Array(256);
  /** Each find's box, after it is moved. */
  boxes: Float64Array = new Float64Array(1024);
  /** The finds that {@link narrow} has kept, their cutters, and their order by cutter. */
  private kept: Int32Array = new Int32Array(256);
  private keptCutters: Int32Array = new Int32Array(256);
  private order: Int32Array = new Int32Array(0);
  /** The turns of the lap that is being searched. */
  private shift = 0;
  private readonly tree?: Flatbush;
  private readonly periodic: boolean;
  private readonly sorter = new Sorter();

  constructor({ tree }: Cutters, periodic: boolean) {
    this.tree = tree && Flatbush.from(tree);
    this.periodic = periodic;
  }

  find(west: number, south: number, east: number, north: number): void {
    this.count = 0;
    const { tree } = this;
    if (tree) {
      const last = this.periodic ? Math.floor((east - tree.minX) / 360) : 0;
      for (let lap = this.periodic ? Math.ceil((west - tree.maxX) / 360) : 0; lap <= last; lap++) {
        this.shift = 360 * lap;
        tree.search(west - this.shift, south, east - this.shift, north, this.collect);
      }
    }
  }

  /** Keeps the finds whose boxes overlap the one at an offset, and counts them. */
  narrow(others: Float64Array, at: number): number {
    const { boxes, cutters } = this;
    const kept = (this.kept = withRoom(this.kept, this.count));
    const keptCutters = (this.keptCutters = withRoom(this.keptCutters, this.count));
    const west = others[at];
    const south = others[at + 1];
    const east = others[at + 2];
    const north = others[at + 3];
    let count = 0;
    // Without branches, which could not be predicted.
    for (let find = 0, box = 0, end = this.count; find < end; find++, box += 4) {
      kept[count] = find;
      count +=
        +(boxes[box] < east) &
        +(boxes[box + 1] < north) &
        +(boxes[box + 2] > west) &
        +(boxes[box + 3] > south);
    }
    for (let k = 0; k < count; k++) keptCutters[k] = cutters[kept[k]];
    this.order = this.sorter.sort(keptCutters, 0, count);
    return count;
  }

  /** The kept finds come by rising cutter, so that no result depends on how boxes were grouped. */
  keptFind(rank: number): number {
    return this.kept[this.order[rank]];
  }

  /** Declining every find keeps flatbush from growing a list of its own. */
  private readonly collect: Found = (cutter, west, south, east, north) => {
    if (this.count === this.cutters.length) {
      this.cutters = withRoom(this.cutters, this.count + 1);
      this.shifts = withRoom(this.shifts, this.count + 1);
      this.boxes = withRoom(this.boxes, 4 * this.cutters.length);
    }
    this.boxes[4 * this.count] = west + this.shift;
    this.boxes[4 * this.count + 1] = south;
    this.boxes[4 * this.count + 2] = east + this.shift;
    this.boxes[4 * this.count + 3] = north;
    this.cutters[this.count] = cutter;
    this.shifts[this.count++] = this.shift;
    return false;
  };
}
