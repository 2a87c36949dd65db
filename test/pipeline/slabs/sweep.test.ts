import { expect, test } from "vitest";
import { bytesOf } from "../../../src/formats/bytes.js";
import { chunksTouched } from "../../../src/formats/runs.js";
import { wholeSlab } from "../../../src/formats/variables.js";
import { namedGrid } from "../../../src/grids/generate/named-grid.js";
import { regions } from "../../../src/grids/regions/regions.js";
import { computeSlab } from "../../../src/pipeline/slabs/driver.js";
import { overSpace } from "../../../src/pipeline/slabs/space/compute.js";
import { planSweep } from "../../../src/pipeline/slabs/space/sweep.js";
import { buildWeights } from "../../../src/weights/build.js";
import { variable } from "../../support/files.js";
import { box, collection, feature } from "../../support/regions.js";
import { lattice, steps } from "../../weight-files/samples.js";

const SIZES = { time: 260, lat: 120, lon: 240 };
/** Two by two in space, and too large to be read two at once. The second along time is short. */
const CHUNKS = [256, 70, 130];
const SOURCE = lattice(steps(0, 1.5, 240), steps(89.25, -1.5, 120));

const shorts = new Int16Array(260 * 120 * 240);
for (let i = 0; i < shorts.length; i++) shorts[i] = i % 13 ? Math.imul(i, 7919) >> 3 : -1;
const PACKED = variable("v", SIZES, shorts, {
  scale_factor: Float32Array.of(0.1),
  _FillValue: Int16Array.of(-1),
});

/** A reader that `keeps` its latest chunk does not decode that again. */
async function regrid(weights, reduction, chunks?, slabBytes = 2 ** 27, keeps = false) {
  const decoded = [];
  let longest = 0;
  const read = (slab, into) => {
    for (const { start } of chunksTouched(slab, CHUNKS))
      if (!keeps || decoded.at(-1) !== String(start)) decoded.push(String(start));
    longest = Math.max(longest, slab.count[0]);
    return PACKED.read(slab, into);
  };
  const stored = { ...PACKED, chunks, keptChunk: keeps ? chunks : undefined, read };
  const field = overSpace(weights, ["lat", "lon"], slabBytes)(stored, reduction);
  const results = await computeSlab(field, wholeSlab(field.shape));
  return { bytes: Buffer.concat(results.map(bytesOf)), decoded, longest };
}

/** Across all four chunks, across the seam, within one chunk, and inside the first. */
const REGIONS = regions(
  collection(
    ...[
      [150, -30, 179, 10],
      [-170, -50, -140, 20],
      [-20, -80, 20, -60],
      [10, 40, 13, 44],
      [-166, -16, -163, -14],
    ].map((sides) => feature({}, [box(...sides)])),
  ),
);

test.each([
  ["regions", REGIONS, {}, ["mean", "sum", "median", "coverage"]],
  ["a grid that runs the other way and straddles the seam", namedGrid("r50x25"), {}, ["mean", "sum"]],
  ["a box across four chunks", namedGrid("2deg", { bbox: [150, -30, 220, 10] }), {}, ["mean", "max"]],
  ["a mesh", namedGrid("cs8"), {}, ["mean", "sum", "max"]],
  ["bilinear values on a mesh", namedGrid("cs16"), { method: "bilinear" }, ["mean"]],
  ["bilinear values", namedGrid("r50x25"), { method: "bilinear" }, ["mean"]],
  [
    "the second order",
    namedGrid("2deg", { bbox: [186, -20, 204, -10] }),
    { method: "second-order" },
    ["mean"],
  ],
  ["the second order on a mesh", namedGrid("cs4"), { method: "second-order" }, ["mean"]],
])("chunks that span time are read once and change no bit, for %s", async (_, target, options, stats) => {
  const weights = buildWeights(SOURCE, target, options);
  const { bytes, decoded } = await regrid(weights, { stats }, CHUNKS, undefined, stats.length > 1);
  expect(decoded).toHaveLength(8);
  expect(new Set(decoded).size).toBe(8);
  expect(bytes.equals((await regrid(weights, { stats })).bytes)).toBe(true);
});

