import { existsSync, readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { timeLabels } from "../../../src/conventions/time/labels.js";
import { unpackVariable } from "../../../src/conventions/unpack.js";
import { datasetOf } from "../../../src/formats/variables.js";
import { openSeries, planSeries } from "../../../src/pipeline/open/series/series.js";
import { foldLeadTime } from "../../../src/pipeline/steps/time/lead-time.js";
import { resampled } from "../../support/axes.js";
import { series, variable, writeNetcdf } from "../../support/files.js";
import { scratchFolder } from "../../support/run.js";

const path = scratchFolder();
let files = 0;

/** A file of `x(time, lat)`. A change that is null removes its variable. */
function file(stamps, values, changes = {}, time = {}) {
  const variables = {
    time: variable("time", { time: stamps.length }, stamps, { units: "days since 2001-01-01", ...time }),
    lat: variable("lat", { lat: 2 }, [0.1, 10], { units: "degrees_north" }),
    x: variable("x", { time: stamps.length, lat: 2 }, values, { units: "K" }),
    ...changes,
  };
  return writeNetcdf(path(`${files++}.nc`), Object.values(variables).filter(Boolean));
}

async function joined(paths, slab?) {
  const warnings = [];
  const plan = await planSeries(await Promise.all(paths), ({ code }) => warnings.push(code));
  const dataset = await openSeries(structuredClone(plan));
  try {
    const x = Array.from(await unpackVariable(dataset.variables.get("x")).read(slab));
    return {
      x,
      dates: await timeLabels(dataset, "time", null),
      warnings,
      names: [...dataset.variables.keys()],
    };
  } finally {
    dataset.close();
  }
}

describe("several files", () => {
  const first = file([0, 1], [1, 2, 3, 4]);

  test("are one series, though their time units and the precision of their grids differ", async () => {
    const lat = variable("lat", { lat: 2 }, Float32Array.of(0.1, 10), { units: "degrees_north" });
    const paths = [
      first,
      file([], []),
      file([24], [5, 6], { lat }, { units: "hours since 2001-01-02", calendar: "proleptic_gregorian" }),
    ];
    expect(await joined(paths)).toMatchObject({
      x: [1, 2, 3, 4, 5, 6],
      dates: ["2001-01-01", "2001-01-02", "2001-01-03"],
      warnings: [],
    });
    expect((await joined(paths, { start: [1, 1], count: [2, 1] })).x).toEqual([4, 6]);
  });

  test("come in any order, and their steps may fall or alternate", async () => {
    const paths = [file([4, 2], [9, 10, 5, 6]), first, file([3], [7, 8])];
    expect(await joined(paths)).toMatchObject({ x: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10], warnings: [] });
  });

  test("stand side by side, each with its own height, beside what has no time", async () => {
    const at = (name, height) =>
      file([0], [], {
        x: null,
        height: variable("height", {}, [height], { units: "m" }),
        [name]: variable(name, { time: 1, lat: 2 }, [height, 0], { coordinates: "height" }),
      });
    const land = file([], [], { time: null, x: null, land: variable("land", { lat: 2 }, [1, 0]) });
    const { variables, close } = await openSeries(
      await planSeries([await at("x", 2), await at("u", 10), await land], null),
    );
    const heightOf = (name) => variables.get(variables.get(name).attributes.coordinates).read();
    expect([...(await heightOf("x")), ...(await heightOf("u"))]).toEqual([2, 10]);
    expect([...(await variables.get("u").read()), ...(await variables.get("land").read())]).toEqual([
      10, 0, 1, 0,
    ]);
    close();
  });

  test("keep the bounds of accumulations that stand beside instants", async () => {
    const sums = (day) =>
      file(
        [day],
        [],
        {
          x: null,
          rain: variable("rain", { time: 1 }, [day], { cell_methods: "time: sum" }),
          time_bnds: variable("time_bnds", { time: 1, bnds: 2 }, [day - 1, day]),
        },
        { bounds: "time_bnds" },
      );
    const { variables, close } = await openSeries(
      await planSeries([await first, await sums(1), await sums(0)], null),
    );
    const [time] = variables.get("rain").dimensions;
    expect(variables.get("rain").attributes.cell_methods).toBe(`${time}: sum`);
    expect([...(await variables.get(variables.get(time).attributes.bounds).read())]).toEqual([-1, 0, 0, 1]);
    expect(variables.get("x").dimensions).not.toContain(time);
    close();
  });

  test("keep their own times where those differ, with a warning if a file seems absent", async () => {
    const other = (stamps) =>
      file(stamps, [], { x: null, y: variable("y", { time: stamps.length }, stamps) });
    const { variables, close } = await openSeries(
      await planSeries([await first, await other([0.25, 1.25])], null),
    );
    const timesOf = async (name) => [...(await variables.get(variables.get(name).dimensions[0]).read())];
    expect([await timesOf("x"), await timesOf("y")]).toEqual([
      [0, 1],
      [0.25, 1.25],
    ]);
    close();
    expect(await joined([first, other([1])])).toMatchObject({ x: [1, 2, 3, 4], warnings: ["times-differ"] });
  });

  test("list the partial periods of them all", async () => {
    const month = (day, partial_periods) =>
      file([day], [], {
        x: variable("x", { time: 1, lat: 2 }, [0, 0], { ...(partial_periods && { partial_periods }) }),
      });
    const parts = ["2001-02-10/2001-03-01", "2001-03-01/2001-03-05"];
    const { join } = await planSeries(
      [await month(0), await month(31, parts[0]), await month(59, parts[1])],
      null,
    );
    expect(join.variables.at(-1).schema.attributes.partial_periods).toBe(parts.join(" "));
  });

  describe.each(["a dimension", "a scalar"])("with a level each, as %s", (form) => {
    const sizes = form === "a scalar" ? {} : { lev: 1 };
    const at = (day, level) =>
      file([day], [], {
        lev: variable("lev", sizes, [level], { units: "hPa", bounds: "lev_bnds" }),
        lev_bnds: variable("lev_bnds", { ...sizes, bnds: 2 }, [level - 5, level + 5]),
        x: variable("x", { time: 1, ...sizes, lat: 2 }, [level + day, 0], { coordinates: "lev" }),
      });

    test("are stacked", async () => {
      const paths = await Promise.all([at(1, 850), at(0, 500), at(0, 850), at(1, 500)]);
      const { variables, close } = await openSeries(structuredClone(await planSeries(paths, null)));
      const read = async (name) => [...(await variables.get(name).read())];
      expect(variables.get("x").dimensions).toEqual(["time", "lev", "lat"]);
      expect(await read("x")).toEqual([500, 0, 850, 0, 501, 0, 851, 0]);
      expect([await read("lev"), await read("lev_bnds")]).toEqual([
        [500, 850],
        [495, 505, 845, 855],
      ]);
      close();
    });

    test("are refused if a level is absent at some time", () =>
      expect(joined([at(0, 500), at(0, 850), at(1, 500)])).rejects.toThrow(
        /has x at lev 500 on 2001-01-02, but no file has it at lev 850/,
      ));
  });

  test("are each unpacked in their own way", async () => {
    const packed = (day, scale, fill, values) =>
      file([day], [], {
        x: variable("x", { time: 1, lat: 2 }, Int16Array.from(values), {
          units: "K",
          scale_factor: Float32Array.of(scale),
          _FillValue: Int16Array.of(fill),
        }),
      });
    const paths = [packed(0, 0.5, -1, [-1, -2]), packed(1, 2, -2, [-1, -2]), file([2], [0.1, 1e300])];
    expect((await joined(paths)).x).toEqual([NaN, -1, -2, NaN, 0.1, 1e300]);
  });

  test("with time last, or with a scalar time", async () => {
    const timeLast = (day, values) =>
      file([day, day + 1], [], { x: variable("x", { lat: 2, time: 2 }, values) });
    expect((await joined([timeLast(0, [1, 2, 5, 6]), timeLast(2, [3, 4, 7, 8])])).x).toEqual([
      1, 2, 3, 4, 5, 6, 7, 8,
    ]);
    const scalar = (day) =>
      file([], [], {
        time: variable("time", {}, [day], { units: "days since 2001-01-01" }),
        x: variable("x", { lat: 2 }, [day, day], { coordinates: "time" }),
      });
    expect(await joined([scalar(0), scalar(4)])).toMatchObject({
      x: [0, 0, 4, 4],
      dates: ["2001-01-01", "2001-01-05"],
    });
  });

  test("tell of what is left out or taken from the first", async () => {
    const mask = (value) => variable("mask", { lat: 2 }, [1, value]);
    const { names, warnings } = await joined([
      file([0], [1, 2], { mask: mask(0), y: variable("y", { time: 1 }, [1]) }),
      file([1], [3, 4], { mask: mask(1) }),
    ]);
    expect([names, warnings]).toEqual([
      ["time", "lat", "x", "mask"],
      ["not-in-every-file", "differs-between-files"],
    ]);
  });

  test.each([
    [() => file([1], [0, 0]), /both hold x at 2001-01-02/],
    [() => file([2], [0, 0], {}, { calendar: "365_day" }), /has the standard calendar, but .* has noleap/],
    [
      () => file([2], [0, 0], { lat: variable("lat", { lat: 2 }, [10, 0.1], { units: "degrees_north" }) }),
      /lat runs the other way/,
    ],
    [
      () => file([2], [], { x: variable("x", { time: 1, lat: 2 }, [0, 0], { units: "degC" }) }),
      /x has the units "degC" in place of "K"/,
    ],
    [
      () => file([2], [], { x: variable("x", { lat: 2, time: 1 }, [0, 0], { units: "K" }) }),
      /x has the dimensions \(lat=2, time\)/,
    ],
    [
      () => file([2], [], { x: null, y: variable("y", { time: 1 }, [0]) }),
      /variables .* differ in their times/,
    ],
    [() => file([2], [], { time: null, x: variable("x", { lat: 2 }, [0, 0]) }), /x has the dimensions/],
  ])("are refused if one does not continue the others (%#)", async (second, message) => {
    await expect(joined([first, second()])).rejects.toThrow(message);
  });

  test("are refused if a grid that is repeated at every step differs, or if no data has the time", async () => {
    const nested = (day, lat) =>
      file([day], [], {
        x: variable("x", { time: 1, j: 1, i: 1 }, [0], { coordinates: "XLAT" }),
        XLAT: variable("XLAT", { time: 1, j: 1, i: 1 }, [lat], { units: "degree_north" }),
      });
    expect((await joined([nested(0, 45), nested(1, 45)])).x).toEqual([0, 0]);
    await expect(joined([nested(0, 45), nested(1, 46)])).rejects.toThrow(
      /XLAT has the value 46 in place of 45/,
    );
    const timeless = (day) => file([day], [], { x: variable("x", { lat: 2 }, [day, day]) });
    await expect(joined([timeless(0), timeless(1)])).rejects.toThrow(/no data along their time/);
  });

  test.runIf(existsSync("/dev/fd"))("are not all held open", async () => {
    const paths = [];
    for (let day = 0; day < 100; day++) paths.push(await file([day], [day, 0]));
    const before = readdirSync("/dev/fd").length;
    const dataset = await openSeries(await planSeries(paths, null));
    expect(await dataset.variables.get("x").read()).toEqual(
      Float64Array.from(series(100, (day) => [day, 0]).flat()),
    );
    expect(readdirSync("/dev/fd").length - before).toBeLessThan(40);
    dataset.close();
    expect(readdirSync("/dev/fd").length).toBeLessThanOrEqual(before);
  });
});

