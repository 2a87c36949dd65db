/** The distinct values of a part of a row, and the joining of such tallies. */
import { withRoom } from "../../arrays.js";
import { PLACE, type RunRows, SLIVER } from "../../sparse/runs.js";
import { quantile, type Sample, type Tallied, Tally } from "../summaries.js";
import { Binner, type Focus, keepWithin } from "./bins.js";
import { CELLS, MAX, MIN, MISSING, MOMENTS, type Pixels, SOLID, TOTAL, VALID } from "./moments.js";

/** Integers within this range are counted, unless there are so few that sorting them is quicker. */
const COUNTED_RANGE = 2 ** 16;
const RANGE_PER_PIXEL = 16;
const MANY_RUNS = 64;

/** The tallies of many rows, end to end. */
export class TallyList {
  values: Float64Array = new Float64Array(1024);
  overlaps: Float64Array = new Float64Array(1024);
  count = 0;
  private readonly counts = new Float64Array(COUNTED_RANGE);
  private readonly unwanted = new Float64Array(MOMENTS);
  private readonly tally = new Tally();
  private binner?: Binner;

  /** Adds what a focus keeps of a sample, which it may change. With `ranks`, that is the percentile of each share. */
  addFocused(sample: Sample, focus: Focus, shares: readonly number[]): void {
    if (focus.kind === "values") return this.append(this.sorted(keepWithin(sample, focus.spans)));
    if (focus.kind !== "ranks") return this.append((this.binner ??= new Binner()).of(sample, focus));
    const tally = this.sorted(sample);
    this.reserve(shares.length);
    for (const share of shares) this.values[this.count++] = quantile(tally, share);
  }

  /** Adds the tally of the k-th row, which has valid values and these moments. */
  add(pixels: Pixels, runs: RunRows, k: number, moments: Float64Array, sample: () => Sample): void {
    const range = moments[MAX] - moments[MIN] + 1;
    const areIntegers = !(pixels.values instanceof Float32Array || pixels.values instanceof Float64Array);
    if (areIntegers && range <= Math.min(COUNTED_RANGE, RANGE_PER_PIXEL * moments[CELLS]))
      this.addCounted(pixels, runs, k, moments[MIN], this.unwanted.fill(0));
    else this.append(this.sorted(sample()));
  }

  /**
   * Short integers can be counted before their extremes are known. That gives the areas which the rule for missing
   * values needs too, and no other moment. False for other values, and for a row too small to repay it.
   */
  addAlone(pixels: Pixels, runs: RunRows, k: number, moments: Float64Array): boolean {
    const { values } = pixels;
    if (values.BYTES_PER_ELEMENT > 2 || runs.starts[k + 1] - runs.starts[k] < MANY_RUNS) return false;
    const isSigned = values instanceof Int8Array || values instanceof Int16Array;
    this.addCounted(pixels, runs, k, isSigned ? -COUNTED_RANGE / 2 : 0, moments);
    return true;
  }

