import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { findGrids } from "../../../src/conventions/find-grids.js";
import { unpackVariable } from "../../../src/conventions/unpack.js";
import { chunkedVariable } from "../../../src/formats/chunked-variable.js";
import { datasetOf } from "../../../src/formats/variables.js";
import { namedGrid } from "../../../src/grids/generate/named-grid.js";
import { rectilinear } from "../../../src/grids/public/builders.js";
import { regions } from "../../../src/grids/regions/regions.js";
import { defaultNames } from "../../../src/conventions/describe-grid.js";
import { readRules } from "../../../src/reduce/statistics.js";
import { withRuntime } from "../../../src/pipeline/runtime.js";
import { addRegridStep } from "../../../src/pipeline/steps/space/plan.js";
import { buildSourceWeights } from "../../../src/pipeline/weights/find.js";
import { buildWeights } from "../../../src/weights/build.js";
import { days, globe, lonLat, series, variable, writeBoxes, writeNetcdf } from "../../support/files.js";
import { box, ring } from "../../support/regions.js";
import { polyregrid, scratchFolder } from "../../support/run.js";
import { boxes, polygons, steps } from "../../support/weights.js";
import { someOf, sweepTest } from "../../support/sweep.js";

const at = scratchFolder();
const N = 2100;
const LINEAR = ["mean", "sum", "integral", "coverage", "count"];
const ALL = [
  ...LINEAR,
  "min",
  "max",
  "std",
  "median",
  "p10",
  "majority",
  "minority",
  "variety",
  "circular-mean",
];

const zones = (shapes, options = {}) =>
  regions(
    shapes.map((coordinates) => ({ type: "Polygon", coordinates })),
    { antimeridian: "literal", ...options },
  );

/** A variable whose chunks are made when they are read, and listed in `loaded`. */
function madeUp(type, sizes, chunks, valueAt, attributes = {}) {
  const loaded = [];
  const [height, width] = chunks.slice(-2);
  const schema = { ...variable("v", sizes, new type(0), attributes), chunks };
  const load = async (index) => {
    loaded.push(String(index));
    const [top, left] = [index.at(-2) * height, index.at(-1) * width];
    const values = new type(height * width);
    for (let k = 0; k < values.length; k++)
      values[k] = valueAt(top + ((k / width) | 0), left + (k % width), index[0]);
    return values;
  };
  return { ...chunkedVariable(schema, load), loaded };
}

function projected(crs, [left, right], [bottom, top], nx = N, ny = N) {
  const centres = (from, to, n) => series(n, (k) => from + ((k + 0.5) * (to - from)) / n);
  return [
    variable("x", { x: nx }, centres(left, right, nx), {
      units: "m",
      standard_name: "projection_x_coordinate",
    }),
    variable("y", { y: ny }, centres(top, bottom, ny), {
      units: "m",
      standard_name: "projection_y_coordinate",
    }),
    variable("crs", {}, [0], { proj4: crs }),
  ];
}

/** Each statistic, by the route that the pipeline chooses, which must be a stream, or by a matrix. */
function statisticsOf(variables, grid, { byMatrix = false, geometry, stats, ...rules }) {
  const warnings = [];
  return withRuntime({ threads: 1, onWarning: ({ code }) => warnings.push(code) }, async (runtime) => {
    const dataset = datasetOf(variables);
    const job = { paths: ["memory"], steps: [], dataset, slabBytes: runtime.slabBytes };
    const grids = await findGrids(dataset, { warn: () => {}, transient: true });
    const target = { grid, names: defaultNames(grid) };
    const weights = byMatrix
      ? {
          target,
          all: grids,
          byGrid: [{ found: grids[0], weights: buildWeights(grids[0].grid, grid, { geometry }) }],
        }
      : await buildSourceWeights({ job, grids }, { target, to: "target" }, { geometry, stats }, runtime);
    expect(weights.byGrid[0].weights.kind).toBe(byMatrix ? "overlaps" : "streamed");
    const moved = await addRegridStep(
      job,
      weights,
      { statsOf: () => stats, rules: readRules(rules) },
      runtime,
    );
    const values = {};
    for (const { name, stat } of moved.results)
      values[stat] = [...(await unpackVariable(moved.job.dataset.variables.get(name)).read())];
    return { values, warnings };
  });
}

async function expectAsMatrix(variables, grid, options, tolerance = 1e-10) {
  const { values, warnings } = await statisticsOf(variables, grid, options);
  const expected = (await statisticsOf(variables, grid, { ...options, byMatrix: true })).values;
  for (const stat of options.stats) {
    expect(expected[stat].some(Number.isFinite), stat).toBe(true);
    const differences = expected[stat].map((value, k) =>
      Object.is(value, values[stat][k]) ? 0 : Math.abs(values[stat][k] / value - 1),
    );
    expect(Math.max(...differences), stat).toBeLessThan(tolerance);
  }
  return warnings;
}

