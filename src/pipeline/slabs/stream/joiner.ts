/** Joins the parts of each target in the order of the blocks, and finishes it when its last block has come. */
import { areaAt } from "../../../grids/areas.js";
import { coverageInPlane, keepsOwnArea } from "../../../methods/conservative/raster/in-plane.js";
import { cellChecker } from "../../../methods/conservative/row-check.js";
import { EVERYTHING } from "../../../reduce/missing.js";
import { CELLS, MISSING, scaleTotals, SOLID, TOTAL, VALID } from "../../../reduce/runs/moments.js";
import { JoinedParts, type RowFinish, rowFinishOf, usabilityOf } from "../../../reduce/runs/parts.js";
import { wholeTally } from "../../../reduce/runs/tallies.js";
import type { Statistics } from "../../../reduce/statistics.js";
import type { StreamedWeights } from "../../../weights/streamed.js";
import { areaUnit } from "../../../weights/weights.js";
import type { BlockParts } from "./block-tasks.js";
import { focusIn } from "./keeping.js";
import { Percentiles, type Reading } from "./percentiles.js";

interface OpenTarget {
  flatCovered: number;
  readonly fields: JoinedParts[];
}

export class Joiner {
  private readonly open = new Map<number, OpenTarget>();
  private readonly finishes: (RowFinish | undefined)[];
  private readonly check: ReturnType<typeof cellChecker>;
  private readonly percentiles: Percentiles;

  constructor(
    private readonly weights: StreamedWeights,
    private readonly statistics: Statistics,
  ) {
    this.check = cellChecker(weights.plan);
    this.percentiles = new Percentiles(statistics.stats);
    this.finishes = statistics.stats.map((stat) =>
      stat === "fractions" ? undefined : rowFinishOf(stat, statistics, areaUnit(weights)),
    );
  }

  /** Takes the next block. `isLast` tells whether no later one has a target. */
  add(parts: BlockParts, reading: Reading, isLast: (target: number) => boolean): void {
    const { fields, keeping } = reading;
    const { targets, flatCovered } = parts;
    targets.forEach((target, k) => {
      const ends = isLast(target);
      const open = this.open.get(target) ?? { flatCovered: 0, fields: [] };
      open.flatCovered += flatCovered[k];
      for (let f = 0, part = k; f < fields.length; f++, part += targets.length) {
        if (f < open.fields.length) open.fields[f].add(parts, part, ends);
        else open.fields.push(new JoinedParts(parts, part, ends));
        this.percentiles.joinBins(open.fields[f].tallies, focusIn(keeping, target, f));
      }
      if (!ends) return void this.open.set(target, open);
      this.open.delete(target);
      if (keeping?.kind === "again") this.percentiles.resume(reading, target, open.fields);
      else this.finish(target, open, reading);
    });
  }

  private finish(target: number, open: OpenTarget, reading: Reading): void {
    const { fields, keeping } = reading;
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
      const isPartial = tally && focusIn(keeping, target, f);
      this.finishes.forEach((finish, s) => {
        results.byStat[s][offset + target] = finish
          ? finish(moments, whole, usability, isPartial ? undefined : tally)
          : results.putFractions(offset + target, tally);
      });
      if (isPartial) this.percentiles.start(reading, target, f, tally, moments[VALID] / moments[CELLS]);
    });
  }
}
