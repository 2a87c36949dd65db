import { hasCode, type Warn } from "../../errors.js";
import type { Dataset } from "../../formats/dataset.js";
import { textAttribute } from "../../formats/variables.js";
import type { Calendar } from "../../time/calendar.js";
import { DAY, formatInstants } from "../../time/instants.js";
import { periodIntervals } from "../../time/intervals.js";
import { parseUtcOffset } from "../../time/parse-date.js";
import { parseSpan } from "../../time/spans.js";
import { firstOverlap, intervalsOfBounds } from "../../time/steps.js";
import { readTexts } from "../read-labels.js";
import { findTimeCoordinates, hasDates, readTimes } from "./axis.js";

/** The variable that holds the names of a time dimension's periods, if they were asked for. */
export const labelVariableName = (dimension: string): string => `${dimension}_label`;

/** The bounds of a climatology start in different years, so its periods are found from their middles. */
function startAround(middle: number, period: string, calendar: Calendar): number {
  const span = parseSpan(period, "period");
  if (span.unit === "week" || span.unit === "day")
    return middle - (span.count * (span.unit === "week" ? 7 : 1) * DAY) / 2;
  return periodIntervals(span, { kind: "counted", start: middle, count: 1 }, { calendar }).lower[0];
}

/**
 * The text that stands for each step of a dimension in a table, or undefined if the dimension has no
 * dates. Steps go by their stamps, and periods that resampling made by their labels or their starts. So does a day or
 * a month that is stamped at its end, which would otherwise be dated in the next.
 */
export async function timeLabels(
  dataset: Dataset,
  dimension: string,
  warn: Warn,
): Promise<string[] | undefined> {
  const coordinate = findTimeCoordinates(dataset).find((found) => found.dimension === dimension);
  if (!coordinate || !hasDates(coordinate)) return undefined;
  const resampledTo = textAttribute(coordinate.variable, "resampled_to");
  const labels = dataset.variables.get(labelVariableName(dimension));
  if (resampledTo !== undefined && labels) return readTexts(labels);
  try {
    const { calendar, stamps, bounds } = await readTimes(dataset, coordinate);
    const steps = bounds && intervalsOfBounds(bounds);
    if (!steps) return formatInstants(stamps, calendar);
    // GRIB's daily totals share rows with the instants at which they end.
    const shortest = dataset.format === "GRIB" ? 28 * DAY : DAY;
    const isLate = (stamp: number, i: number): boolean =>
      stamp === steps.upper[i] && stamp - steps.lower[i] >= shortest;
    if (resampledTo === undefined)
      return formatInstants(stamps.every(isLate) && firstOverlap(steps) < 0 ? steps.lower : stamps, calendar);
    const utcOffset = parseUtcOffset(textAttribute(coordinate.variable, "utc_offset"));
    const isClimatology =
      "climatology" in coordinate.variable.attributes &&
      /^\d*[a-z]+$/.test(resampledTo) &&
      resampledTo !== "all";
    const starts = isClimatology
      ? stamps.map((stamp) => startAround(stamp + utcOffset, resampledTo, calendar) - utcOffset)
      : steps.lower;
    return formatInstants(starts, calendar, utcOffset);
  } catch (error) {
    if (!hasCode(error, "bad-time")) throw error;
    warn({ code: "undecoded-time", message: `${error.message} Its values are given as they are stored.` });
    return undefined;
  }
}
