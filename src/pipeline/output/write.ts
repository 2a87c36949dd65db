import { withoutAttributes } from "../../conventions/unpack.js";
import { PolyregridError } from "../../errors.js";
import { createDataset, outputFormatOf } from "../../formats/create.js";
import type { DatasetWriter, Schema, WriterOptions } from "../../formats/dataset.js";
import { withStagedOutput } from "../../formats/output/staged-output.js";
import type { Runtime } from "../runtime.js";
import type { Job } from "../steps/job.js";
import { computeTasks, planDataset } from "../threads/tasks.js";
import { withHistory } from "./history.js";
import { PART_ATTRIBUTES, partAttributes, type Shard } from "./shards/part.js";
import { selectShard } from "./shards/shard.js";

export interface OutputOptions extends WriterOptions {
  /** Its extension chooses the format. */
  readonly output: string;
  /** The line to add to `history`. */
  readonly history: string;
  /** Every file that the job reads, none of which may be replaced. */
  readonly inputs: readonly string[];
  readonly shard?: Shard;
}

/** Computes all of a job's dataset, or one shard of it, into a file. */
export async function writeJob(whole: Job, options: OutputOptions, runtime: Runtime): Promise<void> {
  const job = await selectShard(whole, options.shard);
  const { dimensions, variables } = job.dataset;
  const attributes = {
    ...withoutAttributes(job.dataset.attributes, PART_ATTRIBUTES),
    ...(job.part && partAttributes({ ...job.part, keepsTypes: options.keepsTypes })),
  };
  const inputs = [...job.paths, ...options.inputs];
  await writeOutput({ dimensions, variables, attributes }, { ...options, inputs }, runtime, async (write) => {
    const tasks = planDataset(job.dataset, runtime);
    for await (const { task, values } of computeTasks(job, tasks, runtime, { reusesResults: true })) {
      for (const [v, name] of task.variables.entries()) await write(name, task.slab, values[v]);
    }
  });
}

/** Refuses a format that cannot be written, or not in parts: only in netCDF can `merge` tell a whole part from one that was cut short. */
export function requireShardable({ shard, output }: Pick<OutputOptions, "shard" | "output">): void {
  if (outputFormatOf(output) === "netcdf" || !shard) return;
  const remedy = "Write the parts as .nc files, and merge them into any format.";
  throw new PolyregridError("bad-option", `${output} cannot be a part of a sharded job. ${remedy}`);
}

/** Makes an output that appears only once `fill` has written all of it. */
export async function writeOutput(
  schema: Schema,
  options: Omit<OutputOptions, "shard">,
  runtime: Runtime,
  fill: (write: DatasetWriter["write"]) => Promise<void>,
): Promise<void> {
  const { output, compress, keepsTypes } = options;
  const keepsBands = keepsTypes && outputFormatOf(output) === "geotiff";
  const image = keepsBands ? (await import("./image.js")).forImage(schema) : undefined;
  const variables = image?.variables ?? schema.variables;
  const dated = { ...schema, variables, attributes: withHistory(schema.attributes, options.history) };
  await runtime.stopwatch.time("writing", () =>
    withStagedOutput(output, options.inputs, async (path) => {
      const writer = await createDataset(path, dated, {
        compress,
        keepsTypes,
        format: outputFormatOf(output),
        warn: runtime.warn,
      });
      try {
        await runtime.stopwatch.time(undefined, () =>
          fill((name, slab, values) =>
            runtime.stopwatch.time("writing", async () =>
              writer.write(name, slab, image ? await image.convert(name, values) : values),
            ),
          ),
        );
        await writer.finish();
      } catch (error) {
        writer.abandon();
        throw error;
      }
    }),
  );
}
