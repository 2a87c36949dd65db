import type { Warn } from "../../errors.js";
import { areaAt } from "../../grids/areas.js";
import { warnOfRegions } from "../../grids/regions/faults.js";
import { ROUNDING } from "../../reduce/missing.js";
import { isFactored } from "../../sparse/matrix.js";
import type { StreamedWeights } from "../../weights/streamed.js";
import type { Side, Weights } from "../../weights/weights.js";

/** Returns whether a target overlaps the source by more than rounding. A stream knows that once it has run. */
export function reachOf(weights: Weights | StreamedWeights): (target: number) => boolean {
  if (weights.kind === "streamed") return (target) => weights.reached[target] === 1;
  const { source, target, matrix } = weights;
  if (isFactored(matrix) || !source.areas || !target.areas) return () => true;
  const { rowStarts, columns, values } = matrix;
  const [sourceAreas, targetAreas] = [source.areas, target.areas];
  return (row) => {
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
      const smaller = Math.min(areaAt(sourceAreas, columns[at]), areaAt(targetAreas, row));
      if (values[at] >= ROUNDING * smaller) return true;
    }
    return false;
  };
}

/** Names the target regions that have an area but overlap nothing. Other targets need no warning. */
export function warnOfRegionsOutside(
  { grid, mask }: Side,
  isReached: (region: number) => boolean,
  warn: Warn,
  { atCentres = false, isFilled = false } = {},
): void {
  if (grid.kind !== "regions") return;
  const { cellStarts } = grid.own?.outlines ?? grid;
  const isOutside = (region: number): boolean =>
    !isReached(region) && cellStarts[region] < cellStarts[region + 1] && mask?.[region] !== 0;
  const outcome = isFilled
    ? "take the nearest value, unless that is beyond --max-distance"
    : "will have missing values";
  const what = `${atCentres ? "had a centre" : "lay wholly"} outside the data, and ${outcome}`;
  const outside: number[] = [];
  for (let region = 0; region < grid.size; region++) if (isOutside(region)) outside.push(region);
  warnOfRegions("regions-outside-data", outside, grid.ids, warn, what);
}
