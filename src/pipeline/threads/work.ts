import { ignoreWarning } from "../../errors.js";
import type { Dataset, Slab, Values } from "../../formats/dataset.js";
import { openDataset } from "../../formats/open.js";
import type { Mending } from "../../grids/regions/mend.js";
import { chunkComputer } from "../../methods/conservative/chunks.js";
import type { Plan } from "../../methods/conservative/plan.js";
import type { InterpolationPlan } from "../../methods/interpolation/plan.js";
import type { WeightsPart } from "../../weight-files/read.js";
import type { TargetOrder } from "../open/early-target.js";
import type { BlockTasks } from "../slabs/stream/block-tasks.js";
import type { Recipe } from "../steps/recipe.js";
import { loadProjector } from "../weights/projector.js";
import { type ResultRooms, roomFor } from "./result-rooms.js";
import type { Stopwatch } from "./stopwatch.js";

/** One slab of some variables of the same shape. They are read in turn on one thread, and so share work. */
export interface Task {
  readonly variables: readonly string[];
  readonly slab: Slab;
}

/** Numbered tasks as plain data. */
export type Work =
  | { readonly kind: "target"; readonly order: TargetOrder }
  | { readonly kind: "saved"; readonly path: string; readonly parts: readonly WeightsPart[] }
  | { readonly kind: "outlines"; readonly mending: Mending }
  | { readonly kind: "overlaps"; readonly plan: Plan }
  | { readonly kind: "interpolation"; readonly plan: InterpolationPlan; readonly ahead: number }
  | { readonly kind: "blocks"; readonly recipe: Recipe; readonly tasks: BlockTasks }
  | {
      readonly kind: "slabs";
      readonly recipe: Recipe;
      readonly tasks: readonly Task[];
      readonly rooms: ResultRooms;
    };

export interface Performer {
  perform(index: number): Promise<unknown>;
  close(): void;
}

/** Makes a worker thread ready to do any of the tasks. `warn` is for what only the values show. */
export async function prepareWork(
  work: Work,
  stopwatch: Stopwatch,
  warn = ignoreWarning,
): Promise<Performer> {
  if (work.kind === "target") {
    const { prepareTarget } = await import("../open/early-target.js");
    return { perform: () => stopwatch.time("reading", () => prepareTarget(work.order)), close: () => {} };
  }
  if (work.kind === "saved") {
    const { readPart } = await import("../../weight-files/read.js");
    const file = await openDataset(work.path);
    return {
      perform: (part) => stopwatch.time("reading", () => readPart(file, work.parts[part])),
      close: () => file.close(),
    };
  }
  if (work.kind === "outlines") {
    const { mending } = work;
    const { chunkMender } = await import("../../grids/regions/mend.js");
    const projection =
      mending.kind === "unproject"
        ? (await import("../../crs/crs.js")).createProjection(mending.crs)
        : undefined;
    const mend = chunkMender(mending, projection);
    return {
      perform: (chunk) => stopwatch.time("reading", () => mend(chunk)),
      close: () => {},
    };
  }
  if (work.kind === "overlaps") {
    const compute = chunkComputer(work.plan);
    return { perform: (index) => stopwatch.time("building", () => compute(index)), close: () => {} };
  }
  if (work.kind === "interpolation") {
    const { plan, ahead } = work;
    const { interpolationComputer } = await import("../../methods/interpolation/chunks.js");
    const compute = interpolationComputer(plan, ahead, await loadProjector(plan.source, plan.target));
    return { perform: (index) => stopwatch.time("building", () => compute(index)), close: () => {} };
  }
  const dataset = await (await import("../steps/recipe.js")).followRecipe(work.recipe, stopwatch, warn);
  if (work.kind === "blocks") {
    const { blockPerformer } = await import("../slabs/stream/block-tasks.js");
    return { perform: blockPerformer(dataset, work.tasks, stopwatch), close: () => dataset.close() };
  }
  return {
    perform: (index) => performTask(dataset, work, index, stopwatch),
    close: () => dataset.close(),
  };
}

export function performTask(
  dataset: Dataset,
  { tasks, rooms }: { readonly tasks: readonly Task[]; readonly rooms: ResultRooms },
  index: number,
  stopwatch: Stopwatch,
): Promise<Values[]> {
  const { variables, slab } = tasks[index];
  return stopwatch.time("applying", async () => {
    const results: Values[] = [];
    for (const variable of variables.map((name) => dataset.variables.get(name)!)) {
      const into = results.length === 0 ? roomFor(rooms, index, variable, slab) : undefined;
      results.push(await variable.read(slab, into));
    }
    return results;
  });
}
