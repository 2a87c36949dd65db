/** The steps that come before space and time: running totals, formulas, stamps and the choice of dates. */
import { findTimeCoordinates } from "../../conventions/time/axis.js";
import { hasLostBounds } from "../../conventions/time/placement.js";
import { PolyregridError, type Warn } from "../../errors.js";
import type { TimeStamp } from "../../time/infer-bounds.js";
import type { DateRange } from "../../time/range.js";
import { allChoices, type ByVariable, requireNamed } from "../by-variable.js";
import { forbid, type RegridOptions } from "../options.js";
import type { Restart } from "./deaccumulate/restarts.js";
import type { Definition } from "./derive/parse.js";
import { addStep, type Job } from "./job.js";
import type { Step } from "./recipe.js";
import { readTimeStamps, type TimeChoice } from "./time/options.js";
import type { TimeRequest } from "./time/request.js";

/** Each option means what the flag of the same name does. */
export interface PrepareOptions extends Pick<TimeChoice, "from" | "until" | "utcOffset" | "timeStamp"> {
  readonly derive?: readonly string[];
  readonly deaccumulate?: readonly string[];
  readonly restart?: string;
}

export interface Preparation {
  readonly definitions: readonly Definition[];
  readonly totals: readonly string[];
  readonly restart?: Restart;
  readonly stamps: ByVariable<TimeStamp>;
  readonly range?: DateRange;
}

/** Refuses bad options before any file is opened. */
export async function readPrepareOptions(options: PrepareOptions): Promise<Preparation> {
  const { derive, deaccumulate, restart, from, until } = options;
  if (!deaccumulate) forbid(options, ["restart"], "needs --deaccumulate");
  return {
    definitions: derive ? derive.map((await import("./derive/parse.js")).parseDefinition) : [],
    totals: [...new Set(deaccumulate)],
    restart:
      restart === undefined ? undefined : (await import("./deaccumulate/restarts.js")).parseRestart(restart),
    stamps: readTimeStamps(options),
    range:
      (from ?? until) === undefined ? undefined : (await import("../../time/range.js")).readRange(options),
  };
}

/** What comes after. A time step chooses its dates and reads its stamps by itself. */
export interface LaterSteps {
  readonly hints: RegridOptions;
  /** The variables of the output, unless those are all. */
  readonly wanted?: readonly string[];
  readonly time?: TimeRequest;
  readonly isTable?: boolean;
}

export async function prepareJob(
  given: Job,
  preparation: Preparation,
  later: LaterSteps,
  warn: Warn,
): Promise<Job> {
  const { definitions, totals, restart, stamps, range } = preparation;
  const { hints, wanted, time } = later;
  let job = given;
  const add = async (steps: readonly Step[]): Promise<void> => {
    for (const step of steps) job = await addStep(job, step);
  };
  const addStamps = async (name?: string): Promise<void> => {
    const [position] = name === undefined ? stamps.others : (stamps.named.get(name) ?? []);
    if (position)
      await add(await (await import("./time/stamps.js")).planStamps(job.dataset, position, name, warn));
  };

  const derived = definitions.find(({ name }) => totals.includes(name) && !given.dataset.variables.has(name));
  if (derived) {
    const problem = `--deaccumulate comes before --derive, so it cannot take ${derived.name}`;
    throw new PolyregridError(
      "bad-option",
      `${problem}. Name the totals that its formula uses, of ${derived.fields.join(",")}.`,
    );
  }
  if (time) await add(await (await import("./time/months.js")).planMonths(job.dataset));
  if (time) await warnOfTotals(job, preparation, wanted, time, warn);
  for (const name of totals)
    await add(
      await (await import("./deaccumulate/plan.js")).planDeaccumulate(job.dataset, name, restart, warn),
    );
  for (const name of job.dataset.variables.keys()) await addStamps(name);
  for (const definition of definitions) {
    const step = await (await import("./derive/plan.js")).planDerive(job.dataset, definition, hints, warn);
    const paths = [...job.paths, ...step.operands.flatMap(({ series }) => series?.paths ?? [])];
    job = await addStep({ ...job, paths }, step, warn);
    await addStamps(definition.name);
  }
  if (hints.missing?.length) {
    const { requireOwners } = await import("../open/missing/owners.js");
    await requireOwners(given.dataset, hints, job.paths.slice(given.paths.length));
  }
  requireNamed(stamps, "--time-stamp", job.dataset, undefined);
  if (time) {
    requireNamed(time.stats, "--time-stat", job.dataset, wanted);
    return job;
  }

  await addStamps();
  if (later.isTable && findTimeCoordinates(job.dataset).some((found) => hasLostBounds(job.dataset, found)))
    await add(await (await import("./time/stamps.js")).planLostBounds(job.dataset, warn));
  if (range) await add(await (await import("./time/stamps.js")).planRange(job.dataset, range, wanted));
  return job;
}

async function warnOfTotals(
  { dataset }: Job,
  { definitions, totals }: Preparation,
  wanted: readonly string[] | undefined,
  { stats }: TimeRequest,
  warn: Warn,
): Promise<void> {
  const all =
    stats.named.size > 0 && wanted?.every((name) => stats.named.has(name))
      ? [...stats.named.values()].flat()
      : allChoices(stats);
  // The highest of a day's running totals is its total.
  if (all.every((stat) => stat === "max")) return;
  const isUsed = (name: string): boolean =>
    !totals.includes(name) &&
    (!wanted || wanted.includes(name) || definitions.some(({ fields }) => fields.includes(name)));
  const { warnOfRunningTotals } = await import("./deaccumulate/detect.js");
  await warnOfRunningTotals(dataset, isUsed, all.includes("sum") || all.includes("total"), warn);
}