  /** No valid value is below `least`. */
  private addCounted(pixels: Pixels, runs: RunRows, k: number, least: number, areasOut: Float64Array): void {
    const { values, offset, width, missing, areas } = pixels;
    const { places, shares } = runs;
    const { counts } = this;
    const zero = least | 0;
    // Bytes are mostly classes, whose stretches are measured faster whole than pixel by pixel.
    const byStretch = values.BYTES_PER_ELEMENT === 1 && areas.sumsWidths;
    const bytes = new DataView(values.buffer, values.byteOffset, values.byteLength);
    let first = COUNTED_RANGE;
    let last = -1;
    let lost = 0;
    for (let run = runs.starts[k], end = runs.starts[k + 1]; run < end; run++) {
      const row = places[PLACE * run];
      const from = places[PLACE * run + 1];
      const to = from + places[PLACE * run + 2];
      const widths = byStretch ? undefined : areas.widthsIn(row, from, to);
      const height = shares[run] * areas.heights[row];
      const base = (offset + row * width) | 0;
      if (to - from === SLIVER) {
        const area = height * areas.widthsIn(row, from, from + 1)[from];
        areasOut[values[base + from] === missing ? TOTAL : VALID] += area;
      }
      for (let column = from; column < to;) {
        const value = values[base + column];
        const start = column++;
        let length: number;
        // Classes come in long stretches, and adding to one bin again and again is slow.
        if (widths) {
          length = widths[start];
          while (column < to && values[base + column] === value) length += widths[column++];
        } else {
          column = endOfStretch(bytes, base + start, base + to) - base;
          length = areas.widthOf(row, start, column);
        }
        if (value === missing) {
          lost += height * length;
          continue;
        }
        const bin = (value - zero) | 0;
        counts[bin] += height * length;
        if (bin < first) first = bin;
        if (bin > last) last = bin;
      }
    }
    areasOut[SOLID] = this.takeCounts(least, first, last);
    areasOut[MISSING] = lost;
    areasOut[VALID] += areasOut[SOLID];
    areasOut[TOTAL] += areasOut[VALID] + lost;
  }

  /** Empties some bins into the list, and returns their total. */
  private takeCounts(least: number, first: number, last: number): number {
    const { counts } = this;
    this.reserve(last - first + 1);
    let total = 0;
    for (let bin = first; bin <= last; bin++) {
      if (counts[bin] === 0) continue;
      this.values[this.count] = least + bin;
      total += this.overlaps[this.count++] = counts[bin];
      counts[bin] = 0;
    }
    return total;
  }

  private sorted(sample: Sample): Tallied {
    this.tally.count = -1;
    return this.tally.of(sample);
  }

  private append({ values, overlaps, count }: Sample): void {
    this.reserve(count);
    this.values.set(values.subarray(0, count), this.count);
    this.overlaps.set(overlaps.subarray(0, count), this.count);
    this.count += count;
  }

  private reserve(added: number): void {
    this.values = withRoom(this.values, this.count + added);
    this.overlaps = withRoom(this.overlaps, this.count + added);
  }
}

/** Where the first byte lies that differs from the one at `start`, or else `end`. It looks at four at a time. */
function endOfStretch(bytes: DataView, start: number, end: number): number {
  const byte = bytes.getUint8(start);
  const four = Math.imul(byte, 0x01010101);
  let at = start + 1;
  for (; at + 4 <= end; at += 4) {
    const difference = bytes.getInt32(at) ^ four;
    if (difference !== 0) return at + (Math.clz32(difference) >> 3);
  }
  while (at < end && bytes.getUint8(at) === byte) at++;
  return at;
}

/**
 * Puts a tally on a stack of those of one row. Like sizes are merged, so each value is moved only a few times,
 * and a row of few classes holds each once.
 */
export function stackTally(stack: Tallied[], tally: Tallied): void {
  while (stack.length > 0 && stack[stack.length - 1].count <= 2 * tally.count)
    tally = merged(stack.pop()!, tally);
  stack.push(tally);
}

/** The tally of all on a stack, of which there is at least one. */
export const wholeTally = (stack: readonly Tallied[]): Tallied =>
  stack.reduceRight((later, earlier) => merged(earlier, later));

function merged(a: Tallied, b: Tallied): Tallied {
  const values = new Float64Array(a.count + b.count);
  const overlaps = new Float64Array(values.length);
  let count = 0;
  for (let i = 0, j = 0; i < a.count || j < b.count; count++) {
    const value = j === b.count || (i < a.count && a.values[i] <= b.values[j]) ? a.values[i] : b.values[j];
    values[count] = value;
    if (i < a.count && a.values[i] === value) overlaps[count] += a.overlaps[i++];
    if (j < b.count && b.values[j] === value) overlaps[count] += b.overlaps[j++];
  }
  return { values, overlaps, count, total: a.total + b.total };
}
