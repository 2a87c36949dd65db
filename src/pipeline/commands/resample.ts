import { PolyregridError } from "../../errors.js";
import { requireWritable } from "../../formats/output/staged-output.js";
import { tableFormatOf } from "../../formats/tables/table.js";
import { readMethod } from "../../methods/names.js";
import { readMissing } from "../open/missing/declare.js";
import { requireShardable, writeJob } from "../output/write.js";
import type { Runtime } from "../runtime.js";
import { addStep, openJob } from "../steps/job.js";
import { prepareJob, readPrepareOptions } from "../steps/prepare.js";
import { planTime } from "../steps/time/plan.js";
import { readTimeOptions } from "../steps/time/request.js";
import { optionsByAxis, type ResampleOptions } from "./resample-options.js";

/** Resamples a series of files in height, then in time: layers may move from step to step. */
export async function resample(
  paths: readonly string[],
  options: ResampleOptions,
  runtime: Runtime,
): Promise<void> {
  const { variables, output } = options;
  const asked = optionsByAxis(options);
  if (tableFormatOf(output)) {
    const remedy = "End the name in .nc, .zarr or .tif; for a table by region, use aggregate with --period.";
    throw new PolyregridError("bad-option", `resample cannot write the table "${output}". ${remedy}`);
  }
  requireShardable(options);
  requireWritable(output, paths);
  const order = readMethod({
    method: options.method === "second-order" ? options.method : undefined,
    unbounded: options.unbounded,
  });
  const time = asked.time && readTimeOptions(asked.time);
  const levels = asked.levels && (await import("../steps/levels/request.js")).readLevelOptions(asked.levels);
  const preparation = await readPrepareOptions(options);
  let job = await openJob(paths, runtime, readMissing(options.missing), options.variables);
  try {
    const hints = { missing: options.missing };
    job = await prepareJob(job, preparation, { hints, wanted: variables, time }, runtime.warn);
    if (variables) job = await addStep(job, { kind: "keep", variables });
    if (levels) {
      const { planLevels } = await import("../steps/levels/plan.js");
      job = await addStep(job, { ...(await planLevels(job.dataset, levels, runtime.warn)), ...order });
    }
    if (time) {
      const plan =
        options.method === "linear" ? (await import("../steps/time/linear.js")).planLinearTime : planTime;
      job = await addStep(job, await plan(job.dataset, { ...time, ...order }, runtime.warn));
    }
    await writeJob(job, { ...options, inputs: [] }, runtime);
  } finally {
    job.dataset.close();
  }
}
