import { expect, test } from "vitest";
import { colourScale } from "../../src/plot/colour-scale.js";
import { formatNumber, sideTicks } from "../../src/plot/ticks.js";
import { boxView } from "../../src/plot/view.js";

const ramp = (low, high) => Float64Array.from({ length: 1001 }, (_, i) => low + ((high - low) * i) / 1000);

test.each([
  ["all the values", ramp(0.2, 9.7), { low: 0, high: 10, beyond: [false, false] }],
  ["all but an outlier", ramp(0, 10).with(5, 1e6), { low: 0, high: 10, beyond: [false, true] }],
  ["a constant", ramp(10, 10).with(0, NaN), { low: 9, high: 11 }],
  ["nothing", Float64Array.of(NaN, Infinity), { low: 0, high: 1 }],
])("the scale spans %s", (_, values, expected) => {
  expect(colourScale([values])).toMatchObject(expected);
});

test("values of both signs diverge from a pale 0", () => {
  const { colourOf } = colourScale([ramp(-5, 10)]);
  expect(Math.min(...colourOf(0))).toBeGreaterThan(230);
  expect(colourOf(-5)[2]).toBeGreaterThan(colourOf(-5)[0]);
  expect(colourOf(10)[0]).toBeGreaterThan(colourOf(10)[2]);
});

test("labels are short, and longitudes wrap", () => {
  expect([0.1 + 0.2, -2.5e-7, 3e12, 0].map((value) => formatNumber(value))).toEqual([
    "0.3",
    "−2.5e−7",
    "3e12",
    "0",
  ]);
  const view = boxView({ west: 160, south: -10, east: 200, north: 10 }, true, 440, 140);
  expect(sideTicks(view, 0).map(({ label }) => label)).toEqual(["160°E", "170°E", "180°", "170°W", "160°W"]);
  expect(sideTicks(view, 1)).toContainEqual({ at: 140, label: "10°S" });
});
