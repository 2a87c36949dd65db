import { PolyregridError } from "../../errors.js";
import type { AxisMethod } from "../../methods/names.js";
import { forbid, type StatisticOptions } from "../options.js";
import type { OutputOptions } from "../output/write.js";
import type { LevelOptions } from "../steps/levels/request.js";
import type { PrepareOptions } from "../steps/prepare.js";
import { type TimeFlags, timeOptionsOf } from "../steps/time/options.js";
import type { TimeOptions } from "../steps/time/request.js";

export interface ResampleOptions
  extends Omit<OutputOptions, "inputs">, PrepareOptions, TimeFlags, StatisticOptions {
  readonly variables?: readonly string[];
  readonly missing?: readonly (string | number)[];
  readonly levels?: string;
  readonly at?: string;
  readonly method?: AxisMethod;
  readonly unbounded?: boolean;
}

/** What is asked along each axis. */
interface AxisOptions {
  readonly levels?: LevelOptions;
  readonly time?: TimeOptions;
}

/** With --levels, --stat and --normalize are for height. Without, they are for time. */
export function optionsByAxis(flags: ResampleOptions): AxisOptions {
  const { levels, at, method, stats, normalize, minCoverage, maxMissing } = flags;
  const time = timeOptionsOf(flags);
  if (method === "linear") {
    forbid(flags, ["levels"], "gives means of layers. For --method linear, name the levels with --at");
    const reason = `does not go with --method linear. Leave out one of them${at ? "; --at alone is linear too" : ""}`;
    forbid(
      flags,
      [
        "window",
        "timeStat",
        "smooth",
        "climatology",
        "normalize",
        "minCoverage",
        "minTimeCoverage",
        "maxMissing",
      ],
      reason,
    );
  } else if (method)
    forbid(flags, ["at"], `interpolates. For --method ${method}, name the edges of layers with --levels`);
  if (method === "second-order")
    forbid(flags, ["smooth", "climatology"], "does not go with --method second-order. Leave out one of them");
  if (stats && (at !== undefined || method === "linear"))
    throw new PolyregridError(
      "bad-option",
      "Interpolation has no --stat. For statistics, use --levels or --time-stat.",
    );
  if (at !== undefined) {
    forbid(flags, ["levels"], "does not go with --at. Leave out one of them");
    if (!time) forbid(flags, ["normalize", "minCoverage", "maxMissing"], "does not apply to --at");
    return { levels: { levels: at, arePoints: true }, time: time && { ...time, normalize } };
  }
  if (levels !== undefined) return { levels: { levels, stats, normalize, minCoverage, maxMissing }, time };
  if (!time) {
    if (method || !(flags.derive ?? flags.deaccumulate ?? flags.from ?? flags.until))
      throw new PolyregridError(
        "bad-option",
        "Say what to resample to: --period, --window, --levels or --at.",
      );
    if (stats) throw new PolyregridError("bad-option", "--stat needs --period, --window or --levels.");
    return {};
  }
  if (stats && time.stats) {
    throw new PolyregridError(
      "bad-option",
      "Without --levels, --stat and --time-stat are the same. Give only one.",
    );
  }
  return { time: { ...time, stats: time.stats ?? stats, normalize } };
}
