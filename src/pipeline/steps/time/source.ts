/** The steps of a dataset as the source of resampling. */
import { meaningOf } from "../../../conventions/meanings.js";
import { dataVariables } from "../../../conventions/rewrite.js";
import {
  findTimeCoordinates,
  inVariable,
  readTimes,
  type TimeCoordinate,
} from "../../../conventions/time/axis.js";
import { hasLostBounds, PARTIAL_PERIODS, placedCoordinate } from "../../../conventions/time/placement.js";
import { PolyregridError, type Warn, warnAbout } from "../../../errors.js";
import type { Dataset, Variable } from "../../../formats/dataset.js";
import { textAttribute } from "../../../formats/variables.js";
import { agreeFrom, type Calendar } from "../../../time/calendar.js";
import { foldClimatology, inOneYear, yearAround } from "../../../time/climatology.js";
import { dayOf, formatInstant } from "../../../time/instants.js";
import { extentOf, type Intervals } from "../../../time/intervals.js";
import { parseDate } from "../../../time/parse-date.js";
import type { StampedIntervals } from "../../../time/range.js";
import { asWholeUnits, firstOverlap, intervalsOfBounds, intervalsOfSteps } from "../../../time/steps.js";
import { givesDates } from "../../../time/units.js";
import { findLeadTime } from "./lead-time.js";
import type { TimeRequest } from "./request.js";
import { warnOfCalendar } from "./warnings.js";

/** The numbers along a time dimension that are data, and do not just describe its steps. */
export function fieldsInTime(
  dataset: Dataset,
  { dimension, variable: time, bounds }: TimeCoordinate,
): Variable[] {
  return dataVariables(dataset).filter(
    (variable) =>
      variable.dimensions.includes(dimension) &&
      ![time, bounds].includes(variable) &&
      !(variable.shape.length <= 2 && givesDates(textAttribute(variable, "units"))),
  );
}

const badTime = (dataset: Dataset, message: string): PolyregridError =>
  new PolyregridError("bad-time", `${dataset.path} ${message}`);

export function coordinatesInUse(dataset: Dataset): TimeCoordinate[] {
  const coordinates = findTimeCoordinates(dataset).filter((found) => fieldsInTime(dataset, found).length > 0);
  if (coordinates.length === 0) {
    throw badTime(
      dataset,
      'has no data along a time coordinate, which needs units such as "days since 2000-01-01".',
    );
  }
  for (const coordinate of coordinates) {
    const lead = findLeadTime(dataset, coordinate);
    if (lead) {
      const both = `${coordinate.dimension} and ${lead.name}`;
      throw badTime(
        dataset,
        `holds forecasts along ${both} whose valid times make no single series. Select one ${lead.name} first.`,
      );
    }
  }
  const names = coordinates.map(({ dimension }) => dimension);
  for (const { name, dimensions } of dataset.variables.values()) {
    const timed = dimensions.filter((dimension) => names.includes(dimension));
    if (timed.length > 1)
      throw badTime(
        dataset,
        `has two time dimensions in ${name}: ${timed.join(" and ")}. Select one step of either first.`,
      );
  }
  return coordinates;
}

export interface SourceSteps extends StampedIntervals {
  readonly calendar: Calendar;
  readonly units?: string;
  readonly laterYears?: number;
  /** The length of the year, if the steps go round it as a circle. */
  readonly period?: number;
}

export const warnAboutTime = ({ path }: Dataset, { variable }: TimeCoordinate, warn: Warn): Warn =>
  warnAbout(`${path}, variable ${variable.name}`, warn);

/** The intervals that the values of a field stand for, or without one, those of the coordinate. */
export async function readSteps(
  dataset: Dataset,
  coordinate: TimeCoordinate,
  field: Variable | undefined,
  { schedule, timeStamp, smooth }: Partial<Pick<TimeRequest, "schedule" | "timeStamp" | "smooth">>,
  warn: Warn,
): Promise<SourceSteps> {
  const { variable } = coordinate;
  const placed = field ? placedCoordinate(dataset, coordinate, field) : coordinate;
  const times = await readTimes(dataset, placed);
  const { calendar, units, bounds } = times;
  const warnHere = warnAboutTime(dataset, coordinate, warn);
  const moved = bounds ? undefined : inOneYear(times.stamps, calendar);
  const stamps = moved ?? times.stamps;
  if (moved) {
    const message = `The times go through one year's dates in different years, as CDO stamps a climatology, and are read as one year from ${formatInstant(moved[0], calendar)}. If they are a series, sort the steps by time.`;
    warnHere({ code: "assumed-climatology", message });
  }
  warnOfCalendar(placed, times, schedule?.usesWeeks ?? false, warnHere);
  return inVariable(dataset, variable.name, () => {
    const periodAt =
      schedule?.period &&
      ((start: number) => schedule.intervals({ kind: "counted", start, count: 1 }, calendar));
    const folded =
      bounds && foldClimatology(intervalsOfBounds(bounds), calendar, "climatology" in variable.attributes);
    const evidence = {
      stamp: field && meaningOf(field).stamp,
      hasLostBounds: hasLostBounds(dataset, placed),
    };
    // A field's own bounds are no news to one who says where the other fields' stamps sit.
    const position = placed === coordinate ? timeStamp : undefined;
    const whole = folded
      ? asWholeUnits(folded, calendar, warnHere)
      : intervalsOfSteps({ ...times, stamps, ...evidence }, position, warnHere, periodAt);
    const steps = narrowed(whole, (field && textAttribute(field, PARTIAL_PERIODS)) ?? "", calendar);
    if (smooth && firstOverlap(steps) >= 0) {
      throw new PolyregridError("bad-time", "Steps that overlap have no smooth curve. Leave out --smooth.");
    }
    const isCircle = moved || (folded && folded.laterYears > 0) || "modulo" in variable.attributes;
    const period = isCircle ? yearAround(steps, calendar) : undefined;
    return { ...steps, stamps, calendar, units, laterYears: folded?.laterYears, period };
  });
}

/** A period that we made of too few steps counts only for the part that had them. */
function narrowed(steps: Intervals, partial: string, calendar: Calendar): Intervals {
  const [lower, upper] = [steps.lower.slice(), steps.upper.slice()];
  for (const [, from, to] of partial.matchAll(/(\S+)\/(\S+)/g)) {
    const [start, end] = [from, to].map((date) => parseDate(date, calendar));
    const i = lower.findIndex((first, step) => first <= start && end <= upper[step]);
    if (i >= 0) [lower[i], upper[i]] = [start, end];
  }
  return { lower, upper };
}

export function requireOneKind(dataset: Dataset, [first, ...others]: readonly SourceSteps[]): void {
  for (const other of others) {
    if (
      !agreeFrom(
        first.calendar,
        other.calendar,
        dayOf(Math.min(extentOf(first).start, extentOf(other).start)),
      )
    ) {
      throw badTime(
        dataset,
        `mixes the calendars ${first.calendar} and ${other.calendar}. Choose variables of one with --var.`,
      );
    }
    if (first.laterYears !== other.laterYears) {
      throw badTime(
        dataset,
        "mixes a climatology with other times. Choose variables of one kind with --var.",
      );
    }
  }
}
