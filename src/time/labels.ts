import { PolyregridError } from "../errors.js";
import { dateOfDay } from "./calendar.js";
import { DAY, dayOf, padded } from "./instants.js";
import { type Clock, monthsIn, rulerOf, type Span } from "./spans.js";

export const LABEL_STYLES = ["date", "dhis2"] as const;
/** How periods are named: by the ISO date of their start, or as DHIS2 names them. */
export type LabelStyle = (typeof LABEL_STYLES)[number];

const WEEK_PREFIXES = { monday: "", wednesday: "Wed", thursday: "Thu", saturday: "Sat", sunday: "Sun" };

/** Week 1 holds 4 January, so a week belongs to the year of its fourth day. */
function weekLabel(start: number, clock: Clock): string {
  const fourthDay = start + 3 * DAY;
  const years = rulerOf("year", clock);
  const year = years.indexAt(fourthDay);
  const week = 1 + Math.floor((fourthDay - years.startOf(year)) / (7 * DAY));
  return `${padded(year, 4)}${WEEK_PREFIXES[clock.weekStart ?? "monday"]}W${week}`;
}

/** What follows the year, by the period's length in months. */
const MONTHLY_SUFFIXES: Record<number, (month: number) => string> = {
  1: (month) => padded(month),
  2: (month) => `${padded((month + 1) / 2)}B`,
  3: (month) => `Q${(month + 2) / 3}`,
  6: (month) => `S${(month + 5) / 6}`,
  12: () => "",
};

/** Names a period by its start, as the DHIS2 health information system does. */
export function dhis2Labeller(span: Span | undefined): (start: number, clock: Clock) => string {
  if (span?.unit === "week" && span.count === 1) return weekLabel;
  const isDay = span?.unit === "day" && span.count === 1;
  const suffix = span && span.unit !== "season" ? MONTHLY_SUFFIXES[monthsIn(span) ?? 0] : undefined;
  if (!isDay && !suffix) {
    throw new PolyregridError(
      "bad-option",
      "DHIS2 labels exist only for the periods day, week, month, 2month, quarter, 6month and year.",
    );
  }
  return (start, { calendar }) => {
    const { year, month, day } = dateOfDay(dayOf(start), calendar);
    return padded(year, 4) + (suffix ? suffix(month) : padded(month) + padded(day));
  };
}
