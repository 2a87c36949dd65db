import { readFill } from "../../reduce/fill/options.js";
import { allChoices } from "../by-variable.js";
import { readStatistics, type RegridOptions, requireConsistent, type StatisticChoice } from "../options.js";
import type { ResultOptions } from "../output/results.js";
import type { AroundRequest } from "../steps/around-space.js";
import { type Preparation, type PrepareOptions, readPrepareOptions } from "../steps/prepare.js";
import type { RegridRequest } from "../steps/space/plan.js";
import type { TimeOptions } from "../steps/time/request.js";
import { readVectorOptions, type VectorOptions, withoutComponents } from "../steps/vectors/options.js";

export type RegridJobOptions = RegridOptions &
  VectorOptions &
  PrepareOptions &
  Omit<ResultOptions, "inputs"> & { readonly time?: TimeOptions; readonly timeFirst?: boolean };

/** The options of each step, checked. */
export interface StepRequests extends AroundRequest, StatisticChoice, Pick<RegridRequest, "fill"> {
  readonly hints: RegridJobOptions;
  readonly preparation: Preparation;
}

/** Refuses bad options before any data are read. */
export async function readRegridOptions(source: string, options: RegridJobOptions): Promise<StepRequests> {
  const { variables, vector = [], timeFirst } = options;
  requireConsistent(source, options);
  const { stats, rules } = readStatistics(options);
  const fill = readFill(options, allChoices(stats));
  const time = options.time && (await import("../steps/time/request.js")).readTimeOptions(options.time);
  const preparation = await readPrepareOptions(options);
  const vectors = readVectorOptions(options);
  const hints = vectors ? withoutComponents(options) : options;
  const wanted = variables && [...variables, ...vector];
  return { variables, wanted, hints, preparation, stats, rules, fill, time, timeFirst, vectors };
}
