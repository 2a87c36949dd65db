/** Puts the time step after the step in space, or before it. */
import type { Warn } from "../../../errors.js";
import type { Variable } from "../../../formats/dataset.js";
import { choicesFor } from "../../by-variable.js";
import type { Source } from "../../open/source.js";
import type { Runtime } from "../../runtime.js";
import { withHeld } from "../../threads/hold.js";
import { addStep, type Job } from "../job.js";
import type { Regridded } from "../space/plan.js";
import { namesAlongAxis } from "../axis-variables.js";
import { planTime, type TimeGroup, type TimeStep } from "./plan.js";
import type { TimeRequest } from "./request.js";

/** Several statistics give a field several names, unless it does not change with time. */
const namesAfter = ({ dataset }: Job, name: string, origin: string, { stats }: TimeRequest): string[] =>
  dataset.variables.has(name)
    ? [name]
    : namesAlongAxis(name, choicesFor(stats, origin)).filter((result) => dataset.variables.has(result));

/** `source` is the job that was regridded. Without a `runtime`, nothing is computed that is not asked for. */
export async function addTimeAfter(
  regridded: Regridded,
  source: Job,
  time: TimeRequest,
  warn: Warn,
  runtime?: Runtime,
): Promise<Regridded> {
  const origins = new Map(
    regridded.results.map(({ name, variable }) => [name, source.dataset.variables.get(variable)!]),
  );
  const step = await planTime(regridded.job.dataset, time, warn, origins);
  const job = await addStep(runtime ? withChunksKept(regridded.job, step, runtime) : regridded.job, step);
  const results = regridded.results.flatMap((result) =>
    namesAfter(job, result.name, result.variable, time).map((name) => ({ ...result, name })),
  );
  warnOfMeanExtremes(regridded, time, warn);
  return { job, results };
}

/** Periods reach across the ends of chunks that span time, which threads would each regrid again. */
function withChunksKept(job: Job, { groups }: TimeStep, runtime: Runtime): Job {
  const fieldsOf = ({ fields }: TimeGroup): Variable[] =>
    [...fields.keys()].map((name) => job.dataset.variables.get(name)!);
  const repays = (group: TimeGroup): boolean =>
    fieldsOf(group).some(({ dimensions, shape, chunks }) => {
      const d = dimensions.indexOf(group.dimension);
      const steps = chunks?.[d] ?? 1;
      // All is computed, which is a waste if the periods leave whole chunks out.
      return steps > 1 && steps < shape[d] && shape[d] - new Set(group.map.overlaps.columns).size < steps;
    });
  return groups.some(repays) ? withHeld(job, groups.flatMap(fieldsOf), runtime) : job;
}

function warnOfMeanExtremes({ results }: Regridded, { isChosen, stats }: TimeRequest, warn: Warn): void {
  const extreme = results.find(
    ({ stat, variable }) => ["min", "max"].includes(stat) && !stats.named.has(variable),
  );
  if (isChosen || !extreme) return;
  const { name, stat } = extreme;
  const message = `${name} is the mean, over each period, of each step's ${stat}. Give --time-stat ${stat} for the period's own, or --time-stat mean to keep this.`;
  warn({ code: "mean-of-extremes", message });
}

/** A source whose cells are resampled in time. */
export interface Resampled {
  readonly source: Source;
  /** The variable of the input that each field comes from. */
  readonly origins: ReadonlyMap<string, string>;
}

export async function addTimeFirst(
  source: Source,
  wanted: readonly string[] | undefined,
  time: TimeRequest,
  warn: Warn,
): Promise<Resampled> {
  const kept = wanted ? await addStep(source.job, { kind: "keep", variables: wanted }) : source.job;
  const job = await addStep(kept, await planTime(kept.dataset, time, warn));
  const renamed = (name: string): string[] => namesAfter(job, name, name, time);
  const grids = source.grids.map((found) => ({ ...found, fields: found.fields.flatMap(renamed) }));
  const names = wanted ?? [...kept.dataset.variables.keys()];
  const origins = new Map(names.flatMap((name) => renamed(name).map((result) => [result, name] as const)));
  return { source: { ...source, job, grids }, origins };
}
