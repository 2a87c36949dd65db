import { type Command, Option } from "commander";
import { PolyregridError } from "../errors.js";
import type { TimeOptions } from "../pipeline/axes/time-plan.js";
import { addFlags, flagGroup } from "./flags.js";
import { parseList, parseShare } from "./parse.js";

const PERIODS =
  "hour, day, week, dekad, month, season, quarter, year, a multiple such as 6hour, or edges as DATE,DATE,...";

const timeFlags = (): Option[] =>
  flagGroup(
    "Time",
    new Option("--period <period>", `resample to ${PERIODS}`),
    new Option("--window <length>", "resample to rolling windows, such as 7day").conflicts("period"),
    new Option("--step <length>", "from one window to the next (default: one unit of the window)"),
    new Option(
      "--time-stat <names>",
      "the statistic over time: mean (default), sum, min, max and so on",
    ).argParser(parseList),
    new Option("--time-stamp <place>", "where a time without bounds sits in its step").choices([
      "start",
      "middle",
      "end",
    ]),
    new Option(
      "--min-time-coverage <share>",
      "the share of a period that must be valid (default: --min-coverage)",
    ).argParser(parseShare),
    new Option("--week-start <day>", "monday (default), wednesday, thursday, saturday or sunday").argParser(
      (day) => day.toLowerCase(),
    ),
    new Option("--utc-offset <hours>", "the zone whose midnight starts a day, such as 3 or +05:30"),
    new Option(
      "--period-labels <style>",
      "name periods by their first date (default), or as DHIS2 does",
    ).choices(["date", "dhis2"]),
    new Option("--smooth", "to finer periods, follow a continuous curve that keeps each step's mean"),
    new Option("--non-negative", "keep that curve from going below zero"),
  );

export const addTimeFlags = (command: Command): Command => addFlags(command, timeFlags());

/** The flags that the time step takes from a command. */
export type TimeFlags = Omit<TimeOptions, "stats"> & {
  readonly timeStat?: readonly string[];
  readonly minTimeCoverage?: number;
};

/** The options for the time step, or undefined if none is asked for. */
export function timeOptionsOf(flags: TimeFlags): TimeOptions | undefined {
  if (flags.period === undefined && flags.window === undefined) {
    const stray = timeFlags().find(
      (option) => flags[option.attributeName() as keyof TimeFlags] !== undefined,
    );
    if (stray) throw new PolyregridError("bad-option", `${stray.long} needs --period or --window.`);
    return undefined;
  }
  const { period, window, step, weekStart, utcOffset, periodLabels, timeStamp, smooth, nonNegative } = flags;
  return {
    ...{ period, window, step, weekStart, utcOffset, periodLabels, timeStamp, smooth, nonNegative },
    stats: flags.timeStat,
    minCoverage: flags.minTimeCoverage ?? flags.minCoverage,
    maxMissing: flags.maxMissing,
  };
}
