/** Finds a percentile by narrowing the span of values that holds it, over several readings of a row. */
import { ROUNDING } from "../missing.js";
import { quantile, type Tallied } from "../summaries.js";
import type { Focus } from "./bins.js";

export interface RankSearch {
  /** The share of the row's overlap that lies below the value, and all of that overlap. */
  readonly share: number;
  readonly total: number;
  /** The span's least and most value, and the first one above it, if there is one. */
  readonly low: number;
  readonly high: number;
  readonly next?: number;
  /** The overlap below the span, and within it. */
  readonly below: number;
  readonly within: number;
}

export const searchFor = (share: number, total: number): RankSearch => ({
  share,
  total,
  low: -Infinity,
  high: Infinity,
  below: 0,
  within: total,
});

/** The percentile, or else a narrower search. The tally holds at least the search's span, in bins if `isBinned`. */
export function narrowed(search: RankSearch, tally: Tallied, isBinned: boolean): RankSearch | number {
  const { values, overlaps } = tally;
  const { share, total } = search;
  let [first, end] = [0, tally.count];
  while (first < end && values[first] < search.low) first++;
  while (end > first && values[end - 1] > search.high) end--;
  if (share === 0 || share === 1) return values[share === 0 ? first : end - 1];
  const afterBin = (k: number): number => (isBinned && k + 1 < end && overlaps[k + 1] === 0 ? k + 2 : k + 1);
  let [k, below] = [first, search.below];
  for (; afterBin(k) < end && below + overlaps[k] < (share - ROUNDING) * total; k = afterBin(k))
    below += overlaps[k];
  const [low, high] = [values[k], values[afterBin(k) - 1]];
  const next = afterBin(k) < end ? values[afterBin(k)] : search.next;
  if (low < high) return { share, total, low, high, next, below, within: overlaps[k] };
  if (next === undefined) return low;
  const upTo = below + overlaps[k];
  return quantile(
    { values: Float64Array.of(low, next), overlaps: Float64Array.of(upTo, total - upTo), count: 2, total },
    share,
  );
}

/** What to keep of the next reading for a row's searches, where values up to the overlap `room` can be held. */
export function focusOf(searches: readonly RankSearch[], room: number): Focus {
  // The spans are bins of one histogram, so they are the same or apart.
  const distinct = [...new Map(searches.map((search) => [search.low, search])).values()];
  const spans = distinct.sort((a, b) => a.low - b.low).flatMap(({ low, high }) => [low, high]);
  const fits = distinct.reduce((sum, { within }) => sum + within, 0) <= room;
  const hasNoScale = distinct.some(({ low, high }) => high - low === Infinity);
  return { kind: fits || hasNoScale ? "values" : "bins", spans };
}
