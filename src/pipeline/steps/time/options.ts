import { requireChoice } from "../../../errors.js";
import type { TimeStamp } from "../../../time/infer-bounds.js";
import type { ScheduleOptions } from "../../../time/schedule.js";
import { type ByVariable, type Choices, hasSeveral, readByVariable } from "../../by-variable.js";
import { forbid } from "../../options.js";
import type { TimeOptions } from "./request.js";

/** Choosing steps, and resampling in time. Each option means what the flag of the same name does. */
export interface TimeChoice extends ScheduleOptions {
  readonly from?: string;
  readonly until?: string;
  readonly timeStamp?: Choices<TimeStamp>;
  readonly minTimeCoverage?: number;
  readonly smooth?: boolean;
  readonly nonNegative?: boolean;
  readonly climatology?: boolean;
  readonly timeFirst?: boolean;
}

/** The flags that the time step takes from a command. */
export type TimeFlags = TimeChoice &
  Pick<TimeOptions, "minCoverage" | "maxMissing"> & { readonly timeStat?: readonly string[] };

const NEED_PERIODS = [
  "step",
  "timeStat",
  "minTimeCoverage",
  "weekStart",
  "periodLabels",
  "smooth",
  "nonNegative",
  "climatology",
  "timeFirst",
] as const;

export function readTimeStamps({ timeStamp = [] }: TimeChoice): ByVariable<TimeStamp> {
  const parse = (place: string): TimeStamp =>
    requireChoice("--time-stamp", place, ["start", "middle", "end"]);
  const stamps = readByVariable([timeStamp].flat(), parse, []);
  if (hasSeveral(stamps))
    forbid({ timeStamp }, ["timeStamp"], "takes one place for each variable, as in start,rain=end");
  return stamps;
}

/** The options for the time step, or undefined if none is asked for. */
export function timeOptionsOf(flags: TimeFlags): TimeOptions | undefined {
  const { period, window, step, weekStart, utcOffset, periodLabels, smooth, nonNegative, from, until } =
    flags;
  if (period === undefined && window === undefined) {
    forbid(flags, NEED_PERIODS, "needs --period or --window");
    if ((from ?? until) === undefined) forbid(flags, ["utcOffset"], "needs --period or --window");
    return undefined;
  }
  return {
    ...{ period, window, step, weekStart, utcOffset, periodLabels, smooth, nonNegative, from, until },
    timeStamp: readTimeStamps(flags).others.at(0),
    climatology: flags.climatology,
    stats: flags.timeStat,
    minCoverage: flags.minTimeCoverage ?? flags.minCoverage,
    maxMissing: flags.maxMissing,
  };
}
