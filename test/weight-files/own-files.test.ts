import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { joinWeights } from "../../src/weight-files/join.js";
import { Rounding } from "../../src/weight-files/own-format.js";
import { readWeightsFile } from "../../src/weight-files/read.js";
import { writeWeightsFile } from "../../src/weight-files/write/write.js";
import { axis } from "../../src/grids/axes/axis.js";
import { namedGrid } from "../../src/grids/generate/named-grid.js";
import { buildRectilinear } from "../../src/grids/axes/rectilinear.js";
import { regions } from "../../src/grids/regions/regions.js";
import { buildWeights } from "../../src/weights/build.js";
import { rowSums } from "../../src/sparse/operations.js";
import { contentOfFile, resultOrRefusal } from "../support/dataset-files.js";
import { scratchFolder } from "../support/run.js";
import { bitsOf, edited, lattice, named, remeshed, steps } from "./samples.js";
import { runsOf } from "../support/sweep.js";

const scratch = scratchFolder();
const [coarse, fine, cube, hexagons] = ["r8x4", "r18x9", "cs3", "hex2"].map((name) => namedGrid(name));
const triangle = {
  type: "Polygon",
  coordinates: [
    [
      [0, 0],
      [50, 5],
      [20, 40],
      [0, 0],
    ],
  ],
};
const districts = regions(
  {
    type: "FeatureCollection",
    features: [
      ["04015", triangle],
      [7, null],
      ["Île", triangle],
    ].map(([id, geometry]) => ({ type: "Feature", properties: { id }, geometry })),
  },
  { id: "id" },
);
const plane = (count) => lattice(steps(0.1, 7 / count, count), steps(1e6, 3 / count, count), false);
const everyThird = (grid) => steps(0, 1, grid.size).map((cell) => cell % 3);

const ON_THE_SPHERE = {
  "grid to grid": named(fine, coarse),
  "grid to grid with masks": named(fine, coarse, {
    sourceMask: everyThird(fine),
    targetMask: everyThird(coarse),
  }),
  "a repeated column": named(
    lattice(steps(0, 30, 13), steps(-60, 40, 4)),
    lattice(steps(0, 90, 5), [-45, 45]),
  ),
  "mesh to mesh": named(cube, hexagons),
  "corners to grid": named(remeshed(cube), coarse),
  "clockwise corners to grid": named(
    remeshed(cube, (x) => -x),
    coarse,
  ),
  "grid to regions": named(fine, districts),
  "no overlap at all": named(lattice([0, 1], [0, 1]), remeshed(lattice([50, 51], [0, 1]))),
};
const ELSEWHERE = {
  "planar cells": named(plane(5), remeshed(plane(3))),
  axes: named(axis({ edges: steps(0, 0.1, 31) }), axis({ lower: [0, 0.5, 9], upper: [1, 1.7, 9] })),
};

async function saved(content, options = {}) {
  await writeWeightsFile(scratch("weights.nc"), content, options);
  return scratch("weights.nc");
}

const valuesIn = async (path) =>
  Object.fromEntries((await contentOfFile(path)).variables.map(({ name, values }) => [name, values]));

describe.each([
  ["map", { ...ON_THE_SPHERE, ...ELSEWHERE }],
  ["scrip", ON_THE_SPHERE],
])("the format %s", (format, cases) => {
  test.each(Object.entries(cases))("gives back every bit of %s", async (_, content) => {
    const loaded = await readWeightsFile(await saved(content, { format }));
    expect(bitsOf(loaded.weights)).toEqual(bitsOf(content.weights));
    expect(loaded).toMatchObject({
      sourceNames: content.sourceNames,
      targetNames: content.targetNames,
      foreign: false,
    });
  });

  test.each(["grid to grid with masks", "mesh to mesh"])(
    "holds %s in its standard variables alone",
    async (name) => {
      const bare = await edited(
        await saved(cases[name], { format }),
        scratch("bare.nc"),
        {},
        { polyregrid_weights_version: undefined },
      );
      const { weights, foreign } = await readWeightsFile(bare);
      const { rowStarts, columns, values } = cases[name].weights.matrix;
      expect(foreign).toBe(true);
      expect([[...weights.matrix.rowStarts], [...weights.matrix.columns]]).toEqual([
        [...rowStarts],
        [...columns],
      ]);
      values.forEach((value, entry) => expect(weights.matrix.values[entry] / value).toBeCloseTo(1, 14));
    },
  );
});

