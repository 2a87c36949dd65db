import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { periods, timeAxis, windows } from "../../src/time/builders.js";
import { formatInstant } from "../../src/time/instants.js";

const days = (axis) => Array.from(axis.lower, (start, i) => (axis.upper[i] - start) / 86400);
const spans = (axis) =>
  Array.from(axis.lower, (start, i) =>
    [start, axis.upper[i]].map((at) => formatInstant(at, axis.calendar).replace(/:00$/, "")).join(" "),
  );

describe("periods", () => {
  test.each([
    ["hour", "2024-02-14T07:00 2024-02-14T08:00"],
    ["6hour", "2024-02-14T06:00 2024-02-14T12:00"],
    ["5 hours", "2024-02-14T07:00 2024-02-14T12:00"],
    ["day", "2024-02-14 2024-02-15"],
    ["5day", "2024-02-14 2024-02-19"],
    ["week", "2024-02-12 2024-02-19"],
    ["dekad", "2024-02-11 2024-02-21"],
    ["month", "2024-02-01 2024-03-01"],
    ["6month", "2024-01-01 2024-07-01"],
    ["season", "2023-12-01 2024-03-01"],
    ["quarter", "2024-01-01 2024-04-01"],
    ["year", "2024-01-01 2025-01-01"],
    ["30year", "2024-01-01 2054-01-01"],
  ])("the %s that holds a date", (period, span) => {
    expect(spans(periods(period, { start: "2024-02-14T07:30", count: 1 }))).toEqual([span]);
  });

  test("lengths follow the calendar", () => {
    const from = (period, start, calendar?) => days(periods(period, { start, count: 3, calendar }));
    expect(from("month", "2024-01", "noleap")).toEqual([31, 28, 31]);
    expect(from("month", "2023-01", "all_leap")).toEqual([31, 29, 31]);
    expect(from("season", "2024-01", "360_day")).toEqual([90, 90, 90]);
    expect(from("dekad", "2024-02")).toEqual([10, 10, 9]);
    expect(from("month", "1582-09")).toEqual([30, 21, 30]);
    expect(from("dekad", "1582-10")).toEqual([4, 6, 11]);
  });

  test("an end is reached, but a period that begins on it is not made", () => {
    expect(periods("month", { start: "2024-01-01", end: "2024-03-01" }).size).toBe(2);
    expect(periods("month", { start: "2024-01-01", end: "2024-03-02" }).size).toBe(3);
  });

  test("explicit edges, and a UTC offset", () => {
    expect(days(periods(["2000-02-01", "2000-02-30", "2000-04-01"], { calendar: "360_day" }))).toEqual([
      29, 31,
    ]);
    const local = periods("day", { start: "2024-01-01", count: 1, utcOffset: "+05:30" });
    expect([spans(local), local.labels]).toEqual([["2023-12-31T18:30 2024-01-01T18:30"], ["2024-01-01"]]);
  });

  test("windows roll by their step, and stop at the end", () => {
    const options = { start: "2024-01-01", end: "2024-01-10" };
    expect(spans(windows("7day", options))).toEqual([
      "2024-01-01 2024-01-08",
      "2024-01-02 2024-01-09",
      "2024-01-03 2024-01-10",
    ]);
    expect(windows("3day", { ...options, step: "2day" }).labels).toEqual([
      "2024-01-01",
      "2024-01-03",
      "2024-01-05",
      "2024-01-07",
    ]);
    expect(days(windows("3month", { start: "2024-01", count: 2 }))).toEqual([91, 90]);
    expect(() => windows("30day", options)).toThrow(/No window of 30day/);
  });

  test.each([
    [() => periods("fortnight", { start: "2024", count: 1 }), /"fortnight"/],
    [() => periods("0day", { start: "2024", count: 1 }), /"0day"/],
    [() => periods("day", { start: "2024" }), /an end or a count/],
    [() => periods("day", { start: "2024", end: "2023" }), /2023/],
    [() => periods("day", { start: "2024", count: 1.5 }), /1.5/],
    [() => periods("minute", { start: "0001", end: "9999" }), /limit/],
    [() => periods("week", { start: "2024", count: 1, weekStart: "friday" }), /"friday"/],
    [() => periods("season", { start: "2024", count: 1, labels: "dhis2" }), /DHIS2/],
    [() => periods(["2024-02-01", "2024-01-01"]), /2024-01-01 follows 2024-02-01/],
  ])("bad options are refused (%#)", (build, message) => expect(build).toThrow(message));
});

