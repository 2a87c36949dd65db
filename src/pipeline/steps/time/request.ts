/** The options on time, checked. That needs no data, so it comes before any costly work. */
import { PolyregridError } from "../../../errors.js";
import { type MissingRules, readRules, type StatisticName } from "../../../reduce/statistics.js";
import type { TimeStamp } from "../../../time/infer-bounds.js";
import { requireYearly } from "../../../time/join-years.js";
import { type DateRange, readRange } from "../../../time/range.js";
import { parseSchedule, type Schedule, type ScheduleOptions } from "../../../time/schedule.js";
import { allChoices, type ByVariable, hasSeveral, readByVariable } from "../../by-variable.js";
import { parseAxisStatistic, type StatisticOptions } from "../../options.js";

export interface TimeOptions extends ScheduleOptions, StatisticOptions, Omit<DateRange, "utcOffset"> {
  /** Where a time without bounds sits in its step. */
  readonly timeStamp?: TimeStamp;
  /** Follows a continuous curve that keeps each step's mean or total. */
  readonly smooth?: boolean;
  readonly nonNegative?: boolean;
  readonly climatology?: boolean;
}

export type TimeStatistic = StatisticName | "total";

/** Those that grow with the length of a period. */
export const ADDING: readonly TimeStatistic[] = ["sum", "total", "integral"];

export interface TimeRequest {
  readonly schedule: Schedule;
  readonly range: DateRange;
  readonly stats: ByVariable<TimeStatistic>;
  /** Whether the user has said what the variables get that are not named. */
  readonly isChosen: boolean;
  readonly rules: Required<MissingRules>;
  readonly timeStamp?: TimeStamp;
  readonly smooth?: { readonly nonNegative: boolean };
  readonly climatology?: boolean;
}

const badOption = (message: string): PolyregridError => new PolyregridError("bad-option", message);

export function readTimeOptions(options: TimeOptions): TimeRequest {
  const { smooth, nonNegative = false, timeStamp, climatology, stats: words = [] } = options;
  const parse = (name: string): TimeStatistic => (name === "total" ? name : parseAxisStatistic(name));
  const stats = readByVariable<TimeStatistic>(words, parse, ["mean"]);
  if (nonNegative && !smooth) throw badOption("--non-negative needs --smooth.");
  if (smooth && climatology)
    throw badOption("Make the climatology first, and then resample it with --smooth.");
  const isSmoothable = (stat: TimeStatistic): boolean => ["mean", "sum", "total", "integral"].includes(stat);
  if (smooth && (hasSeveral(stats) || !allChoices(stats).every(isSmoothable)))
    throw badOption(`--smooth gives one of mean, sum, total and integral, not ${words.join(",")}.`);
  const schedule = parseSchedule(options);
  if (climatology) requireYearly(schedule);
  return {
    ...{ schedule, stats, timeStamp, climatology },
    range: readRange(options),
    isChosen: words.some((word) => !word.includes("=")),
    rules: readRules(options),
    smooth: smooth ? { nonNegative } : undefined,
  };
}
