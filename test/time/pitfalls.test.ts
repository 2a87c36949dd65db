import fc from "fast-check";
import { expect, test } from "vitest";
import { axis, periods, Regridder, timeAxis, windows } from "../../src/index.js";
import { sum } from "../support/axes.js";

const apply = (source, target, values, options = {}) =>
  Array.from(Regridder.between(source, target).apply(values, options));

test("five-day means that straddle the end of a month are split by overlap", () => {
  const pentads = periods("5day", { start: "2001-01-26", count: 3 });
  const months = periods("month", { start: "2001-01", count: 2 });
  expect(apply(pentads, months, [6, 12, 3])).toEqual([(5 * 6 + 12) / 6, (4 * 12 + 5 * 3) / 9]);
  expect(apply(pentads, months, [5, 10, 20], { stat: "sum" })).toEqual([7, 28]);
});

test.each([
  ["standard", [31, 31, 29]],
  ["julian", [31, 31, 29]],
  ["noleap", [31, 31, 28]],
  ["all_leap", [31, 31, 29]],
  ["360_day", [30, 30, 30]],
])("months to a season are weighted by their lengths in %s", (calendar, days) => {
  const months = timeAxis({ times: ["2003-12-15", "2004-01-15", "2004-02-15"], calendar });
  const [mean] = apply(months, periods("season", { start: "2004-01", count: 1, calendar }), [1, 2, 7]);
  expect(mean).toBeCloseTo((days[0] + 2 * days[1] + 7 * days[2]) / sum(days), 14);
});

test("a week that runs past the data has the mean of what is there, unless more is asked for", () => {
  const days = periods("day", { start: "2024-01-01", count: 9 });
  const weeks = periods("week", { start: "2024-01-01", count: 2 });
  const values = [1, 2, 3, 4, 5, 6, 7, 10, 20];
  expect(apply(days, weeks, values)).toEqual([4, 15]);
  expect(apply(days, weeks, values, { minCoverage: 0.5 })).toEqual([4, NaN]);
  expect(
    apply(days, windows("7day", { start: "2024-01-01", end: "2024-01-10" }), values, { stat: "sum" }),
  ).toEqual([28, 37, 55]);
});

test("a cell that only touches adds nothing", () => {
  const [source, target] = [axis({ edges: [30, 40, 50, 60] }), axis({ edges: [30, 50] })];
  expect(apply(source, target, [1, 2, NaN], { stat: "sum", maxMissing: 0 })).toEqual([3]);
});

test("time axes survive the transpose and being saved", () => {
  const days = periods("day", { start: "2001-02-01", count: 28 });
  const saved = Regridder.between(days, periods("month", { start: "2001-02", count: 1 })).toBytes();
  expect([...Regridder.fromBytes(saved).transpose().apply([56], { stat: "sum" })]).toEqual(
    Array(28).fill(expect.closeTo(2, 14)),
  );
});

test("totals and integrals are kept between random axes, rising, falling, gapped or circular", () => {
  const size = fc.double({ min: 0.1, max: 10, noNaN: true });
  const cells = fc.array(fc.tuple(size, fc.oneof(fc.constant(0), size), size), {
    minLength: 1,
    maxLength: 30,
  });
  const cuts = fc.uniqueArray(fc.integer({ min: 1, max: 999 }), { maxLength: 30 });
  fc.assert(
    fc.property(
      cells,
      cuts,
      fc.boolean(),
      fc.boolean(),
      fc.option(size, { nil: undefined }),
      (given, at, flipSource, flipTarget, turn) => {
        let end = 0;
        const rising = given.map(([length, gap, value]) => ({
          lower: (end += gap),
          upper: (end += length),
          value,
        }));
        const steps = flipSource ? rising.reverse() : rising;
        const period = turn && end;
        const edges = [0, ...at.sort((a, b) => a - b), 1000].map(
          (share) => (turn ?? 0) + (end * share) / 1000,
        );
        const source = axis({
          lower: steps.map((step) => step.lower),
          upper: steps.map((step) => step.upper),
          period,
        });
        const target = axis({ edges: flipTarget ? edges.reverse() : edges, period });
        const values = steps.map((step) => step.value);
        const integral = sum(steps.map(({ lower, upper, value }) => value * (upper - lower)));
        expect(Math.abs(sum(apply(source, target, values, { stat: "sum" })) / sum(values) - 1)).toBeLessThan(
          1e-12,
        );
        expect(
          Math.abs(sum(apply(source, target, values, { stat: "integral" })) / integral - 1),
        ).toBeLessThan(1e-12);
      },
    ),
  );
});
