import type { Axis } from "../../../grids/grid.js";
import { overlapAxes } from "../../../methods/conservative/intervals.js";
import type { MethodChoice } from "../../../methods/names.js";
import { axisOffsets } from "../../../methods/second-order/axis-offsets.js";
import { type Line, lineOf, type Slopes } from "../../../methods/second-order/slopes.js";
import type { SparseMatrix } from "../../../sparse/matrix.js";
import { RowBuilder } from "../../../sparse/row-builder.js";
import { bareSide, CONSERVATIVE, type Weights } from "../../../weights/weights.js";

/** Two axes and their overlaps. */
export interface AxisMap {
  readonly source: Axis;
  readonly target: Axis;
  readonly overlaps: SparseMatrix;
  /** For the second order. */
  readonly slopes?: LineSlopes;
}

type LineSlopes = Slopes & { readonly cells: Line };

export function mapAxes(source: Axis, target: Axis, { method, unbounded }: MethodChoice = {}): AxisMap {
  const map = { source, target, overlaps: overlapAxes(source, target) };
  if (method !== "second-order") return map;
  const offsets = [axisOffsets(map.overlaps, source, target)];
  return { ...map, slopes: { bounded: !unbounded, cells: lineOf(source), offsets } };
}

export const lengthsOf = ({ lower, upper }: Axis, from = 0, to = lower.length): Float64Array =>
  upper.subarray(from, to).map((end, i) => end - lower[from + i]);

/** Weights between bare intervals of these lengths. */
export function lineWeights(
  overlaps: SparseMatrix,
  sourceLengths: Float64Array,
  targetLengths: Float64Array,
  slopes?: Slopes,
): Weights {
  return {
    ...CONSERVATIVE,
    ...(slopes && { method: "second-order", slopes }),
    source: bareSide(sourceLengths.length, sourceLengths),
    target: bareSide(targetLengths.length, targetLengths),
    geometry: "plane",
    matrix: overlaps,
  };
}

/** The rows and the columns of one block of a matrix, each from the first up to the second. */
export interface MapBlock {
  readonly rows: readonly [number, number];
  readonly columns: readonly [number, number];
}

/** The block with the columns that the slopes of its own are fitted to. */
export function withNeighbours({ slopes }: AxisMap, block: MapBlock): MapBlock {
  if (!slopes) return block;
  let [first, end] = block.columns;
  for (const side of slopes.cells.sides.subarray(2 * first, 2 * end))
    if (side >= 0) [first, end] = [Math.min(first, side), Math.max(end, side + 1)];
  return { rows: block.rows, columns: [first, end] };
}

/** The block must hold all the entries of its rows. */
function blockSlopes(
  slopes: LineSlopes,
  { rowStarts }: SparseMatrix,
  { rows, columns: [first, end] }: MapBlock,
): Slopes {
  const { lengths, sides } = slopes.cells;
  const within = sides
    .subarray(2 * first, 2 * end)
    .map((side) => (side >= first && side < end ? side - first : -1));
  return {
    bounded: slopes.bounded,
    cells: { kind: "line", lengths: lengths.subarray(first, end), sides: within },
    offsets: slopes.offsets!.map((all) => all.subarray(rowStarts[rows[0]], rowStarts[rows[1]])),
  };
}

export function blockWeights(
  { source, target, overlaps, slopes }: AxisMap,
  { rows, columns }: MapBlock,
): Weights {
  const builder = new RowBuilder();
  for (let row = rows[0]; row < rows[1]; row++) {
    for (let entry = overlaps.rowStarts[row]; entry < overlaps.rowStarts[row + 1]; entry++) {
      const column = overlaps.columns[entry];
      if (column >= columns[0] && column < columns[1])
        builder.add(column - columns[0], overlaps.values[entry]);
    }
    builder.endRow();
  }
  return lineWeights(
    builder.view(columns[1] - columns[0]),
    lengthsOf(source, ...columns),
    lengthsOf(target, ...rows),
    slopes && blockSlopes(slopes, overlaps, { rows, columns }),
  );
}
