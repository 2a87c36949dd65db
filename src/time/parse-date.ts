import { PolyregridError } from "../errors.js";
import type { Calendar } from "./calendar.js";
import { HOUR, MINUTE, startOfDate } from "./instants.js";

const MONTH_NAMES = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/** 20240131, 31-JAN-2024, and 2024-01-31 with fields of any width, or without its day or month. */
const DATES = [
  /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)(?![\d-])/,
  /^(?<day>\d\d?)[- ](?<month>[a-z]{3})[- ](?<year>\d{4})/,
  /^(?<year>[+-]?\d{1,7})(?:[-/](?<month>\d\d?)(?:[-/](?<day>\d\d?))?)?(?!\d)/,
];
const CLOCKS = [
  /^(?:t|_|\s+)(?<hour>\d\d)(?<minute>\d\d)(?<second>\d\d(?:\.\d*)?)?(?!\d)/,
  /^(?:t|_|\s+)(?<hour>\d\d?)(?:[:_](?<minute>\d\d?)(?:[:_](?<second>\d\d?(?:\.\d*)?))?)?/,
];
const ZONE = /^(?:z|utc|gmt|ut)?\s*(?:(?<sign>[+-]?)(?<hours>\d\d?)(?::?(?<minutes>\d\d))?)?(?:\s*utc)?$/;

/** The first pattern's named groups, and the text that is left. */
function take(text: string, patterns: readonly RegExp[]): [Record<string, string> | undefined, string] {
  for (const pattern of patterns) {
    const match = pattern.exec(text);
    if (match) return [match.groups, text.slice(match[0].length)];
  }
  return [undefined, text];
}

/** In hours: the Line Islands. */
const FARTHEST_ZONE = 14;

/** Seconds east of Greenwich, or NaN. */
function zoneOffset(text: string): number {
  const zone = ZONE.exec(text)?.groups;
  if (!zone) return NaN;
  const [hours, minutes] = [Number(zone.hours ?? 0), Number(zone.minutes ?? 0)];
  if (hours > FARTHEST_ZONE || minutes > 59) return NaN;
  return (zone.sign === "-" ? -1 : 1) * (hours * HOUR + minutes * MINUTE) || 0;
}

function secondsOfClock({ hour = "0", minute = "0", second = "0" }: Record<string, string> = {}): number {
  const seconds = Number(hour) * HOUR + Number(minute) * MINUTE + Number(second);
  return Number(minute) < 60 && Number(second) <= 60 && seconds <= 24 * HOUR ? seconds : NaN;
}

interface DateReading {
  /** The offset of a date that names no zone, in seconds. */
  readonly utcOffset?: number;
  /** Year -1 comes just before year 1, as udunits and cftime have it in the Julian calendar. */
  readonly skipsYearZero?: boolean;
}

/** The instant of a date, with or without a time and a zone, in ISO 8601 or as files spell it. */
export function parseDate(text: string, calendar: Calendar, reading: DateReading = {}): number {
  const [date, afterDate] = take(String(text).trim().toLowerCase(), DATES);
  const [clock, afterClock] = take(afterDate, CLOCKS);
  const zone = afterClock.trim();
  // "2024-01-01-05" is more likely a mistake than a zone.
  const offset = zone === "" ? (reading.utcOffset ?? 0) : /^[-\d]/.test(afterDate) ? NaN : zoneOffset(zone);
  const seconds = secondsOfClock(clock) - offset;
  if (!date || Number.isNaN(seconds)) {
    throw new PolyregridError(
      "bad-time",
      `"${text}" is not a date. Write it as 2024-01-31 or 2024-01-31T06:00.`,
    );
  }
  const year = Number(date.year) + (reading.skipsYearZero && Number(date.year) < 0 ? 1 : 0);
  const month = MONTH_NAMES.indexOf(date.month) + 1 || Number(date.month ?? 1);
  return startOfDate({ year, month, day: Number(date.day ?? 1) }, calendar, text) + seconds;
}

/** Seconds east of Greenwich, from hours (3, -3.5) or from hours and minutes ("+05:45"). */
export function parseUtcOffset(offset: string | number = 0): number {
  const text = String(offset).trim().toLowerCase();
  const seconds = /^[+-]?\d\d?\.\d+$/.test(text) ? MINUTE * Math.round(60 * Number(text)) : zoneOffset(text);
  if (text !== "" && Math.abs(seconds) <= FARTHEST_ZONE * HOUR) return seconds;
  throw new PolyregridError(
    "bad-option",
    `The UTC offset must be from -14 to +14 hours, written as 3, -3.5 or +05:45, not "${offset}".`,
  );
}