const classAt = (row, column, step = 0) => ((row * 31 + column * 17) % 23 ? (row * column + step) % 11 : -9);
const heightAt = (row, column) => ((row + column) % 29 ? 1e6 + Math.sin(row * 0.37 + column * column) : NaN);

describe("a streamed raster gives what its matrix gives", () => {
  const onGlobe = zones([
    [ring(165, -8, 190, -3, 181, 9, 170, 2), ring(174, -2, 177, 1, 179, -1)],
    [box(-10, 70, 10, 90)],
    [box(-180, -90, 180, -89.5)],
    [box(20.01, 20.01, 20.011, 20.011)],
    [box(36, 0, 48, 3)],
  ]);

  it("for integers in tiles, across blocks, the seam and the poles, at each step", async () => {
    const sizes = { time: 2, lat: N, lon: N };
    const v = madeUp(Int32Array, sizes, [1, 256, 256], classAt, { _FillValue: Int32Array.of(-9) });
    await expectAsMatrix([...globe(N, N), days(2), v], onGlobe, { stats: [...ALL, "fractions"] });
  });

  it.each(someOf(["sphere", "equal-area", "plane"], 3))(
    "for floats in strips, with falling axes, in the %s",
    async (geometry) => {
      const v = madeUp(Float64Array, { lat: N, lon: N }, [3, N], heightAt);
      const axes = lonLat(steps(185, 20, N), steps(80, -5, N));
      const options = { stats: ALL.slice(0, -1), geometry, minCoverage: 0.1, normalize: "target" };
      expect(await expectAsMatrix([...axes, v], onGlobe, options)).toEqual(["regions-outside-data"]);
    },
  );

  it("for short integers that are only tallied", async () => {
    const signed = (row, column) => (classAt(row, column) < 0 ? -9 : 3001 * classAt(row, column) - 15_000);
    const v = madeUp(Int16Array, { lat: N, lon: N }, [256, 256], signed, { _FillValue: Int16Array.of(-9) });
    const options = { stats: ["p30", "minority", "fractions"], minCoverage: 0.95, maxMissing: 0.05 };
    await expectAsMatrix([...globe(N, N), v], onGlobe, options);
  });

  it("for packed values with longitude first", async () => {
    const packing = { scale_factor: [0.5], add_offset: [3], valid_range: Int16Array.of(0, 9) };
    const v = madeUp(Int16Array, { lon: N, lat: N }, [300, 500], classAt, packing);
    await expectAsMatrix([...globe(N, N), v], onGlobe, { stats: ["mean", "median"], maxMissing: 0.5 });
  });

  it.each([
    [
      "a mesh",
      polygons([
        [
          [170, -5],
          [185, -4],
          [178, 6],
        ],
        [
          [0, 89],
          [120, 89],
          [240, 89],
        ],
      ]),
    ],
    ["very coarse cells", namedGrid("45deg", { bbox: [140, 1, 200, 40] })],
  ])("onto %s", async (_, grid) => {
    const v = madeUp(Float64Array, { lat: N, lon: N }, [128, 128], heightAt);
    await expectAsMatrix([...globe(N, N), v], grid, { stats: ["mean", "coverage", "max"] });
  });

  const [STEREO, SINU] = ["+proj=stere +lat_0=90 +R=1000000", "+proj=sinu +R=1000000"];
  it.each(
    someOf(
      [
        ["regions in degrees", STEREO, zones([[box(-180, 88, 180, 90)], [box(10, 50, 14, 80)]])],
        [
          "regions in its CRS",
          STEREO,
          zones([[box(-3e4, -4e4, 2e4, 5e4)], [box(39e4, 0, 45e4, 1e4)]], { crs: STEREO }),
        ],
        [
          "a raster in its CRS",
          STEREO,
          rectilinear({ xBounds: steps(-4e4, 4e4, 4), yBounds: steps(0, 3e4, 3), crs: STEREO }),
        ],
        [
          "regions at the rim of its map",
          SINU,
          zones([[box(31e5, -1e5, 314e4, 0)], [box(0, 0, 1e5, 1e5)]], { crs: SINU }),
        ],
      ],
      4,
    ),
  )("for a projected raster and %s", async (_, crs, grid) => {
    const v = madeUp(Int32Array, { y: N, x: N }, [256, 256], classAt, { grid_mapping: "crs" });
    const extent =
      crs === SINU
        ? [
            [-32e5, 32e5],
            [-16e5, 16e5],
          ]
        : [
            [-4e5, 4e5],
            [-4e5, 4e5],
          ];
    await expectAsMatrix([...projected(crs, ...extent), v], grid, { stats: [...LINEAR, "min", "median"] });
  });

  sweepTest("for bytes in stretches of any length on a projected raster", async () => {
    const crs = "+proj=merc +R=6371000";
    const stretchAt = (row, column) => (Math.floor(column / (1 + (row % 37))) % 5) * 50 - 100;
    const v = madeUp(Int8Array, { y: N, x: N }, [256, 256], stretchAt, { grid_mapping: "crs" });
    const grid = zones([[box(-3.21e5, 1.07e5, 2.9e5, 3.3e5)], [box(1e5, 7e5, 1.02e5, 7.03e5)]], { crs });
    await expectAsMatrix([...projected(crs, [-4e5, 4e5], [0, 8e5]), v], grid, {
      stats: ["fractions", "majority", "median"],
    });
  });
});

