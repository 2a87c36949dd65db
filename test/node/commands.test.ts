import { existsSync, readFileSync } from "node:fs";
import { decode } from "fast-png";
import { describe, expect, it } from "vitest";
import { axis, EARTH_RADIUS, namedGrid, points, rectilinear, Regridder } from "../../src/index.js";
import * as node from "../../src/node.js";
import { days, lonLat, series, valuesIn, variable, writeBoxes, writeNetcdf } from "../support/files.js";
import { scratchFolder } from "../support/run.js";
import { handMade } from "../weight-files/samples.js";

const at = scratchFolder();
const near = (value) => expect.closeTo(value, 12);

// Three cells of one area side by side, on two days. The last is missing on the second.
const rain = variable("rain", { time: 2, lat: 1, lon: 3 }, [1, 3, 8, 10, 30, NaN], { units: "mm" });
const input = await writeNetcdf(at("rain.nc"), [...lonLat([0, 10, 20, 30], [0, 10]), days(2), rain]);
const districts = writeBoxes(
  at("districts.geojson"),
  [{ code: "W", name: "West" }, 0, 0, 15, 10],
  [{ code: "E", name: "East" }, 20, 0, 30, 10],
);

describe("aggregateFile", () => {
  it("gives a row for each region and step, with null where a value is missing", async () => {
    const options = { regions: districts, id: "code", keep: ["name"], stat: ["mean", "max"] };
    const [first, second] = ["2001-01-01T12:00:00", "2001-01-02T12:00:00"];
    expect(await node.aggregateFile(input, options)).toEqual([
      { code: "W", name: "West", time: first, rain_mean: near(2.5 / 1.5), rain_max: 3 },
      { code: "E", name: "East", time: first, rain_mean: near(8), rain_max: 8 },
      { code: "W", name: "West", time: second, rain_mean: near(25 / 1.5), rain_max: 30 },
      { code: "E", name: "East", time: second, rain_mean: null, rain_max: null },
    ]);
  });

  it("writes to an output in place of giving rows", async () => {
    const options = { regions: districts, id: "code", stat: "max", period: "all", timeStat: "max" };
    expect(await node.aggregateFile(input, { ...options, output: at("max.csv") })).toBeUndefined();
    expect(readFileSync(at("max.csv"), "utf8")).toBe("code,time,rain_max\nW,2001-01-01,30\nE,2001-01-01,8\n");
  });

  it("takes points, and keeps a column of any name", async () => {
    const stations = points({ lon: [25], lat: [5], ids: ["gauge"] });
    const [row] = await node.aggregateFile(input, { regions: stations });
    expect(row).toMatchObject({ id: "gauge", rain_mean: 8 });
    const odd = writeBoxes(at("odd.geojson"), [{ ["__proto__"]: "a" }, 0, 0, 10, 10]);
    const [first] = await node.aggregateFile(input, { regions: odd, id: "__proto__" });
    expect(Object.entries(first)[0]).toEqual(["__proto__", "a"]);
  });

  it("refuses more rows than a heap holds, before it computes them", async () => {
    const long = variable("t", { time: 4000, lat: 1, lon: 1 }, new Float32Array(4000));
    const path = await writeNetcdf(at("long.nc"), [...lonLat([0, 10], [0, 10]), days(4000), long]);
    const regions = points({ lon: series(2000, (i) => 1 + i / 1000), lat: series(2000, () => 5) });
    await expect(node.aggregateFile(path, { regions })).rejects.toMatchObject({ code: "too-large" });
  });
});

describe("resampleFile", () => {
  it("sums over time", async () => {
    await node.resampleFile(input, { period: "all", stat: "sum", output: at("total.nc") });
    expect((await valuesIn(at("total.nc"))).rain).toEqual([11, 33, 8]);
  });

  it("takes layers and levels as numbers", async () => {
    const path = await writeNetcdf(at("deep.nc"), [
      variable("depth", { depth: 2 }, [5, 25], { units: "m", positive: "down", bounds: "edges" }),
      variable("edges", { depth: 2, bnds: 2 }, [0, 10, 10, 40]),
      variable("t", { depth: 2 }, [8, 4]),
    ]);
    await node.resampleFile(path, { levels: [0, 20], output: at("layer.nc") });
    await node.resampleFile(path, { at: Float64Array.of(10, 20), output: at("level.nc") });
    expect([(await valuesIn(at("layer.nc"))).t, (await valuesIn(at("level.nc"))).t]).toEqual([[6], [7, 5]]);
  });
});

it("subsetFile cuts by a box or by regions in memory", async () => {
  await node.subsetFile(input, { bbox: [12, 2, 28, 8], until: "2001-01-01", output: at("box.nc") });
  expect(await valuesIn(at("box.nc"))).toMatchObject({ lon: [15, 25], rain: [3, 8] });
  const regions = await node.readGrid(writeBoxes(at("west.geojson"), [{}, 1, 1, 12, 9]));
  await node.subsetFile(input, { regions, output: at("west.nc") });
  expect((await valuesIn(at("west.nc"))).rain).toEqual([1, 3, 10, 30]);
});

