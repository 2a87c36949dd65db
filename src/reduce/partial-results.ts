/** Joins the statistics of the pieces of one period that is too long to hold in memory at once. */
import type { Floats } from "../arrays.js";
import { hasEnough, ROUNDING } from "./missing.js";
import { type Statistics, isLinear, measuresValid, readRules, type StatisticName } from "./statistics.js";

const isSpread = (stat: StatisticName): boolean => stat === "std" || stat === "variance";

/** Medians and the like need all their values together. */
export const canJoin = (stat: StatisticName): boolean =>
  isLinear(stat) || isSpread(stat) || stat === "min" || stat === "max";

/** What to ask of each piece, whose target is the whole period: coverage, mean, and what those do not give. */
export function pieceStatistics({ stats }: Statistics): Statistics {
  const needed = stats.map((stat) => (isSpread(stat) ? "variance" : stat));
  return { stats: [...new Set<StatisticName>(["coverage", "mean", ...needed])], ...readRules({}) };
}

export class PieceTotals {
  /** The piece that is being added, in the order of `pieceStatistics`. */
  readonly piece: Float64Array[];
  /** Means and variances are held times the coverage. */
  private readonly totals: Float64Array[];
  private readonly stats: readonly StatisticName[];

  constructor(
    private readonly statistics: Statistics,
    length: number,
  ) {
    this.stats = pieceStatistics(statistics).stats;
    this.piece = this.stats.map(() => new Float64Array(length));
    const start = (stat: StatisticName): number =>
      stat === "min" ? Infinity : stat === "max" ? -Infinity : 0;
    this.totals = this.stats.map((stat) => new Float64Array(length).fill(start(stat)));
  }

  add(): void {
    // Backwards, since a variance needs the coverage and the mean of the earlier pieces.
    for (let s = this.stats.length - 1; s >= 0; s--)
      this.addStatistic(this.stats[s], this.piece[s], this.totals[s]);
  }

  private addStatistic(stat: StatisticName, values: Float64Array, totals: Float64Array): void {
    const [shares, means] = this.piece;
    const [earlierShares, earlierSums] = this.totals;
    const { length } = totals;
    if (stat === "min") {
      for (let i = 0; i < length; i++) if (values[i] < totals[i]) totals[i] = values[i];
    } else if (stat === "max") {
      for (let i = 0; i < length; i++) if (values[i] > totals[i]) totals[i] = values[i];
    } else if (stat === "mean") {
      for (let i = 0; i < length; i++) if (shares[i] > 0) totals[i] += shares[i] * values[i];
    } else if (stat === "variance") {
      // Chan, Golub and LeVeque (1979), "Updating formulae and a pairwise algorithm for computing sample variances".
      for (let i = 0; i < length; i++) {
        if (!(shares[i] > 0)) continue;
        const apart = earlierShares[i] > 0 ? means[i] - earlierSums[i] / earlierShares[i] : 0;
        totals[i] +=
          shares[i] * (values[i] + (apart * apart * earlierShares[i]) / (earlierShares[i] + shares[i]));
      }
    } else {
      for (let i = 0; i < length; i++) if (shares[i] > 0) totals[i] += values[i];
    }
  }

  /** `covered` is the share of the period that has steps, valid or not. */
  finish(covered: number, outputs: readonly Floats[]): void {
    const { stats, normalize, minCoverage, maxMissing } = this.statistics;
    const [shares] = this.totals;
    stats.forEach((stat, s) => {
      const totals = this.totals[this.stats.indexOf(isSpread(stat) ? "variance" : stat)];
      if (measuresValid(stat)) return outputs[s].set(totals);
      const isAverage = isSpread(stat) || (stat === "mean" && normalize === "covered");
      for (let i = 0; i < totals.length; i++) {
        const value = isAverage ? totals[i] / shares[i] : totals[i];
        const known = hasEnough(
          shares[i],
          covered - shares[i] - ROUNDING,
          covered,
          1,
          minCoverage,
          maxMissing,
        );
        outputs[s][i] = known ? (stat === "std" ? Math.sqrt(value) : value) : NaN;
      }
    });
  }
}