it("keeps the cells that a streamed raster wholly covers, but none that lacks a pixel", async () => {
  // The one missing pixel is at 45° east and 82° north.
  const valueAt = (row, column) => (row === 1230 && column === 1230 ? NaN : 1);
  const v = madeUp(Float64Array, { y: N, x: N }, [256, 256], valueAt, { grid_mapping: "crs" });
  const raster = [...projected("+proj=stere +lat_0=90 +R=6371000", [-35e5, 35e5], [-35e5, 35e5]), v];
  const grid = boxes(steps(0, 360, 12), [70, 80, 90]);
  const { values } = await statisticsOf(raster, grid, { stats: ["mean", "coverage"], minCoverage: 1 });
  expect(values.mean.map(Number.isNaN)).toEqual(values.mean.map((_, cell) => cell === 13));
  expect(values.coverage.toSpliced(13, 1)).toEqual(Array(23).fill(1));
});

describe("percentiles of more values than are held", () => {
  // Every pixel has one area on this map, and each of the ranks 0 to N² − 1 comes once.
  const crs = "+proj=cea +R=1000000";
  const rankAt = (row, column) => ((row * N + column) * 1_000_003) % (N * N);
  const axes = projected(crs, [0, N * 100], [0, N * 100]);
  const whole = [box(0, 0, N * 100, N * 100)];
  const [half, tenth] = [(N * N) / 2, (N * N) / 10];

  it.each(
    someOf(
      [
        ["spread about 0", Float32Array, (rank) => rank - half, 2],
        ["that differ only in their last digits", Float64Array, (rank) => 1 + rank * 2 ** -50, 3],
        ["mostly the same", Float32Array, (rank) => (rank < half ? 0 : rank < 9.5 * tenth ? 1 : Infinity), 1],
        ["far apart", Float64Array, (rank) => (rank < tenth ? -1e300 : 1.0001 ** (rank / 10)), 2],
      ],
      3,
    ),
  )("are exact for values %s", async (_, type, valueOf, readings) => {
    const valueAt = (row, column) => valueOf(rankAt(row, column));
    const v = madeUp(type, { y: N, x: N }, [300, 300], valueAt, { grid_mapping: "crs" });
    const stats = ["median", "p10", "p0", "p100", "p12.345", "max"];
    const { values } = await statisticsOf([...axes, v], zones([whole], { crs }), {
      stats,
      geometry: "plane",
    });
    const between = (rank) => (valueOf(rank - 1) + valueOf(rank)) / 2;
    const expected = [between(half), between(tenth), ...[0, N * N - 1, 544_414, N * N - 1].map(valueOf)];
    expect(stats.map((stat) => values[stat][0])).toEqual(expected);
    expect(v.loaded.length).toBeLessThanOrEqual(49 * readings);
  });

  it("are those of a matrix for regions of any size, at each step", async () => {
    const valueAt = (row, column, step) => (step === 0 ? row % 7 : heightAt(row, column) - 1e6);
    const v = madeUp(Float32Array, { time: 2, lat: N, lon: N }, [1, 256, 256], valueAt);
    const shapes = zones([[ring(-170, -60, 20, -50, 0, 70)], [box(-9, -5, 1, 4)], [box(50, 50, 53, 52)]]);
    const options = { stats: ["std", "median", "p0", "p97.5"] };
    await expectAsMatrix([...globe(N, N), days(2), v], shapes, options, 1e-6);
  });
});

