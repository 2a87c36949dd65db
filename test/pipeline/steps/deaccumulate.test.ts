import { describe, expect, test } from "vitest";
import { datasetOf } from "../../../src/formats/variables.js";
import { foldLeadTime } from "../../../src/pipeline/steps/time/lead-time.js";
import { analysed, atHours, inTime } from "../../support/analysis.js";
import { sum } from "../../support/axes.js";
import { series, variable } from "../../support/files.js";

/** Whole millimetres that fall in the hour that ends at `hour`, in one of three cells. */
const fallen = (hour, cell) => (7 * (hour + 48) + 3 * cell) % 5;
const between = (from, to, cell, rate = fallen) => sum(series(to - from, (k) => rate(from + k + 1, cell)));
const cells = (value) => series(3, value);

/** Totals since the last restart before each hour. */
function running(hours, originOf, { rate = fallen, attributes = {} } = {}) {
  const values = hours.flatMap((hour) => cells((cell) => between(originOf(hour), hour, cell, rate)));
  return [atHours(hours), variable("tp", { time: hours.length, n: 3 }, values, attributes)];
}
const every =
  (length, shift = 0) =>
  (hour) =>
    length * Math.ceil((hour - shift) / length - 1) + shift;
const hoursFrom = (first, count, step = 1) => series(count, (i) => first + step * i);
const steps = (hours, length, rate = fallen) =>
  hours.flatMap((hour) => cells((cell) => between(hour - length, hour, cell, rate)));
const deaccumulate = ["tp"];

describe("restarts are found", () => {
  test.each([
    ["each midnight", 1, 24, 0],
    ["at 06 and 18", 1, 12, 6],
    ["after every second step", 3, 6, 0],
    ["every ten days", 6, 240, 0],
  ])("%s", async (_, step, length, shift) => {
    const hours = hoursFrom(shift + step, (6.5 * length) / step, step);
    const { read, warnings } = await analysed(running(hours, every(length, shift)), { deaccumulate });
    expect(await read("tp")).toEqual(steps(hours, step));
    expect(warnings).toEqual([]);
  });

  test("where dry days hide some, and in any slab", async () => {
    const rate = (hour, cell) => (Math.ceil(hour / 24) % 2 ? fallen(hour, cell) : 0);
    const hours = hoursFrom(1, 240);
    const { read } = await analysed(running(hours, every(24), { rate }), { deaccumulate });
    for (const hour of [50, 51, 49, 3])
      expect(await read("tp", { start: [hour - 1, 1], count: [1, 2] })).toEqual(
        [1, 2].map((cell) => rate(hour, cell)),
      );
    expect(await read("tp")).toEqual(steps(hours, 1, rate));
  });

  test("a first step at midnight, and one after a gap, hold the whole day before", async () => {
    const hours = [...hoursFrom(0, 48), ...hoursFrom(120, 30)];
    const flags = { deaccumulate, period: "day", timeStat: ["sum"], until: "2024-01-06" };
    const { read, dates, warnings } = await analysed(running(hours, every(24)), flags);
    const day = (first, length = 24) => cells((cell) => between(first, first + length, cell));
    expect((await dates())[0]).toBe("2023-12-31");
    expect(await read("tp")).toEqual(
      [day(-24), day(0), day(24, 23), cells(() => NaN), cells(() => NaN), day(96), day(120)].flat(),
    );
    expect(warnings).toEqual(["partial-periods", "empty-periods"]);
  });

  test("from bounds that overlap, as GRIB's do", async () => {
    const hours = [3, 6, 9, 12];
    const [, totals] = running(hours, every(6), { rate: (hour) => (hour > 6 ? 9 : 1) });
    const bounds = variable("bnds", { time: 4, two: 2 }, [0, 3, 0, 6, 6, 9, 6, 12]);
    const { read } = await analysed([atHours(hours, { bounds: "bnds" }), bounds, totals], { deaccumulate });
    expect(await read("tp")).toEqual([3, 3, 27, 27].flatMap((value) => cells(() => value)));
    expect(await read("bnds")).toEqual([0, 3, 3, 6, 6, 9, 9, 12]);
  });

  test("from a dimension of forecast steps, even where nothing falls", async () => {
    const forecasts = datasetOf([
      atHours([6, 18], { standard_name: "forecast_reference_time" }),
      variable("step", { step: 2 }, [6, 12], { units: "hours" }),
      variable("tp", { time: 2, step: 2 }, [1, 2, 5, 9]),
    ]);
    expect(await (await analysed(await foldLeadTime(forecasts), { deaccumulate })).read("tp")).toEqual([
      1, 1, 5, 4,
    ]);
  });

  test("a total that never restarts has no first step, which is worth a warning unless it is 0", async () => {
    const fromZero = await analysed([atHours([0, 3, 6, 12]), inTime("tp", [0, 1, 4, 9])], { deaccumulate });
    expect([await fromZero.read("tp"), fromZero.warnings]).toEqual([[NaN, 1, 3, 5], []]);
    const later = [atHours([1, 2, 3]), inTime("tp", [2, 3, 5])];
    expect((await analysed(later, { deaccumulate })).warnings).toEqual(["unknown-first-total"]);
    expect(await (await analysed(later, { deaccumulate, restart: "day" })).read("tp")).toEqual([2, 1, 2]);
  });
});

