import type { AnyGrid } from "../grids/grid.js";
import { cellAreas } from "../methods/conservative/cell-areas.js";
import { repeatsOf } from "../methods/conservative/plan.js";
import type { InterpolationChunk } from "../methods/interpolation/chunks.js";
import type { InterpolationPlan } from "../methods/interpolation/plan.js";
import type { Parts } from "../methods/interpolation/parts.js";
import type { Matrix } from "../sparse/matrix.js";
import { ChunkStack } from "../sparse/stack.js";
import { applyMasks, maskRepeats } from "./masking.js";
import type { InterpolationWeights, Side } from "./weights.js";

/** Entries in a row of the main matrix, seldom passed. */
const LIKELY_ENTRIES = { "holding-cell": 2, nearest: 2, bilinear: 5, distance: 5, bicubic: 17 };

const takesOneCell = (method: InterpolationPlan["method"]): boolean =>
  method === "nearest" || method === "holding-cell";

/** Takes all the chunks of a plan, in order, and copies each at once. */
export class InterpolationRows {
  readonly stacks: Readonly<Record<keyof InterpolationChunk, ChunkStack>>;

  constructor({ method, target, factored }: InterpolationPlan) {
    const rows = factored ? 0 : target.size;
    this.stacks = {
      matrix: new ChunkStack(rows, rows * LIKELY_ENTRIES[method], !takesOneCell(method)),
      holders: new ChunkStack(rows, 2 * rows),
      fallback: new ChunkStack(rows, method === "bicubic" ? rows * LIKELY_ENTRIES.bilinear : 0),
    };
  }

  push(chunk: InterpolationChunk): void {
    for (const name of ["matrix", "holders", "fallback"] as const) this.stacks[name].add(chunk[name]);
  }
}

export function assembleInterpolation(
  plan: InterpolationPlan,
  rows: InterpolationRows,
): InterpolationWeights {
  const { method, geometry } = plan;
  const sideOf = (grid: AnyGrid, mask?: Uint8Array): Side => ({
    grid,
    // Interpolation needs no areas, but other tools look for them in its files.
    areas:
      grid.kind === "projected" || grid.kind === "opaque" || grid.kind === "points"
        ? undefined
        : cellAreas(grid, geometry),
    mask,
    repeats: maskRepeats({ mask, repeats: repeatsOf(grid) }),
  });
  const sides = {
    source: sideOf(plan.source, plan.sourceMask),
    target: sideOf(plan.target, plan.targetMask),
  };
  return { kind: "interpolation", method, geometry, ...sides, ...(plan.factored ?? joinParts(plan, rows)) };
}

function joinParts({ method, source, sourceMask }: InterpolationPlan, { stacks }: InterpolationRows): Parts {
  const repeats = sourceMask && repeatsOf(source);
  const join = (name: keyof InterpolationChunk): Matrix => {
    let matrix = stacks[name].toMatrix(source.size);
    // Every row has a holder, and all entries of both are 1.
    if (name === "matrix" && takesOneCell(method))
      matrix = { ...matrix, values: stacks.holders.toMatrix(0).values.subarray(0, matrix.values.length) };
    // A repeat stands in for an original that is masked.
    return repeats ? applyMasks(matrix, { mask: sourceMask, repeats }, {}) : matrix;
  };
  const hasFallback = stacks.fallback.entryCount > 0;
  return {
    matrix: join("matrix"),
    holders: join("holders"),
    ...(hasFallback && { fallback: join("fallback") }),
  };
}