describe("a raster of over 2³¹ pixels", () => {
  const sizes = { lat: 40_000, lon: 60_000 };
  const axes = lonLat(steps(0, 60, 60_000), steps(40, 0, 40_000));

  it("is read only where a region is, and each chunk once, whatever the statistics", async () => {
    const v = madeUp(Uint8Array, sizes, [250, 250], (row) => Math.floor(row / 1000));
    // A frame of 6 × 6 chunks round 4 × 4, in the rows 38,500 to 40,000.
    const frame = zones([[box(58.5, 0, 60, 1.5), box(58.75, 0.25, 59.75, 1.25)]]);
    const { values } = await statisticsOf([...axes, v], frame, {
      stats: ["count", "sum", "median", "fractions"],
    });
    expect(values.count).toEqual([20 * 250 ** 2]);
    expect(values.sum).toEqual([(8 * 38 + 12 * 39) * 250 ** 2]);
    expect(values.median).toEqual([39]);
    expect(values.fractions[0]).toBeCloseTo(0.4, 3);
    expect([v.loaded.length, new Set(v.loaded).size]).toEqual([20, 20]);
  });

  it("is read once for the fractions of several years, and on a grid that is only somewhat coarser", async () => {
    const v = madeUp(Uint8Array, { time: 3, ...sizes }, [1, 250, 250], (_row, _column, year) => year);
    const grid = namedGrid("0.01deg", { bbox: [59.99, 0, 60, 0.01] });
    const { values } = await statisticsOf([...axes, v], grid, { stats: ["fractions"] });
    expect(values.fractions).toEqual([1, 0, 0, 0, 1, 0, 0, 0, 1]);
    expect(v.loaded).toHaveLength(3);
  });

  it("goes onto a grid that is only somewhat coarser as two factors", async () => {
    const v = madeUp(
      Uint8Array,
      sizes,
      [250, 250],
      (row, column) => (column % 100) + (row >= 39_950 ? 100 : 0),
    );
    const { values } = await statisticsOf(
      [...axes, v],
      namedGrid("0.05deg", { bbox: [59.91, 0.01, 59.99, 0.09] }),
      {
        stats: ["max"],
        byMatrix: true,
      },
    );
    expect(values.max).toEqual([149, 199, 49, 99]);
  });
});

describe("from the command line", () => {
  const pixels = Float32Array.from({ length: N * N }, (_, k) => (k < 100 * N ? NaN : Math.sin(k)));
  const files = (async () => [
    await writeNetcdf(at("large.nc"), [
      ...globe(N, N),
      ...["a", "b", "c", "d"].map((name) => variable(name, { lat: N, lon: N }, pixels)),
    ]),
    "--regions",
    writeBoxes(at("zones.geojson"), [{}, -170, -60, 170, -50], [{}, 0, -90, 10, -85], [{}, 5, -80, 129, 80]),
  ])();

  sweepTest(
    "has the same bits on any threads and in any memory, and names a region that has no valid value",
    async () => {
      const words = ["aggregate", ...(await files), "--stat", "mean,std,p90"];
      const [alone, shared, cramped] = [
        ["--threads", 1],
        ["--threads", 3],
        ["--memory", "2KB"],
      ].map((flags) => polyregrid(...words, ...flags));
      expect(alone.stderr).toMatch(/1 region \(1\) lay wholly on missing cells/);
      expect(alone.stdout.split("\n")).toHaveLength(5);
      expect([shared, cramped]).toEqual([alone, alone]);
    },
  );

  it("measures zones in a raster's own CRS that leave it, and still writes their outlines", async () => {
    // On this map a zone's share of the ground is its share of the plane, and y is the sine of the latitude.
    const crs = "+proj=cea +R=1000000";
    const path = await writeNetcdf(at("map.nc"), [
      ...projected(crs, [0, 21_000], [500_000, 521_000]),
      variable("a", { y: N, x: N }, new Float32Array(N * N).fill(2), { grid_mapping: "crs" }),
    ]);
    const inside = [{}, 100, 500_000, 9000, 510_000];
    const zone = writeBoxes(at("own.geojson"), inside, inside, [{}, -1000, 501_000, 3000, 502_000]);
    const words = ["aggregate", path, "--regions", zone, "--to-crs", crs, "--stat", "coverage", "-o"];
    expect(polyregrid(...words, at("own-out.geojson"))).toMatchObject({ status: 0, stderr: "" });
    const { features } = JSON.parse(readFileSync(at("own-out.geojson"), "utf8"));
    [1, 1, 0.75].forEach((share, k) => expect(features[k].properties.a_coverage).toBeCloseTo(share, 6));
    expect(Math.min(...features[0].geometry.coordinates[0].map(([, lat]) => lat))).toBeCloseTo(30, 9);
  });

  it("gives one message and no output for a damaged chunk deep in the file", async () => {
    const [, ...zone] = await files;
    const path = await writeNetcdf(
      at("damaged.nc"),
      [...globe(N, N), variable("a", { lat: N, lon: N }, pixels.map(Math.round))],
      { compress: 1 },
    );
    const bytes = readFileSync(path);
    writeFileSync(
      path,
      bytes.fill(0xff, Math.floor(0.7 * bytes.length), Math.floor(0.7 * bytes.length) + 200),
    );
    const { status, stderr } = polyregrid("aggregate", path, ...zone, "-o", at("never.csv"));
    expect([status, stderr.trim().split("\n").length, existsSync(at("never.csv"))]).toEqual([1, 1, false]);
    expect(stderr).toMatch(/damaged/);
  });
});
