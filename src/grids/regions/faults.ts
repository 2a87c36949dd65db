import { listFirst, type Warn } from "../../errors.js";
import type { RegionId } from "../grid.js";

/** What each warning says of the regions that it names. */
const FAULTS = {
  "repaired-regions": "had rings that were open, crossed or overlapped, and were repaired",
  "short-rings": "had rings too short to enclose anything, which were skipped",
  "bad-vertices": "had vertices that are not pairs of numbers, which were skipped",
  "empty-regions": "had no polygon with an area, and will have missing values",
  "regions-outside-crs": "left the area where the CRS is defined, and will have missing values",
  "ambiguous-antimeridian":
    "had an edge of more than 180 degrees of longitude, which was taken the long way round. " +
    "Set --antimeridian to short if it crosses ±180, or to literal to confirm",
  "missing-ids": "had no id",
  "repeated-ids": "had the id of an earlier one. Each keeps its row, and --dissolve would join them",
  "mixed-fields": "had features that differ in a field to keep, which was left empty",
  "regions-on-missing-data": "lay wholly on missing cells, and so had no value",
  "regions-outside-data": "lay wholly outside the data, and will have missing values",
  "regions-outside-weights": "lay where the field of --weight-by has no values, and will have missing values",
};

export type Fault = keyof typeof FAULTS;

/** Notes that the region in hand has a fault. */
export type Note = (fault: Fault) => void;

/** Enough to name every region that was changed in a map of the world. Other faults show in the table. */
const mostNames = (fault: Fault): number => (/-ids$|-data$|-weights$/.test(fault) ? 10 : 100);

export const regionName = (id: RegionId, index: number): string =>
  id === null ? `number ${index}` : JSON.stringify(id);

/** One warning that names the regions, given by their numbers, that have a fault. */
export function warnOfRegions(
  fault: Fault,
  regions: readonly number[],
  ids: readonly RegionId[],
  warn: Warn,
  what = FAULTS[fault],
): void {
  const count = regions.length;
  if (count === 0) return;
  const most = mostNames(fault);
  const names = regions.slice(0, most).map((region) => regionName(ids[region], region));
  const message = `${count} ${count === 1 ? "region" : "regions"} (${listFirst(names, most, count)}) ${what}.`;
  warn({ code: fault, message, count, firstIndex: regions[0] });
}
