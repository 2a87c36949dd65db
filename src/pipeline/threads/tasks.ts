import { groupBy, product } from "../../arrays.js";
import type { Dataset, Values } from "../../formats/dataset.js";
import { bytesPerValue } from "../../formats/variables.js";
import type { Runtime } from "../runtime.js";
import type { ComputedVariable } from "../slabs/driver.js";
import { slabShape, tileSlabs } from "../slabs/slabs.js";
import { BAND_VALUES, CHUNKS_PER_BAND } from "../slabs/space/bands.js";
import type { Job } from "../steps/job.js";
import { createRooms, roomNeeded } from "./result-rooms.js";
import { expectWork } from "./start.js";
import { performTask, type Task } from "./work.js";

/** Input values in one task: enough to outweigh a message, and few enough to load threads evenly. */
const VALUES_PER_TASK = 2 ** 21;
/** Results that each thread may have finished before their turn comes. */
const TASKS_AHEAD = 3;
/** Larger results wait only one to a thread: their tasks are long enough to spare the queue. */
const LARGE_RESULT_BYTES = 2 ** 23;
/** One for each of two threads, and one for the result that is being written. */
const FEWEST_ROOMS = 3;
/** A float32, and its copy in the reader. */
const BYTES_PER_HELD_VALUE = 8;

type Resources = Pick<Runtime, "memory" | "pool">;

const costOf = (variable: ComputedVariable): number => Math.max(variable.cost ?? 1, 1);

/** Cuts variables of one shape into tasks that follow their chunks and fit the memory. */
export function planTasks(variables: readonly ComputedVariable[], { memory, pool }: Resources): Task[] {
  const [first] = variables;
  const bytes = variables.reduce((sum, variable) => sum + bytesPerValue(variable.type), 0);
  const usual = Math.max(1, memory / (pool.threads * TASKS_AHEAD * bytes));
  // To cut a large chunk is to read its input twice, so fewer threads are better.
  const chunk = product(first.chunks ?? []);
  const isKept = chunk * bytes > LARGE_RESULT_BYTES && chunk * bytes * FEWEST_ROOMS <= memory;
  const most = isKept ? Math.max(usual, chunk) : usual;
  const count = slabShape(first.shape, first.chunks, VALUES_PER_TASK / costOf(first), most);
  const names = variables.map((variable) => variable.name);
  return tileSlabs(first.shape, count).map((slab) => ({ variables: names, slab }));
}

/** Tasks for every value of a dataset. */
export function planDataset(dataset: Dataset, resources: Resources): Task[] {
  const passes = groupBy(dataset.variables.values(), (variable: ComputedVariable) =>
    variable.pass === undefined ? variable : `${variable.pass} ${variable.shape}`,
  );
  return [...passes.values()].flatMap((variables) => planTasks(variables, resources));
}

/**
 * Computes tasks on all threads, and gives their results in order: one array for each variable of a task.
 * With `reusesResults`, each is overwritten once the next is asked for.
 */
export async function* computeTasks(
  job: Job,
  tasks: readonly Task[],
  runtime: Runtime,
  { reusesResults = false } = {},
): AsyncGenerator<{ task: Task; values: Values[] }> {
  const { dataset, steps, slabBytes, chunkValues = 0, isStreamed } = job;
  const series = isStreamed ? undefined : job.series;
  const costs = tasks.map(
    (task) => product(task.slab.count) * costOf(dataset.variables.get(task.variables[0])!),
  );
  const total = costs.reduce((sum, cost) => sum + cost, 0);
  const largest = costs.reduce((most, cost) => Math.max(most, cost), 0);
  // A long task is read piece by piece, and the pieces follow the input's chunks.
  const held = Math.min(largest, Math.max(BAND_VALUES, CHUNKS_PER_BAND * chunkValues));
  const needs = tasks.map(({ variables, slab }) => roomNeeded(dataset.variables.get(variables[0])!, slab));
  const bytes = needs.reduce((most, need) => Math.max(most, need), 0);
  const fitting = Math.floor(
    Math.min(runtime.memory / Math.min(slabBytes, BYTES_PER_HELD_VALUE * held), runtime.memory / bytes - 1),
  );
  const threads = series ? expectWork(runtime.pool, { kind: "slabs", costs, fitting }) : 1;

  const ahead = threads * (bytes > LARGE_RESULT_BYTES ? 1 : TASKS_AHEAD);
  // One thread starts no task before the last result has been used.
  const rooms = reusesResults ? createRooms(threads === 1 ? 1 : ahead + 1, bytes) : [];

  const recipe = series && { series, steps, slabBytes };
  function share(some: readonly Task[], isShared: boolean): AsyncGenerator<Values[]> {
    const work = { tasks: some, rooms };
    const perform = (index: number): Promise<Values[]> =>
      performTask(dataset, work, index, runtime.stopwatch);
    return runtime.pool.share(
      recipe && isShared ? { kind: "slabs", recipe, ...work } : undefined,
      some.length,
      perform,
      { threads, ahead },
    );
  }
  async function* results(): AsyncGenerator<Values[]> {
    // In a short queue, coordinates that a worker had yet to send would keep it from its first long task.
    const first = bytes > LARGE_RESULT_BYTES ? needs.findIndex(Boolean) : 0;
    yield* share(tasks.slice(0, first), false);
    yield* share(tasks.slice(first), true);
  }

  let [index, done] = [0, 0];
  for await (const values of results()) {
    const task = tasks[index];
    task.variables.forEach((name, v) => job.watch?.see(dataset, name, task.slab, values[v]));
    if (index === tasks.length - 1) job.watch?.end(steps);
    yield { task, values };
    done += costs[index++];
    if (!isStreamed || index === tasks.length)
      await runtime.report({ stage: "values", fraction: done / total });
  }
}
