import type { Floats } from "../../../arrays.js";
import { unpackVariable } from "../../../conventions/unpack.js";
import type { Variable } from "../../../formats/dataset.js";
import { createValues } from "../../../formats/variables.js";
import { measuresValid, type Statistics } from "../../../reduce/statistics.js";
import type { Tallied } from "../../../reduce/summaries.js";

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
