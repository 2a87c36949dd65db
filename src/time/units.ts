import { PolyregridError } from "../errors.js";
import type { Calendar } from "./calendar.js";
import { addMonths, DAY, formatInstant, HOUR, MINUTE, padded, startOfDate, yearOf } from "./instants.js";
import { parseDate } from "./parse-date.js";
import { snapInstants } from "./snap.js";

/** CF time units: numbers to instants, and back. */

export type TimeNumbers = ArrayLike<number> | ArrayLike<bigint>;

const FIXED_UNITS: readonly (readonly [RegExp, number])[] = [
  [/^(nanosec(ond)?s?|ns|nsecs?)$/, 1e-9],
  [/^(microsec(ond)?s?|[uµ]s|usecs?)$/, 1e-6],
  [/^(millisec(ond)?s?|ms|msecs?)$/, 1e-3],
  [/^(sec(ond)?s?|s)$/, 1],
  [/^min(ute)?s?$/, MINUTE],
  [/^(hours?|hrs?|h)$/, HOUR],
  [/^(days?|d)$/, DAY],
  [/^weeks?$/, 7 * DAY],
  [/^common_years?$/, 365 * DAY],
];
const MONTH_UNITS: readonly (readonly [RegExp, number])[] = [
  [/^(calendar[_ ])?(months?|mons?)$/, 1],
  [/^(calendar[_ ])?(years?|yrs?)$/, 12],
];

const lookUp = (table: typeof FIXED_UNITS, unit: string): number | undefined =>
  table.find(([spelling]) => spelling.test(unit.trim().toLowerCase()))?.[1];

/** The length of a unit such as "hours", if it has a fixed one. */
export const secondsPerUnit = (unit: string): number | undefined => lookUp(FIXED_UNITS, unit);

const RELATIVE = /^\s*(\S+(?: \S+)?)\s+(?:since|after|from|ref)\s+([+-]?\d.*)$/i;
/** CDO's absolute time, whose digits are the date. */
const ABSOLUTE = /^\s*(day as %Y%m%d|month as %Y%m|year as %Y)(\.%f)?\s*$/i;

/** Whether units are meant to give dates, even if they turn out to be wrong. */
export const givesDates = (units: string | undefined): boolean =>
  units !== undefined && (RELATIVE.test(units) || /\ssince\b|\sas %/i.test(units));

/** Whether units count months or years, which udunits takes to be all of one length. */
export const countsMonths = (units: string): boolean =>
  lookUp(MONTH_UNITS, RELATIVE.exec(units)?.[1] ?? "") !== undefined;

interface Decoder {
  /** The length of the unit, roughly so for months and years. */
  readonly seconds: number;
  /** The instant of 0, if the unit has a fixed length. */
  readonly origin?: number;
  decode(value: number): number;
}

/** Whole calendar months on, then a share of the next `length` of them. */
function afterMonths(origin: number, count: number, length: number, calendar: Calendar): number {
  const whole = Math.floor(count);
  const start = addMonths(origin, whole * length, calendar);
  return start + (count - whole) * (addMonths(origin, (whole + 1) * length, calendar) - start);
}

function absoluteDecoder(unit: string, calendar: Calendar): Decoder {
  const months = lookUp(MONTH_UNITS, unit);
  const scale = months === undefined ? 1 : months === 1 ? 100 : 10000;
  return {
    seconds: months ? months * 30 * DAY : DAY,
    decode(value) {
      const whole = Math.trunc(Math.abs(value));
      // As yyyymmdd, on the first of a month or a year that is given alone.
      const digits = whole * scale + (scale === 1 ? 0 : scale === 100 ? 1 : 101);
      const year = Math.sign(value) * Math.floor(digits / 10000) + 0;
      const date = { year, month: Math.floor(digits / 100) % 100, day: digits % 100 };
      const start = startOfDate(date, calendar, String(value));
      const share = Math.abs(value) - whole;
      return months ? afterMonths(start, share, months, calendar) : start + share * DAY;
    },
  };
}

