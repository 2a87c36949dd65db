import { withRoom } from "../arrays.js";

/** Receives the pixels of one row from `from` up to `to`. */
export type VisitRun = (row: number, from: number, to: number) => void;

/** Rings in pixel coordinates. One shape is cleared and used again for each cell. */
export class Shape {
  left = Infinity;
  right = -Infinity;
  top = Infinity;
  bottom = -Infinity;
  /** x and y of each edge's two ends. */
  private edges = new Float64Array(256);
  private length = 0;
  private ringStart = 0;
  private crossings: number[][] = [];

  clear(): void {
    this.length = this.ringStart = 0;
    this.left = this.top = Infinity;
    this.right = this.bottom = -Infinity;
  }

  add(x: number, y: number): void {
    const edges = (this.edges = withRoom(this.edges, this.length + 4));
    const at = this.length;
    if (at > this.ringStart) {
      edges[at - 2] = x;
      edges[at - 1] = y;
    }
    edges[at] = x;
    edges[at + 1] = y;
    edges[at + 2] = edges[this.ringStart];
    edges[at + 3] = edges[this.ringStart + 1];
    this.length += 4;
    this.left = Math.min(this.left, x);
    this.right = Math.max(this.right, x);
    this.top = Math.min(this.top, y);
    this.bottom = Math.max(this.bottom, y);
  }

  endRing(): void {
    this.ringStart = this.length;
  }

  /**
   * Finds the pixels of a canvas whose centres the rings wind round, after a shift to the right.
   * Shapes that share an edge share no pixel and leave none between them.
   */
  fill(width: number, height: number, shift: number, visitRun: VisitRun): void {
    const firstRow = pixelAfter(this.top, height);
    const rowCount = pixelAfter(this.bottom, height) - firstRow;
    if (!(rowCount > 0) || pixelAfter(this.left + shift, width) === pixelAfter(this.right + shift, width))
      return;
    const { edges, crossings } = this;
    while (crossings.length < rowCount) crossings.push([]);
    for (let at = 0; at < this.length; at += 4) {
      const downward = edges[at + 1] < edges[at + 3];
      const upper = downward ? at : at + 2;
      const lower = downward ? at + 2 : at;
      const slope = (edges[lower] - edges[upper]) / (edges[lower + 1] - edges[upper + 1]);
      const end = pixelAfter(edges[lower + 1], height);
      for (let row = pixelAfter(edges[upper + 1], height); row < end; row++) {
        const x = edges[upper] + shift + slope * (row + 0.5 - edges[upper + 1]);
        // The lowest bit holds the edge's direction.
        crossings[row - firstRow].push(2 * pixelAfter(x, width) + Number(downward));
      }
    }
    for (let k = 0; k < rowCount; k++) {
      const row = crossings[k].sort(rising);
      for (let i = 0, winding = 0; i < row.length - 1; i++) {
        winding += row[i] & 1 ? 1 : -1;
        if (winding !== 0) visitRun(firstRow + k, row[i] >> 1, row[i + 1] >> 1);
      }
      row.length = 0;
    }
  }
}

const rising = (a: number, b: number): number => a - b;

/** The first pixel whose centre is not before a position, from 0 to `count`. */
const pixelAfter = (position: number, count: number): number =>
  Math.max(0, Math.min(count, Math.ceil(position - 0.5)));
