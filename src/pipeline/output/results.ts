/** Fields on a target go to a table or to a dataset, as the output's name asks. */
import { requireWritable } from "../../formats/output/staged-output.js";
import { STANDARD_OUTPUT, tableFormatOf } from "../../formats/tables/table.js";
import { forbid } from "../options.js";
import type { Runtime } from "../runtime.js";
import type { Job } from "../steps/job.js";
import type { TableContent, TableOptions } from "./tables/table.js";
import { type OutputOptions, requireShardable, writeJob } from "./write.js";

export type ResultOptions = OutputOptions & TableOptions;

/** Refuses an output that cannot be made. Call it before any long work. */
export async function requireResultsWritable(options: ResultOptions): Promise<void> {
  const { output, inputs } = options;
  if (tableFormatOf(output)) {
    forbid(options, ["compress"], "does not apply to a table");
    (await import("./tables/table.js")).requireTableShardable(options);
  } else requireShardable(options);
  if (output !== STANDARD_OUTPUT) requireWritable(output, inputs);
}

export async function writeResults(
  job: Job,
  content: TableContent,
  options: ResultOptions,
  runtime: Runtime,
): Promise<void> {
  if (!tableFormatOf(options.output)) return writeJob(job, options, runtime);
  await (await import("./tables/table.js")).writeTable(job, content, options, runtime);
}
