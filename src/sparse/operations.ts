import { sharedFloat64, sharedInt32 } from "../arrays.js";
import { type Chunk, isFactored, type Matrix, type SparseMatrix } from "./matrix.js";
import { requireEntryCount } from "./row-builder.js";
import { fillTransposed } from "./transpose.js";

export const countRows = (matrix: Matrix): number =>
  isFactored(matrix) ? matrix.y.rowCount * matrix.x.rowCount : matrix.rowCount;

export const countColumns = (matrix: Matrix): number =>
  isFactored(matrix) ? matrix.y.columnCount * matrix.x.columnCount : matrix.columnCount;

export const countEntries = (matrix: Matrix): number =>
  isFactored(matrix) ? matrix.y.values.length * matrix.x.values.length : matrix.values.length;

function allocate(rowCount: number, columnCount: number, entries: number): SparseMatrix {
  requireEntryCount(entries);
  const rowStarts = sharedInt32(rowCount + 1);
  return { rowCount, columnCount, rowStarts, columns: sharedInt32(entries), values: sharedFloat64(entries) };
}

const entriesIn = (chunks: readonly Chunk[]): number =>
  chunks.reduce((sum, chunk) => sum + chunk.values.length, 0);

/** The matrix whose rows are those of the chunks, which are in order and leave none out. */
export function stackChunks(chunks: readonly Chunk[], rowCount: number, columnCount: number): SparseMatrix {
  const matrix = allocate(rowCount, columnCount, entriesIn(chunks));
  for (const { first, rowStarts, columns, values } of chunks) {
    const offset = matrix.rowStarts[first];
    for (let row = 1; row < rowStarts.length; row++) matrix.rowStarts[first + row] = offset + rowStarts[row];
    matrix.columns.set(columns, offset);
    matrix.values.set(values, offset);
  }
  return matrix;
}

/** The matrix whose columns are the rows of the chunks, which are in order. */
export function transposeChunks(
  chunks: readonly Chunk[],
  rowCount: number,
  columnCount: number,
): SparseMatrix {
  const matrix = allocate(rowCount, columnCount, entriesIn(chunks));
  fillTransposed(chunks, matrix);
  return matrix;
}

const transposeRows = (matrix: SparseMatrix): SparseMatrix =>
  transposeChunks([{ ...matrix, first: 0 }], matrix.columnCount, matrix.rowCount);

export const transpose = (matrix: Matrix): Matrix =>
  isFactored(matrix) ? { y: transposeRows(matrix.y), x: transposeRows(matrix.x) } : transposeRows(matrix);

/** The number of entries in one row. */
export function rowLength(matrix: Matrix, row: number): number {
  if (!isFactored(matrix)) return matrix.rowStarts[row + 1] - matrix.rowStarts[row];
  const { x, y } = matrix;
  return rowLength(y, Math.floor(row / x.rowCount)) * rowLength(x, row % x.rowCount);
}

/** Writes one row's entries from offset `at` on, and returns the offset after them. */
export function copyRow(
  matrix: Matrix,
  row: number,
  columns: Int32Array,
  values: Float64Array,
  at: number,
): number {
  if (!isFactored(matrix)) {
    for (let entry = matrix.rowStarts[row]; entry < matrix.rowStarts[row + 1]; entry++) {
      columns[at] = matrix.columns[entry];
      values[at++] = matrix.values[entry];
    }
    return at;
  }
  const { x, y } = matrix;
  const j = Math.floor(row / x.rowCount);
  const i = row - j * x.rowCount;
  for (let a = y.rowStarts[j]; a < y.rowStarts[j + 1]; a++) {
    for (let b = x.rowStarts[i]; b < x.rowStarts[i + 1]; b++) {
      columns[at] = y.columns[a] * x.columnCount + x.columns[b];
      values[at++] = y.values[a] * x.values[b];
    }
  }
  return at;
}

/** The rows from `from` up to `to` as compressed rows, whichever way they are kept. */
export function expandRows(matrix: Matrix, from = 0, to = countRows(matrix)): SparseMatrix {
  if (!isFactored(matrix) && to - from === matrix.rowCount) return matrix;
  let entries = 0;
  for (let row = from; row < to; row++) entries += rowLength(matrix, row);
  const rows = allocate(to - from, countColumns(matrix), entries);
  const { rowStarts, columns, values } = rows;
  for (let row = 0; row < to - from; row++)
    rowStarts[row + 1] = copyRow(matrix, from + row, columns, values, rowStarts[row]);
  return rows;
}

/** Each row's sum, added in the order in which the products add, so that a full row matches it exactly. */
export function rowSums(matrix: Matrix): Float64Array {
  const sums = new Float64Array(countRows(matrix));
  const { rowCount, rowStarts, values } = isFactored(matrix) ? matrix.x : matrix;
  const factors = isFactored(matrix) ? rowSums(matrix.y) : [1];
  for (let j = 0, at = 0; j < factors.length; j++) {
    for (let row = 0; row < rowCount; row++) {
      let sum = 0;
      for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) sum += values[entry] * factors[j];
      sums[at++] = sum;
    }
  }
  return sums;
}

export function columnSums(matrix: Matrix): Float64Array {
  if (isFactored(matrix)) return rowSums(transpose(matrix));
  const sums = new Float64Array(matrix.columnCount);
  for (let entry = 0; entry < matrix.values.length; entry++)
    sums[matrix.columns[entry]] += matrix.values[entry];
  return sums;
}
