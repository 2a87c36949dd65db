import { copyToFloat64, sharedFloat64 } from "../arrays.js";
import type { AnyGrid, Axis, RectilinearGrid } from "../grids/grid.js";
import { areaAt, type Areas } from "../grids/areas.js";
import { axisOffsets, productOffsets } from "../methods/second-order/axis-offsets.js";
import { sourceCellsOf } from "../methods/second-order/slopes.js";
import { type Chunk, isFactored, type Matrix, type SparseMatrix } from "../sparse/matrix.js";
import { type OverlapChunk, type Plan, repeatsOf } from "../methods/conservative/plan.js";
import { expandRows, stackChunks, transposeChunks } from "../sparse/operations.js";
import { refillTransposed } from "../sparse/transpose.js";
import { maskRepeats, type Masking, applyMasks } from "./masking.js";
import { CONSERVATIVE, type Side, type Weights } from "./weights.js";

/** The weights of a plan, from the overlaps that it gave. The second order needs their chunks too. */
export function assembleWeights(plan: Plan, overlaps: Matrix, chunks: readonly OverlapChunk[] = []): Weights {
  const { source, target, secondOrder } = plan;
  const sourceMasking = { mask: plan.sourceMask, repeats: repeatsOf(source) };
  const targetMasking = { mask: plan.targetMask, repeats: repeatsOf(target) };
  const masked = (matrix: Matrix): Matrix =>
    applyMasks(matrix, sourceMasking, targetMasking, plan.targetRange);
  const weights = {
    ...CONSERVATIVE,
    source: sideOf(source, plan.sourceAreas, sourceMasking),
    target: sideOf(target, plan.targetAreas, targetMasking),
    geometry: plan.geometry,
    matrix: masked(overlaps),
  };
  if (!secondOrder) return weights;
  // Offsets take the same way as their entries, in a matrix of the same pattern.
  const offsets = isFactored(weights.matrix)
    ? undefined
    : offsetMatrices(plan, overlaps, chunks).map((matrix) => (masked(matrix) as SparseMatrix).values);
  const cells = sourceCellsOf(secondOrder.source, plan.sourceMask, chunks[0]?.links);
  return { ...weights, method: "second-order", slopes: { bounded: secondOrder.bounded, cells, offsets } };
}

function offsetMatrices(plan: Plan, overlaps: Matrix, chunks: readonly OverlapChunk[]): Matrix[] {
  const { source, target, kernel } = plan;
  const rows = expandRows(overlaps);
  const offsets = isFactored(overlaps)
    ? productOffsets(overlaps, source as RectilinearGrid, target as RectilinearGrid)
    : kernel.kind === "done"
      ? [axisOffsets(overlaps, source as Axis, target as Axis)]
      : joinOffsets(overlaps, chunks, plan.walked === "source");
  return offsets.map((values) => ({ ...rows, values }));
}

/** Puts the chunks' offsets where their entries went. */
function joinOffsets(
  overlaps: SparseMatrix,
  chunks: readonly OverlapChunk[],
  transposed: boolean,
): Float64Array[] {
  return [0, 1].map((direction) => {
    const values = sharedFloat64(overlaps.values.length);
    const parts = chunks.map(({ first, rowStarts, columns, offsets = [] }) => ({
      ...{ first, rowStarts, columns },
      values: offsets[direction],
    }));
    if (transposed) refillTransposed(parts, { ...overlaps, values });
    else for (const part of parts) values.set(part.values, overlaps.rowStarts[part.first]);
    return values;
  });
}

/** Takes all the chunks of a plan, in order. */
export function joinChunks(plan: Plan, chunks: readonly Chunk[]): Matrix {
  const { kernel, walked, source, target } = plan;
  if (kernel.kind === "done") return kernel.overlaps;
  if (walked === "target") return stackChunks(chunks, target.size, source.size);
  const matrix = transposeChunks(chunks, target.size, source.size);
  if (kernel.kind === "follow" && kernel.inPlane?.hasArcs)
    trimPixels(matrix, plan.targetAreas, plan.sourceAreas as Float64Array);
  return matrix;
}

/** Pixels that are overfull by more than this share lie under cells that lie on one another. */
const MOST_TRIMMED = 1e-4;

/**
 * A curve's correction can leave a sliver less than nothing. It is dropped, so the pixel's other overlaps must yield.
 * The cells' areas, which are the sums of their overlaps, go with them.
 */
function trimPixels(
  { rowCount, rowStarts, columns, values }: SparseMatrix,
  areas: Areas,
  cellAreas: Float64Array,
): void {
  for (let pixel = 0; pixel < rowCount; pixel++) {
    const first = rowStarts[pixel];
    const end = rowStarts[pixel + 1];
    if (end - first < 2) continue;
    let covered = 0;
    for (let entry = first; entry < end; entry++) covered += values[entry];
    const coverage = covered / areaAt(areas, pixel);
    if (coverage <= 1 || coverage > 1 + MOST_TRIMMED) continue;
    for (let entry = first; entry < end; entry++) {
      const excess = values[entry] - values[entry] / coverage;
      values[entry] -= excess;
      cellAreas[columns[entry]] -= excess;
    }
  }
}

function sideOf(grid: AnyGrid, areas: Areas, masking: Masking): Side {
  const { mask, repeats } = masking;
  if (!repeats || !(areas instanceof Float64Array))
    return { grid, areas, mask, repeats: maskRepeats(masking) };
  // A repeat takes its original's overlaps, so it must take its area too.
  const evened = copyToFloat64(areas);
  for (let k = 0; k < repeats.length; k += 2) evened[repeats[k]] = areas[repeats[k + 1]];
  return { grid, areas: evened, mask, repeats: maskRepeats(masking) };
}