describe("time and step", () => {
  const forecasts = (steps) =>
    datasetOf([
      variable("time", { time: 3 }, BigInt64Array.of(0n, 86400n, 172800n), {
        units: "seconds since 1970-01-01",
        standard_name: "forecast_reference_time",
      }),
      variable("step", { step: 2 }, steps, { units: "hours", standard_name: "forecast_period" }),
      variable(
        "x",
        { member: 2, time: 3, step: 2 },
        series(12, (k) => k),
        { coordinates: "time step" },
      ),
    ]);

  test("become one dimension of valid times", async () => {
    const dataset = await foldLeadTime(forecasts([12, 24]));
    expect((await timeLabels(dataset, "time", null)).slice(0, 3)).toEqual([
      "1970-01-01T12:00:00",
      "1970-01-02T00:00:00",
      "1970-01-02T12:00:00",
    ]);
    const x = dataset.variables.get("x");
    expect([x.dimensions, x.attributes.coordinates]).toEqual([["member", "time"], "time step"]);
    expect([...(await x.read({ start: [0, 1], count: [2, 4] }))]).toEqual([1, 2, 3, 4, 7, 8, 9, 10]);
    expect([...(await x.read({ start: [1, 3], count: [1, 1] }))]).toEqual([9]);
  });

  test("stay apart where forecasts overlap, and are then not resampled", async () => {
    const dataset = await foldLeadTime(forecasts([12, 36]));
    expect(dataset.variables.get("x").shape).toEqual([2, 3, 2]);
    await expect(resampled(dataset, { period: "day" })).rejects.toThrow(/Select one step/);
  });
});
