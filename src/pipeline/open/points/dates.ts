import { PolyregridError, type Warn } from "../../../errors.js";
import type { PointGrid } from "../../../grids/grid.js";
import type { Fields } from "../../../grids/regions/fields.js";

const DATE_HEADING = /^(date|datum|(date_?)?time(stamp)?|year|month|week|day|hour|period)$/i;
const DATE = /^(\d{4}-\d\d-\d\d|\d{1,4}([/.])\d\d?\2\d\d)/;

/** Rows make no time axis. Where a place recurs at other dates, bins pool them, and a cell could take only one. */
export function checkDates(
  path: string,
  fields: Fields,
  { centreX, centreY }: PointGrid,
  isBinned: boolean,
  warn: Warn,
): void {
  const field = fields.names.find((name) => {
    const dates = fields.values(name);
    if (!DATE_HEADING.test(name) && !DATE.test(String(dates.find((date) => date !== null)))) return false;
    const byPlace = new Map<string, unknown>();
    return dates.some((date, point) => {
      const place = `${centreX[point]} ${centreY[point]}`;
      if (!byPlace.has(place)) byPlace.set(place, date);
      return byPlace.get(place) !== date;
    });
  });
  if (field === undefined) return;
  const problem = `${path} has rows at one place that differ under ${field}, but dates in rows make no time axis`;
  const remedy = "Give the rows of each period in a run of their own";
  if (!isBinned) throw new PolyregridError("bad-time", `${problem}. ${remedy}, or pool them with --bin.`);
  warn({ code: "pooled-dates", message: `${problem}, so they all count together. ${remedy}.` });
}
