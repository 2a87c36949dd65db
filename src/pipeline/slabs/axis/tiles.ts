import { product } from "../../../arrays.js";
import type { Slab, Variable } from "../../../formats/dataset.js";
import { bytesPerValue } from "../../../formats/variables.js";
import type { SparseMatrix } from "../../../sparse/matrix.js";
import { slabShape } from "../slabs.js";
import { BAND_VALUES, CHUNKS_PER_BAND } from "../space/bands.js";

/** Values that are best read at once: few enough to stay in the processor's cache. */
export const TILE_VALUES = 2 ** 20;

/** Half a thread's memory is for input. A chunk is inflated whole in any case, so one may pass that limit. */
export const mostValues = ({ type, chunks }: Variable, slabBytes: number): number =>
  Math.max(slabBytes / 2 / bytesPerValue(type), chunks ? product(chunks) : 1);

/** Tiles that are whole along dimension `d` and follow the chunks, of about `wanted` columns and at most `most`. */
export const tileShape = (
  { count }: Slab,
  d: number,
  chunks: readonly number[] | undefined,
  wanted: number,
  most: number,
): number[] => slabShape(count.with(d, 1), chunks, wanted, Math.max(1, most)).with(d, count[d]);

/** Enough to keep the threads of most machines busy. */
const FEWEST_TASKS = 8;

/**
 * A chunk in which one task ends and the next begins is decoded for both. So unless tasks of the `fewest` rows
 * begin where chunks do, each goes on through many chunks, as far as its results stay small. A chunk has
 * so many `steps`, each of so many `values`, and `tiles` of them lie side by side.
 */
export function rowsPerTask(
  { rowCount, columnCount, rowStarts, columns }: SparseMatrix,
  fewest: number,
  { steps, values, tiles }: { readonly steps: number; readonly values: number; readonly tiles: number },
): number {
  let cutsChunks = false;
  for (let row = fewest; row < rowCount; row += fewest) cutsChunks ||= columns[rowStarts[row]] % steps > 0;
  if (!cutsChunks) return fewest;
  const most = Math.min(
    (CHUNKS_PER_BAND * steps * rowCount) / columnCount,
    BAND_VALUES / values,
    rowCount / Math.ceil(FEWEST_TASKS / tiles),
  );
  return Math.max(fewest, Math.ceil(rowCount / Math.ceil(rowCount / most)));
}
