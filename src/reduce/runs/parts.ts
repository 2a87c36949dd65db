/** The parts of rows that lie in one block of a raster, and how they become statistics. */
import type { RunRows } from "../../sparse/runs.js";
import { directionOf } from "../circular.js";
import { EVERYTHING, hasEnough, NOTHING, TOTALS_ONLY } from "../missing.js";
import { type MissingRules, quantileOf, type StatisticName } from "../statistics.js";
import { type Sample, type Tallied, tallySummaryOf } from "../summaries.js";
import type { Focus } from "./bins.js";
import * as sums from "./moments.js";
import { MOMENTS, type Pixels, SOLID } from "./moments.js";
import { RunSample } from "./sample.js";
import { stackTally, TallyList } from "./tallies.js";

/** For each field in turn, a part of each row. A field is one slice of one variable. */
export interface Parts {
  readonly moments: Float64Array;
  /** Part p has the distinct values from `tallyStarts[p]` up to `tallyStarts[p + 1]`, if any are needed. */
  readonly tallyStarts: Int32Array;
  readonly tallyValues: Float64Array;
  readonly tallyOverlaps: Float64Array;
}

export const needsTally = (stat: StatisticName): boolean => stat === "fractions" || !!tallySummaryOf(stat);

/** Reduces the rows of a block over one field after another. */
export class PartMaker {
  private moments = new Float64Array(0);
  private tallyStarts = new Int32Array(1);
  private count = 0;
  private readonly one = new Float64Array(MOMENTS);
  private readonly tallies?: TallyList;
  private readonly sample = new RunSample();
  private readonly needsOnlyTallies: boolean;
  private readonly needsSpread: boolean;
  private readonly needsDirections: boolean;
  /** For each statistic, its share if it is a percentile. */
  private readonly shares: readonly number[];

  constructor(stats: readonly StatisticName[]) {
    this.needsOnlyTallies = stats.every(needsTally);
    this.needsSpread = stats.includes("std") || stats.includes("variance");
    this.needsDirections = stats.includes("circular-mean");
    this.shares = stats.map((stat) => quantileOf(stat) ?? 0);
    if (stats.some(needsTally)) this.tallies = new TallyList();
  }

  /** Starts afresh, with room for some parts. */
  begin(parts: number): void {
    this.moments = new Float64Array(parts * MOMENTS);
    this.tallyStarts = new Int32Array(parts + 1);
    this.count = 0;
    if (this.tallies) this.tallies.count = 0;
  }

  /** `focusOf` tells what to keep of a target's values, if not all. */
  addField(pixels: Pixels, runs: RunRows, focusOf: (target: number) => Focus | undefined): void {
    const { one, tallies } = this;
    for (let k = 0; k < runs.rows.length; k++) {
      one.fill(0);
      const focus = focusOf(runs.rows[k]);
      if (focus || !(this.needsOnlyTallies && tallies!.addAlone(pixels, runs, k, one))) {
        sums.putMoments(pixels, runs, k, one);
        if (one[SOLID] > 0) this.addOthers(pixels, runs, k, focus);
      }
      this.moments.set(one, MOMENTS * this.count++);
      this.tallyStarts[this.count] = tallies?.count ?? 0;
    }
  }

  private addOthers(pixels: Pixels, runs: RunRows, k: number, focus?: Focus): void {
    let gathered: Sample | undefined;
    const sample = (): Sample => (gathered ??= this.sample.gather(pixels, runs, k));
    if (this.needsSpread) sums.putSpread(sample(), this.one);
    if (this.needsDirections) sums.putDirections(sample(), this.one);
    if (focus) this.tallies!.addFocused(sample(), focus, this.shares);
    else this.tallies?.add(pixels, runs, k, this.one, sample);
  }

  finish(): Parts {
    const { moments, tallyStarts, tallies } = this;
    const [tallyValues, tallyOverlaps] = [tallies?.values, tallies?.overlaps].map(
      (list) => list?.slice(0, tallies!.count) ?? new Float64Array(0),
    );
    return { moments, tallyStarts, tallyValues, tallyOverlaps };
  }
}

