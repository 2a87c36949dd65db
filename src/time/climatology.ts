import { PolyregridError } from "../errors.js";
import type { Calendar } from "./calendar.js";
import { addMonths, DAY, monthOf, startOfMonth, yearOf } from "./instants.js";
import { extentOf, type Intervals } from "./intervals.js";
import { firstOverlap } from "./steps.js";

/** The intervals of one year, and the number of years that follow it. */
interface Folded extends Intervals {
  readonly laterYears: number;
}

/** The whole years that fit between two instants, short of the second. */
function yearsBefore(from: number, to: number, calendar: Calendar): number {
  const apart = Math.floor((monthOf(to, calendar) - monthOf(from, calendar)) / 12);
  return addMonths(to, -12 * apart, calendar) > from ? apart : apart - 1;
}

/**
 * The bounds of a climatology run from a step's start in its first year to its end in its last, and steps may
 * have different first years. Undefined if the bounds do not fold into the parts of one year.
 */
function foldYears(stated: Intervals, calendar: Calendar): Folded | undefined {
  const years = stated.upper.map((end, i) => Math.max(0, yearsBefore(stated.lower[i], end, calendar)));
  const isFalling = stated.lower.every((start, i) => i === 0 || start < stated.lower[i - 1]);
  const first = stated.lower.at(isFalling ? -1 : 0)!;
  const shifts = stated.lower.map((start) => yearsBefore(first, start + 1, calendar));
  const lower = stated.lower.map((start, i) => addMonths(start, -12 * shifts[i], calendar));
  const upper = stated.upper.map((end, i) => {
    const back = -12 * (shifts[i] + years[i]);
    const folded = addMonths(end, back, calendar);
    // A month's last day stays its last, also when it is February's.
    const next = monthOf(end, calendar) + 1;
    const shortfall = startOfMonth(next, calendar) - end;
    if (shortfall <= DAY && folded - lower[i] >= 26 * DAY)
      return startOfMonth(next + back, calendar) - shortfall;
    // What ends with February ends a day later in a leap year.
    return folded > lower[i + 1] && folded - lower[i + 1] <= DAY && lower[i + 1] > lower[i]
      ? lower[i + 1]
      : folded;
  });
  if (firstOverlap({ lower, upper }) >= 0) return undefined;
  return { lower, upper, laterYears: years.reduce((a, b) => Math.max(a, b)) };
}

/** Bounds that are not called a climatology's are one all the same if they overlap by years, as CDO writes them. */
export function foldClimatology(
  stated: Intervals,
  calendar: Calendar,
  isDeclared: boolean,
): Folded | undefined {
  if (!isDeclared && firstOverlap(stated) < 0) return undefined;
  const folded = stated.lower.length > 0 ? foldYears(stated, calendar) : undefined;
  if (!isDeclared) return folded?.laterYears && goesRoundOnce(folded) ? folded : undefined;
  if (folded) return folded;
  throw new PolyregridError(
    "bad-time",
    "This climatology is not one of the parts of a year, which is the only kind that can be resampled.",
  );
}

/**
 * CDO stamps each step of a climatology in the last year that had it, so 29 February, or the months after the data
 * end, lie in an earlier one. Gives such stamps in one year, and undefined for any others.
 */
export function inOneYear(stamps: Float64Array, calendar: Calendar): Float64Array | undefined {
  const stray = stamps.findIndex((stamp, i) => stamp < stamps[i - 1]);
  if (stray < 1 || stamps.length < 4 || stamps[1] < stamps[0]) return undefined;
  const isLeapDay = (stamp: number): boolean =>
    monthOf(stamp, calendar) % 12 === 1 &&
    stamp >= startOfMonth(monthOf(stamp, calendar), calendar, 28) + DAY;
  const year = yearOf(stamps.find(isLeapDay) ?? stamps[0], calendar);
  const moved = stamps.map((stamp) => addMonths(stamp, 12 * (year - yearOf(stamp, calendar)), calendar));
  return moved.every((stamp, i) => !(stamp <= moved[i - 1])) ? moved : undefined;
}

/** A running mean over years folds too, but comes to the same part of the year again. */
const goesRoundOnce = ({ lower }: Intervals): boolean =>
  lower.every((start, i) => i === 0 || start >= lower[i - 1]);

/** The length of the year, if intervals reach round exactly one or nearly so. */
export function yearAround(intervals: Intervals, calendar: Calendar): number | undefined {
  const { start, end } = extentOf(intervals);
  const closes = end > addMonths(start, 11, calendar) && end <= addMonths(start, 12, calendar);
  return closes ? addMonths(start, 12, calendar) - start : undefined;
}