describe("inspectFile", () => {
  it("measures a file's grid, and lists its variables and times", async () => {
    const { grids, times, warnings } = await node.inspectFile(input);
    expect(grids).toMatchObject([{ shape: [1, 3], variables: [{ name: "rain", units: "mm" }] }]);
    expect(grids[0].area / EARTH_RADIUS ** 2).toEqual(near((Math.PI / 6) * Math.sin(Math.PI / 18)));
    expect([times[0].steps, warnings]).toEqual([2, []]);
  });

  it("measures a grid in memory, and says why a file has none", async () => {
    expect((await node.inspectFile(namedGrid("cs2"))).grids).toMatchObject([
      { cells: 24, shareOfSphere: near(1) },
    ]);
    const bare = await node.inspectFile(await writeNetcdf(at("bare.nc"), [rain]));
    expect(bare).toMatchObject({ grids: [], otherVariables: [{ name: "rain" }], error: { code: "no-grid" } });
  });
});

describe("checkWeights", () => {
  it("finds that a regridder between two globes hands on every cell", async () => {
    const report = await node.checkWeights(Regridder.between(namedGrid("cs2"), namedGrid("90deg")));
    expect(report).toMatchObject({
      sound: true,
      method: "conservative",
      source: { shares: { whole: 24, partial: 0 } },
      target: { shares: { whole: 8, partial: 0 } },
    });
  });

  it("reports a cell that is covered too much, within a tolerance, from a file or as loaded", async () => {
    const arrays = {
      "row(n_s)": [1],
      "col(n_s)": [1],
      "S(n_s)": [1.01],
      "area_a(n_a)": [1],
      "area_b(n_b)": [1],
    };
    const path = await handMade(at("over.nc"), arrays, { map_method: "Conservative remapping" });
    for (const weights of [path, await node.loadWeights(path)]) {
      expect(await node.checkWeights(weights)).toMatchObject({
        sound: false,
        target: { shares: { max: near(1.01) } },
      });
      expect(await node.checkWeights(weights, { tolerance: 0.02 })).toMatchObject({
        sound: true,
        faults: [],
      });
    }
  });
});

it("plotFile gives a PNG in which the top of the range has the top of the colours", async () => {
  const png = await node.plotFile(input, { range: [3, 30], time: 1, output: at("map.png") });
  const { data, width, height, channels } = decode(png);
  const centre = channels * (width * (height >> 1) + (width >> 1));
  // The middle cell holds 30 on that day, and this is the last colour of viridis.
  expect([...data.subarray(centre, centre + 3)]).toEqual([253, 231, 37]);
  expect(Buffer.from(png).equals(readFileSync(at("map.png")))).toBe(true);
});

const output = at("refused.nc");
const cells = rectilinear({ lonBounds: [0, 30], latBounds: [0, 10] });

it.each([
  ["aggregateFile", { regions: districts, to: "1deg" }, /not "to"/],
  ["aggregateFile", { regions: cells }, /must be regions or points/],
  ["aggregateFile", { regions: { type: "FeatureCollection" } }, /bytes or a Grid, not GeoJSON/],
  ["aggregateFile", { regions: points({ lon: [5], lat: [5] }), id: "code" }, /--id .* a Grid/],
  ["aggregateFile", { regions: districts, stat: [] }, /not be empty/],
  ["regridFile", { to: cells, toCrs: "EPSG:3035", output }, /--to-crs .* a Grid/],
  ["regridFile", { to: axis({ edges: [0, 1] }), output }, /not be an axis/],
  ["regridFile", { to: JSON.parse(JSON.stringify(cells)), output }, /to must be a grid/],
  ["regridFile", { weights: cells, output }, /or a Regridder/],
  ["regridFile", { to: cells, sourceMask: new Uint8Array(3), output }, /sourceMask must be a path/],
  ["resampleFile", { period: "day" }, /output must be a path/],
  ["resampleFile", { period: "day", method: "cubic", output }, /method must be one of/],
  ["resampleFile", { period: "day", window: "2day", output }, /either a period or a window/],
  ["resampleFile", { levels: [0, 1], at: [1], output }, /does not go with --at/],
  ["subsetFile", { bbox: "0,0,10,10", output }, /bbox must be a list/],
  ["subsetFile", { bbox: [0, 0, 10, 10], geometry: "flat", output }, /geometry must be one of/],
  ["subsetFile", { regions: cells, output }, /takes a file of polygons/],
  ["inspectFile", { json: true }, /not "json"/],
  ["checkWeights", { tolerance: 5 }, /from 0 to 1/],
  ["plotFile", { range: [3, 1] }, /lowest and then the highest/],
  ["plotFile", { level: -1 }, /level must be an index/],
  ["plotFile", { output }, /must end in .png/],
])("%s refuses bad options: %#", async (name, options, message) => {
  const refusal = { code: "bad-option", message: expect.stringMatching(message) };
  await expect(node[name](input, options)).rejects.toMatchObject(refusal);
  expect(existsSync(output)).toBe(false);
});
