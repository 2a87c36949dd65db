import type { Warn } from "../../../errors.js";
import type { Dataset, Slab, Values } from "../../../formats/dataset.js";
import { numberAttribute } from "../../../formats/variables.js";
import type { RegionGrid } from "../../../grids/grid.js";
import { warnOfRegions } from "../../../grids/regions/faults.js";
import { isLenient, measuresValid, type StatisticName } from "../../../reduce/statistics.js";
import type { GridWeights } from "../../weights/pair.js";
import { reachOf } from "../../weights/region-coverage.js";
import type { Watch } from "../job.js";

/** Names the regions that overlap the data, and yet have no valid value in any result at any step. */
export function watchForMissingRegions(
  grid: RegionGrid,
  byGrid: readonly GridWeights[],
  results: readonly { readonly name: string; readonly stat: StatisticName }[],
  warn: Warn,
): Watch {
  const hasValue = new Uint8Array(grid.size);
  let sawAny = false;
  return {
    see(dataset: Dataset, name: string, { start, count }: Slab, values: Values): void {
      // Several statistics in time add their names to a result's.
      const result =
        results.find((one) => one.name === name) ?? results.find((one) => name.startsWith(`${one.name}_`));
      if (!result) return;
      sawAny = true;
      const [fill] = numberAttribute(dataset.variables.get(name)!, "_FillValue");
      const blank = measuresValid(result.stat) ? 0 : fill;
      const [first, length] = [start.at(-1)!, count.at(-1)!];
      for (let k = 0; k < length; k++) {
        for (let at = k; !hasValue[first + k] && at < values.length; at += length)
          if (values[at] !== fill && values[at] !== blank) hasValue[first + k] = 1;
      }
    },
    end(steps): void {
      const later = steps.slice(steps.findLastIndex(({ kind }) => kind === "regrid") + 1);
      // A shard has seen only some of the steps.
      const canTell = later.every(
        (step) => step.kind !== "select" && (step.kind !== "time" || isLenient(step.rules)),
      );
      if (!sawAny || !canTell || !hasValue.includes(0)) return;
      const reaches = byGrid.map(({ weights }) => reachOf(weights));
      const missing = [...hasValue.keys()].filter(
        (k) => !hasValue[k] && reaches.some((isReached) => isReached(k)),
      );
      const atCentres = byGrid.some(({ weights }) => weights.kind === "interpolation");
      const what = atCentres ? "had a centre on missing cells, and so had no value" : undefined;
      warnOfRegions("regions-on-missing-data", missing, grid.ids, warn, what);
    },
  };
}