function decoderOf(units: string, calendar: Calendar): Decoder {
  if (ABSOLUTE.test(units)) return absoluteDecoder(units.trim().split(" ")[0], calendar);
  const [, unit = "", reference = ""] = RELATIVE.exec(units) ?? [];
  const [seconds, months] = [secondsPerUnit(unit), lookUp(MONTH_UNITS, unit)];
  const length = seconds ?? (months && months * 30 * DAY);
  if (!length) {
    const remedy = 'They must name a unit and a date, as in "days since 2000-01-01"';
    throw new PolyregridError("bad-time", `The time units "${units}" are unknown. ${remedy}.`);
  }
  const origin = parseDate(reference, calendar, {
    skipsYearZero: calendar === "standard" || calendar === "julian",
  });
  return months
    ? { seconds: length, decode: (value) => afterMonths(origin, value, months, calendar) }
    : { seconds: length, origin, decode: (value) => origin + value * length };
}

/** Fractions of a day or an hour are often stored to five decimals. */
const DECIMAL_ROUNDING = 1e-5;
const FLOAT32_SPACING = 2 ** -23;

/** How far, in its unit, a stored number may be from the one that was meant. */
function storageError(values: Float64Array, isFloat32: boolean): number {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const wasFloat32 = !values.every(Number.isInteger) && values.every((value) => Math.fround(value) === value);
  const spacing = 2 ** Math.floor(Math.log2(largest)) * FLOAT32_SPACING;
  return Math.max(isFloat32 || wasFloat32 ? spacing : 0, DECIMAL_ROUNDING);
}

/** About 30 million years: past it lie only fill values, and seconds would soon be inexact. */
const FARTHEST_INSTANT = 1e15;

const NUMPY_NAT = -(2 ** 63);

/** Instants, freed of the jitter that storing them gave them. */
export function decodeTimes(values: TimeNumbers, units: string, calendar: Calendar): Float64Array {
  const { seconds, decode, origin } = decoderOf(units, calendar);
  const numbers = Float64Array.from(values as ArrayLike<number>, Number);
  const isNotATime = (value: number): boolean =>
    value === NUMPY_NAT || !(Math.abs(value * (ABSOLUTE.test(units) ? 1 : seconds)) < FARTHEST_INSTANT);
  const bad = numbers.findIndex(isNotATime);
  if (bad >= 0) {
    throw new PolyregridError(
      "bad-time",
      `The time at index ${bad} is ${values[bad]}, which is no date. Correct it or remove that step.`,
    );
  }
  // A share of a month is seldom a round time, and rounding it to one could move it by hours.
  const error =
    origin === undefined && seconds > DAY
      ? 1
      : seconds * storageError(numbers, values instanceof Float32Array);
  return snapInstants(numbers.map(decode), error);
}

/** A date in UTC, spelt so that cftime, UDUNITS and CDO all read it alike. */
const PLAIN_DATE = /^-?\d+-\d\d?-\d\d?([ T]\d\d?:\d\d?(:[\d.]+)?)?(Z| UTC)?$/;

/** Units to write instants in: the given ones if float64 numbers in them are exact enough, else like them. */
export function writableUnits(units: string | undefined, calendar: Calendar, first: number): string {
  const decoder = units === undefined ? undefined : decoderOf(units, calendar);
  if (decoder?.origin === undefined) return `days since ${padded(yearOf(first, calendar), 4)}-01-01`;
  const [, , given] = RELATIVE.exec(units!)!;
  const reference = PLAIN_DATE.test(given)
    ? given
    : formatInstant(decoder.origin, calendar).replace("T", " ");
  const unit =
    decoder.seconds <= 1 ? "seconds" : ({ [MINUTE]: "minutes", [HOUR]: "hours" }[decoder.seconds] ?? "days");
  return `${unit} since ${reference}`;
}

/** The numbers for instants in units that {@link writableUnits} gave. */
export function encodeTimes(instants: Float64Array, units: string, calendar: Calendar): Float64Array {
  const { seconds, origin = NaN } = decoderOf(units, calendar);
  return instants.map((instant) => (instant - origin) / seconds);
}
