/** The statistics that need all of a row's values at once. */
import type { Floats } from "../arrays.js";
import type { Areas } from "../grids/areas.js";
import { isFactored } from "../sparse/matrix.js";
import type { FullBatch } from "./batch.js";
import { Product } from "../sparse/product/product.js";
import { EVERYTHING } from "./missing.js";
import { Reweigher } from "./reweigh.js";
import { Row } from "./row.js";
import { countColumns, countRows } from "../sparse/operations.js";
import { isLenient, type MissingRules, type Statistic } from "./statistics.js";
import { type Summary, summaryOf, Tally } from "./summaries.js";
import { areaUnit, type Weights } from "../weights/weights.js";

/** How many slices share one look at each row: few enough for their cache lines to last to the next. */
const SLICES_AT_ONCE = 16;

export class RowReducer {
  private readonly weights: Weights;
  private readonly stats: readonly Statistic[];
  private readonly row: Row;
  private readonly tally = new Tally();
  private readonly reweigher: Reweigher;
  /** Absent for `fractions`, which gives several numbers. */
  private readonly summaries: (Summary | undefined)[];
  private readonly classes: readonly number[];
  /** The loops for fields that lie side by side, where only extremes of whatever is valid are asked for. */
  readonly product?: Product;

  constructor(
    weights: Weights,
    stats: readonly Statistic[],
    rules: Required<MissingRules>,
    classes: readonly number[],
  ) {
    this.weights = weights;
    this.stats = stats;
    this.row = new Row(weights, rules);
    this.reweigher = new Reweigher(weights.source.areas as Areas);
    // Only shares come here for an integral, and their amounts are areas.
    this.summaries = stats.map((stat) =>
      stat === "fractions" ? undefined : summaryOf(stat === "integral" ? "sum" : stat, this.tally),
    );
    this.classes = classes;
    const onlyExtremes = isLenient(rules) && stats.every((stat) => stat === "min" || stat === "max");
    if (onlyExtremes && !isFactored(weights.matrix)) this.product = new Product(weights.matrix);
  }

  reduce(batch: FullBatch, outputs: readonly Floats[]): void {
    if (this.product && batch.inner > 1 && !batch.weightBy)
      return this.reduceExtremes(this.product, batch, outputs);
    const rows = countRows(this.weights.matrix);
    // A class such as 0.1 must match its float32 form.
    const classes = batch.values instanceof Float32Array ? this.classes.map(Math.fround) : this.classes;
    for (let first = 0; first < batch.outer; first += SLICES_AT_ONCE) {
      const end = Math.min(batch.outer, first + SLICES_AT_ONCE);
      for (let index = 0; index < rows; index++) {
        this.row.load(index);
        for (let slice = first; slice < end; slice++) this.reduceRow(batch, slice, classes, outputs);
      }
    }
  }

  /** Goes along the fields, as through the days of a month, for each row with no overlap that is only rounding. */
  private reduceExtremes(product: Product, batch: FullBatch, outputs: readonly Floats[]): void {
    const { values, outer, inner, missing } = batch;
    const [rows, sliceLength] = [countRows(this.weights.matrix), countColumns(this.weights.matrix) * inner];
    product.prepare(values, outer * sliceLength, inner);
    for (let slice = 0; slice < outer; slice++) {
      product.take(values, slice * sliceLength, inner, missing);
      for (let index = 0; index < rows; index++) {
        this.row.load(index);
        const at = (slice * rows + index) * inner;
        if (this.row.hasRounding()) this.reduceRow(batch, slice, [], outputs);
        else
          this.stats.forEach((stat, s) => product.putExtremes(index, inner, stat === "min", outputs[s], at));
      }
    }
  }

  private reduceRow(
    batch: FullBatch,
    slice: number,
    classes: readonly number[],
    outputs: readonly Floats[],
  ): void {
    const { values, inner, missing, weightBy, weighting } = batch;
    const { row, reweigher, summaries, stats } = this;
    const start = slice * countColumns(this.weights.matrix) * inner;
    const sliceLength = countRows(this.weights.matrix) * inner;
    for (let field = 0, at = row.index * inner; field < inner; field++, at++) {
      let good = row.gather(values, start + field, inner, missing) === EVERYTHING;
      if (good && weightBy) {
        reweigher.reweigh(row, batch, weightBy, slice, start + field);
        if (weighting) good = reweigher.isReached;
      }
      this.tally.count = -1;
      for (let s = 0; s < summaries.length; s++) {
        const summary = summaries[s];
        // Where nobody lives there is no mean, but the sum is 0.
        const known = good && (row.count > 0 || stats[s] === "sum" || stats[s] === "integral");
        if (known && weighting?.isShare && stats[s] === "sum")
          outputs[s][slice * sliceLength + at] = reweigher.sumOfParts / areaUnit(this.weights);
        else if (summary) outputs[s][slice * sliceLength + at] = known ? summary(row) : NaN;
        else
          this.putFractions(
            known,
            classes,
            outputs[s],
            slice * classes.length * sliceLength + at,
            sliceLength,
          );
      }
    }
  }

  private putFractions(
    known: boolean,
    classes: readonly number[],
    out: Floats,
    at: number,
    stride: number,
  ): void {
    for (let c = 0; c < classes.length; c++) out[at + c * stride] = known ? 0 : NaN;
    if (!known) return;
    const { values, overlaps, count, total } = this.tally.of(this.row);
    for (let k = 0; k < count; k++) {
      const c = classes.indexOf(values[k]);
      if (c >= 0) out[at + c * stride] = overlaps[k] / total;
    }
  }
}
