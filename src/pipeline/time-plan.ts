import { describingNames } from "../conventions/rewrite.js";
import { findTimeCoordinates, inVariable, readTimes, type TimeCoordinate } from "../conventions/time-axis.js";
import { isNumeric } from "../conventions/unpack.js";
import { PolyregridError, type Warn } from "../errors.js";
import type { Dataset, Variable } from "../formats/dataset.js";
import { textAttribute } from "../formats/variables.js";
import { axis } from "../grids/axis.js";
import type { Axis } from "../grids/grid.js";
import { agreeFrom, type Calendar } from "../time/calendar.js";
import { foldClimatology, yearAround } from "../time/climatology.js";
import type { TimeStamp } from "../time/infer-bounds.js";
import { dayOf } from "../time/instants.js";
import { extentOf, type Intervals } from "../time/intervals.js";
import { parseSchedule, type Schedule, type ScheduleOptions } from "../time/schedule.js";
import { monthsIn } from "../time/spans.js";
import { firstOverlap, intervalsOfBounds, intervalsOfSteps } from "../time/steps.js";
import { givesDates } from "../time/units.js";
import {
  type AxisMap,
  type AxisStatistics,
  checkStatistics,
  mapAxes,
  type StatisticOptions,
} from "./axis-map.js";
import { addStep, type Job } from "./job.js";
import type { Run } from "./run.js";
import { findLeadTime, withTimeDimension } from "./time-dimension.js";
import { warnOfCalendar, warnOfCoverage, warnOfFields } from "./time-warnings.js";

export interface TimeOptions extends ScheduleOptions, StatisticOptions {
  /** Where a time without bounds sits in its step. */
  readonly timeStamp?: TimeStamp;
  /** Follows a continuous curve that keeps each step's mean or total. */
  readonly smooth?: boolean;
  readonly nonNegative?: boolean;
}

/** Resamples every time dimension that has fields to the same periods, which take the first one's name. */
export interface TimeStep {
  readonly kind: "time";
  readonly maps: readonly (AxisMap & { readonly dimension: string })[];
  readonly calendar: Calendar;
  readonly units?: string;
  readonly scheduleName: string;
  readonly utcOffset: number;
  readonly labels?: readonly string[];
  /** For a climatology, the number of years after the first. */
  readonly laterYears?: number;
  readonly statistics: AxisStatistics;
  readonly smooth?: { readonly nonNegative: boolean };
}

/** The numbers along a time dimension that are data, and do not just describe its steps. */
export function fieldsInTime(
  dataset: Dataset,
  { dimension, variable: time, bounds }: TimeCoordinate,
): Variable[] {
  const describing = describingNames(dataset);
  return [...dataset.variables.values()].filter(
    (variable) =>
      variable.dimensions.includes(dimension) &&
      isNumeric(variable) &&
      ![time, bounds].includes(variable) &&
      !describing.has(variable.name) &&
      !(variable.shape.length <= 2 && givesDates(textAttribute(variable, "units"))),
  );
}

const badTime = (dataset: Dataset, message: string): PolyregridError =>
  new PolyregridError("bad-time", `${dataset.path} ${message}`);

