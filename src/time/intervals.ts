import { least, most } from "../arrays.js";
import { PolyregridError } from "../errors.js";
import type { Intervals } from "../grids/axes/axis-bounds.js";
import { addSpan, type Clock, firstIndex, indexFrom, rulerOf, type Span, spellSpan } from "./spans.js";

/** Periods and rolling windows over a stretch of time, all in the time of one zone. */

export type { Intervals };

/** From the period that holds `start`: up to the one that holds the instant before `end`, or `count` of them. */
export type Stretch = { readonly start: number } & (
  { readonly kind: "until"; readonly end: number } | { readonly kind: "counted"; readonly count: number }
);

/** Over five centuries of hours. */
const MAX_PERIODS = 5_000_000;

export function periodIntervals(span: Span, stretch: Stretch, clock: Clock): Intervals {
  const ruler = rulerOf(span.unit, clock);
  const first = firstIndex(span, ruler, stretch.start);
  const count =
    stretch.kind === "counted"
      ? stretch.count
      : Math.ceil((indexFrom(stretch.end, ruler) - first) / span.count);
  if (count > MAX_PERIODS) {
    throw new PolyregridError(
      "too-large",
      `That makes ${count} periods of a ${spellSpan(span)}, and the limit is ${MAX_PERIODS}. Use longer ones.`,
    );
  }
  const edges = Float64Array.from({ length: count + 1 }, (_, i) => ruler.startOf(first + i * span.count));
  return { lower: edges.slice(0, -1), upper: edges.slice(1) };
}

/** Windows that start a `step` apart. Given an end, only those that fit before it, to a whole unit. */
export function windowIntervals(length: Span, step: Span, stretch: Stretch, clock: Clock): Intervals {
  const { lower } = periodIntervals(step, stretch, clock);
  const upper = lower.map((start) => addSpan(start, length, clock));
  if (stretch.kind === "counted") return { lower, upper };
  const ruler = rulerOf(length.unit, clock);
  const end = ruler.startOf(indexFrom(stretch.end, ruler));
  const count = upper.findLastIndex((instant) => instant <= end) + 1;
  if (count > 0) return { lower: lower.slice(0, count), upper: upper.slice(0, count) };
  throw new PolyregridError(
    "bad-time",
    `No window of ${spellSpan(length)} fits between the start and the end. Use a shorter one.`,
  );
}

export function shiftIntervals({ lower, upper }: Intervals, seconds: number): Intervals {
  return {
    lower: lower.map((instant) => instant + seconds),
    upper: upper.map((instant) => instant + seconds),
  };
}

/** The first and last instants of intervals in any order. */
export function extentOf({ lower, upper }: Intervals): { start: number; end: number } {
  return { start: least(lower), end: most(upper) };
}
