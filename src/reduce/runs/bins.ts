/** Stands in for values that are too many to hold by a histogram, from which their ranks can be searched for. */
import { withRoom } from "../../arrays.js";
import type { Sample, Tallied } from "../summaries.js";

/** Which of a row's values a reading keeps, and how. */
export type Focus =
  /** All, where they come in one part, which hands on only the percentile of each statistic, in place of a tally. */
  | { readonly kind: "ranks" }
  /** All, in bins that share the sign, the exponent and the first `bits` bits of a float32. */
  | { readonly kind: "octaves"; readonly bits: number }
  /** Those within some spans, in even bins or one by one. `spans` has the least and the most of each, rising. */
  | { readonly kind: "bins"; readonly spans: readonly number[] }
  | { readonly kind: "values"; readonly spans: readonly number[] };

type Binning = Extract<Focus, { kind: "octaves" | "bins" }>;

export const isBinned = (focus?: Focus): focus is Binning =>
  focus?.kind === "octaves" || focus?.kind === "bins";

/** The bits of a float32 that follow its sign and exponent, and the most of them that tell bins apart. */
const FRACTION_BITS = 23;
export const MOST_BITS = 11;
const BINS = 2 ** (32 - FRACTION_BITS + MOST_BITS);
const BINS_PER_SPAN = 2 ** 12;

/** A bin's overlap, and its least and its most value. */
const BIN = 3;

/**
 * A histogram is a tally too. A bin is its least value with all its overlap, and then, if it has another, its most
 * with none. So histograms are joined by merging them and binning that again.
 */
export class Binner implements Tallied {
  values: Float64Array = new Float64Array(64);
  overlaps: Float64Array = new Float64Array(64);
  count = 0;
  total = 0;
  private readonly bins = new Float64Array(BIN * BINS);
  private readonly isUsed = new Uint8Array(BINS);
  private readonly used = new Int32Array(BINS);
  private readonly single = new Float32Array(1);
  private readonly word = new Int32Array(this.single.buffer);

  /** The result holds until the next call. */
  of({ values, overlaps, count }: Sample, focus: Binning): this {
    const { bins, isUsed, used, single, word } = this;
    const spans = focus.kind === "octaves" ? undefined : focus.spans;
    const shift = focus.kind === "octaves" ? FRACTION_BITS - focus.bits : 0;
    const perSpan = spans ? Math.min(BINS_PER_SPAN, Math.floor(BINS / (spans.length / 2))) : 0;
    let usedCount = 0;
    for (let k = 0; k < count; k++) {
      const value = values[k];
      let bin: number;
      if (spans) {
        const at = spanOf(value, spans);
        if (at < 0) continue;
        bin =
          (at >> 1) * perSpan + ((((value - spans[at]) / (spans[at + 1] - spans[at])) * (perSpan - 1)) | 0);
      } else {
        // Adding 0 makes -0 equal to it. The flipped bits rise with the value.
        single[0] = value + 0;
        bin = (word[0] ^ ((word[0] >> 31) | (1 << 31))) >>> shift;
      }
      const at = BIN * bin;
      if (isUsed[bin] === 0) {
        isUsed[bin] = 1;
        used[usedCount++] = bin;
        bins[at] = 0;
        bins[at + 1] = bins[at + 2] = value;
      }
      bins[at] += overlaps[k];
      if (value < bins[at + 1]) bins[at + 1] = value;
      if (value > bins[at + 2]) bins[at + 2] = value;
    }
    return this.takeBins(used.subarray(0, usedCount).sort());
  }

  private takeBins(rising: Int32Array): this {
    const { bins } = this;
    const values = (this.values = withRoom(this.values, 2 * rising.length));
    const overlaps = (this.overlaps = withRoom(this.overlaps, 2 * rising.length));
    this.count = this.total = 0;
    for (const bin of rising) {
      this.isUsed[bin] = 0;
      values[this.count] = bins[BIN * bin + 1];
      this.total += overlaps[this.count++] = bins[BIN * bin];
      if (bins[BIN * bin + 2] === bins[BIN * bin + 1]) continue;
      values[this.count] = bins[BIN * bin + 2];
      overlaps[this.count++] = 0;
    }
    return this;
  }
}

/** Drops, in place, the values that lie in no span. */
export function keepWithin({ values, overlaps, count }: Sample, spans: readonly number[]): Sample {
  let kept = 0;
  for (let k = 0; k < count; k++) {
    if (spanOf(values[k], spans) < 0) continue;
    values[kept] = values[k];
    overlaps[kept++] = overlaps[k];
  }
  return { values: values.subarray(0, kept), overlaps: overlaps.subarray(0, kept), count: kept };
}

/** Where the span that holds a value starts in the list, or -1. */
function spanOf(value: number, spans: readonly number[]): number {
  for (let at = 0; at < spans.length && value >= spans[at]; at += 2) if (value <= spans[at + 1]) return at;
  return -1;
}