describe("--restart", () => {
  test("is asked for where falls are not regular, as those of months are not", async () => {
    const starts = [0, 31, 60, 91, 121, 152].map((day) => 24 * day);
    const hours = hoursFrom(24, 160, 24);
    const input = running(hours, (hour) => starts.findLast((start) => start < hour));
    await expect(analysed(input, { deaccumulate })).rejects.toThrow(
      /no regular restarts.*2024-02-02.*--restart/,
    );
    expect(await (await analysed(input, { deaccumulate, restart: "month" })).read("tp")).toEqual(
      steps(hours, 24),
    );
  });

  test("is asked for where the rhythm breaks later on", async () => {
    const input = running(hoursFrom(1, 200), (hour) => (hour > 180 ? 180 : every(24)(hour)));
    await expect((await analysed(input, { deaccumulate })).read("tp")).rejects.toThrow(
      /falls at 2024-01-08T13/,
    );
  });

  test("takes a time of day, and warns where the data disagree", async () => {
    const hours = hoursFrom(7, 72);
    const input = running(hours, every(12, 6));
    expect(await (await analysed(input, { deaccumulate, restart: "12hour@06:00" })).read("tp")).toEqual(
      steps(hours, 1),
    );
    expect((await analysed(input, { deaccumulate, restart: "12hour" })).warnings).toEqual([
      "unexpected-restarts",
    ]);
    await expect(analysed(input, { deaccumulate, restart: "day@25" })).rejects.toThrow(/12hour@06:00/);
  });
});

test("what packing takes away becomes 0, but a flux keeps both its signs", async () => {
  const hours = atHours([1, 2, 3, 4]);
  const flags = { deaccumulate, restart: "day" };
  const differences = async (values) => (await analysed([hours, inTime("tp", values)], flags)).read("tp");
  expect(await differences([8, 16, 16 - 2 ** -10, 17])).toEqual([8, 8, 0, 1 + 2 ** -10]);
  expect(await differences([-8, -16, -16 + 2 ** -10, -17])).toEqual([-8, -8, 0, -1 - 2 ** -10]);
  expect(await differences([8, 16, 16 - 2 ** -10, 11])).toEqual([8, 8, -(2 ** -10), -5 + 2 ** -10]);
  expect(await differences([8, NaN, 10, 11])).toEqual([8, NaN, NaN, 1]);
});

test("totals end at their stamps, while other fields on those stamps start there, in one range of dates", async () => {
  const hours = hoursFrom(0, 96);
  const input = [...running(hours, every(24)), inTime("t", hours, { GRIB_stepType: "instant" })];
  const { read, dates, warnings } = await analysed(input, {
    deaccumulate,
    derive: ["rain=2 * tp"],
    ...{ from: "2024-01-02", until: "2024-01-03", period: "day", timeStat: ["rain=sum", "t=max"] },
  });
  expect(await dates()).toEqual(["2024-01-02", "2024-01-03"]);
  expect(await read("rain")).toEqual(steps([48, 72], 24).map((total) => 2 * total));
  expect(await read("t")).toEqual([47, 71]);
  expect(warnings).toEqual([]);
});