describe("DHIS2 labels", () => {
  const label = (period, start, weekStart?) =>
    periods(period, { start, count: 1, weekStart, labels: "dhis2" }).labels[0];

  test("of 1 October 2024", () => {
    const names = ["day", "week", "month", "2month", "quarter", "6month", "year"].map((period) =>
      label(period, "2024-10-01"),
    );
    expect(names).toEqual(["20241001", "2024W40", "202410", "202405B", "2024Q4", "2024S2", "2024"]);
    expect(label("week", "2024-10-01", "sunday")).toBe("2024SunW40");
  });

  test("ISO weeks belong to the year of their Thursday", () => {
    expect(["2021-01-03", "2024-12-30", "2016-01-01"].map((day) => label("week", day))).toEqual([
      "2020W53",
      "2025W1",
      "2015W53",
    ]);
  });

  test("week 1 holds 4 January, on whichever day weeks start", () => {
    const starts = [
      ["sunday", "Sun", 0],
      ["monday", "", 1],
      ["wednesday", "Wed", 3],
      ["thursday", "Thu", 4],
      ["saturday", "Sat", 6],
    ];
    fc.assert(
      fc.property(
        fc.integer({ min: 1900, max: 2100 }),
        fc.constantFrom(...starts),
        (year, [weekStart, prefix, weekday]) => {
          const weeks = periods("week", { start: `${year}-01-04`, count: 10, weekStart, labels: "dhis2" });
          expect([weeks.labels[0], weeks.labels[9]]).toEqual([`${year}${prefix}W1`, `${year}${prefix}W10`]);
          expect(new Date(1000 * weeks.lower[0]).getUTCDay()).toBe(weekday);
        },
      ),
    );
  });
});

