/** Weights for some of the target cells, from only the source cells that those touch. */
import { product } from "../arrays.js";
import {
  isSpherical,
  type OpaqueGrid,
  type RectilinearGrid,
  type Repeats,
  repeatsInEveryRow,
} from "../grids/grid.js";
import { areaAt, type Areas, type FactoredAreas } from "../grids/areas.js";
import { productOffsets } from "../methods/second-order/axis-offsets.js";
import type { Slopes } from "../methods/second-order/slopes.js";
import { isFactored, type FactoredMatrix, type SparseMatrix } from "../sparse/matrix.js";
import { countEntries, expandRows } from "../sparse/operations.js";
import { crossRuns, gather, usedCells, type UsedCells, type Runs } from "../sparse/used-cells.js";
import { neighboursBeyond, slopesOf } from "./slopes.js";
import { matricesOf, type OverlapWeights, type Side, type Weights } from "./weights.js";

/** Each row keeps its entries in their order, so a result has the same bits as from the whole. */
export interface Crop {
  readonly weights: Weights;
  /** The source cells that its columns stand for. */
  readonly runs: Runs;
}

/** A box of the target grid. Unless the overlaps are factored, it is whole in all dimensions but the first. */
export interface Band {
  readonly start: readonly number[];
  readonly count: readonly number[];
}

/** Reading up to this many cells for each that is needed costs less than picking them out. */
const SLACK = 1.5;

export function cropWeights(weights: Weights, band: Band): Crop {
  const slopes = slopesOf(weights);
  if (slopes) return cropSloped(weights as OverlapWeights, slopes, band);
  return isFactored(weights.matrix) ? cropFactored(weights, band) : cropSparse(weights, band);
}

/** Slopes are fitted to neighbours, which so belong to the crop. Factored overlaps are expanded, one band at a time. */
function cropSloped(weights: OverlapWeights, slopes: Slopes, band: Band): Crop {
  const { matrix, source, target } = weights;
  const { start, count } = band;
  if (isFactored(matrix)) {
    const spans = start.map((first, d) => Int32Array.of(first, first + count[d]));
    const part = {
      y: sliceRows(matrix.y, start[0], spans[0][1]),
      x: sliceRows(matrix.x, start[1], spans[1][1]),
    };
    const [y, x] = (["y", "x"] as const).map((axis, d) => {
      const { lower, upper, period } = (target.grid as RectilinearGrid)[axis];
      return { lower: lower.subarray(start[d]), upper: upper.subarray(start[d]), period };
    });
    const offsets = productOffsets(part, source.grid as RectilinearGrid, { x, y });
    const grid = standIn(target, count);
    const areas = areasOf(target.areas!, crossRuns(spans[0], spans[1], matrix.x.rowCount), grid.size);
    const expanded = { ...weights, target: { grid, areas }, matrix: expandRows(part) };
    return cropSloped(expanded, { ...slopes, offsets }, { start: [0, 0], count });
  }
  const crop = cropSparse(weights, band, (used) => neighboursBeyond(slopes, used));
  const first = matrix.rowStarts[start[0] * (target.grid.size / target.grid.shape[0])];
  const offsets = slopes.offsets!.map((all) =>
    all.subarray(first, first + countEntries(crop.weights.matrix)),
  );
  return {
    ...crop,
    weights: { ...(crop.weights as OverlapWeights), slopes: { ...slopes, offsets, runs: crop.runs } },
  };
}

/** The further cells that some cells need. */
type Reach = (used: UsedCells) => Int32Array;