/** The parts of one row in one field that have come so far. */
export class JoinedParts {
  readonly moments: Float64Array;
  readonly tallies: Tallied[] = [];

  /** `isLast` spares the copies that keep a block's arrays from being held. */
  constructor(parts: Parts, part: number, isLast: boolean) {
    const moments = parts.moments.subarray(MOMENTS * part, MOMENTS * (part + 1));
    this.moments = isLast ? moments : moments.slice();
    this.addTally(parts, part, isLast);
  }

  add(parts: Parts, part: number, isLast: boolean): void {
    sums.joinMoments(this.moments, parts.moments.subarray(MOMENTS * part, MOMENTS * (part + 1)));
    this.addTally(parts, part, isLast);
  }

  private addTally(
    { moments, tallyStarts, tallyValues, tallyOverlaps }: Parts,
    part: number,
    isLast: boolean,
  ): void {
    const [from, to] = [tallyStarts[part], tallyStarts[part + 1]];
    if (from === to) return;
    const [values, overlaps] = [tallyValues, tallyOverlaps].map((list) =>
      isLast ? list.subarray(from, to) : list.slice(from, to),
    );
    stackTally(this.tallies, { values, overlaps, count: to - from, total: moments[MOMENTS * part + SOLID] });
  }
}

/** What a row's valid values are good for, where its target has the area `whole`. */
export function usabilityOf(moments: Float64Array, whole: number, rules: Required<MissingRules>): number {
  const { minCoverage, maxMissing } = rules;
  if (
    !hasEnough(
      moments[sums.VALID],
      moments[sums.MISSING],
      moments[sums.TOTAL],
      whole,
      minCoverage,
      maxMissing,
    )
  )
    return NOTHING;
  return moments[SOLID] > 0 ? EVERYTHING : TOTALS_ONLY;
}

/** A statistic of a whole row. The tally is there if it is needed and the row is good for everything. */
export type RowFinish = (moments: Float64Array, whole: number, usability: number, tally?: Tallied) => number;

/** For any statistic but `fractions`. `areaUnit` turns the overlaps into the areas that are shown. */
export function rowFinishOf(
  stat: StatisticName,
  { normalize }: Required<MissingRules>,
  areaUnit: number,
): RowFinish {
  const above =
    (blank: number, formula: (moments: Float64Array, whole: number) => number): RowFinish =>
    (moments, whole, usability) =>
      usability > blank ? formula(moments, whole) : NaN;
  const ofTally = tallySummaryOf(stat);
  if (ofTally) return (_moments, _whole, _usability, tally) => (tally ? ofTally(tally) : NaN);
  const finishes: Record<string, RowFinish> = {
    coverage: (m, whole) => m[sums.VALID] && m[sums.VALID] / whole,
    count: (m) => m[sums.CELLS],
    sum: above(NOTHING, (m) => m[sums.AMOUNT]),
    integral: above(NOTHING, (m) => m[sums.INTEGRAL] * areaUnit),
    mean: above(
      TOTALS_ONLY,
      (m, whole) => m[sums.INTEGRAL] / (normalize === "covered" ? m[sums.VALID] : whole),
    ),
    "circular-mean": above(TOTALS_ONLY, (m) =>
      directionOf(m[sums.SINES] / m[SOLID], m[sums.COSINES] / m[SOLID]),
    ),
    min: above(TOTALS_ONLY, (m) => m[sums.MIN]),
    max: above(TOTALS_ONLY, (m) => m[sums.MAX]),
    variance: above(TOTALS_ONLY, (m) => m[sums.SQUARES] / m[SOLID]),
    std: above(TOTALS_ONLY, (m) => Math.sqrt(m[sums.SQUARES] / m[SOLID])),
  };
  return finishes[stat];
}
