/** One number from the values and overlaps of a row, of which there is at least one. */
import { DOUBLE } from "../arrays.js";
import { FloatSorter } from "../geometry/float-sorter.js";
import { ROUNDING } from "./missing.js";
import type { Row } from "./row.js";
import { quantileOf, type Statistic } from "./statistics.js";

export type Summary = (row: Row) => number;

/** The first `count` of some values, each with its overlap. */
export type Sample = Pick<Row, "values" | "overlaps" | "count">;

/** Distinct values, rising, with the overlap of each and of all. */
export interface Tallied extends Sample {
  readonly total: number;
}

/** Tallies a row. One sort serves all statistics. */
export class Tally implements Tallied {
  values: Float64Array = new Float64Array(0);
  overlaps: Float64Array = new Float64Array(0);
  /** -1 until the current row has been counted. */
  count = -1;
  total = DOUBLE;
  private runValues: Float64Array = new Float64Array(0);
  private runOverlaps: Float64Array = new Float64Array(0);
  private readonly sorter = new FloatSorter();

  of(row: Sample): this {
    if (this.count >= 0) return this;
    if (this.values.length < row.values.length) {
      const room = (): Float64Array => new Float64Array(row.values.length);
      [this.values, this.overlaps, this.runValues, this.runOverlaps] = [room(), room(), room(), room()];
    }
    const { values, overlaps, runValues, runOverlaps } = this;
    // Classes come in long runs, so joining neighbours first leaves little to sort.
    let runs = 0;
    for (let k = 0; k < row.count; k++) {
      if (runs === 0 || row.values[k] !== runValues[runs - 1]) {
        runValues[runs] = row.values[k];
        runOverlaps[runs++] = 0;
      }
      runOverlaps[runs - 1] += row.overlaps[k];
    }
    const order = this.sorter.sort(runValues, runs);
    let count = 0;
    let total = 0;
    for (let k = 0; k < runs; k++) {
      if (count === 0 || runValues[order[k]] !== values[count - 1]) {
        values[count] = runValues[order[k]];
        overlaps[count++] = 0;
      }
      overlaps[count - 1] += runOverlaps[order[k]];
      total += runOverlaps[order[k]];
    }
    this.count = count;
    this.total = total;
    return this;
  }
}

/** `mean` and `sum` come here only when the overlaps have been weighted by a second field. */
export function summaryOf(stat: Statistic, tally: Tally): Summary {
  if (typeof stat === "function") {
    return ({ values, overlaps, count, index }) =>
      stat(values.subarray(0, count), overlaps.subarray(0, count), index);
  }
  const ofTally = tallySummaryOf(stat);
  if (ofTally) return (row) => ofTally(tally.of(row));
  const std: Summary = (row) => Math.sqrt(variance(row));
  return { mean, sum, min, max, variance, std }[stat as "mean"];
}

/** Undefined for a statistic that needs no tally, and for `fractions`, which gives several numbers. */
export function tallySummaryOf(stat: string): ((tally: Tallied) => number) | undefined {
  const share = quantileOf(stat);
  if (share !== undefined) return (tally) => quantile(tally, share);
  return { majority, minority, variety }[stat as "variety"];
}

function min({ values, count }: Row): number {
  let least = values[0];
  for (let k = 1; k < count; k++) if (values[k] < least) least = values[k];
  return least;
}

function max({ values, count }: Row): number {
  let most = values[0];
  for (let k = 1; k < count; k++) if (values[k] > most) most = values[k];
  return most;
}

function sum({ values, overlaps, count }: Row): number {
  let total = 0;
  for (let k = 0; k < count; k++) total += overlaps[k] * values[k];
  return total;
}

function weightOf({ overlaps, count }: Row): number {
  let total = 0;
  for (let k = 0; k < count; k++) total += overlaps[k];
  return total;
}

const mean: Summary = (row) => sum(row) / weightOf(row);

/** In two passes from the first value, so that a small spread on a large mean keeps its digits. */
function variance(row: Row): number {
  const { values, overlaps, count } = row;
  const weight = weightOf(row);
  let offset = 0;
  for (let k = 0; k < count; k++) offset += overlaps[k] * (values[k] - values[0]);
  offset /= weight;
  let squares = 0;
  for (let k = 0; k < count; k++) squares += overlaps[k] * (values[k] - values[0] - offset) ** 2;
  return squares / weight;
}

/** The value at which the area from below reaches a share, or midway where that falls between two. */
export function quantile({ values, overlaps, count, total }: Tallied, share: number): number {
  if (share === 0 || share === 1) return values[share * (count - 1)];
  let excess = -share * total;
  for (let k = 0; k < count - 1; k++) {
    excess += overlaps[k];
    if (excess > ROUNDING * total) return values[k];
    if (excess >= -ROUNDING * total) return (values[k] + values[k + 1]) / 2;
  }
  return values[count - 1];
}

/** Of values that tie, the lowest. */
function majority({ values, overlaps, count }: Tallied): number {
  let best = 0;
  for (let k = 1; k < count; k++) if (overlaps[k] > overlaps[best] * (1 + ROUNDING)) best = k;
  return values[best];
}

function minority({ values, overlaps, count }: Tallied): number {
  let best = 0;
  for (let k = 1; k < count; k++) if (overlaps[k] * (1 + ROUNDING) < overlaps[best]) best = k;
  return values[best];
}

const variety = ({ count }: Tallied): number => count;
