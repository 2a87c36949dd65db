/** How to cut a target into bands whose cutouts of the source fit in memory and follow its chunks. */
import { product } from "../../../arrays.js";
import { isFactored, type FactoredMatrix, type SparseMatrix } from "../../../sparse/matrix.js";
import type { Weights } from "../../../weights/weights.js";
import { slabShape } from "../slabs.js";

/** The blocks in which a variable is cheapest to read. */
export interface Blocks {
  /** Their shape on the grid. */
  readonly cells: readonly number[];
  /** The number of slices in each, such as time steps. */
  readonly slices: number;
}

/** Values in a band's cutout, where the chunks ask for no more. */
export const BAND_VALUES = 2 ** 22;
/** Chunks on a band's border are read twice, so a band should span many. */
export const CHUNKS_PER_BAND = 16;

/** Cells in each band of a target that is too large for one. Each takes tens of bytes while it is reduced. */
const BAND_TARGETS = 2 ** 19;
/** Entries in a row that fill a small tile, as a province's do on a fine raster. */
const LONG_ROW = 2 ** 14;

/** The shape of a band whose cutout holds no more than `most` values, as far as that can be had. */
export function bandShape({ matrix, target }: Weights, blocks: Blocks, most: number): number[] {
  const { shape } = target.grid;
  const chunk = product(blocks.cells);
  const wanted = Math.max(BAND_VALUES / blocks.slices, CHUNKS_PER_BAND * chunk);
  // Where one chunk of all slices is too much, the slices are split instead.
  const cells = Math.min(wanted, Math.max(most / blocks.slices, Math.min(chunk, most)));
  if (isFactored(matrix)) return factoredBand(matrix, blocks, cells);

  // One slice of a cutout is smaller than its matrix, and rows need not be near each other. So bands pay
  // only where many slices are read at once, or where each row is a cutout worth reading by itself.
  const entries = matrix.values.length;
  const pays = cells >= chunk && (blocks.slices > 1 || entries >= LONG_ROW * matrix.rowCount);
  const bands = pays ? Math.floor(Math.min(matrix.columnCount, entries) / cells) : 1;
  return shape.with(0, Math.ceil(shape[0] / Math.max(bands, 1)));
}

/** The reducers of a sweep hold a slice of the source between them. A larger one has chunks enough for plain bands. */
const MOST_SWEPT_CELLS = 2 ** 23;
/** A sweep's results wait in memory until it ends. */
const MOST_SWEPT_BYTES = 2 ** 26;

/** The whole chunks that a sweep reads at once. Undefined where a sweep gains nothing, or cannot be had. */
export function sweptBlock({ source }: Weights, { cells, slices }: Blocks): number[] | undefined {
  const { shape, size } = source.grid;
  const suits = shape.length === 2 && slices > 1 && slices * size > BAND_VALUES && size <= MOST_SWEPT_CELLS;
  return suits ? slabShape(shape, cells, BAND_VALUES / slices, Infinity) : undefined;
}

/**
 * The shape of the part of the target that one sweep serves. The chunks between two parts are decoded for both,
 * so it is cut only for memory, or where a sweep that `isAlone` would leave the other threads nothing to do.
 */
export function sweptPart(
  { matrix, source, target }: Weights,
  block: readonly number[],
  bytesPerTarget: number,
  isAlone: boolean,
): number[] {
  const { shape, size } = target.grid;
  const halves = isAlone && isFactored(matrix) && source.grid.shape[0] > 2 * block[0];
  const parts = Math.max(halves ? 2 : 1, Math.ceil((size * bytesPerTarget) / MOST_SWEPT_BYTES));
  return shape.with(0, Math.ceil(shape[0] / parts));
}

/** A cutout with the proportions of a chunk cuts the fewest chunks. */
function factoredBand({ y, x }: FactoredMatrix, blocks: Blocks, cells: number): number[] {
  const [height, width] = blocks.cells;
  const across = rowsWithin(x, Math.max(width, Math.sqrt((cells * width) / height)));
  const { rows } = rowsWithin(y, cells / Math.max(across.columns, across.rows));
  const targets = y.rowCount * x.rowCount > BAND_VALUES ? BAND_TARGETS : Infinity;
  return [Math.min(rows, Math.ceil(targets / across.rows)), across.rows];
}

/** How many adjacent rows can always be taken without passing `limit` rows or columns, and their most columns. */
function rowsWithin(matrix: SparseMatrix, limit: number): { rows: number; columns: number } {
  for (let rows = Math.min(matrix.rowCount, Math.max(1, Math.floor(limit))); ;) {
    let columns = 1;
    for (let row = 0; row + rows <= matrix.rowCount; row++) {
      columns = Math.max(columns, matrix.rowStarts[row + rows] - matrix.rowStarts[row]);
    }
    // Neighbouring rows share at most a column, so this count errs on the safe side.
    columns = Math.min(columns, matrix.columnCount);
    if (columns <= limit || rows === 1) return { rows, columns };
    rows = Math.max(1, Math.min(rows - 1, Math.floor((rows * limit) / columns)));
  }
}
