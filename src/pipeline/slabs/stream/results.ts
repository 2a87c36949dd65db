/** Joins the parts of each target in the order of the blocks, and finishes it when its last block has come. */
import type { Floats } from "../../../arrays.js";
import { unpackVariable } from "../../../conventions/unpack.js";
import type { Variable } from "../../../formats/dataset.js";
import { createValues } from "../../../formats/variables.js";
import { areaAt } from "../../../grids/areas.js";
import { coverageInPlane, keepsOwnArea } from "../../../methods/conservative/raster/in-plane.js";
import { cellChecker } from "../../../methods/conservative/row-check.js";
import { EVERYTHING } from "../../../reduce/missing.js";
import { MISSING, scaleTotals, SOLID, TOTAL } from "../../../reduce/runs/moments.js";
import { JoinedParts, type RowFinish, rowFinishOf, usabilityOf } from "../../../reduce/runs/parts.js";
import { wholeTally } from "../../../reduce/runs/tallies.js";
import { measuresValid, type Statistics } from "../../../reduce/statistics.js";
import type { Tallied } from "../../../reduce/summaries.js";
import type { StreamedWeights } from "../../../weights/streamed.js";
import { areaUnit } from "../../../weights/weights.js";
import type { BlockParts } from "./block-tasks.js";

/** One variable's statistics for some slices of some targets, each with the targets last. */
export class Results {
  /** That of `fractions` is 0 where they are known. */
  readonly byStat: Floats[];
  /** The share of each class that has been met. */
  readonly byClass = new Map<number, Floats>();
  private readonly create: () => Floats;

  /** `onClasses` hears how many classes there are, whenever there is a new one. */
  constructor(
    stored: Variable,
    { stats }: Statistics,
    length: number,
    private readonly onClasses: (count: number) => void,
  ) {
    const { type } = unpackVariable(stored);
    this.create = () => createValues(type, length) as Floats;
    this.byStat = stats.map((stat) => this.create().fill(measuresValid(stat) ? 0 : NaN));
  }

  /** Returns what stands for them among the statistics. */
  putFractions(at: number, tally?: Tallied): number {
    if (!tally) return NaN;
    const { values, overlaps, count, total } = tally;
    for (let k = 0; k < count; k++) {
      if (!this.byClass.has(values[k])) this.onClasses(this.byClass.set(values[k], this.create()).size);
      this.byClass.get(values[k])![at] = overlaps[k] / total;
    }
    return 0;
  }
}

/** Where the results of a field go: to which variable's, and the place there of target 0. */
export interface Field {
  readonly results: Results;
  readonly offset: number;
}

interface OpenTarget {
  flatCovered: number;
  readonly fields: JoinedParts[];
}

export class Joiner {
  private readonly open = new Map<number, OpenTarget>();
  private readonly finishes: (RowFinish | undefined)[];
  private readonly check: ReturnType<typeof cellChecker>;

  constructor(
    private readonly weights: StreamedWeights,
    private readonly statistics: Statistics,
  ) {
    this.check = cellChecker(weights.plan);
    this.finishes = statistics.stats.map((stat) =>
      stat === "fractions" ? undefined : rowFinishOf(stat, statistics, areaUnit(weights)),
    );
  }

  /** Takes the next block. `isLast` tells whether no later one has a target. */
  add(parts: BlockParts, fields: readonly Field[], isLast: (target: number) => boolean): void {
    const { targets, flatCovered } = parts;
    targets.forEach((target, k) => {
      const ends = isLast(target);
      const open = this.open.get(target) ?? { flatCovered: 0, fields: [] };
      open.flatCovered += flatCovered[k];
      for (let f = 0, part = k; f < fields.length; f++, part += targets.length) {
        if (f < open.fields.length) open.fields[f].add(parts, part, ends);
        else open.fields.push(new JoinedParts(parts, part, ends));
      }
      if (!ends) return void this.open.set(target, open);
      this.open.delete(target);
      this.finish(target, open, fields);
    });
  }

  private finish(target: number, open: OpenTarget, fields: readonly Field[]): void {
    const { kernel, targetAreas } = this.weights.runPlan;
    const { inPlane } = kernel;
    const [{ moments: first }] = open.fields;
    const area = areaAt(targetAreas, target);
    const coverage = inPlane && coverageInPlane(inPlane, target, open.flatCovered, first[TOTAL] / area);
    this.check?.(target, first[TOTAL]);
    if (first[SOLID] + first[MISSING] > 0) this.weights.reached[target] = 1;
    open.fields.forEach(({ moments, tallies }, f) => {
      const { results, offset } = fields[f];
      if (coverage && keepsOwnArea(inPlane, target)) scaleTotals(moments, (coverage * area) / moments[TOTAL]);
      const whole = coverage ? moments[TOTAL] / coverage : area;
      const usability = usabilityOf(moments, whole, this.statistics);
      const tally = usability === EVERYTHING && tallies.length > 0 ? wholeTally(tallies) : undefined;
      this.finishes.forEach((finish, s) => {
        results.byStat[s][offset + target] = finish
          ? finish(moments, whole, usability, tally)
          : results.putFractions(offset + target, tally);
      });
    });
  }
}