function coordinatesInUse(dataset: Dataset): TimeCoordinate[] {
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

interface Source extends Intervals {
  readonly calendar: Calendar;
  readonly units?: string;
  readonly laterYears?: number;
  /** The length of the year, if the steps go round it as a circle. */
  readonly period?: number;
}

async function readSource(
  dataset: Dataset,
  coordinate: TimeCoordinate,
  schedule: Schedule,
  { timeStamp, smooth }: TimeOptions,
  warn: Warn,
): Promise<Source> {
  const { variable } = coordinate;
  const times = await readTimes(dataset, coordinate);
  const { calendar, units, bounds } = times;
  const warnHere: Warn = (warning) =>
    warn({ ...warning, message: `${dataset.path}, variable ${variable.name}: ${warning.message}` });
  warnOfCalendar(coordinate, times, schedule, warnHere);
  return inVariable(dataset, variable.name, () => {
    const periodAt =
      schedule.period && ((start: number) => schedule.intervals({ start, count: 1 }, calendar));
    const folded =
      "climatology" in variable.attributes && bounds && foldClimatology(intervalsOfBounds(bounds), calendar);
    const steps = folded || intervalsOfSteps(times, timeStamp, warnHere, periodAt);
    if (smooth && firstOverlap(steps) >= 0) {
      throw new PolyregridError("bad-time", "Steps that overlap have no smooth curve. Leave out --smooth.");
    }
    const isCircle = (folded && folded.laterYears > 0) || "modulo" in variable.attributes;
    return { ...steps, calendar, units, period: isCircle ? yearAround(steps, calendar) : undefined };
  });
}

function requireOneKind(dataset: Dataset, [first, ...others]: readonly Source[]): void {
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

/** The periods over all the sources. Round a climatology's year, the winter at both its ends is one. */
function targetOf(sources: readonly Source[], schedule: Schedule): Axis {
  const extents = sources.map(extentOf);
  const start = Math.min(...extents.map((extent) => extent.start));
  const end = Math.max(...extents.map((extent) => extent.end));
  const { lower, upper } = schedule.intervals({ start, end }, sources[0].calendar);
  const months = schedule.period && monthsIn(schedule.period);
  const period = months && 12 % months === 0 && sources.length === 1 ? sources[0].period : undefined;
  const count = period ? 12 / months! : lower.length;
  return axis({ lower: lower.slice(0, count), upper: upper.slice(0, count), period });
}

function checkSmoothing({ smooth, nonNegative }: TimeOptions, { stats }: AxisStatistics): void {
  if (nonNegative && !smooth) throw new PolyregridError("bad-option", "--non-negative needs --smooth.");
  if (!smooth || (stats.length === 1 && ["mean", "sum", "integral"].includes(stats[0]))) return;
  throw new PolyregridError(
    "bad-option",
    `--smooth gives one of mean, sum and integral, not ${stats.join(",")}.`,
  );
}

/** Refuses bad options. It needs no data, so it can come before any costly work. */
export function checkTimeOptions(options: TimeOptions): { schedule: Schedule; statistics: AxisStatistics } {
  const statistics = checkStatistics(options);
  checkSmoothing(options, statistics);
  return { schedule: parseSchedule(options), statistics };
}

export async function planTime(given: Dataset, options: TimeOptions, warn: Warn): Promise<TimeStep> {
  const { schedule, statistics } = checkTimeOptions(options);
  const dataset = withTimeDimension(given);
  const coordinates = coordinatesInUse(dataset);
  const sources: Source[] = [];
  for (const coordinate of coordinates)
    sources.push(await readSource(dataset, coordinate, schedule, options, warn));
  requireOneKind(dataset, sources);
  const { calendar, units, laterYears } = sources[0];
  const target = inVariable(dataset, coordinates[0].variable.name, () => targetOf(sources, schedule));

  const maps = coordinates.map((coordinate, c) => {
    const { lower, upper, period } = sources[c];
    const map = mapAxes(axis({ lower, upper, period }), target);
    warnOfCoverage(dataset, map, { calendar, utcOffset: schedule.utcOffset, statistics }, warn);
    warnOfFields(dataset, coordinate, fieldsInTime(dataset, coordinate), statistics, warn);
    return { ...map, dimension: coordinate.dimension };
  });
  return {
    kind: "time",
    ...{ maps, calendar, units, laterYears, statistics },
    scheduleName: schedule.name,
    utcOffset: schedule.utcOffset,
    labels: schedule.labels?.(target.lower, calendar),
    smooth: options.smooth ? { nonNegative: options.nonNegative ?? false } : undefined,
  };
}

/** The job resampled in time, or the job itself if there are no options. */
export async function addTimeStep(job: Job, options: TimeOptions | undefined, run: Run): Promise<Job> {
  return options ? addStep(job, await planTime(job.dataset, options, run.warn)) : job;
}