test("the standard variables of two lunes onto a hemisphere that they cover in part", async () => {
  const band = (xBounds) => ({ xBounds, yBounds: [-90, 90], spherical: true });
  const [source, target] = [
    [0, 90, 180],
    [45, 225],
  ].map((bounds) => buildRectilinear(band(bounds), () => {}));
  const near = (...values) => values.map((value) => expect.closeTo(value, 14));
  const plain = async (format) => {
    const values = await valuesIn(await saved(named(source, target), { format }));
    return Object.fromEntries(Object.entries(values).map(([name, array]) => [name, [...array]]));
  };
  expect(await plain("map")).toMatchObject({
    ...{ row: [1, 1], col: [1, 2], S: near(0.25, 0.5), src_grid_dims: [2, 1] },
    ...{
      area_a: near(Math.PI, Math.PI),
      area_b: near(2 * Math.PI),
      frac_a: near(0.5, 1),
      frac_b: near(0.75),
    },
    ...{ xc_b: [135], xv_b: [45, 225, 225, 45], yv_b: [-90, -90, 90, 90] },
  });
  expect(await plain("scrip")).toMatchObject({
    remap_matrix: near(1 / 3, 2 / 3),
    dst_grid_center_lon: near(0.75 * Math.PI),
  });
});

test("overlaps, areas and corners are not stored twice", async () => {
  const names = Object.keys(await valuesIn(await saved(named(remeshed(cube), remeshed(hexagons)))));
  expect(names.filter((name) => name.startsWith("polyregrid_")).map((name) => name.slice(11))).toEqual([
    "rounding",
    "source_grid_convex",
    "target_grid_convex",
    "header",
    "digests",
  ]);
});

test("weights longer than one block survive, compressed too", async () => {
  for (const content of [named(namedGrid("r600x300"), fine), named(namedGrid("r600x300"), cube)]) {
    const path = await saved(content, { compress: 1 });
    expect(bitsOf((await readWeightsFile(path)).weights)).toEqual(bitsOf(content.weights));
    const { S, row, area_b } = await valuesIn(path);
    expect(S.reduce((sum, weight, entry) => sum + weight * area_b[row[entry] - 1], 0)).toBeCloseTo(
      4 * Math.PI,
      9,
    );
  }
});

test("the cells of a huge raster are not listed", async () => {
  const content = named(namedGrid("r21600x10800"), lattice([0, 0.1], [0, 0.1]));
  const path = await saved(content);
  expect(readFileSync(path).length).toBeLessThan(2e6);
  expect(bitsOf((await readWeightsFile(path)).weights)).toEqual(bitsOf(content.weights));
  await expect(saved(content, { format: "scrip" })).rejects.toThrow(/at most 50000000 pixels/);
});

test("SCRIP refuses what is not on the sphere", async () => {
  await expect(saved(ELSEWHERE.axes, { format: "scrip" })).rejects.toMatchObject({ code: "bad-option" });
});

test("steps of rounding cross the boundaries of words and of powers of two", () => {
  const rounding = new Rounding();
  expect([rounding.apply(1, -1), rounding.apply(1 - 2 ** -53, 2)]).toEqual([1 - 2 ** -53, 1 + 2 ** -52]);
  expect([rounding.measure(1, 1 - 2 ** -52), rounding.measure(1, 2), rounding.measure(0, 1)]).toEqual([
    -2,
    NaN,
    NaN,
  ]);
});

