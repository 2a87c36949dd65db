/** Another tool's entries, which come in any order and may repeat. */
import { product, sharedFloat64, sharedInt32 } from "../../arrays.js";
import { asNumbers } from "../../conventions/unpack.js";
import type { Dataset } from "../../formats/dataset.js";
import { MAX_CELLS } from "../../grids/grid.js";
import type { SparseMatrix } from "../../sparse/matrix.js";
import { requireEntryCount, RowBuilder } from "../../sparse/row-builder.js";
import { blocksOf } from "../../formats/blocks.js";
import { badWeights, needed } from "../blocks.js";

/** Rows and columns are numbered from 0. */
export interface Entries {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

export interface EntryNames {
  readonly rows: string;
  readonly columns: string;
  readonly weights: string;
}

/** One variable of the entries, and the shared array that it is to fill. */
export interface EntryPart {
  readonly kind: "entries";
  readonly name: string;
  readonly into: Int32Array | Float64Array;
  /** For rows and columns: the number of the first cell, and how many there are. */
  readonly cells?: { readonly first: number; readonly count: number };
}

/** netCDF's fill value for floats is larger, and no weight is. */
const MAX_WEIGHT = 1e30;

/** Room for the entries, which may have several values each, and the parts that fill it. */
export function planEntries(
  dataset: Dataset,
  names: EntryNames,
  first: number,
  [rowCount = MAX_CELLS, columnCount = MAX_CELLS]: readonly (number | undefined)[],
): { entries: Entries; parts: EntryPart[] } {
  const { shape } = needed(dataset, names.weights);
  const [length = 1] = shape;
  requireEntryCount(product(shape));
  if (shape.includes(0, 1)) throw badWeights(dataset, `${names.weights} has no values`);
  const entries = {
    rows: sharedInt32(length),
    columns: sharedInt32(length),
    values: sharedFloat64(product(shape)),
  };
  const parts: EntryPart[] = [
    { kind: "entries", name: names.weights, into: entries.values },
    { kind: "entries", name: names.rows, into: entries.rows, cells: { first, count: rowCount } },
    { kind: "entries", name: names.columns, into: entries.columns, cells: { first, count: columnCount } },
  ];
  return { entries, parts };
}

export async function readEntryPart(dataset: Dataset, { name, into, cells }: EntryPart): Promise<void> {
  for await (const [block, offset] of blocksOf(needed(dataset, name, into.length))) {
    const numbers = asNumbers(block);
    const wrong = cells
      ? putCells(numbers, cells.first, cells.count, into as Int32Array, offset)
      : putWeights(numbers, into as Float64Array, offset);
    if (wrong < 0) continue;
    const range =
      cells && `, but the grid's cells are numbered from ${cells.first} to ${cells.first + cells.count - 1}`;
    throw badWeights(dataset, `${name} is ${numbers[wrong]} at index ${offset + wrong}${range ?? ""}`);
  }
}

/** Returns the index of the first that cannot be right, or -1. */
function putCells(
  numbers: ArrayLike<number>,
  first: number,
  count: number,
  into: Int32Array,
  offset: number,
): number {
  for (let k = 0; k < numbers.length; k++) {
    const cell = numbers[k] - first;
    if (!(cell >= 0 && cell < count && Number.isInteger(cell))) return k;
    into[offset + k] = cell;
  }
  return -1;
}

/** The same for weights. */
function putWeights(weights: ArrayLike<number>, into: Float64Array, offset: number): number {
  for (let k = 0; k < weights.length; k++) {
    if (Math.abs(weights[k]) > MAX_WEIGHT) return k;
    into[offset + k] = weights[k];
  }
  return -1;
}

/**
 * Takes over the entries. Those of one row and column add up. Zeros are left out, and so is any row with a NaN,
 * which is how xESMF marks a target without sources.
 */
export function toMatrix(entries: Entries, rowCount: number, columnCount: number): SparseMatrix {
  const rowStarts = sharedInt32(rowCount + 1);
  const isInOrder = findRowStarts(entries.rows, rowStarts);
  const { columns, values } = isInOrder ? entries : byRow(entries, rowStarts);
  const length = tidyRows(rowStarts, columns, values);
  return {
    rowCount,
    columnCount,
    rowStarts,
    columns: columns.subarray(0, length),
    values: values.subarray(0, length),
  };
}

/** True if the entries come row by row, as most tools write them. */
function findRowStarts(rows: Int32Array, rowStarts: Int32Array): boolean {
  let falls = 0;
  for (let entry = 0, last = 0; entry < rows.length; last = rows[entry++]) {
    rowStarts[rows[entry] + 1]++;
    falls |= rows[entry] - last;
  }
  for (let row = 1; row < rowStarts.length; row++) rowStarts[row] += rowStarts[row - 1];
  return falls >= 0;
}

function byRow({ rows, columns, values }: Entries, rowStarts: Int32Array): Omit<Entries, "rows"> {
  const sorted = { columns: sharedInt32(rows.length), values: sharedFloat64(rows.length) };
  const next = new Int32Array(rowStarts);
  for (let entry = 0; entry < rows.length; entry++) {
    const at = next[rows[entry]]++;
    sorted.columns[at] = columns[entry];
    sorted.values[at] = values[entry];
  }
  return sorted;
}

/** Works in place, and returns how many entries are left. */
function tidyRows(rowStarts: Int32Array, columns: Int32Array, values: Float64Array): number {
  const builder = new RowBuilder();
  let kept = 0;
  for (let row = 1, entry = 0; row < rowStarts.length; row++) {
    const start = kept;
    let rises = true;
    let isBlank = false;
    for (let end = rowStarts[row], last = -1; entry < end; entry++) {
      const value = values[entry];
      if (value === 0) continue;
      if (value !== value) isBlank = true;
      if (columns[entry] <= last) rises = false;
      columns[kept] = last = columns[entry];
      values[kept++] = value;
    }
    if (isBlank) kept = start;
    else if (!rises) kept = sortRow(builder, columns, values, start, kept);
    rowStarts[row] = kept;
  }
  return kept;
}

/** Returns where the row now ends. */
function sortRow(
  builder: RowBuilder,
  columns: Int32Array,
  values: Float64Array,
  start: number,
  end: number,
): number {
  builder.clear();
  for (let entry = start; entry < end; entry++) builder.add(columns[entry], values[entry]);
  builder.tidyRow();
  const row = builder.view(0);
  columns.set(row.columns, start);
  values.set(row.values, start);
  return start + row.values.length;
}
