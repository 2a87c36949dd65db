/** The dates that providers write in the names of files which hold no time. */
import { nameOf } from "../../../formats/input/paths.js";

/** A year, then perhaps a month and a day. With more digits next to it, as in 31-01-2020, it is none. */
const DATE =
  /(?<!\d|[-_.]\d\d[-_.]\d\d[-_.]|^\d\d[-_.]\d\d[-_.])((?:19|20|21)\d\d)(?:([-_.]?)(\d\d)(?:\2(\d\d))?)?(?![-_.T]?\d)/g;
/** MODIS and VIIRS give a year and its day, as in A2020032 or doy2020032, and later the day of processing. */
const DAY_OF_YEAR = /(?<![a-z\d])(?:A|doy)((?:19|20)\d\d)(\d{3})(?:0{6})?(?!\d|\.\d{4}\.)/i;
/** CHIRPS numbers the dekads or pentads of a month, as in 2020.01.3. */
const PART_OF_MONTH = /(?<!\d)((?:19|20)\d\d)\.(\d\d)\.([1-6])(?=\.\D|$)/;
/** Numbers that are no dates: a release, as in R2023A, a cell's size, as in 1km, 30_sec or 2pt5_min, and GPW's base year. */
const NO_DATE =
  /(?<![a-z\d])(R20\d\d[A-Z]|(\d{1,3}(pt\d+)?_?(k?m|ss|(arc_?)?(sec|min)|deg))|\d{4}m|adjusted.to.2015)(?![a-z\d])/gi;
/** AppEEARS adds this to a day. */
const MIDNIGHT = /(?<=\d{8})T000000(?!\d)/;
/** The digits of a date, or of MODIS's time of processing. */
const DATE_DIGITS = /\d{13}|(?<!\d)(?:19|20|21)\d\d(?:[-_.]?\d\d?(?![\da-z])|\d{4}){0,2}/gi;

/** The first day of a year, a month or a day. */
export const firstDayOf = (date: string): string => `${date}-01-01`.slice(0, 10);

const isReal = (date: string): boolean => new Date(date).toJSON()?.startsWith(date) ?? false;

/** The year, month or day that a file's name gives, as 2020, 2020-01 or 2020-01-31, unless it gives none or several. */
export function dateInName(path: string, daysPerPart = 10): string | undefined {
  const name = nameOf(path).replace(NO_DATE, "x").replace(MIDNIGHT, "");
  const [, year, day] = DAY_OF_YEAR.exec(name) ?? [];
  if (year) {
    const date = new Date(Date.UTC(Number(year), 0, Number(day))).toJSON().slice(0, 10);
    return date.startsWith(year) ? date : undefined;
  }
  const inDays = name.replace(PART_OF_MONTH, (_, year, month, part) =>
    [year, month, String(1 + (part - 1) * daysPerPart).padStart(2, "0")].join("."),
  );
  const dates = new Set(
    [...inDays.matchAll(DATE)].map(([, year, , month, day]) => [year, month, day].filter(Boolean).join("-")),
  );
  const [date] = dates;
  const mentions = new Set(inDays.match(/(?<!\d)(19|20|21)\d\d(\d\d){0,2}(?!\d)/g));
  return dates.size === 1 && mentions.size === 1 && isReal(firstDayOf(date)) ? date : undefined;
}

/** The dates of files that come together. Parts of a month are dekads, unless a path or a fourth part says pentads. */
export function datesInNames(paths: readonly string[]): (string | undefined)[] {
  const isPentad = (path: string): boolean =>
    /pentad/i.test(path) || Number(PART_OF_MONTH.exec(nameOf(path))?.[3]) > 3;
  const daysPerPart = paths.some(isPentad) ? 5 : 10;
  return paths.map((path) => dateInName(path, daysPerPart));
}

/** A file's name without its extension, and unless told otherwise without its date, as the name of a variable. */
export function stemOf(path: string, dropsDate = true): string {
  const name = nameOf(path).replace(/\.\w+(\.gz)?$/i, "");
  const hasDate = dropsDate && dateInName(path) !== undefined;
  // Every second part is a number that is no date.
  const undated = name
    .replace(NO_DATE, "\0$&\0")
    .split("\0")
    .map((part, p) =>
      hasDate && p % 2 === 0
        ? part.replace(MIDNIGHT, "").replace(DAY_OF_YEAR, "").replace(DATE_DIGITS, "")
        : part,
    )
    .join("");
  return undated.match(/[\p{L}\p{N}]+/gu)?.join("_") ?? "data";
}