test("a chunk that its reader keeps is taken a few steps at a time", async () => {
  const weights = buildWeights(SOURCE, namedGrid("r50x25"));
  const { longest } = await regrid(weights, { stats: ["mean"] }, CHUNKS, undefined, true);
  expect(longest).toBeLessThan(CHUNKS[0] / 4);
});

test.each([
  ["regions", REGIONS],
  ["a grid", namedGrid("2deg", { bbox: [150, -30, 220, 10] })],
])("weighting by a field reads each chunk once and changes no bit, for %s", async (_, target) => {
  const weights = buildWeights(SOURCE, target);
  // The first overlap of each target has an amount of its own.
  const numbers = Int32Array.from({ length: target.size + 1 }, (_, row) => row);
  const rims = {
    rowStarts: numbers,
    positions: new Int32Array(target.size),
    pieces: numbers.subarray(0, -1),
    amounts: Float64Array.from(numbers, (row) => 1000 * (row + 1)),
  };
  const cells = Float64Array.from({ length: SOURCE.size }, (_, cell) => cell % 7);
  const reduction = { stats: ["mean"], weightBy: { cells, rims, isShare: false } };
  const { bytes, decoded } = await regrid(weights, reduction, CHUNKS);
  expect(decoded).toHaveLength(8);
  expect(bytes.equals((await regrid(weights, reduction)).bytes)).toBe(true);
});

test("a band waits with only its own cells, and only until its last block", () => {
  const diagonal = Int32Array.from({ length: 16 }, (_, k) => 9 * (k >> 1) + (k & 1));
  const [topRow, nothing] = [Int32Array.of(0, 8), new Int32Array()];
  const sweep = planSweep([diagonal, nothing, topRow], [8, 8], [4, 4]);
  expect(sweep).toMatchObject({ idle: [1], blockCells: 16, stripCells: 8 });
  expect(sweep.stops).toHaveLength(3);
});

test("regions are read once where all that they cover does not fit in memory", async () => {
  const boxes = [0, 1, 2, 3].map((k) =>
    box(k & 1 ? -160 : 5, k & 2 ? -88 : -5, k & 1 ? -5 : 175, k & 2 ? -25 : 85),
  );
  const weights = buildWeights(SOURCE, regions(collection(...boxes.map((ring) => feature({}, [ring])))));
  const { decoded } = await regrid(weights, { stats: ["mean"] }, CHUNKS, 2 ** 23);
  expect(decoded).toHaveLength(8);
});

test("the fractions of some steps and some cells of a mesh are the same", async () => {
  const weights = buildWeights(SOURCE, namedGrid("cs8"));
  const reduction = { stats: ["fractions"], classes: [0, 5, 1] };
  const slab = {
    start: [250, 0, ...weights.target.grid.shape.map(() => 0).with(0, 1)],
    count: [8, 3, ...weights.target.grid.shape.with(0, 4)],
  };
  const classes = {
    ...PACKED,
    attributes: {},
    read: async (slab, into) => (await PACKED.read(slab, into)).map((value) => value & 1),
  };
  const [swept, plain] = await Promise.all(
    [CHUNKS, undefined].map((chunks) =>
      computeSlab(overSpace(weights, ["lat", "lon"], 2 ** 27)({ ...classes, chunks }, reduction), slab),
    ),
  );
  expect(swept[0].some((share) => share > 0 && share < 1)).toBe(true);
  expect(swept).toEqual(plain);
});

test("where a chunk does not fit in memory, the values are still the same", async () => {
  const weights = buildWeights(SOURCE, namedGrid("r50x25"));
  const [cramped, plain] = [
    await regrid(weights, { stats: ["mean"] }, CHUNKS, 2 ** 21),
    await regrid(weights, { stats: ["mean"] }),
  ];
  expect(cramped.bytes.equals(plain.bytes)).toBe(true);
});
