import { withRoom } from "../arrays.js";

/** Runs up to this length are sorted by insertion before they are merged. */
const RUN = 24;

/** A stable sort that gives the order of the keys, and reuses its memory from call to call. */
export class Sorter {
  private order: Int32Array = new Int32Array(64);
  private spare: Int32Array = new Int32Array(64);

  /** The indices of the `count` keys from `first` on, by rising key. Valid until the next call. */
  sort(keys: Float64Array | Int32Array, first: number, count: number): Int32Array {
    let order = (this.order = withRoom(this.order, count));
    for (let i = 0, runStart = 0; i < count; i++) {
      if (i - runStart === RUN) runStart = i;
      const key = keys[first + i];
      let at = i;
      for (; at > runStart && keys[order[at - 1]] > key; at--) order[at] = order[at - 1];
      order[at] = first + i;
    }
    if (count <= RUN) return order;
    let spare = (this.spare = withRoom(this.spare, count));
    for (let width = RUN; width < count; width *= 2) {
      mergeRuns(keys, order, spare, width, count);
      const merged = spare;
      spare = order;
      order = merged;
    }
    return order;
  }
}

function mergeRuns(
  keys: Float64Array | Int32Array,
  from: Int32Array,
  to: Int32Array,
  width: number,
  count: number,
): void {
  for (let start = 0; start < count; start += 2 * width) {
    const middle = Math.min(start + width, count);
    const end = Math.min(middle + width, count);
    for (let at = start, a = start, b = middle; at < end; at++) {
      to[at] = b === end || (a < middle && keys[from[a]] <= keys[from[b]]) ? from[a++] : from[b++];
    }
  }
}
