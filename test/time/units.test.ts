import { expect, test } from "vitest";
import { formatInstants } from "../../src/time/instants.js";
import { decodeTimes, encodeTimes, writableUnits } from "../../src/time/units.js";

const dates = (values, units, calendar = "standard") =>
  formatInstants(decodeTimes(values, units, calendar), calendar);

test.each([
  ["Hour since 2001-12-31T23:00:00Z", 25, "2002-01-02"],
  ["hrs since 1900-1-1 00:00:0.0", 24, "1900-01-02"],
  ["SECONDS SINCE 1970-01-01", 1e9, "2001-09-09T01:46:40"],
  ["minutes since 2020-01-20T00:00:00.000", 90, "2020-01-20T01:30:00"],
  ["milliseconds since 1970-01-01", 1500, "1970-01-01T00:00:01.500"],
  ["weeks since 2024-01-01", 2, "2024-01-15"],
  ["d after 2000-01-01", -1, "1999-12-31"],
  ["hours since 1-1-1 00:00:0.0", 17067072, "1948-01-01"],
  ["days since -4713-01-01 12:00", 2451545, "2000-01-01T12:00:00"],
  ["hour since 0000-01-01 00:00:00", 366, "0000-01-16T06:00:00"],
  ["months since 1958-1-1 00:00:00", 13, "1959-02-01"],
  ["months since 1960-01-01", 0.5, "1960-01-16T12:00:00"],
  ["years since 2000-01-01", 4.5, "2004-07-02"],
  ["day as %Y%m%d.%f", 19851231.958333332, "1985-12-31T23:00:00"],
  ["month as %Y%m.%f", 200104.5, "2001-04-16"],
  ["year as %Y.%f", 2001, "2001-01-01"],
])("%s: %s is %s", (units, value, iso) => {
  expect(dates([value], units)).toEqual([iso]);
});

test("int64 nanoseconds", () => {
  const values = BigInt64Array.of(1743123600_000000000n, 1743123601_000000000n);
  expect(dates(values, "nanoseconds since 1970-01-01")).toEqual([
    "2025-03-28T01:00:00",
    "2025-03-28T01:00:01",
  ]);
});

test("hours stored as float32 days, or to five decimals, lose their jitter", () => {
  const days = Array.from({ length: 100 }, (_, hour) => 60000 + hour / 24);
  const exact = decodeTimes(
    days.map((_, hour) => 60000 * 24 + hour),
    "hours since 1850-01-01",
    "standard",
  );
  const stored = [Float32Array.from(days), days.map(Math.fround), days.map((day) => Number(day.toFixed(5)))];
  for (const values of stored)
    expect(decodeTimes(values, "days since 1850-01-01", "standard")).toEqual(exact);
});

test("times that are truly off the hour stay so", () => {
  expect(dates([3599, 7201], "seconds since 2000-01-01")).toEqual([
    "2000-01-01T00:59:59",
    "2000-01-01T02:00:01",
  ]);
  expect(dates(Float32Array.of(0.25, 0.26), "days since 2000-01-01")[1]).toBe("2000-01-01T06:14:24");
});

test("what is no time is refused by its value", () => {
  expect(() => dates([0], "fortnights since 2000-01-01")).toThrow(/"fortnights since 2000-01-01"/);
  expect(() => dates([0], "Month")).toThrow(/"Month"/);
  expect(() => dates([0], "days since 2001-02-29")).toThrow(/no date "2001-02-29"/);
  expect(() => dates([20010230], "day as %Y%m%d.%f")).toThrow(/20010230/);
  expect(() => dates([0, 9.96921e36], "days since 2000-01-01")).toThrow(/index 1 is 9.96921e\+36/);
  expect(() => dates(BigInt64Array.of(-(2n ** 63n)), "nanoseconds since 1970-01-01")).toThrow(/index 0/);
});

test.each([
  "months since 1960-01-01",
  "day as %Y%m%d.%f",
  "nanoseconds since 1970-01-01",
  "hours since 1-1-1",
  undefined,
])("instants survive being written in the likes of %s", (given) => {
  const instants = Float64Array.of(-86400 * 400 + 60, 1e9 + 1);
  const units = writableUnits(given, "julian", instants[0]);
  expect(decodeTimes(encodeTimes(instants, units, "julian"), units, "julian")).toEqual(instants);
});
