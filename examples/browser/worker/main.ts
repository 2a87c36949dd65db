/** Runs the tasks that the page sends, one after another, on the source's own readers and pipeline. */
import type { Warning } from "../../../src/errors.js";
import { type Progress, type Runtime, withRuntime } from "../../../src/pipeline/runtime.js";
import type { Job } from "../job.js";
import { mount } from "../node/fs.js";
import { describeField, listVariables } from "./data.js";
import { type Failure, failureOf } from "./failure.js";
import { drawMap, probeMap } from "./picture.js";
import { describeRegions } from "./regions.js";
import { meshAmong, rolesOf } from "./roles.js";
import { computeTable, readStep } from "./table.js";

const TASKS = {
  rolesOf,
  meshAmong,
  listVariables,
  describeField,
  describeRegions,
  computeTable,
  readStep,
  drawMap,
  probeMap,
};

export type Tasks = typeof TASKS;

export interface Request {
  readonly task: keyof Tasks;
  /** A task that reads files has their job here. */
  readonly order: { readonly job?: Job };
}

/** Any number of the first two, and then one of the others. */
export type Reply =
  | { readonly kind: "progress"; readonly progress: Progress }
  | { readonly kind: "warning"; readonly warning: Warning }
  | { readonly kind: "result"; readonly result: unknown }
  | { readonly kind: "failure"; readonly failure: Failure };

const send = (reply: Reply): void => postMessage(reply);

async function perform({ task, order }: Request): Promise<void> {
  const { data, regions, grid } = order.job ?? {};
  mount([data, regions, grid].flatMap((input) => (input ? [...input.files, ...input.sidecars] : [])));
  const onProgress = (progress: Progress): void => send({ kind: "progress", progress });
  const onWarning = (warning: Warning): void => send({ kind: "warning", warning });
  const action = TASKS[task] as (order: unknown, runtime: Runtime) => unknown;
  try {
    const result = await withRuntime({ onProgress, onWarning }, async (runtime) => action(order, runtime));
    send({ kind: "result", result });
  } catch (error) {
    send({ kind: "failure", failure: failureOf(error) });
  }
}

let queue = Promise.resolve();
onmessage = ({ data }: MessageEvent<Request>) => (queue = queue.then(() => perform(data)));
