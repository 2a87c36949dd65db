/** The loops for an interpolation between rectilinear grids. Each fills a row of targets, and is false if it left a NaN. */
import type { Floats } from "../arrays.js";
import type { SparseMatrix } from "../sparse/matrix.js";

/** A factor whose rows all have `width` entries. A short one repeats its first column, with coefficients of 0. */
export interface PaddedFactor {
  readonly width: number;
  readonly columnCount: number;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

/** A row that is not `plain` gets NaN. */
export function padFactor(factor: SparseMatrix, plain: Uint8Array, width: number): PaddedFactor {
  const { rowCount, columnCount, rowStarts } = factor;
  const [columns, values] = [new Int32Array(width * rowCount), new Float64Array(width * rowCount).fill(NaN)];
  for (let row = 0; row < rowCount; row++) {
    const [start, length] = [rowStarts[row], rowStarts[row + 1] - rowStarts[row]];
    for (let k = 0; k < width && plain[row] && length <= width; k++) {
      columns[width * row + k] = factor.columns[k < length ? start + k : start];
      values[width * row + k] = k < length ? factor.values[start + k] : 0;
    }
  }
  return { width, columnCount, columns, values };
}

export type Weigh = (
  y: PaddedFactor,
  x: PaddedFactor,
  row: number,
  values: Floats,
  from: number,
  stride: number,
  missing: number,
  out: Floats,
  to: number,
) => boolean;

export const weighLinear: Weigh = (y, x, row, values, from, stride, missing, out, to) => {
  const { columns, values: shares } = x;
  const lower = (from + y.columns[2 * row] * x.columnCount * stride) | 0;
  const upper = (from + y.columns[2 * row + 1] * x.columnCount * stride) | 0;
  const up = y.values[2 * row + 1];
  const fill = missing * 1;
  let isWhole = true;
  for (let k = 0, at = to | 0, step = stride | 0, end = columns.length; k < end; k += 2, at += step) {
    const left = Math.imul(columns[k], step);
    const right = Math.imul(columns[k + 1], step);
    const a = values[lower + left];
    const b = values[lower + right];
    const c = values[upper + left];
    const d = values[upper + right];
    const first = a + up * (c - a);
    const sum = first + shares[k + 1] * (b + up * (d - b) - first);
    if (sum === sum && a !== fill && b !== fill && c !== fill && d !== fill) out[at] = sum;
    else {
      out[at] = NaN;
      isWhole = false;
    }
  }
  return isWhole;
};

export const weighCubic: Weigh = (y, x, row, values, from, stride, missing, out, to) => {
  const { columns, values: shares } = x;
  const fill = missing * 1;
  let isWhole = true;
  for (let k = 0, at = to; k < columns.length; k += 4, at += stride) {
    let first = 0;
    let sum = 0;
    let isValid = true;
    for (let j = 4 * row; j < 4 * row + 4; j++) {
      const start = from + y.columns[j] * x.columnCount * stride;
      const a = values[start + columns[k] * stride];
      const b = values[start + columns[k + 1] * stride];
      const c = values[start + columns[k + 2] * stride];
      const d = values[start + columns[k + 3] * stride];
      if (a === fill || b === fill || c === fill || d === fill) isValid = false;
      const line = a + shares[k + 1] * (b - a) + shares[k + 2] * (c - a) + shares[k + 3] * (d - a);
      if (j === 4 * row) sum = first = line;
      else sum += y.values[j] * (line - first);
    }
    if (isValid && sum === sum) out[at] = sum;
    else {
      out[at] = NaN;
      isWhole = false;
    }
  }
  return isWhole;
};
