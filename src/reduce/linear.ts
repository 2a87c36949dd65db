/** The statistics that are matrix products: mean, sum, integral, coverage and count. */
import type { Floats } from "../arrays.js";
import { type Areas, expandAreas } from "../grids/areas.js";
import type { Matrix } from "../sparse/matrix.js";
import type { FullBatch } from "./batch.js";
import { UsabilityScreen } from "./screen.js";
import type { Loops } from "../sparse/product/loops.js";
import { type Block, Product } from "../sparse/product/product.js";
import { EVERYTHING, NOTHING, TOTALS_ONLY } from "./missing.js";
import { countColumns, countRows, rowSums } from "../sparse/operations.js";
import { isLenient, type LinearStatistic, type MissingRules } from "./statistics.js";
import { sourceShares } from "../weights/totals.js";
import { areaUnit, rowsToAreas, type Weights, wholeRows } from "../weights/weights.js";

type Results = Pick<Loops, "sums" | "valid">;
type Finish = (results: Results, usability: Uint8Array, block: Block, out: Floats, at: number) => void;

export class LinearReducer {
  /** The product that reads the values first. */
  readonly product: Product;
  private readonly matrix: Matrix;
  private readonly screen: UsabilityScreen;
  private readonly finishes: Finish[];
  /** For `sum` and `count`: the product with each overlap's share of its source cell. */
  private readonly shares?: Product;
  private readonly stats: readonly LinearStatistic[];

  constructor(weights: Weights, stats: readonly LinearStatistic[], rules: Required<MissingRules>) {
    this.matrix = weights.matrix;
    this.stats = stats;
    this.finishes = stats.map((stat) => finishOf(stat, weights, rules));
    const shares = stats.some(goesByShares) ? sourceShares(weights) : undefined;
    // With no thresholds, a lone sum only asks whether anything is valid, which the shares tell too.
    const lone = stats.length === 1 && isLenient(rules) && weights.kind === "overlaps";
    if (shares && lone) {
      this.product = new Product(shares);
      this.screen = new UsabilityScreen(
        { ...weights, matrix: shares, target: { grid: weights.target.grid } },
        rules,
      );
    } else {
      this.product = new Product(weights.matrix);
      this.screen = new UsabilityScreen(weights, rules);
      this.shares = shares && new Product(shares);
    }
  }

  reduce(batch: FullBatch, outputs: readonly Floats[]): void {
    const { values, outer, inner, missing } = batch;
    const { product, shares, screen, stats, finishes } = this;
    const sliceLength = countColumns(this.matrix) * inner;
    const rows = countRows(this.matrix);
    const plainMean = finishes.length === 1 && finishes[0] === coveredMean;
    const products = shares ? [product, shares] : [product];
    for (const each of products) each.prepare(values, outer * sliceLength, inner);
    for (let slice = 0; slice < outer; slice++) {
      for (const each of products) each.take(values, slice * sliceLength, inner, missing);
      product.forEachBlock(inner, (block) => {
        const results = product.multiply(block, inner);
        const at = (slice * rows + block.row) * inner + block.field;
        if (plainMean && results.putMeans(block.count, screen.enoughFor(block), outputs[0], at)) return;
        screen.screen(block, results.valid, batch, slice * sliceLength);
        for (let s = 0; s < stats.length; s++) {
          const own = shares && goesByShares(stats[s]) ? shares.multiply(block, inner) : results;
          finishes[s](own, screen.usability, block, outputs[s], at);
        }
      });
    }
  }
}

export const goesByShares = (stat: LinearStatistic): boolean => stat === "sum" || stat === "count";

function finishOf(stat: LinearStatistic, weights: Weights, { normalize }: Required<MissingRules>): Finish {
  const expanded = (areas?: Areas): Float64Array | undefined => areas && expandAreas(areas);
  if (stat === "sum") return scaled(NOTHING, 1);
  if (stat === "coverage") return coverage(expanded(wholeRows(weights)));
  if (stat === "count") return coverage();
  if (stat === "integral") return scaled(NOTHING, areaUnit(weights), expanded(rowsToAreas(weights)));
  switch (weights.kind) {
    case "overlaps":
      return normalize === "covered" ? coveredMean : targetMean(expandAreas(weights.target.areas as Areas));
    default:
      return normalize === "covered" ? rescaledMean(rowSums(weights.matrix)) : scaled(TOTALS_ONLY, 1);
  }
}

// These loops branch, because V8 would allocate a number for each `a ? b : NaN`.

const coveredMean: Finish = ({ sums, valid }, usability, { count }, out, at) => {
  for (let k = 0; k < count; k++) {
    if (usability[k] === EVERYTHING) out[at + k] = sums[k] / valid[k];
    else out[at + k] = NaN;
  }
};

const targetMean =
  (areas: Float64Array): Finish =>
  ({ sums }, usability, { row, rowStep, count }, out, at) => {
    for (let k = 0; k < count; k++) {
      if (usability[k] === EVERYTHING) out[at + k] = sums[k] / areas[row + k * rowStep];
      else out[at + k] = NaN;
    }
  };

/** Coefficients as they are, and scaled up to their usual total where some values are missing. */
const rescaledMean =
  (totals: Float64Array): Finish =>
  ({ sums, valid }, usability, { row, rowStep, count }, out, at) => {
    for (let k = 0; k < count; k++) {
      if (usability[k] === EVERYTHING) out[at + k] = sums[k] * (totals[row + k * rowStep] / valid[k]);
      else out[at + k] = NaN;
    }
  };

/** The sums times a constant and each row's factor, for targets whose usability is above `blank`. */
const scaled =
  (blank: number, scale: number, factors?: Float64Array): Finish =>
  ({ sums }, usability, { row, rowStep, count }, out, at) => {
    for (let k = 0; k < count; k++) {
      if (usability[k] > blank) out[at + k] = sums[k] * scale * (factors ? factors[row + k * rowStep] : 1);
      else out[at + k] = NaN;
    }
  };

const coverage =
  (areas?: Float64Array): Finish =>
  ({ valid }, _, { row, rowStep, count }, out, at) => {
    for (let k = 0; k < count; k++)
      out[at + k] = valid[k] === 0 ? 0 : valid[k] / (areas ? areas[row + k * rowStep] : 1);
  };
