import { PolyregridError } from "../../errors.js";
import { type AnyGrid, MAX_CELLS } from "../../grids/grid.js";
import { chunkComputer } from "../../methods/conservative/chunks.js";
import { planOverlaps } from "../../methods/conservative/plan.js";
import {
  chooseInterpolation,
  choosePlanner,
  type MethodOptions,
  type Planner,
  type PlannerName,
} from "../../methods/plan.js";
import type { Chunk } from "../../sparse/matrix.js";
import { assembleWeights, joinChunks } from "../../weights/assemble.js";
import type { Weights } from "../../weights/weights.js";
import type { Runtime } from "../runtime.js";
import { expectWork } from "../threads/start.js";
import { computeChunks } from "./chunks.js";
import { loadProjector } from "./projector.js";

export const PLANNERS: Record<PlannerName, () => Promise<Planner>> = {
  kernels: async () => planOverlaps,
  raster: async () => (await import("../../methods/conservative/raster/plan.js")).planProjected,
  jsts: async () => (await import("../../methods/conservative/jsts-engine.js")).planWithJsts,
};

/** Builds weights on all threads that the size of the grids repays. */
export async function buildOnThreads(
  source: AnyGrid,
  target: AnyGrid,
  options: MethodOptions,
  runtime: Runtime,
): Promise<Weights> {
  requireNumberedCells(source, target, options);
  await runtime.report({ stage: "weights", fraction: 0 });
  if (source.kind === "points") {
    const { binWeights } = await import("../../weights/bin.js");
    return binWeights(source, target, options, await loadProjector(target));
  }
  const interpolation = chooseInterpolation(source, target, options);
  const weights = interpolation
    ? await (await import("./interpolate.js")).interpolateOnThreads(source, target, interpolation, runtime)
    : await overlayOnThreads(source, target, options, runtime);
  await runtime.report({ stage: "weights", fraction: 1 });
  return weights;
}

/** A matrix numbers its cells in 32 bits. Two factors need only number the rows and the columns. */
function requireNumberedCells(
  source: AnyGrid,
  target: AnyGrid,
  { method, sourceMask, targetMask }: MethodOptions,
): void {
  const areFactors = source.kind === "rectilinear" && target.kind === "rectilinear" && !source.x.repeats;
  if (source.size <= MAX_CELLS || (areFactors && method === "conservative" && !sourceMask && !targetMask))
    return;
  throw new PolyregridError(
    "too-large",
    `The source has ${source.size} cells. One of over ${MAX_CELLS} can be taken only onto regions or a coarser grid, ` +
      `by the conservative method, with no --source-mask, --weight-by, --fill or repeated columns. Use a part of it.`,
  );
}

async function overlayOnThreads(
  source: AnyGrid,
  target: AnyGrid,
  options: MethodOptions,
  runtime: Runtime,
): Promise<Weights> {
  const { pool, stopwatch } = runtime;
  const [planner, planOptions] = choosePlanner(source, target, options);
  if (planner !== "jsts") expectWork(pool, { kind: "overlaps", source, target });
  const plan = await stopwatch.time("building", async () =>
    (await PLANNERS[planner]())(source, target, planOptions),
  );
  const chunks: Chunk[] = [];
  for await (const chunk of computeChunks({ kind: "overlaps", plan }, chunkComputer(plan), runtime))
    chunks.push(chunk);
  return stopwatch.time("building", () => assembleWeights(plan, joinChunks(plan, chunks), chunks));
}
