import { readdirSync, readFileSync } from "node:fs";
import { decode } from "fast-png";
import { expect, test } from "vitest";
import { METHODS } from "../src/methods/names.js";
import { volumeOfRain } from "./support/rain.js";
import { output, scratchFolder } from "./support/run.js";
import { WHOLE } from "./support/sweep.js";

const path = scratchFolder();
const radians = Math.PI / 180;

/** The numbers after the colon, in the line that starts with a label. */
function numbersIn(text, label) {
  const line = text.split("\n").find((candidate) => candidate.startsWith(label));
  return line
    .split(":")[1]
    .match(/-?\d+\.?\d*/g)
    .map(Number);
}

const expectClose = (found, expected, digits) =>
  expect(found).toEqual(expected.map((value) => expect.closeTo(value, digits)));

const checks = {
  "demo.js"(run) {
    const printed = run(path());
    // The result is stored as float32.
    for (const label of ["Integral before", "Integral after"]) {
      expect(numbersIn(printed, label)[0] / volumeOfRain()).toBeCloseTo(1, 7);
    }
    const { width, height } = decode(readFileSync(path("before-after.png")));
    expect(width).toBeGreaterThan(2 * height);
  },

  "methods.js"(run) {
    run(path());
    expect(readdirSync(path())).toEqual(expect.arrayContaining(METHODS.map((method) => `${method}.nc`)));
    expect(decode(readFileSync(path("methods.png"))).width).toBeGreaterThan(1000);
  },

  "rotated-target.js"(run) {
    // A box that is symmetric about its centre: the mean of its unit vectors points there.
    const [halfWidth, halfHeight] = [20 * radians, 15 * radians];
    const area = 4 * halfWidth * Math.sin(halfHeight);
    const moment = 2 * Math.sin(halfWidth) * (halfHeight + Math.sin(2 * halfHeight) / 2);
    const printed = run();
    expect(numbersIn(printed, "Shape")).toEqual([30, 40]);
    // Great circles between corners 1° apart enclose a little more than the rotated parallels do.
    expectClose(numbersIn(printed, "Its area"), [area], 4);
    expectClose(numbersIn(printed, "Mean"), [(Math.sin(50 * radians) * moment) / area], 4);
  },

  "mesh-to-grid.js"(run) {
    // Each column takes these shares of the four faces round the globe, and 30° N halves a northern face.
    const north = [10 + 20 / 3, (2 * 20) / 3 + (2 * 30) / 3, 30 / 3 + 40];
    const south = [50 + 60 / 3, (2 * 60) / 3 + (2 * 70) / 3, 70 / 3 + 80];
    const sums = [...south.map((sum, i) => sum + north[i] / 2), ...north.map((sum) => sum / 2)];
    const facesInCell = [2, 2, 2, 2 / 3, 2 / 3, 2 / 3];
    const printed = run();
    expectClose(numbersIn(printed, "Sums"), sums, 3);
    expectClose(
      numbersIn(printed, "Means"),
      sums.map((sum, cell) => sum / facesInCell[cell]),
      3,
    );
    expect(numbersIn(printed, "Total")).toEqual([360, 360]);
  },

  "precipitation-by-country.js"(run) {
    // From Shapely's intersections with each cell, weighted by the cosine of their centroids' latitudes.
    const printed = run();
    expect(printed).toMatch(/'Papua New Guinea'\D+5814\D+17810\D/);
    expect(printed).toMatch(/'Indonesia'\D+4065\D+20195\D/);
    expect(printed).toMatch(/'Egypt'\D+26\D+340\D/);
  },

  "weekly-by-region.js"(run) {
    // 1 + ... + 7 and 8 + ... + 14 mm. Half of Lakeside gets three times as much.
    const printed = run();
    const totals = (week) =>
      ["Hills", "Lakeside"].flatMap((name) => numbersIn(printed, `${name} in ${week}`));
    expect([totals("2024W40"), totals("2024W41")]).toEqual([
      [28, 56],
      [77, 154],
    ]);
    expect(printed).toContain("Hills in 2024W42: incomplete");
  },

  "saved-weights.js"(run) {
    const printed = run();
    for (const label of ["From file", "From bytes"]) expect(numbersIn(printed, label)).toEqual([0, 0.25]);
  },
};

// Drawing its six maps takes as long as all the others.
const isRun = (name) => name.endsWith(".js") && (WHOLE || name !== "methods.js");

test.each(readdirSync("examples").filter(isRun))("%s prints the right numbers", (name) => {
  expect(checks, "Each example needs a check here").toHaveProperty([name]);
  checks[name]((...words) => output(process.execPath, `examples/${name}`, ...words));
});
