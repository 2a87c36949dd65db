/** Prepares two grids for interpolation. Of the target, only the centres count. */
import { least, sharedUint8 } from "../../arrays.js";
import { PolyregridError } from "../../errors.js";
import { DEGREES } from "../../geometry/angles.js";
import { cornerCoordinates } from "../../grids/cells.js";
import { type AnyGrid, isPolygons, isSpherical } from "../../grids/grid.js";
import { type CellIndex, indexCells } from "../../topology/locate/cell-index.js";
import { candidatesOf } from "../../topology/locate/locate.js";
import type { Candidates } from "../../topology/locate/locator.js";
import { frameOf } from "../conservative/frame.js";
import { type PlanOptions, repeatsOf } from "../conservative/plan.js";
import type { Geometry } from "../geometry.js";
import type { PointMethod } from "../names.js";
import { factoredParts } from "./along-axes.js";
import type { Parts } from "./parts.js";

export interface InterpolationOptions extends Pick<
  PlanOptions,
  "geometry" | "sourceMask" | "targetMask" | "targetRange"
> {
  readonly method: PointMethod;
  readonly neighbours?: number;
}

/** Plain data, with its arrays in shared memory. Chunks can be run on any thread and in any order. */
export interface InterpolationPlan extends InterpolationOptions {
  readonly source: AnyGrid;
  readonly target: AnyGrid;
  readonly geometry: Geometry;
  readonly index: CellIndex;
  readonly candidates: Candidates;
  /** Where longitudes are taken for a plane, the one from which the source runs east. */
  readonly west?: number;
  /** The result, if it is factored. There are then no chunks. */
  readonly factored?: Parts;
  readonly chunkCount: number;
}

export const CHUNK_TARGETS = 2 ** 14;

export function planInterpolation(
  source: AnyGrid,
  target: AnyGrid,
  options: InterpolationOptions,
): InterpolationPlan {
  const { method, sourceMask, targetMask, targetRange, neighbours } = options;
  const { geometry } = frameOf(source, target, options.geometry);
  const searches = method === "nearest" || method === "distance";
  const flat = isSpherical(source) && geometry !== "sphere";
  requireFitSource(source, method);
  const index = indexCells(flat ? flattened(source, geometry) : source);
  const mask = sourceMask && withRepeats(sourceMask, source);
  const isFactored = !searches && source.kind === "rectilinear" && !sourceMask && !targetMask;
  const factored =
    isFactored && index.kind === "axes" && target.kind === "rectilinear"
      ? factoredParts(index.grid, target, method === "bicubic")
      : undefined;
  return {
    ...{ source, target, geometry, method, neighbours, sourceMask, targetMask, targetRange, index, factored },
    candidates: searches ? candidatesOf(index, mask) : { mask },
    west:
      flat && isPolygons(source) ? least(Float64Array.from(source.nodeX).filter(Number.isFinite)) : undefined,
    chunkCount: factored ? 0 : Math.ceil(target.size / CHUNK_TARGETS),
  };
}

function requireFitSource({ kind }: AnyGrid, method: PointMethod): void {
  if (kind === "regions" && (method === "bilinear" || method === "bicubic")) {
    const message = `The method ${method} needs a grid or a mesh, but the source is regions. Use conservative, nearest or distance.`;
    throw new PolyregridError("bad-option", message);
  }
  if (kind === "mesh" && method === "bicubic") {
    const message =
      "The method bicubic needs cells in rows and columns, but the source is a mesh. Use bilinear or second-order.";
    throw new PolyregridError("bad-option", message);
  }
}

/** The same cells with longitude and latitude as plain x and y. */
function flattened(grid: AnyGrid, geometry: Geometry): AnyGrid {
  if (geometry === "plane" && (grid.kind === "rectilinear" || grid.kind === "regions"))
    return { ...grid, spherical: false };
  if (geometry === "plane" && isPolygons(grid)) {
    const { slots, signedAreas, size } = grid;
    const crossesSeam = cornerCoordinates(grid, "x", 0, size).some(
      (x, k, all) => signedAreas[Math.floor(k / slots)] !== 0 && Math.abs(x - all[k - (k % slots)]) > 180,
    );
    if (!crossesSeam)
      return { ...grid, spherical: false, signedAreas: signedAreas.map((area) => area * DEGREES ** 2) };
  }
  const message = `These cells cannot be interpolated in the geometry "${geometry}". Leave --geometry out, to work on the sphere.`;
  throw new PolyregridError("bad-option", message);
}

/** Only originals are ever found, so one counts wherever any of its repeats does. */
function withRepeats(mask: Uint8Array, grid: AnyGrid): Uint8Array {
  const repeats = repeatsOf(grid);
  if (!repeats) return mask;
  const widened = sharedUint8(mask.length);
  widened.set(mask);
  for (let k = 0; k < repeats.length; k += 2) widened[repeats[k + 1]] |= mask[repeats[k]];
  return widened;
}
