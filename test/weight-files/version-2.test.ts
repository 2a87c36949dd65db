import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { cellCentres, namedGrid, Regridder } from "../../src/index.js";
import { loadWeights, openDataset, readGrid, regridFile, saveWeights } from "../../src/node.js";
import { requireBuiltAs } from "../../src/pipeline/weights/built-as.js";
import { auditWeights } from "../../src/weight-files/audit.js";
import { joinWeights } from "../../src/weight-files/join.js";
import { readWeightsFile } from "../../src/weight-files/read.js";
import { buildWeights } from "../../src/weights/build.js";
import { globe, variable, writeNetcdf } from "../support/files.js";
import { steps, sum } from "../support/grids.js";
import { sampled } from "../support/interpolation.js";
import { scratchFolder } from "../support/run.js";

const scratch = scratchFolder();
const PAIRS = [
  ["bilinear", "30deg", "20deg"],
  ["bilinear", "hex3", "20deg"],
  ["bicubic", "30deg", "20deg"],
  ["bicubic", "30deg", "cs4"],
  ["nearest", "cs3", "20deg"],
  ["distance", "ico2", "cs4"],
];

test.each(PAIRS)(
  "%s from %s to %s loads with the same bits, is sound, and joins from parts",
  async (method, from, to) => {
    const [source, target] = [namedGrid(from), namedGrid(to)];
    const regridder = Regridder.between(source, target, { method });
    const values = steps(source.size).map((cell) => (cell % 7 === 3 ? NaN : Math.sin(cell)));
    for (const format of ["map", "scrip"]) {
      const path = scratch(`${method}-${from}-${to}-${format}.nc`);
      await saveWeights(regridder, path, { format });
      expect((await loadWeights(path)).apply(values)).toEqual(regridder.apply(values));
      const file = await readWeightsFile(path);
      expect([...file.attributes.polyregrid_weights_version]).toEqual([2]);
      expect(auditWeights(file, 1e-12).faults).toEqual([]);
    }
    const parts = [
      [40, target.size],
      [0, 3],
      [3, 40],
    ].map((targetRange) => buildWeights(source, target, { method, targetRange }));
    expect(joinWeights(parts)).toEqual(buildWeights(source, target, { method }));
  },
);

test.each([
  [{ method: "conservative", geometry: "sphere" }, { geometry: "equal-area" }, "geometry is sphere"],
  [{ method: "bilinear" }, { method: "bicubic" }, "method is bilinear"],
  [{ method: "distance", neighbours: 3 }, { neighbours: 4 }, "targets take up to 3"],
  [{ method: "second-order" }, { unbounded: true }, "slopes are bounded"],
  [
    { method: "second-order", unbounded: true },
    { method: "conservative", unbounded: false },
    "method is second",
  ],
])("saved weights take the flags that built them, %j, and no others", async (built, other, fact) => {
  const data = await writeNetcdf(scratch("data.nc"), [
    ...globe(12, 6),
    variable("f", { lat: 6, lon: 12 }, steps(72)),
  ]);
  const weights = scratch("flags.nc");
  await saveWeights(Regridder.between(await readGrid(data), namedGrid("cs2"), built), weights);
  const options = { weights, output: scratch("out.nc"), threads: 1, ...built };
  await regridFile(data, options);
  await expect(regridFile(data, { ...options, ...other })).rejects.toThrow(fact);
});

test.each([
  ["Bilinear remapping", "bilinear"],
  ["Distance weighted avg of nearest neighbors", "distance"],
  ["higher-order conservative", "second-order"],
])("another tool's %s counts as %s", (name, method) => {
  const weights = { kind: "coefficients", method: name };
  expect(() => requireBuiltAs(weights, "w.nc", { method })).not.toThrow();
  expect(() => requireBuiltAs(weights, "w.nc", { method: "nearest" })).toThrow(`method is ${method}`);
});

test("the audit of unbounded weights counts the coefficients that other tools see", async () => {
  const path = scratch("unbounded.nc");
  const options = { method: "second-order", unbounded: true };
  await saveWeights(Regridder.between(namedGrid("cs2"), namedGrid("30deg"), options), path);
  const file = await openDataset(path);
  const stored = await file.variables.get("S").read();
  file.close();
  const { entries, negative, variant, faults } = auditWeights(await readWeightsFile(path), 1e-12);
  expect([entries, variant, faults]).toEqual([stored.length, "second-order, unbounded", []]);
  expect(negative.count).toBe(stored.filter((value) => value < 0).length);
  expect(negative.min).toBeCloseTo(Math.min(...stored), 14);
});

test("first-order weights are still written in version 1", () => {
  const bytes = Regridder.between(namedGrid("cs1"), namedGrid("90deg")).toBytes();
  expect(new DataView(bytes.buffer).getUint32(12, true)).toBe(1);
});

describe("files of format version 2, which must never be made again", () => {
  const pathOf = (name) => fileURLToPath(new URL(`../fixtures/weights/version-2-${name}`, import.meta.url));
  const load = (name) => Regridder.fromBytes(readFileSync(pathOf(`${name}.bin`)));

  test("bilinear from cs1 to 90deg", async () => {
    const regridder = await loadWeights(pathOf("map.nc"));
    const onTop = sampled(regridder.source, (_, lat) => Number(lat > 45));
    // The faces' centres lie on the axes, so each weight is one coordinate of the target's centre, over their sum.
    const expected = cellCentres(regridder.target).y.map((lat) => (lat > 0 ? Math.SQRT2 - 1 : 0));
    regridder.apply(onTop).forEach((value, cell) => expect(value).toBeCloseTo(expected[cell], 14));
  });

  test("bicubic from 45deg to latitudes 0 and 80, which reaches over the pole", () => {
    const regridder = load("bicubic");
    const values = sampled(regridder.source, (_, lat) => (90 - lat) ** 2);
    regridder.apply(values).forEach((value, cell) => expect(value).toBeCloseTo(cell < 2 ? 8100 : 100, 10));
    // With the first row missing, the equator lies halfway between two valid rows.
    expect(regridder.apply(values.fill(NaN, 0, 8))[0]).toBeCloseTo((67.5 ** 2 + 112.5 ** 2) / 2, 10);
  });

  test("nearest from cells with the edges 0, 1, 2 and 12 to points at 2.5 and 20", () => {
    expect([...load("nearest").apply([1, 2, 3, 1, NaN, 3])]).toEqual([2, NaN, 1, NaN]);
  });

  test.each(["second-order", "unbounded"])("%s, from cs2 to 90deg or from 90deg to 45deg", (name) => {
    const regridder = load(name);
    const { source, target, sourceAreas, targetAreas } = regridder;
    const values = sampled(source, (lon, lat) => Math.cos(lon / 57.3) + lat / 50);
    const means = regridder.apply(values);
    const totalOf = (field, areas) => sum(field.map((value, cell) => value * areas[cell]));
    expect(totalOf(means, targetAreas)).toBeCloseTo(totalOf(values, sourceAreas), 12);
    const fresh = Regridder.between(source, target, {
      method: "second-order",
      unbounded: name === "unbounded",
    });
    fresh.apply(values).forEach((value, cell) => expect(means[cell]).toBeCloseTo(value, 12));
  });
});
