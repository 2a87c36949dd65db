/** Finds the percentiles of targets whose values were not all kept, in this reading or in later ones. */
import { Binner, type Focus, isBinned } from "../../../reduce/runs/bins.js";
import { narrowed, searchFor } from "../../../reduce/runs/ranks.js";
import { wholeTally } from "../../../reduce/runs/tallies.js";
import { quantileOf, type StatisticName } from "../../../reduce/statistics.js";
import type { Tallied } from "../../../reduce/summaries.js";
import { focusIn, type Keeping, type Unranked, type UnrankedTargets } from "./keeping.js";
import type { Field } from "./results.js";

/** One reading of the blocks for some fields. */
export interface Reading {
  readonly fields: readonly Field[];
  readonly keeping?: Keeping;
  /** The percentiles that the readings before have left, and that this one leaves. */
  readonly unranked: UnrankedTargets;
}

export class Percentiles {
  /** The share of each, by its place among the statistics. */
  private readonly shares = new Map<number, number>();
  private binner?: Binner;

  constructor(stats: readonly StatisticName[]) {
    stats.forEach((stat, s) => {
      const share = quantileOf(stat);
      if (share !== undefined) this.shares.set(s, share);
    });
  }

  /** Keeps the histograms of a target's parts as one. */
  joinBins(tallies: Tallied[], focus?: Focus): void {
    if (tallies.length === 0 || !isBinned(focus)) return;
    const { values, overlaps, count, total } = (this.binner ??= new Binner()).of(wholeTally(tallies), focus);
    tallies.length = 0;
    tallies.push({ values: values.slice(0, count), overlaps: overlaps.slice(0, count), count, total });
  }

  /** Takes what the first reading kept of a target in one field, where a value has some mean `overlap`. */
  start(reading: Reading, target: number, field: number, tally: Tallied, overlap: number): void {
    if (focusIn(reading.keeping, target, field)?.kind === "ranks") {
      const { results, offset } = reading.fields[field];
      for (const s of this.shares.keys()) results.byStat[s][offset + target] = tally.values[s];
      return;
    }
    const searches = new Map([...this.shares].map(([s, share]) => [s, searchFor(share, tally.total)]));
    narrow(reading, target, field, { searches, overlap }, tally);
  }

  /** Takes what a later reading kept of a target in each field. */
  resume(reading: Reading, target: number, fields: readonly { readonly tallies: Tallied[] }[]): void {
    const rows = reading.unranked.get(target)!;
    reading.unranked.delete(target);
    rows.forEach(
      (row, field) => row && narrow(reading, target, field, row, wholeTally(fields[field].tallies)),
    );
  }
}

/** Writes the percentiles that a tally settles, and leaves the others to the next reading. */
function narrow(
  { fields, keeping, unranked }: Reading,
  target: number,
  field: number,
  row: Unranked,
  tally: Tallied,
): void {
  const { results, offset } = fields[field];
  for (const [s, search] of row.searches) {
    const found = narrowed(search, tally, isBinned(focusIn(keeping, target, field)));
    if (typeof found !== "number") row.searches.set(s, found);
    else {
      row.searches.delete(s);
      results.byStat[s][offset + target] = found;
    }
  }
  if (row.searches.size === 0) return;
  if (!unranked.has(target)) unranked.set(target, []);
  unranked.get(target)![field] = row;
}
