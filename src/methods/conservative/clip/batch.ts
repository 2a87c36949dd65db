import { withRoom } from "../../../arrays.js";
import { putRecord, startOf } from "./records.js";

/** Neighbours share a search while their joint box is at most this many times the sum of their own. */
const MAX_SPREAD = 2.5;
const MAX_GROUP = 16;

/** Pieces waiting to be clipped. Holding several lets neighbours share one search of the tree. */
export class Batch {
  count = 0;
  points: Float64Array = new Float64Array(4096);
  /** See records.ts. A piece's numbers are its points. */
  records: Int32Array = new Int32Array(1024);
  boxes: Float64Array = new Float64Array(1024);
  /** The box of the group that {@link endOfGroup} last found. */
  readonly groupBox = new Float64Array(4);

  readonly add = (
    cell: number,
    points: Float64Array,
    length: number,
    side: number,
    box: Float64Array,
  ): void => {
    const piece = this.count++;
    const start = startOf(this.records, piece);
    this.records = putRecord(this.records, piece, cell, side, start + 3 * length);
    const all = (this.points = withRoom(this.points, start + 3 * length));
    const boxes = (this.boxes = withRoom(this.boxes, 4 * piece + 4));
    for (let i = 0; i < 3 * length; i++) all[start + i] = points[i];
    for (let k = 0; k < 4; k++) boxes[4 * piece + k] = box[k];
  };

  /** The end of the run of pieces from `first` on that lie together. */
  endOfGroup(first: number): number {
    const { boxes, groupBox } = this;
    for (let k = 0; k < 4; k++) groupBox[k] = boxes[4 * first + k];
    let total = (groupBox[2] - groupBox[0]) * (groupBox[3] - groupBox[1]);
    let end = first + 1;
    for (let at = 4 * end; end < this.count && end - first < MAX_GROUP; end++, at += 4) {
      const west = Math.min(groupBox[0], boxes[at]);
      const south = Math.min(groupBox[1], boxes[at + 1]);
      const east = Math.max(groupBox[2], boxes[at + 2]);
      const north = Math.max(groupBox[3], boxes[at + 3]);
      total += (boxes[at + 2] - boxes[at]) * (boxes[at + 3] - boxes[at + 1]);
      if ((east - west) * (north - south) > MAX_SPREAD * total) break;
      groupBox[0] = west;
      groupBox[1] = south;
      groupBox[2] = east;
      groupBox[3] = north;
    }
    return end;
  }
}
