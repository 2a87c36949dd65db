import { type Loop, runLoop, threadsAtHand } from "../loops.js";
import type { Chunk, SparseMatrix } from "./matrix.js";

/** Each thread that fills rows looks at all entries, so a few are enough. */
const MAX_PARTS = 8;
const ENTRIES_PER_PART = 200_000;

/** Fills an empty matrix, whose columns are to be the rows of the chunks. */
export function fillTransposed(chunks: readonly Chunk[], matrix: SparseMatrix): void {
  const { rowStarts, rowCount } = matrix;
  for (const { columns } of chunks) countInto(rowStarts, columns);
  for (let row = 0; row < rowCount; row++) rowStarts[row + 1] += rowStarts[row];
  refillTransposed(chunks, matrix);
}

/** The same for a matrix that has its row starts already. */
export function refillTransposed(chunks: readonly Chunk[], matrix: SparseMatrix): void {
  const { rowCount, values } = matrix;
  const parts = Math.min(threadsAtHand(), MAX_PARTS, Math.ceil(values.length / ENTRIES_PER_PART));
  runLoop(TRANSPOSE, { chunks, matrix }, rowCount, Math.ceil(rowCount / parts));
}

function countInto(ends: Int32Array, columns: Int32Array): void {
  for (let entry = 0; entry < columns.length; entry++) ends[columns[entry] + 1]++;
}

export const TRANSPOSE: Loop<{ chunks: readonly Chunk[]; matrix: SparseMatrix }> = {
  name: "transpose",
  run({ chunks, matrix }, from, to) {
    const next = new Int32Array(matrix.rowStarts.subarray(from, to));
    for (const chunk of chunks) scatter(chunk, matrix, next, from);
  },
};

function scatter(
  { first, rowStarts, columns, values }: Chunk,
  to: SparseMatrix,
  next: Int32Array,
  from: number,
): void {
  const { columns: toColumns, values: toValues } = to;
  for (let row = 0, entry = 0; row + 1 < rowStarts.length; row++) {
    for (const end = rowStarts[row + 1]; entry < end; entry++) {
      const slot = columns[entry] - from;
      if (slot < 0 || slot >= next.length) continue;
      const at = next[slot]++;
      toColumns[at] = first + row;
      toValues[at] = values[entry];
    }
  }
}
