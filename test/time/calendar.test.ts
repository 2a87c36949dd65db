import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { dateOfDay, dayOfDate, hasDate, parseCalendar } from "../../src/time/calendar.js";
import { formatInstant, formatInstants } from "../../src/time/instants.js";
import { parseDate, parseUtcOffset } from "../../src/time/parse-date.js";

const CALENDARS = ["standard", "proleptic_gregorian", "julian", "noleap", "all_leap", "360_day"];
const date = (year, month, day) => ({ year, month, day });

describe("calendars", () => {
  test("proleptic Gregorian dates are those of ECMAScript", () => {
    fc.assert(
      fc.property(fc.integer({ min: -2e6, max: 2e6 }), (day) => {
        const utc = new Date(day * 86400e3);
        const expected = date(utc.getUTCFullYear(), utc.getUTCMonth() + 1, utc.getUTCDate());
        expect(dateOfDay(day, "proleptic_gregorian")).toEqual(expected);
      }),
    );
  });

  test.each(CALENDARS)("every day of %s has one date", (calendar) => {
    const faults = [];
    for (let day = -800_000; day < 100_000; day += 7) {
      if (dayOfDate(dateOfDay(day, calendar), calendar) !== day) faults.push(day);
    }
    expect(faults).toEqual([]);
  });

  test.each([
    ["standard", [366, 355, 365, 366, 365]],
    ["proleptic_gregorian", [365, 365, 365, 366, 365]],
    ["julian", [366, 365, 366, 366, 365]],
    ["noleap", [365, 365, 365, 365, 365]],
    ["all_leap", [366, 366, 366, 366, 366]],
    ["360_day", [360, 360, 360, 360, 360]],
  ])("the lengths of 1500, 1582, 1900, 2000 and 2001 in %s", (calendar, lengths) => {
    const length = (year) =>
      dayOfDate(date(year + 1, 1, 1), calendar) - dayOfDate(date(year, 1, 1), calendar);
    expect([1500, 1582, 1900, 2000, 2001].map(length)).toEqual(lengths);
  });

  test("15 October 1582 follows 4 October", () => {
    expect(dateOfDay(dayOfDate(date(1582, 10, 4), "standard") + 1, "standard")).toEqual(date(1582, 10, 15));
    expect(hasDate(date(1582, 10, 10), "standard")).toBe(false);
    expect(hasDate(date(1582, 10, 10), "proleptic_gregorian")).toBe(true);
  });

  test("calendars are known by their other names", () => {
    const names = ["GREGORIAN", "365_day", "366_days", "360", "No Leap", "proleptic-gregorian", undefined];
    expect(names.map(parseCalendar)).toEqual([
      "standard",
      "noleap",
      "all_leap",
      "360_day",
      "noleap",
      "proleptic_gregorian",
      "standard",
    ]);
    expect(() => parseCalendar("lunar")).toThrow(/"lunar"/);
  });
});

describe("dates as text", () => {
  test.each([
    ["2001-2-3", "2001-02-03"],
    ["1-1-1 0:0:0", "0001-01-01"],
    ["1900-01-01 00:00:0.0", "1900-01-01"],
    ["2001-12-31T23:00:00Z", "2001-12-31T23:00:00"],
    ["2001-12-31 23:00:00 UTC", "2001-12-31T23:00:00"],
    ["1992-10-8 15:15:42.5 -6:00", "1992-10-08T21:15:42.500"],
    ["2000-01-01T00:00:00+0530", "1999-12-31T18:30:00"],
    ["2000-01-01 00:00:00 0:00", "2000-01-01"],
    ["2000-01-01 06", "2000-01-01T06:00:00"],
    ["2000-01-01 -03:00", "2000-01-01T03:00:00"],
    ["0002-01-01_01:00:00", "0002-01-01T01:00:00"],
    ["20240131T0630", "2024-01-31T06:30:00"],
    ["01-JAN-1950 12:00", "1950-01-01T12:00:00"],
    ["2024/03/04", "2024-03-04"],
    ["1960-07", "1960-07-01"],
    ["2000-12-31 24:00", "2001-01-01"],
    ["0000-01-01", "0000-01-01"],
  ])("%s is %s", (text, iso) => {
    expect(formatInstant(parseDate(text, "standard"), "standard")).toBe(iso);
  });

  test.each([
    ["2001-02-29", "standard"],
    ["2000-02-29", "noleap"],
    ["2000-01-31", "360_day"],
    ["1582-10-05", "standard"],
    ["2000-13-01", "julian"],
    ["2000-01-00", "standard"],
    ["2000-01-01 25:00", "standard"],
    ["2000-01-01-05", "standard"],
    ["2000-01-01 00:00 EST", "standard"],
    ["yesterday", "standard"],
  ])("%s is refused by name in %s", (text, calendar) => {
    expect(() => parseDate(text, calendar)).toThrow(`"${text}"`);
  });

  test("a series is written in one form", () => {
    expect(formatInstants([0, 3600], "noleap")).toEqual(["1970-01-01T00:00:00", "1970-01-01T01:00:00"]);
    expect(formatInstants([59 * 86400], "360_day")).toEqual(["1970-02-30"]);
    expect(formatInstants([0], "standard", -12600)).toEqual(["1969-12-31T20:30:00-03:30"]);
  });

  test("UTC offsets", () => {
    expect([3, "-3.5", "+05:45", "-0800", "UTC+2", "0"].map(parseUtcOffset)).toEqual([
      10800, -12600, 20700, -28800, 7200, 0,
    ]);
    for (const offset of [15, "CET", "", NaN]) expect(() => parseUtcOffset(offset)).toThrow(/UTC offset/);
  });
});
