/** Chooses whether a raster is streamed. That is a faster route to the same results, in less memory. */
import { type AnyGrid, MAX_CELLS, type ProjectedRaster, type RectilinearGrid } from "../../grids/grid.js";
import { readMethod } from "../../methods/names.js";
import { choosePlanner, type MethodOptions } from "../../methods/plan.js";
import type { StreamedWeights } from "../../weights/streamed.js";
import type { Runtime } from "../runtime.js";
import { PLANNERS } from "./build.js";

/** Up to this many pixels, a matrix is small and serves many slices fastest. */
export const FEW_PIXELS = 2 ** 22;
/** With fewer pixels than this for each target, nearly all would lie on a rim. */
const PIXELS_PER_TARGET = 64;
/** With fewer than this, two factors are faster, although threads decode the chunks between their bands twice. */
const PIXELS_PER_FACTORED_TARGET = 2 ** 11;

/** Undefined where a matrix is better, or is needed. A matrix needs one more reading if the job `findsClasses`. */
export async function tryStreaming(
  source: AnyGrid,
  target: AnyGrid,
  options: MethodOptions,
  { stopwatch }: Runtime,
  findsClasses = false,
): Promise<StreamedWeights | undefined> {
  if (source.kind !== "rectilinear" && source.kind !== "projected") return undefined;
  const { method, ...settings } = readMethod(options);
  const isPlain =
    method === "conservative" && Object.values(settings).every((setting) => setting === undefined);
  if (!isPlain || options.engine === "jsts" || options.sourceMask || !paysFor(source, target, findsClasses))
    return undefined;
  const [planner, planOptions] = choosePlanner(source, target, options);
  const { streamedWeights } = await import("../../weights/streamed.js");
  return stopwatch.time("building", async () =>
    streamedWeights(source, target, await PLANNERS[planner](), planOptions),
  );
}

function paysFor(source: RectilinearGrid | ProjectedRaster, target: AnyGrid, findsClasses: boolean): boolean {
  const { size, x, y } = source;
  if (size <= FEW_PIXELS || ["axis", "opaque", "points"].includes(target.kind)) return false;
  // Only a matrix lets a repeat stand in for a missing value.
  if (x.repeats) return false;
  if (source.kind === "rectilinear" && target.kind === "rectilinear") {
    const pixels = (stepOf(target.x) / stepOf(x)) * (stepOf(target.y) / stepOf(y));
    return pixels >= (findsClasses ? PIXELS_PER_TARGET : PIXELS_PER_FACTORED_TARGET);
  }
  return size > MAX_CELLS || size >= PIXELS_PER_TARGET * target.size;
}

const stepOf = ({ lower, upper, size }: RectilinearGrid["x"]): number => upper[size >> 1] - lower[size >> 1];
