/** Sorts periods by their place in the year, for a climatology. */
import { groupBy } from "../arrays.js";
import { PolyregridError } from "../errors.js";
import type { Calendar } from "./calendar.js";
import { DAY, monthOf, startOfMonth, yearOf } from "./instants.js";
import type { Intervals } from "./intervals.js";
import type { Schedule } from "./schedule.js";
import { recursYearly } from "./spans.js";

/** The periods of all years that have one place in the year. */
export interface Recurrence {
  readonly periods: readonly number[];
  /** The middle of that place in a year that has all the places. */
  readonly stamp: number;
}

export function requireYearly({ period }: Schedule): void {
  if (period && recursYearly(period)) return;
  const remedy = "Give --period hour, day, week, dekad, month, season, quarter or year";
  throw new PolyregridError(
    "bad-option",
    `--climatology needs periods that come round every year. ${remedy}.`,
  );
}

/** Leap years and years of 53 weeks come sooner than this. */
const SEARCHED_YEARS = 12;

/** In the order of the year. A period belongs to the year of its middle, so DJF is first, and weeks are ISO's. */
export function joinYears(
  periods: Intervals,
  used: readonly number[],
  schedule: Schedule,
  calendar: Calendar,
): Recurrence[] {
  const { utcOffset, usesWeeks } = schedule;
  const middleOf = ({ lower, upper }: Intervals, i: number): number => (lower[i] + upper[i]) / 2;
  const localYear = (instant: number): number => yearOf(instant + utcOffset, calendar);
  const newYear = (year: number): number => startOfMonth(12 * year, calendar) - utcOffset;
  const placeOf = (intervals: Intervals, i: number): number => {
    const middle = middleOf(intervals, i);
    if (usesWeeks) return Math.floor((middle - newYear(localYear(middle))) / (7 * DAY));
    const start = intervals.lower[i] + utcOffset;
    const month = monthOf(start, calendar);
    return 31 * DAY * (month - 12 * localYear(middle)) + start - startOfMonth(month, calendar);
  };
  const byPlace = [...groupBy(used, (i) => placeOf(periods, i))].sort(([a], [b]) => a - b);
  const first = localYear(middleOf(periods, used[0]));
  for (let year = first; year < first + SEARCHED_YEARS; year++) {
    const all = schedule.intervals({ kind: "until", start: newYear(year), end: newYear(year + 1) }, calendar);
    const own = [...all.lower.keys()].filter((i) => localYear(middleOf(all, i)) === year);
    const stamps = new Map(own.map((i) => [placeOf(all, i), middleOf(all, i)]));
    if (byPlace.every(([place]) => stamps.has(place)))
      return byPlace.map(([place, joined]) => ({ periods: joined, stamp: stamps.get(place)! }));
  }
  throw new PolyregridError("bad-time", `No year of the ${calendar} calendar has all these periods.`);
}
