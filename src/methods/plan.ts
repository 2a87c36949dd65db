/** The one place that chooses how the weights of two grids are found. */
import { sharedUint8 } from "../arrays.js";
import { PolyregridError, requireChoice } from "../errors.js";
import { type AnyGrid, planeOf } from "../grids/grid.js";
import type { Plan, PlanOptions } from "./conservative/plan.js";
import type { InterpolationOptions } from "./interpolation/plan.js";
import { isInterpolation, type Method, type MethodChoice, readMethod } from "./names.js";
import { requireSecondOrder } from "./second-order/limits.js";

export const ENGINES = ["fast", "jsts"] as const;

/** Zero, false and NaN leave a cell out. */
export type Mask = ArrayLike<number> | ArrayLike<boolean>;

export interface MethodOptions extends MethodChoice, Omit<PlanOptions, "sourceMask" | "targetMask"> {
  readonly engine?: (typeof ENGINES)[number];
  readonly sourceMask?: Mask;
  readonly targetMask?: Mask;
}

/** Each caller loads these in its own way, since `raster` brings proj4 and `jsts` brings jsts. */
export type PlannerName = "kernels" | "raster" | "jsts";
export type Planner = (source: AnyGrid, target: AnyGrid, options: PlanOptions) => Plan;

/** What to give the planner of interpolations, or undefined if the method is built on overlaps. */
export function chooseInterpolation(
  source: AnyGrid,
  target: AnyGrid,
  given: MethodOptions,
): InterpolationOptions | undefined {
  const { method: named, neighbours } = readMethod(given);
  if (named === "second-order") requireSecondOrder(source, target, given.geometry, given.engine);
  if (!isInterpolation(named) && target.kind !== "points") return undefined;
  const method = isInterpolation(named) ? named : "holding-cell";
  const { engine = "fast", geometry, targetRange } = given;
  if (requireChoice("engine", engine, ENGINES) !== "fast")
    throw new PolyregridError(
      "bad-option",
      `The engine ${engine} finds overlaps, which ${method} does not use. Leave it out.`,
    );
  return { method, neighbours, geometry, targetRange, ...masksOf(source, target, given) };
}

/** The planner for two grids and their masks, and what to give it. */
export function choosePlanner(
  source: AnyGrid,
  target: AnyGrid,
  given: MethodOptions,
): [PlannerName, PlanOptions] {
  const { engine = "fast", geometry, targetRange } = given;
  const options = { ...readMethod(given), geometry, targetRange, ...masksOf(source, target, given) };
  const kinds = [source.kind, target.kind];
  if (requireChoice("engine", engine, ENGINES) === "fast" || kinds.includes("axis"))
    return [mayMeetInPlane(source, target, options.method) ? "raster" : "kernels", options];
  if (!kinds.includes("projected")) return ["jsts", options];
  throw new PolyregridError(
    "unsupported",
    "A projected raster this large works only with the default engine.",
  );
}

/** Whether two grids may be overlaid in the plane of a projected raster, as a large one always is. */
function mayMeetInPlane(source: AnyGrid, target: AnyGrid, method: Method): boolean {
  const grids = [source, target];
  if (grids.some(({ kind }) => kind === "projected")) return true;
  const suits = (grid: AnyGrid): boolean => grid.kind === "regions" || planeOf(grid) !== undefined;
  return method === "conservative" && grids.some(planeOf) && grids.every(suits);
}

export const masksOf = (
  source: AnyGrid,
  target: AnyGrid,
  given: MethodOptions,
): Pick<PlanOptions, "sourceMask" | "targetMask"> => ({
  sourceMask: flagsOf(given.sourceMask, source.size),
  targetMask: flagsOf(given.targetMask, target.size),
});

function flagsOf(mask: Mask | undefined, size: number): Uint8Array | undefined {
  if (!mask) return undefined;
  const flags = sharedUint8(size);
  for (let cell = 0; cell < size; cell++) flags[cell] = mask[cell] ? 1 : 0;
  return flags;
}
