import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import { describe, expect, it } from "vitest";
import { days, lonLat, regridded, variable, writeBoxes, writeNetcdf } from "../support/files.js";
import { dist, scratchFolder } from "../support/run.js";

// Workers run the built script, so these tests use the built package.
const built = (name) => import(pathToFileURL(join(dist, name)).href);
const { axis, namedGrid, Regridder } = await built("index.js");
const node = await built("node.js");
const at = scratchFolder();

const t = variable("t", { lon: 2, time: 1, lat: 2 }, Int16Array.of(2, 4, 6, -1), {
  scale_factor: [0.5],
  _FillValue: Int16Array.of(-1),
  units: "K",
});
const input = await writeNetcdf(at("in.nc"), [...lonLat([0, 10, 20], [-10, 0, 10]), days(1), t]);

it("exports only what is meant to last", () => {
  expect(Object.keys(node).sort()).toEqual([
    "aggregateFile",
    "buildRegridder",
    "checkWeights",
    "inspectFile",
    "loadWeights",
    "openDataset",
    "plotFile",
    "readGrid",
    "regridFile",
    "resampleFile",
    "saveWeights",
    "subsetFile",
    "writeDataset",
  ]);
});

describe("a file", () => {
  it("gives unpacked values, and fields in the order of their grid", async () => {
    const file = await node.openDataset(input);
    const stored = file.variables.get("t");
    expect(stored).toMatchObject({ dimensions: ["lon", "time", "lat"], attributes: { units: "K" } });
    expect([...(await stored.read({ start: [1, 0, 0], count: [1, 1, 2] }))]).toEqual([3, NaN]);
    const field = await file.field("t");
    expect([field.dimensions, field.grid.shape, [...(await field.read())]]).toEqual([
      ["time", "lat", "lon"],
      [2, 2],
      [1, 3, 2, NaN],
    ]);
    await expect(field.read({ start: [0, 0, 1], count: [1, 1, 2] })).rejects.toMatchObject({
      code: "bad-shape",
    });
    file.close();
    await expect(field.read()).rejects.toThrow(/has been closed/);
  });

  it("opens as a GeoTIFF on a caller's own thread, and leaves its workerData unset", async () => {
    const script = `
      const threads = require("node:worker_threads");
      import(${JSON.stringify(pathToFileURL(join(dist, "node.js")))}).then(async ({ openDataset }) => {
        const file = await openDataset("test/fixtures/codecs/packbits.tif");
        threads.parentPort.postMessage([await file.variables.get("band_1").read(), threads.workerData]);
      });`;
    const [[values, workerData]] = await once(new Worker(script, { eval: true }), "message");
    const plain = await node.openDataset("test/fixtures/codecs/none.tif");
    expect([...values]).toEqual([...(await plain.variables.get("band_1").read())]);
    expect(workerData ?? null).toBeNull();
    plain.close();
  });

  it("gives its grid or its regions", async () => {
    const regions = await node.readGrid(writeBoxes(at("west.geojson"), [{ name: "west" }, 0, -10, 10, 10]), {
      id: "name",
    });
    expect(regions.ids).toEqual(["west"]);
    expect(Regridder.between(await node.readGrid(input), regions).apply([1, 3, 2, NaN])[0]).toBeCloseTo(
      1.5,
      12,
    );
  });
});

describe("regridFile", () => {
  it("refuses an option that it does not know", async () => {
    await expect(
      node.regridFile(input, { to: "5deg", output: at("out.nc"), stats: "max" }),
    ).rejects.toMatchObject({ code: "bad-option" });
  });

  it("leaves no output when it is stopped while writing", async () => {
    const controller = new AbortController();
    const onProgress = ({ stage }) => stage === "values" && controller.abort();
    const result = node.regridFile(input, {
      to: "5deg",
      output: at("stopped.nc"),
      signal: controller.signal,
      onProgress,
    });
    await expect(result).rejects.toMatchObject({ code: "aborted" });
    expect(existsSync(at("stopped.nc"))).toBe(false);
  });
});

describe("buildRegridder", () => {
  const [source, target] = [namedGrid("cs80"), namedGrid("ico48")];

  it("gives the bits of Regridder.between, and tells its progress", async () => {
    const shares = [];
    const regridder = await node.buildRegridder(source, target, {
      threads: 3,
      onProgress: (done) => shares.push(done),
    });
    expect(Buffer.compare(regridder.toBytes(), Regridder.between(source, target).toBytes())).toBe(0);
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    expect([shares[0], shares.at(-1), shares.length > 2]).toEqual([0, 1, true]);
  });

  it("stops when it is told to", async () => {
    const controller = new AbortController();
    const options = {
      threads: 2,
      signal: controller.signal,
      onProgress: (done) => done > 0 && controller.abort(),
    };
    await expect(node.buildRegridder(source, target, options)).rejects.toMatchObject({ code: "aborted" });
  });

  it("refuses what is not a grid", async () => {
    await expect(node.buildRegridder("1deg", target)).rejects.toMatchObject({ code: "bad-option" });
  });
});

it.each([
  ["meshes", () => Regridder.between(namedGrid("cs2"), namedGrid("30deg"))],
  ["axes", () => Regridder.between(axis({ edges: [0, 1, 3, 7] }), axis({ edges: [0, 2, 7] }))],
])("saved weights between %s give the same bits", async (_, make) => {
  const regridder = make();
  await node.saveWeights(regridder, at("weights.nc"));
  const values = Float64Array.from({ length: regridder.source.size }, (_, cell) => Math.sin(cell));
  expect((await node.loadWeights(at("weights.nc"))).apply(values)).toEqual(regridder.apply(values));
});

it("regridFile resamples in time, and keeps the fields of regions", async () => {
  const rain = variable("rain", { time: 2, lat: 1, lon: 1 }, [1, 2]);
  const daily = await writeNetcdf(at("daily.nc"), [...lonLat([0, 10], [0, 10]), days(2), rain]);
  const to = writeBoxes(at("kept.geojson"), [{ code: "A", name: "Alpha" }, 1, 1, 2, 2]);
  const options = { to, id: "code", keep: ["name"], timeStat: "sum", output: at("kept.csv") };
  await expect(node.regridFile(daily, options)).rejects.toThrow(/needs --period/);
  await node.regridFile(daily, { ...options, period: "month" });
  expect(readFileSync(options.output, "utf8").split(/\r?\n/)[1]).toBe("A,Alpha,2001-01-01,3");
});

it("a file with one field needs no name as a mask or as weights", async () => {
  const grid = lonLat([0, 10, 20], [0, 10]);
  const field = (name, ...values) => variable(name, { lat: 1, lon: 2 }, values);
  const one = await writeNetcdf(at("one.nc"), [...grid, field("people", 0, 3)]);
  const two = await writeNetcdf(at("two.nc"), [...grid, field("a", 1, 5), field("b", 0, 0)]);
  for (const option of ["weightBy", "sourceMask"]) {
    const { values } = await regridded(two, { to: "30deg", bbox: [0, 0, 30, 30], [option]: one });
    expect(values.a).toEqual([expect.closeTo(5, 12)]);
    await expect(regridded(one, { to: "30deg", [option]: two })).rejects.toThrow(/has the fields a, b/);
  }
});
