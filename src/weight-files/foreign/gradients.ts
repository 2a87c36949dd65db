/**
 * SCRIP's higher-order weights come in threes or fours: for a cell's value, its slopes along a row and along
 * a column, and in bicubic ones its twist. CDO takes differences between neighbours for those, so they all
 * fold into one matrix.
 */
import { sharedFloat64, sharedInt32 } from "../../arrays.js";
import type { Side } from "../../weights/weights.js";
import type { SparseMatrix } from "../../sparse/matrix.js";
import { type Entries, toMatrix } from "./entries.js";

/** Cells, each followed by its factor. */
type Stencil = number[];

/** A value, two slopes of two cells each, and a twist of four. */
const MAX_TERMS = 9;

export function foldGradients(
  { rows, columns, values }: Entries,
  source: Side,
  rowCount: number,
): SparseMatrix {
  const [ny, nx] = source.grid.shape;
  const usable = (cell: number, other: number): number => (source.mask?.[other] === 0 ? cell : other);
  // Rows wrap round, as they do in CDO, and columns end.
  const inRow = (cell: number, step: number): number =>
    usable(cell, cell - (cell % nx) + ((cell + nx + step) % nx));
  const inColumn = (cell: number, step: number): number =>
    cell + step * nx >= 0 && cell + step * nx < nx * ny ? usable(cell, cell + step * nx) : cell;
  const slope = (cell: number, neighbour: typeof inRow): Stencil => {
    const [ahead, behind] = [neighbour(cell, 1), neighbour(cell, -1)];
    const factor = ahead === cell || behind === cell ? 1 : 0.5;
    return ahead === behind ? [] : [ahead, factor, behind, -factor];
  };

  const stride = values.length / rows.length;
  const length = MAX_TERMS * rows.length;
  const folded = {
    rows: new Int32Array(length),
    columns: sharedInt32(length),
    values: sharedFloat64(length),
  };
  let count = 0;
  const add = (row: number, stencil: Stencil, weight: number): void => {
    for (let k = 0; k < stencil.length; k += 2, count++) {
      folded.rows[count] = row;
      folded.columns[count] = stencil[k];
      folded.values[count] = weight * stencil[k + 1];
    }
  };
  rows.forEach((row, entry) => {
    const cell = columns[entry];
    const across = slope(cell, inColumn);
    add(row, [cell, 1], values[stride * entry]);
    add(row, slope(cell, inRow), values[stride * entry + 1]);
    add(row, across, values[stride * entry + 2]);
    for (let k = 0; stride === 4 && k < across.length; k += 2)
      add(row, slope(across[k], inRow), across[k + 1] * values[stride * entry + 3]);
  });
  return toMatrix({ ...folded, rows: folded.rows.subarray(0, count) }, rowCount, nx * ny);
}
