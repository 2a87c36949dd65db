/** Builds the weights of an interpolation on threads. It is loaded only for those methods. */
import type { AnyGrid } from "../../grids/grid.js";
import { interpolationComputer } from "../../methods/interpolation/chunks.js";
import { type InterpolationOptions, planInterpolation } from "../../methods/interpolation/plan.js";
import { assembleInterpolation, InterpolationRows } from "../../weights/interpolation.js";
import type { Weights } from "../../weights/weights.js";
import type { Runtime } from "../runtime.js";
import { expectWork } from "../threads/start.js";
import { computeChunks } from "./chunks.js";
import { loadProjector } from "./projector.js";

/** Chunks that each thread may have finished before their turn comes. */
const CHUNKS_AHEAD = 4;

export async function interpolateOnThreads(
  source: AnyGrid,
  target: AnyGrid,
  options: InterpolationOptions,
  runtime: Runtime,
): Promise<Weights> {
  const { pool, stopwatch } = runtime;
  const work = { kind: "interpolation", targets: target.size } as const;
  // A worker can help to index the source.
  if (source.kind !== "rectilinear") expectWork(pool, work);
  const plan = await stopwatch.time("building", () => planInterpolation(source, target, options));
  const rows = new InterpolationRows(plan);
  if (!plan.factored) {
    expectWork(pool, work);
    const ahead = CHUNKS_AHEAD * pool.threads;
    const compute = interpolationComputer(plan, ahead, await loadProjector(source, target));
    for await (const chunk of computeChunks({ kind: "interpolation", plan, ahead }, compute, runtime, ahead))
      rows.push(chunk);
  }
  return stopwatch.time("building", () => assembleInterpolation(plan, rows));
}
