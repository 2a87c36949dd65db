import type { Warn } from "../../errors.js";
import { tableFormatOf } from "../../formats/tables/table.js";
import type { StatisticName } from "../../reduce/statistics.js";
import { choicesFor, requireNamed } from "../by-variable.js";
import { type Source, withSource } from "../open/source.js";
import { inputsOf } from "../options.js";
import { requireResultsWritable, writeResults } from "../output/results.js";
import type { Runtime } from "../runtime.js";
import { addStepsAround } from "../steps/around-space.js";
import type { Job } from "../steps/job.js";
import { prepareJob } from "../steps/prepare.js";
import { addRegridStep, type WeightBy } from "../steps/space/plan.js";
import { holdDatumDoubts } from "../weights/datum-doubts.js";
import { findWeights } from "../weights/find.js";
import type { SourceWeights } from "../weights/pair.js";
import { readRegridOptions, type RegridJobOptions, type StepRequests } from "./regrid-options.js";

/** Regrids a file or a series of files, in space and in time, into a dataset or a table. */
export async function regrid(
  paths: readonly string[],
  options: RegridJobOptions,
  runtime: Runtime,
): Promise<void> {
  const asked = await readRegridOptions(paths[0], options);
  const destination = { ...options, inputs: await inputsOf(paths, options) };
  await requireResultsWritable(destination);

  const isTable = tableFormatOf(options.output) !== undefined;
  const prepare = (job: Job): Promise<Job> => addFirstSteps(job, asked, isTable, runtime.warn);
  const doubts = holdDatumDoubts(options, runtime.warn);
  const opening = { ...runtime, warn: doubts.warn };
  await withSource(paths, { ...asked.hints, prepare }, opening, async (opened) => {
    const { source, variables, origins, finish } = await addStepsAround(opened, asked, runtime.warn);
    const weights = await findWeights(source, options, opening, isTable);
    await doubts.settle(weights);

    const { stats, rules, fill } = asked;
    const statsOf = (name: string): readonly StatisticName[] => choicesFor(stats, origins?.get(name) ?? name);
    const request = { variables, statsOf, rules, fill, suffixAlways: options.suffixAlways || isTable };
    await withWeighting(options, source, runtime, async (weightBy) => {
      const regridded = await addRegridStep(source.job, weights, { ...request, weightBy }, runtime);
      const { job, results } = await finish(regridded, weights.target, options.shard ? undefined : runtime);
      const content = { target: weights.target, fields: results };
      await writeResults(job, content, { ...destination, keepsTypes: copiesValues(weights) }, runtime);
    });
  });
}

/** The steps that come before the grids are found, since they may add variables. */
async function addFirstSteps(opened: Job, asked: StepRequests, isTable: boolean, warn: Warn): Promise<Job> {
  const { preparation, hints, wanted, time, stats } = asked;
  const job = await prepareJob(opened, preparation, { hints, wanted, time, isTable }, warn);
  requireNamed(stats, "--stat", job.dataset, wanted);
  return job;
}

/** Keeps the field of `--weight-by`, if there is one, open for the length of one action. */
async function withWeighting(
  options: RegridJobOptions,
  source: Source,
  runtime: Runtime,
  action: (weightBy?: WeightBy) => Promise<void>,
): Promise<void> {
  const { weightBy } = options;
  if (weightBy === undefined) return action();
  const { withWeightBy } = await import("../open/weighting/weight-by.js");
  return withWeightBy({ ...options, weightBy }, source, runtime, action);
}

const copiesValues = ({ byGrid }: SourceWeights): boolean =>
  byGrid.every(({ weights }) => weights.kind === "interpolation" && weights.method === "nearest");