describe("inferred steps", () => {
  function infer(times, options = {}) {
    const warnings = [];
    const axis = timeAxis({
      times: times.split(" "),
      ...options,
      onWarning: ({ code }) => warnings.push(code),
    });
    return { spans: spans(axis), warnings };
  }

  test.each([
    "2024-01-01 2024-02-01 2024-04-01",
    "2024-01-16T12 2024-02-15T12 2024-04-16",
    "2024-01-31 2024-02-29 2024-04-30",
    "2024-01-16T20 2024-02-16T06:30 2024-04-18T03:30",
  ])("%s are calendar months with a gap", (times) => {
    expect(infer(times)).toEqual({
      spans: ["2024-01-01 2024-02-01", "2024-02-01 2024-03-01", "2024-04-01 2024-05-01"],
      warnings: [],
    });
  });

  test.each(["2024-01-01 2024-01-02 2024-01-05", "2024-01-01T12 2024-01-02T12 2024-01-05T12"])(
    "%s are days with a gap",
    (times) => {
      expect(infer(times)).toEqual({
        spans: ["2024-01-01 2024-01-02", "2024-01-02 2024-01-03", "2024-01-05 2024-01-06"],
        warnings: [],
      });
    },
  );

  test.each([
    ["2024-01-01T00 2024-01-01T01", "start", "2024-01-01 2024-01-01T01:00"],
    ["2024-01-01T00 2024-01-01T01", "middle", "2023-12-31T23:30 2024-01-01T00:30"],
    ["2024-01-01T00 2024-01-01T01", "end", "2023-12-31T23:00 2024-01-01"],
    ["2024-01-01T09 2024-01-02T09", "end", "2023-12-31T09:00 2024-01-01T09:00"],
    ["2024-02-01 2024-03-01", "end", "2024-01-01 2024-02-01"],
    ["2024-01-31 2024-02-29", "end", "2024-01-01 2024-02-01"],
    ["2024-01-15 2024-02-15", "start", "2024-01-15 2024-02-15"],
    ["2020-10-01 2021-10-01", "start", "2020-10-01 2021-10-01"],
    ["2024-01-11 2024-01-21 2024-02-01", "end", "2024-01-01 2024-01-11"],
    ["2020-07-02 2021-07-02", undefined, "2020-01-01 2021-01-01"],
    ["2000-01-01 2005-01-01", undefined, "2000-01-01 2001-01-01"],
    ["2024-01-21 2024-02-01 2024-02-11", undefined, "2024-01-21 2024-02-01"],
  ])("%s with the stamp at the %s begin with %s", (times, stamp, first) => {
    const { spans, warnings } = infer(times, { stamp });
    expect([spans[0], warnings]).toEqual([first, []]);
  });

  test.each([
    ["2024-01-01T00 2024-01-01T01", "2024-01-01 2024-01-01T01:00"],
    ["2024-01-01T00:30 2024-01-01T01:30", "2024-01-01 2024-01-01T01:00"],
    ["2024-01-01T19 2024-01-02T01 2024-01-02T07", "2024-01-01T18:00 2024-01-02"],
    ["2024-01-01T00:59:58 2024-01-01T02:00:03 2024-01-01T03", "2024-01-01T01:00 2024-01-01T02:00"],
    ["2024-01-01T23:59:59 2024-01-02T23:59:59", "2024-01-01 2024-01-02"],
    ["2024-01-03T12 2024-01-08T12", "2024-01-01 2024-01-06"],
    ["2024-01-10 2024-02-07 2024-03-06 2024-04-03", "2024-01-10 2024-02-07"],
    ["2024-01-15 2024-04-15 2024-07-15", "2023-12-01 2024-03-01"],
    ["2023-12-01 2024-03-01 2024-06-01", "2023-12-01 2024-03-01"],
    ["2024-03-31 2024-06-30 2024-09-30", "2024-01-01 2024-04-01"],
  ])("%s are taken to begin with %s, and that is said", (times, first) => {
    const { spans, warnings } = infer(times);
    expect([spans[0], warnings]).toEqual([first, ["assumed-time-stamp"]]);
  });

  test("eight-day composites are cut short at the year's end", () => {
    const { spans, warnings } = infer("2023-12-11 2023-12-19 2023-12-27 2024-01-01 2024-01-09", {
      stamp: "start",
    });
    expect(spans.slice(2)).toEqual([
      "2023-12-27 2024-01-01",
      "2024-01-01 2024-01-09",
      "2024-01-09 2024-01-17",
    ]);
    expect(warnings).toEqual(["irregular-times"]);
  });

  test("falling times", () => {
    expect(infer("2024-01-02 2024-01-01").spans).toEqual(["2024-01-02 2024-01-03", "2024-01-01 2024-01-02"]);
  });

  test("bounds win, unless they are instants or belong to other times", () => {
    const given = (bounds) => infer("2024-01-01 2024-01-02", { bounds: bounds.split(" ") });
    expect(given("2024-01-01 2023-12-31 2024-01-02 2024-01-01").spans[0]).toBe("2023-12-31 2024-01-01");
    expect(given("2024-01-01 2024-01-01 2024-01-02 2024-01-02").spans[0]).toBe("2024-01-01 2024-01-02");
    expect(given("1990-01-01 1990-01-02 1990-01-02 1990-01-03").warnings).toEqual(["unusable-time-bounds"]);
    expect(given("2023-12-31 2024-01-01 2023-12-31 2024-01-02").warnings).toEqual(["overlapping-times"]);
  });

  test("faults are named by their date", () => {
    expect(() => infer("2024-01-01 2024-01-02 2024-01-02")).toThrow(/2024-01-02 is repeated at index 2/);
    expect(() => infer("2024-01-02 2024-01-03 2024-01-01")).toThrow(/2024-01-01 at index 2 is out of order/);
    expect(() => infer("2024-01-02")).toThrow(/2024-01-02, has no bounds/);
  });
});