describe("what is no running total", () => {
  const overlapping = (bounds, method) => [
    atHours([3, 6, 9, 12], { bounds: "bnds" }),
    variable("bnds", { time: 4, two: 2 }, bounds),
    inTime("tp", [1, 2, 8, 5], { cell_methods: `time: ${method}` }),
  ];
  const buckets = [0, 3, 0, 6, 6, 9, 6, 12];

  test("means since a restart become the means of their steps", async () => {
    const { read, attributesOf } = await analysed(overlapping(buckets, "mean"), { deaccumulate });
    expect(await read("tp")).toEqual([1, 3, 8, 2].map((mean) => expect.closeTo(mean, 12)));
    expect(attributesOf("tp").cell_methods).toBe("time: mean");
  });

  test("such means need --restart once cfgrib has dropped their bounds", async () => {
    const input = [atHours([3, 6, 9, 12]), inTime("tp", [1, 2, 8, 5], { GRIB_stepType: "avg" })];
    await expect(analysed(input, { deaccumulate })).rejects.toThrow(/--restart 6hour/);
    const { read } = await analysed(input, { deaccumulate, restart: "6hour" });
    expect(await read("tp")).toEqual([1, 3, 8, 2].map((mean) => expect.closeTo(mean, 12)));
  });

  test("maxima, moving windows and derived variables are refused", async () => {
    await expect(analysed(overlapping(buckets, "maximum"), { deaccumulate })).rejects.toThrow(/maxima/);
    const windows = overlapping([-3, 3, 0, 6, 3, 9, 6, 12], "sum");
    await expect(analysed(windows, { deaccumulate })).rejects.toThrow(/windows that move/);
    const flags = { derive: ["mm=1000 * tp"], deaccumulate: ["mm"] };
    await expect(analysed(windows, flags)).rejects.toThrow(/before --derive.*tp/);
  });

  test("the totals of each hour are warned of, although --restart is given", async () => {
    const { warnings } = await analysed(running(hoursFrom(1, 72), every(1)), {
      deaccumulate,
      restart: "day",
    });
    expect(warnings).toContain("not-accumulated");
  });
});

describe("the warning of running totals", () => {
  const hours = hoursFrom(1, 72);
  const flags = { period: "day", timeStat: ["sum"], timeStamp: "end" };
  const warningsOf = async (input, more = {}) => (await analysed(input, { ...flags, ...more })).warnings;

  test("comes with or without metadata, also through a formula", async () => {
    const attributes = { GRIB_stepType: "accum" };
    expect(await warningsOf(running(hours, every(24)))).toEqual(["running-totals"]);
    const derived = { derive: ["mm=1000 * tp"], variables: ["mm"], timeStat: ["mean"] };
    expect(
      await warningsOf(
        running(hours, () => 0, { attributes }),
        derived,
      ),
    ).toEqual(["running-totals"]);
  });

  test("comes for showers after a dry week, and not for the long mornings of summer", async () => {
    const attributes = { GRIB_stepType: "accum" };
    const [month, rate] = [hoursFrom(1, 720), (hour) => (hour % 170 === 0 ? 3 : 0)];
    expect(await warningsOf(running(month, every(24), { attributes, rate }))).toEqual(["running-totals"]);
    expect(await warningsOf(running(month, every(1), { attributes, rate }))).toEqual([]);
    const sun = (hour) => Math.max(0, 100 * Math.sin((Math.PI * ((hour % 24) - 2)) / 21));
    expect(await warningsOf(running(hours, every(1), { attributes, rate: sun }))).toEqual([]);
  });

  test("does not come for the totals of each hour, for sunshine, or for a day's highest", async () => {
    const attributes = { GRIB_stepType: "accum" };
    const sun = (hour) => Math.max(0, Math.round(100 * Math.sin((Math.PI * (hour - 6)) / 12)));
    expect(await warningsOf(running(hours, every(1), { attributes }))).toEqual([]);
    expect(await warningsOf(running(hours, every(1), { attributes, rate: sun }))).toEqual([]);
    expect(await warningsOf(running(hours, every(24), { attributes }), { timeStat: ["max"] })).toEqual([]);
  });
});
