import { product } from "../../arrays.js";
import type { Warn } from "../../errors.js";
import type { Dataset, Slab, Values } from "../../formats/dataset.js";
import type { MissingValue } from "../open/missing/declare.js";
import { openSeries, planSeries, type Series } from "../open/series/series.js";
import type { Runtime } from "../runtime.js";
import { expectWork } from "../threads/start.js";
import { applyStep, type Recipe, type Step, timed } from "./recipe.js";

/** A lazy dataset and how it came about. Closing the dataset closes the files. */
export interface Job extends Omit<Recipe, "series"> {
  readonly paths: readonly string[];
  /** Absent if the first dataset was made in memory, which keeps the job on one thread. */
  readonly series?: Series;
  readonly dataset: Dataset;
  /** The size of the largest chunk of the input. */
  readonly chunkValues?: number;
  /** Whether a step streams a raster or holds its results. It then shares out its own work, and tells how far that is. */
  readonly isStreamed?: boolean;
  readonly watch?: Watch;
}

/** Sees all of a job's values on their way to the output, for what only they show. */
export interface Watch {
  see(dataset: Dataset, name: string, slab: Slab, values: Values): void;
  /** Before the last of them is written, so that a warning can still stop the job. */
  end(steps: readonly Step[]): void;
}

/** Opens one file, or several that make one dataset. */
export async function openJob(
  paths: readonly string[],
  runtime: Runtime,
  missing?: readonly MissingValue[],
  asked?: readonly string[],
  components?: readonly string[],
): Promise<Job> {
  return runtime.stopwatch.time("reading", async () => {
    const series = { ...(await planSeries(paths, runtime.warn, missing, components)), asked };
    const dataset = timed(await openSeries(series, runtime.warn), runtime.stopwatch);
    expectWork(runtime.pool, { kind: "dataset", dataset });
    const chunkValues = [...dataset.variables.values()].reduce(
      (most, { chunks = [] }) => Math.max(most, product(chunks)),
      0,
    );
    return { paths, series, steps: [], slabBytes: runtime.slabBytes, dataset, chunkValues };
  });
}

/** The job with one more step. Nothing is read or computed until its dataset is. */
export async function addStep(job: Job, step: Step, warn?: Warn): Promise<Job> {
  return {
    ...job,
    steps: [...job.steps, step],
    dataset: await applyStep(job.dataset, step, job.slabBytes, warn),
  };
}
