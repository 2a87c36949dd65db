import { most } from "../arrays.js";
import { areaAt } from "../grids/areas.js";
import type { FullBatch } from "./batch.js";
import type { Block } from "../sparse/product/product.js";
import { EVERYTHING, hasEnough, NOTHING, ROUNDING } from "./missing.js";
import { Row } from "./row.js";
import { isFactored } from "../sparse/matrix.js";
import { countColumns, countRows, rowLength, rowSums } from "../sparse/operations.js";
import type { MissingRules } from "./statistics.js";
import { type Weights, wholeRows } from "../weights/weights.js";

/** A share this near to its limit is decided from the row's own entries. */
const CLOSE_CALL = 1e-6;

/** Fills `enough` for the rows from `first` on. One loop, since in a small job each is compiled for longer than it runs. */
function putEnoughAreas(
  weights: Weights,
  minCoverage: number,
  first: number,
  enough: Float64Array,
): Float64Array {
  const { matrix } = weights;
  const areas = wholeRows(weights);
  const { rowCount, rowStarts } = isFactored(matrix) ? matrix.x : matrix;
  const outer = isFactored(matrix) ? matrix.y.rowStarts : Int32Array.of(0, 1);
  for (let k = 0, j = Math.floor(first / rowCount), i = first % rowCount; k < enough.length; j++, i = 0) {
    for (; i < rowCount && k < enough.length; i++, k++) {
      const entries = (outer[j + 1] - outer[j]) * (rowStarts[i + 1] - rowStarts[i]);
      enough[k] = Math.max(entries * ROUNDING, minCoverage) * (areas ? areaAt(areas, first + k) : 1);
    }
  }
  return enough;
}

/** Where the areas are factored too: for each row of the target grid, a bound on those of its cells, from the factors alone. */
function enoughByGridRow(weights: Weights, minCoverage: number): Float64Array | undefined {
  const { matrix } = weights;
  const areas = wholeRows(weights);
  if (!isFactored(matrix) || !areas || areas instanceof Float64Array || areas.scales) return undefined;
  const widest = most(areas.x);
  const longest = most(areas.x.map((_, column) => rowLength(matrix.x, column)));
  return areas.y.map(
    (height, row) => Math.max(rowLength(matrix.y, row) * longest * ROUNDING, minCoverage) * (height * widest),
  );
}

/** Tells from a target's valid area what its result is good for, and reads its row only in a close call. */
export class UsabilityScreen {
  usability = new Uint8Array(0);
  private readonly row: Row;
  private readonly weights: Weights;
  private readonly rules: Required<MissingRules>;
  private enoughByRow?: Float64Array;
  private blockRoom = new Float64Array(0);
  private readonly enoughByBlock = new Map<number, number>();
  private readonly enoughByGridRow?: Float64Array;
  /** Each row's sum, where missing values can blank it. */
  private readonly totals?: Float64Array;
  /** Coefficients of both signs may cancel, so that a row's valid sum does not show its missing values. */
  private readonly signed: boolean;
  private mayHideGaps = false;

  constructor(weights: Weights, rules: Required<MissingRules>) {
    this.row = new Row(weights, rules);
    this.weights = weights;
    this.rules = rules;
    this.enoughByGridRow = enoughByGridRow(weights, rules.minCoverage);
    const { kind, matrix } = weights;
    const factors = kind === "overlaps" ? [] : isFactored(matrix) ? [matrix.y, matrix.x] : [matrix];
    this.signed = factors.some(({ values }) => values.some((value) => value < 0));
    if (rules.maxMissing < 1 || weights.kind === "coefficients") this.totals = rowSums(weights.matrix);
  }

  /** Above this valid area, a target has enough coverage, and not all its overlaps can be rounding. Plain means seldom ask. */
  private get enough(): Float64Array {
    const { weights, rules } = this;
    return (this.enoughByRow ??= putEnoughAreas(
      weights,
      rules.minCoverage,
      0,
      new Float64Array(countRows(weights.matrix)),
    ));
  }

  /** A valid area above which every target of a block is good for everything. */
  enoughFor({ row, count, rowStep }: Block): number {
    if (this.totals) return Infinity;
    if (rowStep === 0) return this.enough[row];
    if (this.enoughByGridRow) return this.enoughByGridRow[row / count];
    let enough = this.enoughByBlock.get(row);
    if (enough === undefined) {
      if (this.blockRoom.length !== count) this.blockRoom = new Float64Array(count);
      const each = putEnoughAreas(this.weights, this.rules.minCoverage, row, this.blockRoom);
      enough = 0;
      for (let k = 0; k < count; k++) enough = Math.max(enough, each[k]);
      this.enoughByBlock.set(row, enough);
    }
    return enough;
  }

  /** Fills `usability` for a block of the slice that starts at `start`. */
  screen(block: Block, valid: Float64Array, batch: FullBatch, start: number): void {
    const { count, rowStep } = block;
    if (this.usability.length < count) this.usability = new Uint8Array(count);
    if (this.signed && block.row === 0 && block.field === 0) {
      const slice = batch.values.subarray(start, start + countColumns(this.weights.matrix) * batch.inner);
      this.mayHideGaps = slice.includes(NaN) || slice.includes(batch.missing);
    }
    const { usability, enough, totals, mayHideGaps } = this;
    for (let k = 0, row = block.row; k < count; k++, row += rowStep) {
      const clear = valid[k] > enough[row] && (totals === undefined || valid[k] === totals[row]);
      if (clear && !mayHideGaps) usability[k] = EVERYTHING;
      else if (valid[k] === 0) usability[k] = NOTHING;
      else usability[k] = this.lookCloser(valid, k, row, batch, start + block.field + k * (1 - rowStep));
    }
  }

  private lookCloser(valid: Float64Array, k: number, row: number, batch: FullBatch, offset: number): number {
    if (this.weights.kind === "overlaps") {
      const { minCoverage, maxMissing } = this.rules;
      const { areas } = this.weights.target;
      const whole = areas ? areaAt(areas, row) : 1;
      const total = this.totals ? this.totals[row] : valid[k];
      const upper = total - valid[k] + CLOSE_CALL * total;
      // Overlaps that count as rounding can make up no more than `enough`.
      const lower = total - valid[k] - CLOSE_CALL * total - this.enough[row];
      if (!hasEnough(valid[k] + CLOSE_CALL * whole, lower, total, whole, minCoverage, maxMissing))
        return NOTHING;
      if (valid[k] > this.enough[row] && hasEnough(valid[k], upper, total, whole, minCoverage, maxMissing))
        return EVERYTHING;
    }
    this.row.load(row);
    return this.row.gather(batch.values, offset, batch.inner, batch.missing);
  }
}
