/** One step of building a k-d tree. */

/**
 * Reorders a range of items, which are the numbers of points, so that `middle` parts them along the axis on which
 * they spread most. Returns that axis.
 */
export function splitPoints(
  items: Int32Array,
  points: Float64Array,
  first: number,
  middle: number,
  last: number,
): number {
  const axis = widestAxis(items, points, first, last);
  partition(items, points, first, middle, last, axis);
  return axis;
}

/** Hoare, "Algorithm 65: Find", Communications of the ACM 4 (1961). */
function partition(
  items: Int32Array,
  points: Float64Array,
  low: number,
  middle: number,
  high: number,
  axis: number,
): void {
  while (low < high) {
    const pivot = points[3 * pivotFor(items, points, low, middle, high, axis) + axis];
    let i = low;
    let j = high;
    while (i <= j) {
      while (points[3 * items[i] + axis] < pivot) i++;
      while (points[3 * items[j] + axis] > pivot) j--;
      if (i > j) break;
      const item = items[i];
      items[i++] = items[j];
      items[j--] = item;
    }
    if (j < middle) low = i;
    if (i > middle) high = j;
  }
}

const sample = new Int32Array(63);

/** An item that likely belongs near `middle`, and a little towards the range's centre, so that little is left to do. */
function pivotFor(
  items: Int32Array,
  points: Float64Array,
  low: number,
  middle: number,
  high: number,
  axis: number,
): number {
  const length = high - low + 1;
  if (length < 48) return items[middle];
  const count = length < 256 ? 7 : length < 4096 ? 15 : sample.length;
  const step = (length / count) | 0;
  for (let k = 0; k < count; k++) {
    const item = items[low + (step >> 1) + k * step];
    let rank = k;
    for (; rank > 0 && points[3 * sample[rank - 1] + axis] > points[3 * item + axis]; rank--)
      sample[rank] = sample[rank - 1];
    sample[rank] = item;
  }
  return sample[(1 + ((count - 2) * (middle - low)) / length) | 0];
}

/** Judged by a few of the range's points. */
function widestAxis(items: Int32Array, points: Float64Array, first: number, last: number): number {
  let widest = 0;
  let width = 0;
  for (let axis = 0; axis < 3; axis++) {
    let low = Infinity;
    let high = -Infinity;
    for (let k = first; k <= last; k += 1 + ((last - first) >> 3)) {
      low = Math.min(low, points[3 * items[k] + axis]);
      high = Math.max(high, points[3 * items[k] + axis]);
    }
    if (high - low > width) widest = axis;
    width = Math.max(width, high - low);
  }
  return widest;
}
