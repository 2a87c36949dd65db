/**
 * Applies the coefficients of an interpolation. A row is summed as its first value plus the weighted differences
 * from it, which keeps a constant to the last bit. A missing value makes that sum NaN, and the row is then looked into.
 */
import type { Floats } from "../arrays.js";
import { type FactoredMatrix, isFactored, type Matrix, type SparseMatrix } from "../sparse/matrix.js";
import { countColumns, countRows } from "../sparse/operations.js";
import type { InterpolationWeights } from "../weights/weights.js";
import type { FullBatch } from "./batch.js";
import { type PaddedFactor, padFactor, weighCubic, weighLinear } from "./padded-factor.js";
import { GappedRow } from "./gapped-row.js";
import { createSimdBilinear, type SimdBilinear } from "./simd-bilinear.js";
import type { MissingRules } from "./statistics.js";

/** Setting WebAssembly up costs about as much as it saves on this many targets. */
const MIN_SIMD_TARGETS = 2 ** 17;

export class InterpolationReducer {
  private readonly matrix: Matrix;
  private readonly gapped: GappedRow;
  /** 1 for each row whose plain sum tells all: one of its values is that of a cell that holds the target. */
  private readonly plain: Uint8Array = new Uint8Array(0);
  private readonly factors?: { readonly y: PaddedFactor; readonly x: PaddedFactor };
  private simd?: SimdBilinear;
  /** The targets for which room has been asked so far. */
  private asked = 0;

  constructor(weights: InterpolationWeights, rules: Required<MissingRules>) {
    const { matrix, holders, beyondPole } = weights;
    this.matrix = matrix;
    this.gapped = new GappedRow(weights, rules);
    if (!isFactored(matrix)) {
      this.plain = sharesColumn(matrix, holders as SparseMatrix);
      return;
    }
    const width = weights.method === "bicubic" ? 4 : 2;
    const { y, x } = holders as FactoredMatrix;
    const beyond = (beyondPole as FactoredMatrix | undefined)?.y.rowStarts;
    const plainInY = sharesColumn(matrix.y, y).map((flag, row) =>
      beyond && beyond[row] < beyond[row + 1] ? 0 : flag,
    );
    this.factors = {
      y: padFactor(matrix.y, plainInY, width),
      x: padFactor(matrix.x, sharesColumn(matrix.x, x), width),
    };
  }

  /** Room for values that a faster loop reads, if there is one and the work repays it. */
  inputRoom(bytes: number, valueCount: number): Uint8Array | undefined {
    const { matrix, factors } = this;
    this.asked += (countRows(matrix) * valueCount) / Math.max(1, countColumns(matrix));
    if (factors?.x.width !== 2 || this.asked < MIN_SIMD_TARGETS) return undefined;
    if (!this.simd || this.simd.input.length < bytes) this.simd = createSimdBilinear(factors.x, bytes);
    return this.simd?.input;
  }

  reduce(batch: FullBatch, out: Floats): void {
    const { matrix } = this;
    const { outer, inner } = batch;
    for (let slice = 0; slice < outer; slice++) {
      for (let field = 0; field < inner; field++) {
        const from = slice * countColumns(matrix) * inner + field;
        const to = slice * countRows(matrix) * inner + field;
        if (isFactored(matrix)) this.reduceFactored(matrix, batch, from, out, to);
        else this.reduceRows(matrix, batch, from, out, to);
      }
    }
  }

  private reduceRows(matrix: SparseMatrix, batch: FullBatch, from: number, out: Floats, to: number): void {
    const { rowCount, rowStarts, columns, values: coefficients } = matrix;
    const { values, inner } = batch;
    const missing = +batch.missing;
    for (let row = 0; row < rowCount; row++, to += inner) {
      let sum = NaN;
      const start = rowStarts[row];
      const end = rowStarts[row + 1];
      if (this.plain[row]) {
        const first = values[from + columns[start] * inner];
        if (first !== missing) sum = first;
        for (let entry = start + 1; entry < end; entry++) {
          const value = values[from + columns[entry] * inner];
          if (value === missing) sum = NaN;
          sum += coefficients[entry] * (value - first);
        }
      }
      if (sum === sum || start === end) out[to] = sum;
      else this.gapped.put(row, batch, from, out, to);
    }
  }

  private reduceFactored(
    { y, x }: FactoredMatrix,
    batch: FullBatch,
    from: number,
    out: Floats,
    to: number,
  ): void {
    const { values, inner, missing } = batch;
    const [up, across] = [this.factors!.y, this.factors!.x];
    const linear = this.simd?.suits(values, inner, out) ? this.simd.weigh : weighLinear;
    const weigh = up.width === 2 ? linear : weighCubic;
    for (let j = 0; j < y.rowCount; j++, to += x.rowCount * inner) {
      if (weigh(up, across, j, values, from, inner, missing, out, to)) continue;
      for (let i = 0; i < x.rowCount && y.rowStarts[j] < y.rowStarts[j + 1]; i++) {
        if (Number.isNaN(out[to + i * inner]) && x.rowStarts[i] < x.rowStarts[i + 1])
          this.gapped.put(j * x.rowCount + i, batch, from, out, to + i * inner);
      }
    }
  }
}

/** 1 for each row in which two matrices have a column in common. */
function sharesColumn(one: SparseMatrix, other: SparseMatrix): Uint8Array {
  const flags = new Uint8Array(one.rowCount);
  const { rowStarts, columns } = one;
  for (let row = 0; row < flags.length; row++) {
    const end = rowStarts[row + 1];
    for (let b = other.rowStarts[row], last = other.rowStarts[row + 1]; b < last; b++) {
      const column = other.columns[b];
      for (let a = rowStarts[row]; a < end; a++) flags[row] |= +(columns[a] === column);
    }
  }
  return flags;
}
