import { PolyregridError } from "../errors.js";
import type { Calendar } from "./calendar.js";
import { addMonths, monthOf } from "./instants.js";
import { extentOf, type Intervals } from "./intervals.js";
import { firstOverlap } from "./steps.js";

/**
 * The bounds of a climatology run from a step's start in the first year to its end in the last.
 * Folding leaves the first year's intervals, and the number of years that follow.
 */
export function foldClimatology(stated: Intervals, calendar: Calendar): Intervals & { laterYears: number } {
  const years = stated.upper.map((end, i) => {
    const apart = Math.floor((monthOf(end, calendar) - monthOf(stated.lower[i], calendar)) / 12);
    return addMonths(end, -12 * apart, calendar) > stated.lower[i] ? apart : Math.max(apart - 1, 0);
  });
  const folded = {
    lower: stated.lower,
    upper: stated.upper.map((end, i) => addMonths(end, -12 * years[i], calendar)),
  };
  if (firstOverlap(folded) < 0) return { ...folded, laterYears: years.reduce((a, b) => Math.min(a, b)) };
  throw new PolyregridError(
    "bad-time",
    "This climatology is not one of the parts of a year, which is the only kind that can be resampled.",
  );
}

/** The length of the year, if intervals reach round exactly one or nearly so. */
export function yearAround(intervals: Intervals, calendar: Calendar): number | undefined {
  const { start, end } = extentOf(intervals);
  const closes = end > addMonths(start, 11, calendar) && end <= addMonths(start, 12, calendar);
  return closes ? addMonths(start, 12, calendar) - start : undefined;
}
