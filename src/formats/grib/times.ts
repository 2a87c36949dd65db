import { damaged, unsupported } from "./faults.js";
import type { Validity } from "./field.js";

const [MINUTE_MS, HOUR_MS] = [60_000, 3_600_000];
export const DAY_MS = 24 * HOUR_MS;

/** Units of time range that both editions number alike. */
const MILLISECONDS: Record<number, number> = {
  0: MINUTE_MS,
  1: HOUR_MS,
  2: DAY_MS,
  10: 3 * HOUR_MS,
  11: 6 * HOUR_MS,
  12: 12 * HOUR_MS,
  254: 1000,
};
const MONTHS: Record<number, number> = { 3: 1, 4: 12, 5: 120, 6: 360, 7: 1200 };
const BY_EDITION: Record<number, Record<number, number>> = {
  1: { 13: 15 * MINUTE_MS, 14: 30 * MINUTE_MS },
  2: { 13: 1000 },
};

/** Milliseconds since 1970 of a year, month, day, hour, minute and second. */
export function instant(parts: readonly number[]): number {
  const [year, month, day, hour, minute, second] = parts;
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  if (date.getUTCMonth() !== month - 1 || hour > 24 || minute > 59 || second > 60) {
    throw damaged(`${year}-${month}-${day} ${hour}:${minute}:${second} is not a date and time`);
  }
  return date.setUTCHours(hour, minute, second);
}

export function addSteps(time: number, count: number, unit: number, edition: 1 | 2): number {
  if (count === 0) return time;
  const date = new Date(time);
  const length = MILLISECONDS[unit] ?? BY_EDITION[edition][unit];
  if (length) date.setTime(time + count * length);
  else if (MONTHS[unit]) date.setUTCMonth(date.getUTCMonth() + count * MONTHS[unit]);
  else throw unsupported(`unit of time range ${unit}`);
  if (Number.isNaN(date.getTime())) throw damaged(`a forecast step of ${count} is beyond any calendar`);
  return date.getTime();
}

/** The start and end of the month in which a time lies. */
export function monthAround(time: number): [number, number] {
  const date = new Date(Math.floor(time / DAY_MS) * DAY_MS);
  return [date.setUTCDate(1), date.setUTCMonth(date.getUTCMonth() + 1)];
}

/**
 * An interval is stamped at its end, but a statistic of whole months at its start, which is in the right month.
 * Totals are not, since those of one forecast may all have the same start.
 */
export function overInterval(reference: number, start: number, end: number, process: string): Validity {
  if (start > end) throw damaged("its time interval ends before it starts");
  const isMonthly = process !== "accum" && [start, end].every((time) => monthAround(time)[0] === time);
  return { reference, start, end, stamp: isMonthly ? start : end, process };
}
