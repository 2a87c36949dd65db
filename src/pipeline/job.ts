import type { Dataset } from "../formats/dataset.js";
import type { Stopwatch } from "./stopwatch.js";
import { applyStep, type Step } from "./steps.js";

/** How to get a lazy dataset, as plain data, from which each thread builds its own. */
export interface Recipe {
  /** One file, or several that make one time series. */
  readonly paths: readonly string[];
  readonly steps: readonly Step[];
}

/** A recipe with the dataset that it gives on this thread. Closing the dataset closes the files. */
export interface Job extends Recipe {
  readonly dataset: Dataset;
}

export async function openJob(paths: readonly string[], stopwatch: Stopwatch): Promise<Job> {
  const { openDataset } = await import("../formats/open.js");
  return { paths, steps: [], dataset: await stopwatch.time("reading", () => openDataset(paths[0])) };
}

/** The job with one more step. Nothing is read or computed until its dataset is. */
export async function addStep(job: Job, step: Step): Promise<Job> {
  return { paths: job.paths, steps: [...job.steps, step], dataset: await applyStep(job.dataset, step) };
}

export async function followRecipe(recipe: Recipe, stopwatch: Stopwatch): Promise<Job> {
  let job = await openJob(recipe.paths, stopwatch);
  for (const step of recipe.steps) job = await addStep(job, step);
  return job;
}