test.each(["S", "col", "area_b", "mask_a"])(
  "an edit of %s is refused, with the way to keep it",
  async (name) => {
    for (const content of [ON_THE_SPHERE["grid to grid"], ON_THE_SPHERE["mesh to mesh"]]) {
      const path = await edited(await saved(content), scratch("edited.nc"), {
        [name]: (value, i) => (i === 3 ? 2 * value : value),
      });
      await expect(readWeightsFile(path)).rejects.toThrow(new RegExp(`${name} has been edited.*ncatted`));
    }
  },
);

test("a newer format is refused, and a caller's attributes cannot change the version", async () => {
  const attributes = { polyregrid_weights_version: Int32Array.of(3), history: "made" };
  const path = await saved(ON_THE_SPHERE["grid to grid"], { attributes });
  expect((await readWeightsFile(path)).attributes.history).toBe("made");
  await expect(
    readWeightsFile(await edited(path, scratch("newer.nc"), {}, attributes)),
  ).rejects.toMatchObject({ code: "newer-format" });
});

test("a cut or corrupted file is refused, or else gives the very same weights", async () => {
  const content = named(namedGrid("cs1"), namedGrid("r4x2"));
  const bytes = readFileSync(await saved(content));
  const damage = fc.noBias(fc.tuple(fc.nat(bytes.length - 1), fc.nat(255), fc.nat(9)));
  const property = fc.asyncProperty(damage, async ([at, bits, kind]) => {
    writeFileSync(
      scratch("damaged.nc"),
      kind === 0 ? bytes.subarray(0, at) : bytes.map((byte, i) => (i === at ? byte ^ bits : byte)),
    );
    const loaded = await resultOrRefusal(readWeightsFile(scratch("damaged.nc")));
    if (kind === 0) expect(loaded).toBeUndefined();
    if (loaded) expect(bitsOf(loaded.weights)).toEqual(bitsOf(content.weights));
  });
  await fc.assert(property, { numRuns: runsOf(200) });
});

test.each([
  ["mesh to grid", cube, coarse, {}],
  ["grid to mesh", fine, hexagons, { targetMask: everyThird(hexagons) }],
  ["grid to grid", fine, coarse, {}],
  ["grid to grid with a mask", fine, coarse, { sourceMask: everyThird(fine) }],
])("saved parts of %s join to the very same weights, in any order", async (_, source, target, options) => {
  const parts = [];
  for (const targetRange of [
    [11, 12],
    [12, target.size],
    [0, 11],
  ]) {
    parts.push(
      (await readWeightsFile(await saved(named(source, target, { ...options, targetRange })))).weights,
    );
  }
  expect(bitsOf(joinWeights(parts))).toEqual(bitsOf(buildWeights(source, target, options)));
});

describe("files of format version 1, which must never be made again", () => {
  const load = (name) =>
    readWeightsFile(fileURLToPath(new URL(`../fixtures/weights/${name}`, import.meta.url)));

  test("cs1 to r4x2", async () => {
    const { weights, targetNames } = await load("version-1-map.nc");
    expect([weights.source.grid.kind, weights.source.grid.size, targetNames.dimensions]).toEqual([
      "mesh",
      6,
      ["lat", "lon"],
    ]);
    expect([...weights.target.grid.x.centres]).toEqual([0, 90, 180, 270]);
    for (const area of weights.source.areas) expect(area).toBeCloseTo((4 * Math.PI) / 6, 14);
    // Each octant holds half of a side of the cube, and a quarter of its top or bottom.
    const sixths = [...weights.matrix.values].map(
      (overlap) => Math.round((overlap / (Math.PI / 6)) * 1e12) / 1e12,
    );
    expect(sixths.filter((share) => share > 0).sort()).toEqual([...Array(8).fill(1), ...Array(8).fill(2)]);
  });

  test("r4x2 to 90deg, as SCRIP", async () => {
    const { weights } = await load("version-1-scrip.nc");
    expect([...weights.matrix.x.columns]).toEqual([2, 3, 0, 3, 0, 1, 1, 2]);
    for (const sum of rowSums(weights.matrix)) expect(sum).toBeCloseTo(Math.PI / 2, 14);
  });
});
