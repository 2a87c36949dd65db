import type { Warn } from "../errors.js";
import { modulo } from "../geometry/angles.js";
import { type Cadence, findCadence } from "./cadence.js";
import type { Calendar } from "./calendar.js";
import {
  addMonths,
  DAY,
  formatDuration,
  formatInstant,
  formatInstants,
  monthOf,
  startOfMonth,
} from "./instants.js";
import type { Intervals } from "./intervals.js";
import { isFalling } from "./order.js";
import { evenRuler, type Ruler, rulerOf } from "./spans.js";

export const TIME_STAMPS = ["start", "middle", "end"] as const;
/** Where a time stamp sits in the interval that its value stands for. */
export type TimeStamp = (typeof TIME_STAMPS)[number];

/** What metadata says of stamps without bounds. */
export interface StampEvidence {
  /** `end` is what GRIB does with totals and extremes. Tools that make daily values of those do not. */
  readonly stamp?: "instant" | "end";
  /** The steps had bounds once, so a month may be stamped at its end. */
  readonly hasLostBounds?: boolean;
}

/** The code of the warning that monthly means may be stamped at their end. */
export const LATE_STAMPS = "late-time-stamps";

interface Inferred extends Intervals {
  /** Set if convention leaves no doubt that this is what the stamps mean. */
  readonly certain?: boolean;
}

/** The unit of the ruler that holds each stamp. */
function holding(stamps: Float64Array, ruler: Ruler): Intervals {
  const indices = stamps.map(ruler.indexAt);
  return { lower: indices.map(ruler.startOf), upper: indices.map((index) => ruler.startOf(index + 1)) };
}

/** Stamps further apart than this many steps have a gap between them. */
const GAP = 1.5;

/** Each interval reaches its neighbours' unless there is a gap, where `shift` gives it its usual length. */
function placed(
  stamps: Float64Array,
  position: TimeStamp,
  shift: (stamp: number, steps: number) => number,
): Intervals {
  const share = { start: 0, middle: 0.5, end: 1 }[position];
  const lower = stamps.map((stamp) => shift(stamp, -share));
  const upper = stamps.map((stamp) => shift(stamp, 1 - share));
  for (let i = 1; i < stamps.length; i++) {
    const step = stamps[i] - stamps[i - 1];
    if (step < GAP * (shift(stamps[i - 1], 1) - stamps[i - 1]))
      lower[i] = upper[i - 1] = stamps[i] - share * step;
  }
  return { lower, upper };
}

/** The edge of a unit that is within a day of a stamp: 31 January as an end means 1 February. */
function nearEdge(stamp: number, ruler: Ruler): number | undefined {
  const index = ruler.indexAt(stamp);
  if (stamp - ruler.startOf(index) < DAY) return index;
  return ruler.startOf(index + 1) - stamp <= DAY ? index + 1 : undefined;
}

/** Runs of `length` units that start or end at the stamps, if all of those are at edges. */
function fromEdges(
  stamps: Float64Array,
  ruler: Ruler,
  length: number,
  position: TimeStamp,
): Intervals | undefined {
  const firsts = stamps.map((stamp) => (nearEdge(stamp, ruler) ?? NaN) - (position === "end" ? length : 0));
  if (firsts.some(Number.isNaN)) return undefined;
  return { lower: firsts.map(ruler.startOf), upper: firsts.map((index) => ruler.startOf(index + length)) };
}

function byMonths(stamps: Float64Array, months: number, calendar: Calendar, position?: TimeStamp): Inferred {
  const ruler = rulerOf("month", { calendar });
  if (position === "start" || position === "end") {
    const shift = (stamp: number, steps: number): number => addMonths(stamp, steps * months, calendar);
    return fromEdges(stamps, ruler, months, position) ?? placed(stamps, position, shift);
  }
  if (months === 1) return { ...holding(stamps, ruler), certain: true };
  if (!position && months === 12) {
    // January, June, July and December lie at the ends and in the middle of a calendar year.
    const certain = [0, 5, 6, 11].includes(modulo(monthOf(stamps[0], calendar), 12));
    return { ...holding(stamps, rulerOf("year", { calendar })), certain };
  }
  const edge = nearEdge(stamps[0], ruler);
  const atEdges =
    !position &&
    edge !== undefined &&
    fromEdges(stamps, ruler, months, ruler.startOf(edge) > stamps[0] ? "end" : "start");
  if (atEdges) return atEdges;
  // An odd number of months has a middle month, and an even number has a middle edge.
  const firsts = stamps.map(
    (stamp) => monthOf(stamp + (months % 2 ? 0 : 10 * DAY), calendar) - (months >> 1),
  );
  const startOf = (month: number): number => startOfMonth(month, calendar);
  return { lower: firsts.map(startOf), upper: firsts.map((month) => startOf(month + months)) };
}