function cropSparse(weights: Weights, { start, count }: Band, reach?: Reach): Crop {
  const { source, target } = weights;
  const width = target.grid.size / target.grid.shape[0];
  const rows = Int32Array.of(start[0] * width, (start[0] + count[0]) * width);
  const parts = matricesOf(weights) as [string, SparseMatrix][];
  const { matrices, runs, repeats } = cropMatrices(
    parts.map(([, whole]) => whole),
    rows,
    source.repeats,
    reach,
  );
  const [matrix] = matrices;
  const side = (whole: Side, cells: Runs, size: number): Side =>
    size === whole.grid.size
      ? whole
      : { grid: standIn(whole, [size]), areas: whole.areas && areasOf(whole.areas, cells, size) };
  return {
    runs,
    weights: {
      ...weights,
      source: { ...side(source, runs, matrix.columnCount), repeats },
      target: side(target, rows, matrix.rowCount),
      ...Object.fromEntries(parts.map(([name], k) => [name, matrices[k]])),
    },
  };
}

function cropFactored(weights: Weights, { start, count }: Band): Crop {
  const parts = matricesOf(weights) as [string, FactoredMatrix][];
  const width = parts[0][1].x.columnCount;
  const [rows, columns] = start.map((first, d) => Int32Array.of(first, first + count[d]));
  const y = cropMatrices(
    parts.map(([, { y }]) => y),
    rows,
  );
  // Whole columns repeat, so the pairs of the first row are those of the x axis.
  const x = cropMatrices(
    parts.map(([, { x }]) => x),
    columns,
    weights.source.repeats?.filter((cell) => cell < width),
  );
  const shape = [y.matrices[0].columnCount, x.matrices[0].columnCount];
  const side = (whole: Side, along: readonly Runs[], sizes: readonly number[]): Side => {
    const areas = whole.areas as FactoredAreas;
    return {
      grid: standIn(whole, sizes),
      areas: { y: areasOf(areas.y, along[0], sizes[0]), x: areasOf(areas.x, along[1], sizes[1]) },
    };
  };
  return {
    runs: crossRuns(y.runs, x.runs, width),
    weights: {
      ...weights,
      source: {
        ...side(weights.source, [y.runs, x.runs], shape),
        repeats: x.repeats && repeatsInEveryRow(x.repeats, shape),
      },
      target: side(weights.target, [rows, columns], count),
      ...Object.fromEntries(parts.map(([name], k) => [name, { y: y.matrices[k], x: x.matrices[k] }])),
    },
  };
}

/** Matrices of one shape keep the same columns. Those include the repeats, since one may stand in for a missing original. */
function cropMatrices(
  wholes: readonly SparseMatrix[],
  [from, to]: Runs,
  repeats?: Repeats,
  reach?: Reach,
): { matrices: SparseMatrix[]; runs: Runs; repeats?: Repeats } {
  const { columnCount } = wholes[0];
  const matrices = wholes.map((whole) => sliceRows(whole, from, to));
  const columns = matrices.map(({ columns }) => columns);
  let used = usedCells(columns, columnCount, repeats);
  if (reach && used.count * SLACK < columnCount)
    used = usedCells([...columns, reach(used)], columnCount, repeats);
  if (used.count * SLACK >= columnCount) return { matrices, runs: Int32Array.of(0, columnCount), repeats };
  const kept = repeats?.filter((_, k) => used.has(repeats[k | 1]));
  return {
    matrices: matrices.map((rows) => ({
      ...rows,
      columnCount: used.count,
      columns: used.renumber(rows.columns),
    })),
    runs: used.runs(),
    repeats: kept && used.renumber(kept),
  };
}

function sliceRows(whole: SparseMatrix, from: number, to: number): SparseMatrix {
  const [first, end] = [whole.rowStarts[from], whole.rowStarts[to]];
  const starts = whole.rowStarts.subarray(from, to + 1);
  return {
    rowCount: to - from,
    columnCount: whole.columnCount,
    rowStarts: first === 0 ? starts : starts.map((entry) => entry - first),
    columns: whole.columns.subarray(first, end),
    values: whole.values.subarray(first, end),
  };
}

const areasOf = (areas: Areas, cells: Runs, size: number): Float64Array =>
  gather(cells, (cell) => areaAt(areas, cell), new Float64Array(size));

const standIn = ({ grid }: Side, shape: readonly number[]): OpaqueGrid => ({
  kind: "opaque",
  shape,
  size: product(shape),
  spherical: isSpherical(grid),
});
