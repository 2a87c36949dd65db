import { PolyregridError } from "../errors.js";
import { modulo } from "../geometry/angles.js";
import { aMonday, type Calendar, dateOfDay } from "./calendar.js";
import { addMonths, DAY, dayOf, HOUR, MINUTE, monthOf, startOfMonth } from "./instants.js";

/** Lengths of calendar time, such as "6hour" or "season", and the way each divides a calendar. */

const UNITS = ["minute", "hour", "day", "week", "dekad", "month", "season", "quarter", "year"] as const;
export type Unit = (typeof UNITS)[number];

export interface Span {
  readonly unit: Unit;
  readonly count: number;
}

export const WEEK_STARTS = ["monday", "wednesday", "thursday", "saturday", "sunday"] as const;
/** The first day of a week. */
export type WeekStart = (typeof WEEK_STARTS)[number];
const DAYS_AFTER_MONDAY = { monday: 0, wednesday: 2, thursday: 3, saturday: 5, sunday: 6 };

/** What fixes the edges of units. */
export interface Clock {
  readonly calendar: Calendar;
  readonly weekStart?: WeekStart;
}

export function parseSpan(text: string, what: string): Span {
  const [, digits, name] = /^(\d{0,6})[ -]?([a-z]+?)s?$/.exec(String(text).trim().toLowerCase()) ?? [];
  const count = digits === "" ? 1 : Number(digits);
  if (count >= 1 && UNITS.includes(name as Unit)) return { unit: name as Unit, count };
  throw new PolyregridError(
    "bad-option",
    `The ${what} must be one of ${UNITS.join(", ")}, or a multiple such as 6hour, not "${text}".`,
  );
}

export const spellSpan = ({ unit, count }: Span): string => (count === 1 ? unit : `${count}${unit}`);

const SECONDS: Partial<Record<Unit, number>> = { minute: MINUTE, hour: HOUR, day: DAY, week: 7 * DAY };
const MONTHS: Partial<Record<Unit, number>> = { month: 1, season: 3, quarter: 3, year: 12 };

/** The length of a span in months, if it is made of whole ones. */
export const monthsIn = ({ unit, count }: Span): number | undefined => MONTHS[unit] && MONTHS[unit] * count;

/** Numbers the units of one kind through all time. */
export interface Ruler {
  indexAt(instant: number): number;
  startOf(index: number): number;
}

export const evenRuler = (seconds: number, origin = 0): Ruler => ({
  indexAt: (instant) => Math.floor((instant - origin) / seconds),
  startOf: (index) => origin + index * seconds,
});

/** The index of the first unit that starts at an instant or after it. */
export function indexFrom(instant: number, ruler: Ruler): number {
  const index = ruler.indexAt(instant);
  return ruler.startOf(index) < instant ? index + 1 : index;
}

export function rulerOf(unit: Unit, { calendar, weekStart = "monday" }: Clock): Ruler {
  const [seconds, months] = [SECONDS[unit], MONTHS[unit]];
  if (seconds)
    return evenRuler(seconds, unit === "week" ? DAY * (aMonday(calendar) + DAYS_AFTER_MONDAY[weekStart]) : 0);
  if (months) {
    // Seasons are quarters that begin a month early.
    const early = unit === "season" ? 1 : 0;
    return {
      indexAt: (at) => Math.floor((monthOf(at, calendar) + early) / months),
      startOf: (i) => startOfMonth(i * months - early, calendar),
    };
  }
  return {
    indexAt: (at) =>
      3 * monthOf(at, calendar) + Math.min(2, Math.floor((dateOfDay(dayOf(at), calendar).day - 1) / 10)),
    startOf: (i) => startOfMonth(Math.floor(i / 3), calendar, 1 + 10 * modulo(i, 3)),
  };
}

/** How many of a unit make the next larger one, whose start its multiples keep to if they divide it. */
const CYCLES: Partial<Record<Unit, number>> = { minute: 1440, hour: 24, dekad: 36, month: 12, quarter: 4 };

/** Whether a span has the same places in every year, but for a leap day or a 53rd week. */
export const recursYearly = ({ unit, count }: Span): boolean =>
  count === 1 || (CYCLES[unit] ?? NaN) % count === 0;

/** The index of the first unit of the span that holds an instant. Spans that divide nothing start there. */
export function firstIndex({ unit, count }: Span, ruler: Ruler, instant: number): number {
  const index = ruler.indexAt(instant);
  return (CYCLES[unit] ?? NaN) % count === 0 ? index - modulo(index, count) : index;
}

/** The instant one span later. */
export function addSpan(instant: number, span: Span, clock: Clock): number {
  const months = monthsIn(span);
  if (months) return addMonths(instant, months, clock.calendar);
  const ruler = rulerOf(span.unit, clock);
  const index = ruler.indexAt(instant);
  const end = ruler.startOf(index + span.count) + instant - ruler.startOf(index);
  return Math.min(end, ruler.startOf(index + span.count + 1));
}