function bySeconds(stamps: Float64Array, seconds: number, position?: TimeStamp): Inferred {
  const shift = (stamp: number, steps: number): number => stamp + steps * seconds;
  if (position) return placed(stamps, position, shift);
  const slot = Math.abs(seconds - DAY) < DAY / 10 ? DAY : seconds;
  const slots = DAY % slot === 0 ? holding(stamps, evenRuler(slot)) : undefined;
  if (slots?.lower.every((start, i) => start !== slots.lower[i - 1])) {
    return { ...slots, certain: slot === DAY && stamps.every((stamp) => stamp % (DAY / 2) === 0) };
  }
  const atNoon = seconds > DAY && stamps.every((stamp) => modulo(stamp, DAY) === DAY / 2);
  return placed(stamps, atNoon ? "middle" : "start", shift);
}

function byCadence(
  stamps: Float64Array,
  cadence: Cadence,
  calendar: Calendar,
  position?: TimeStamp,
): Inferred {
  if (cadence.kind === "months") return byMonths(stamps, cadence.months, calendar, position);
  if (cadence.kind !== "dekads") return bySeconds(stamps, cadence.seconds, position);
  const ruler = rulerOf("dekad", { calendar });
  if (position !== "start" && position !== "end") return { ...holding(stamps, ruler), certain: true };
  return fromEdges(stamps, ruler, 1, position) ?? bySeconds(stamps, 10 * DAY, position);
}

/** Whole years of months that are stamped at their end run from February to January. */
function placeMonths(stamps: Float64Array, calendar: Calendar, warn: Warn): TimeStamp | undefined {
  if (stamps.some((stamp) => stamp !== startOfMonth(monthOf(stamp, calendar), calendar))) return undefined;
  const [first, last] = [stamps[0], stamps.at(-1)!].map((stamp) => modulo(monthOf(stamp, calendar), 12));
  if (first === 0 && last === 11) return undefined;
  const isLate = first === 1 && last === 0;
  const stamp = formatInstant(stamps[0], calendar);
  const message =
    `These monthly means have lost their bounds, and the one at ${stamp} is taken to be of the month that ${isLate ? "ends" : "starts"} then. ` +
    "Say --time-stamp end, as for CESM, or start to settle it.";
  warn({ code: LATE_STAMPS, message });
  return isLate ? "end" : undefined;
}

/**
 * The intervals that two or more stamps in order stand for. Unless `chosen` says otherwise, a stamp
 * stands for the month, day or part of a day that holds it. Gaps stay gaps.
 */
export function inferIntervals(
  given: Float64Array,
  calendar: Calendar,
  chosen: TimeStamp | undefined,
  warn: Warn,
  { stamp: usual, hasLostBounds }: StampEvidence = {},
): Intervals {
  const falling = isFalling(given);
  const { cadence, stamps } = findCadence(falling ? given.toReversed() : given, calendar);
  const seconds = "seconds" in cadence ? cadence.seconds : Infinity;
  const isMonthly = cadence.kind === "months" && cadence.months === 1;
  let position = chosen;
  if (usual === "end" && seconds < DAY) position ??= "end";
  if (hasLostBounds && isMonthly) position ??= placeMonths(stamps, calendar, warn);
  const { lower, upper, certain } = byCadence(stamps, cadence, calendar, position);
  if (cadence.kind === "irregular") {
    warn({
      code: "irregular-times",
      message:
        "The times are unevenly spaced and have no bounds. " +
        `A step is taken to last about ${formatDuration(cadence.seconds)}, or less where its neighbour is nearer.`,
    });
  }
  if (!position && !(usual && seconds <= DAY ? usual === "instant" : certain)) {
    const [stamp, from, to] = formatInstants([stamps[0], lower[0], upper[0]], calendar);
    warn({
      code: "assumed-time-stamp",
      message:
        `The times have no bounds, so the value at ${stamp} is taken to stand for ${from} to ${to}, and so on. ` +
        "Say --time-stamp start, middle or end to settle it; accumulations are mostly stamped at their end.",
    });
  }
  return falling ? { lower: lower.reverse(), upper: upper.reverse() } : { lower, upper };
}
