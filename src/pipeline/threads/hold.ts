/** Lets a later step read some results in any order, while each is computed only once. */
import { product } from "../../arrays.js";
import type { Variable } from "../../formats/dataset.js";
import { type Block, bytesPerValue, copyCommon, createValues, wholeSlab } from "../../formats/variables.js";
import type { Runtime } from "../runtime.js";
import type { ComputedVariable } from "../slabs/driver.js";
import type { Job } from "../steps/job.js";
import { computeTasks, planDataset } from "./tasks.js";

/**
 * The first reading of any of these variables computes them all, on all threads. Later steps then run on the
 * calling thread alone, so the job is left as it is unless the variables are small.
 */
export function withHeld(job: Job, fields: readonly Variable[], runtime: Runtime): Job {
  const bytes = fields.reduce((sum, { shape, type }) => sum + product(shape) * bytesPerValue(type), 0);
  if (job.isStreamed || bytes === 0 || bytes > runtime.slabBytes / 4) return job;

  async function computeAll(): Promise<Map<string, Block[]>> {
    const blocks = new Map(fields.map(({ name }) => [name, [] as Block[]]));
    const variables = new Map(fields.map((field) => [field.name, field]));
    const tasks = planDataset({ ...job.dataset, variables }, runtime);
    for await (const { task, values } of computeTasks({ ...job, watch: undefined }, tasks, runtime))
      task.variables.forEach((name, v) => blocks.get(name)!.push({ ...task.slab, values: values[v] }));
    return blocks;
  }

  let computed: ReturnType<typeof computeAll> | undefined;
  const held = (field: Variable): ComputedVariable => ({
    ...field,
    cost: 1,
    async read(slab = wholeSlab(field.shape), values = createValues(field.type, product(slab.count))) {
      const blocks = await (computed ??= computeAll());
      for (const block of blocks.get(field.name)!) copyCommon(block, { ...slab, values });
      return values;
    },
  });
  const variables = new Map(job.dataset.variables);
  for (const field of fields) variables.set(field.name, held(field));
  return { ...job, dataset: { ...job.dataset, variables }, isStreamed: true };
}
