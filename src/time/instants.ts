import { PolyregridError } from "../errors.js";
import { modulo } from "../geometry/angles.js";
import { type Calendar, type CalendarDate, dateOfDay, dayOfDate, hasDate } from "./calendar.js";

/** An instant is a number of seconds from the start of day 0 of its calendar, in UTC. */

export const MINUTE = 60;
export const HOUR = 3600;
export const DAY = 86400;

export const dayOf = (instant: number): number => Math.floor(instant / DAY);

/** The number of the month that holds an instant, from January of year 0. */
export function monthOf(instant: number, calendar: Calendar): number {
  const { year, month } = dateOfDay(dayOf(instant), calendar);
  return 12 * year + month - 1;
}

export const yearOf = (instant: number, calendar: Calendar): number =>
  dateOfDay(dayOf(instant), calendar).year;

/** The instant at which a day of a numbered month begins. */
export function startOfMonth(month: number, calendar: Calendar, day = 1): number {
  return DAY * dayOfDate({ year: Math.floor(month / 12), month: modulo(month, 12) + 1, day }, calendar);
}

/** The same day and time some months on, or the end of that month if it is too short. */
export function addMonths(instant: number, months: number, calendar: Calendar): number {
  const month = monthOf(instant, calendar) + months;
  const { day } = dateOfDay(dayOf(instant), calendar);
  const sameDay = startOfMonth(month, calendar, day) + modulo(instant, DAY);
  return Math.min(sameDay, startOfMonth(month + 1, calendar));
}

/** The start of a date, which the calendar must have. `spelling` is how the user or the file gave it. */
export function startOfDate(date: CalendarDate, calendar: Calendar, spelling: string): number {
  if (hasDate(date, calendar)) return DAY * dayOfDate(date, calendar);
  throw new PolyregridError(
    "bad-time",
    `The ${calendar} calendar has no date "${spelling}". Correct the date or the calendar.`,
  );
}

export const padded = (value: number, digits = 2): string =>
  (value < 0 ? "-" : "") + String(Math.abs(value)).padStart(digits, "0");

function formatDate(instant: number, calendar: Calendar): string {
  const { year, month, day } = dateOfDay(dayOf(instant), calendar);
  return `${padded(year, 4)}-${padded(month)}-${padded(day)}`;
}

function formatClock(instant: number, decimals: boolean): string {
  const milliseconds = Math.min(Math.round(1000 * modulo(instant, DAY)), 1000 * DAY - 1);
  return new Date(milliseconds).toISOString().slice(11, decimals ? 23 : 19);
}

export function formatUtcOffset(offset: number): string {
  return (offset < 0 ? "-" : "+") + formatClock(Math.abs(offset), false).slice(0, 5);
}

/** ISO 8601 text, all in one form: plain dates if every instant is a midnight where `utcOffset` holds. */
export function formatInstants(instants: ArrayLike<number>, calendar: Calendar, utcOffset = 0): string[] {
  const local = Array.from(instants, (instant) => instant + utcOffset);
  if (local.every((instant) => instant % DAY === 0)) return local.map((day) => formatDate(day, calendar));
  const decimals = !local.every(Number.isInteger);
  const zone = utcOffset === 0 ? "" : formatUtcOffset(utcOffset);
  return local.map((instant) => `${formatDate(instant, calendar)}T${formatClock(instant, decimals)}${zone}`);
}

export const formatInstant = (instant: number, calendar: Calendar, utcOffset = 0): string =>
  formatInstants([instant], calendar, utcOffset)[0];

/** Such as "6 hours", for messages. */
export function formatDuration(seconds: number): string {
  const units = { day: DAY, hour: HOUR, minute: MINUTE };
  const [name, length] = Object.entries(units).find(([, unit]) => seconds % unit === 0) ?? ["second", 1];
  return `${Number((seconds / length).toPrecision(9))} ${name}${seconds === length ? "" : "s"}`;
}
