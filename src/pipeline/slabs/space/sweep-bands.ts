/** Cuts a box of the target into bands whose rows each end in the same block of the source. */
import type { Floats } from "../../../arrays.js";
import type { Slab } from "../../../formats/dataset.js";
import { areaAt } from "../../../grids/areas.js";
import { isSpherical } from "../../../grids/grid.js";
import { isFactored, type SparseMatrix } from "../../../sparse/matrix.js";
import { copyRow, rowLength } from "../../../sparse/operations.js";
import { slopesOf } from "../../../weights/slopes.js";
import { matricesOf, type Weights } from "../../../weights/weights.js";
import { joinSlabs } from "../slabs.js";

export interface SweepBands {
  /** Those whose target the bands are boxes of. */
  readonly weights: Weights;
  readonly bands: readonly Slab[];
  /** Where the rows had to be put in another order: each one's place in the box, and in the whole target. */
  readonly places?: Int32Array;
  readonly rows?: Int32Array;
}

/** Unless the matrix is factored, the box is whole in all dimensions but the first. */
export function sweepBands(weights: Weights, { start, count }: Slab, block: readonly number[]): SweepBands {
  const { matrix, source, target } = weights;
  const [ny, nx] = source.grid.shape;
  // Slopes need each cell's neighbours too, and those of the first column may be in the last.
  const reach = slopesOf(weights) ? 1 : 0;
  const blockOfRow = (row: number): number => Math.floor(Math.min(row + reach, ny - 1) / block[0]);
  const blockOfColumn = (column: number): number =>
    Math.floor((column < reach ? nx - 1 : Math.min(column + reach, nx - 1)) / block[1]);
  if (isFactored(matrix)) {
    const up = bandsOf(lastBlocks(matrix.y, start[0], count[0], blockOfRow), start[0]);
    const across = bandsOf(lastBlocks(matrix.x, start[1], count[1], blockOfColumn), start[1]);
    return { weights, bands: up.flatMap((rows) => across.map((columns) => joinSlabs([rows, columns]))) };
  }
  const [first, size] = [start[0], count[0]].map((rows) => (rows * target.grid.size) / target.grid.shape[0]);
  const blockOf = (cell: number): number => blockOfRow(Math.floor(cell / nx)) * nx + blockOfColumn(cell % nx);
  const blocks = lastBlocks(matrix, first, size, blockOf);
  const places = blocks.map((_, place) => place).sort((a, b) => blocks[a] - blocks[b] || a - b);
  const sorted = places.map((place) => blocks[place]);
  const rows = places.map((place) => first + place);
  return { weights: withRows(weights, rows), bands: bandsOf(sorted, 0), places, rows };
}

/** For some rows, the last block that each reads. An empty row goes with the one before. */
function lastBlocks(
  { rowStarts, columns }: SparseMatrix,
  first: number,
  count: number,
  blockOf: (column: number) => number,
): Int32Array {
  const blocks = new Int32Array(count);
  for (let k = 0; k < count; k++) {
    const [start, end] = [rowStarts[first + k], rowStarts[first + k + 1]];
    if (start === end && k > 0) blocks[k] = blocks[k - 1];
    for (let entry = start; entry < end; entry++) blocks[k] = Math.max(blocks[k], blockOf(columns[entry]));
  }
  return blocks;
}

/** The stretches of rows, counted from `first`, that end in the same block. */
function bandsOf(blocks: Int32Array, first: number): Slab[] {
  const bands: Slab[] = [];
  for (let from = 0, to = 1; from < blocks.length; from = to++) {
    while (blocks[to] === blocks[from]) to++;
    bands.push({ start: [first + from], count: [to - from] });
  }
  return bands;
}

/** Weights onto a list of these targets. */
function withRows(weights: Weights, rows: Int32Array): Weights {
  const { areas } = weights.target;
  const size = rows.length;
  const target = {
    grid: { kind: "opaque", shape: [size], size, spherical: isSpherical(weights.target.grid) } as const,
    areas: areas && new Float64Array(size).map((_, k) => areaAt(areas, rows[k])),
  };
  const matrices = matricesOf(weights).map(([name, matrix]) => [
    name,
    pickRows(matrix as SparseMatrix, rows),
  ]);
  const slopes = slopesOf(weights);
  const offsets = slopes?.offsets?.map(
    (values) => pickRows({ ...(weights.matrix as SparseMatrix), values }, rows).values,
  );
  return {
    ...weights,
    target,
    ...Object.fromEntries(matrices),
    ...(slopes && { slopes: { ...slopes, offsets } }),
  };
}

function pickRows(matrix: SparseMatrix, rows: Int32Array): SparseMatrix {
  const length = rows.reduce((sum, row) => sum + rowLength(matrix, row), 0);
  const [rowStarts, columns, values] = [
    new Int32Array(rows.length + 1),
    new Int32Array(length),
    new Float64Array(length),
  ];
  for (let k = 0; k < rows.length; k++)
    rowStarts[k + 1] = copyRow(matrix, rows[k], columns, values, rowStarts[k]);
  return { rowCount: rows.length, columnCount: matrix.columnCount, rowStarts, columns, values };
}

/** Puts a band's results, layer after layer, at their places in layers of `size` values from `offset` on. */
export function scatter(
  values: Floats,
  places: Int32Array,
  into: Floats,
  offset: number,
  size: number,
): void {
  for (let from = 0, to = offset; from < values.length; from += places.length, to += size) {
    for (let k = 0; k < places.length; k++) into[to + places[k]] = values[from + k];
  }
}
