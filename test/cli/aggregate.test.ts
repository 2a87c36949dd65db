import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { parquetReadObjects } from "hyparquet";
import { beforeAll, describe, expect, test } from "vitest";
import { datasetOf, memoryVariable } from "../../src/formats/variables.js";
import { saveDataset } from "../support/dataset-files.js";
import { readWhole } from "../support/datasets.js";
import { box, boxArea, collection, feature, parseCsv } from "../support/regions.js";
import { polyregrid, scratchFolder } from "../support/run.js";

const scratch = scratchFolder();
const [DATA, REGIONS] = [scratch("data.nc"), scratch("regions.geojson")];

/** Four cells of 10 degrees, from 0 to 20 east and from 10 south to 10 north. All have the same area. */
function grid(...fields) {
  const [lat, lon] = ["lat", "lon"].map((name) => ({ name, size: 2 }));
  return [
    memoryVariable("lat", [lat], Float64Array.of(-5, 5), { units: "degrees_north" }),
    memoryVariable("lon", [lon], Float64Array.of(5, 15), { units: "degrees_east" }),
    ...fields.map(([name, others, values]) => memoryVariable(name, [...others, lat, lon], values)),
  ];
}

/** `rain` is 1, 2, 3 and 4 in the cells, plus 10 for each day. `wind` has its level before its time. */
function saveDays(path, days) {
  const time = { name: "time", size: days.length };
  const level = { name: "level", size: 2 };
  const cells = (base) => [1, 2, 3, 4].map((cell) => base + cell);
  const rain = days.flatMap((day) => cells(10 * day));
  return saveDataset(
    path,
    datasetOf([
      memoryVariable("time", [time], Float64Array.from(days), {
        units: "days since 2001-02-29",
        calendar: "360_day",
      }),
      memoryVariable("level", [level], Float32Array.of(0.85, 0.5)),
      memoryVariable("depth", [{ name: "depth", size: 1 }], Float32Array.of(5)),
      ...grid(
        ["rain", [time], Float32Array.from(rain)],
        ["wind", [level, time], Float32Array.from([...rain, ...rain.map((value) => 100 + value)])],
        ["soil", [{ name: "depth", size: 1 }], Float32Array.of(1, 1, 1, 1)],
        ["cover", [], Int16Array.of(7, 7, 7, 11)],
      ),
    ]),
  );
}

function saveFeatures(name, ...features) {
  writeFileSync(scratch(name), JSON.stringify(collection(...features)));
  return scratch(name);
}

beforeAll(async () => {
  await saveDays(DATA, [0, 1, 2, 3]);
  saveFeatures(
    "regions.geojson",
    feature({ code: "04015", state: "A", people: 600 }, [box(0, -10, 20, 10)]),
    feature({ code: "=tiny", state: "B", people: 50 }, [box(12, 2, 12.01, 2.01)]),
    feature({ code: "far", state: "C", people: null }, [box(100, 0, 101, 1)]),
    feature({ code: "void", state: "C", people: 1 }),
  );
});

function succeed(...words) {
  const { status, stdout, stderr } = polyregrid(...words);
  expect(status, stderr).toBe(0);
  return { stdout, stderr, rows: parseCsv(stdout) };
}

const aggregate = (...words) => succeed("aggregate", DATA, "--regions", REGIONS, "--id", "code", ...words);
const column = (rows, name) => rows.map((row) => row[name]);

describe("the table", () => {
  test("has a row for each region and day, in the data's calendar", () => {
    const { stdout, stderr, rows } = aggregate(
      "--var",
      "rain",
      "--stat",
      "mean,max,coverage",
      "--keep",
      "state",
    );
    expect(stdout.split("\n").slice(0, 6)).toEqual([
      "code,state,time,rain_mean,rain_max,rain_coverage",
      "04015,A,2001-02-29,2.5,4,1",
      "'=tiny,B,2001-02-29,4,4,1",
      "far,C,2001-02-29,,,0",
      "void,C,2001-02-29,,,0",
      "04015,A,2001-02-30,12.5,14,1",
    ]);
    expect(rows).toHaveLength(16);
    expect(stderr).toMatch(/"void".*empty-regions[^]*"far".*regions-outside-data/);
  });

  test.each([[[]], [["--memory", "1K", "--threads", "1"]]])(
    "puts time first and repeats what lacks a dimension %j",
    (flags) => {
      const { rows, stderr } = aggregate(...flags);
      const whole = rows
        .filter(({ code }) => code === "04015")
        .map((row) => Object.values(row).slice(1).join());
      const dates = ["2001-02-29", "2001-02-30", "2001-03-01", "2001-03-02"];
      expect(Object.keys(rows[0])).toEqual(["code", "time", "level", "rain_mean", "wind_mean", "cover_mean"]);
      expect(whole).toEqual(
        dates.flatMap((date, day) =>
          [0.85, 0.5].map((level, l) => [date, level, 2.5 + 10 * day, 2.5 + 10 * day + 100 * l, 8].join()),
        ),
      );
      expect(stderr).toMatch(/soil_mean\(depth\).*not-in-table/);
    },
  );

  test("gives two time dimensions with the same dates the same rows, also in a shard", async () => {
    const [time, twin] = ["time", "time_2"].map((name) => ({ name, size: 2 }));
    const steps = (first, second) =>
      Float32Array.of(first, first, first, first, second, second, second, second);
    await saveDataset(
      scratch("twins.nc"),
      datasetOf([
        memoryVariable("time", [time], Float64Array.of(0, 1), { units: "days since 2001-01-01" }),
        memoryVariable("time_2", [twin], Float64Array.of(0, 24), { units: "hours since 2001-01-01" }),
        ...grid(["heat", [time], steps(1, 2)], ["rain", [twin], steps(30, 40)]),
      ]),
    );
    const words = ["aggregate", scratch("twins.nc"), "--regions", REGIONS];
    const second = { id: "0", time: "2001-01-02", heat_mean: "2", rain_mean: "40" };
    expect(succeed(...words).rows[4]).toEqual(second);
    succeed(...words, "--shard", "1/2", "-o", scratch("twins.csv"));
    expect(parseCsv(readFileSync(scratch("twins.csv"), "utf8"))[0]).toEqual(second);
  });

  test.each([1, 2])("leaves rain missing at the start of a forecast, on %i threads", async (threads) => {
    const [time, ends] = [
      { name: "time", size: 3 },
      { name: "ends", size: 2 },
    ];
    const steps = (...values) => Float32Array.from(values.flatMap((value) => [value, value, value, value]));
    await saveDataset(
      scratch("forecast.nc"),
      datasetOf([
        memoryVariable("ends", [ends], Float64Array.of(1, 2), { units: "days since 2001-01-01" }),
        memoryVariable("time", [time], Float64Array.of(12, 24, 48), { units: "hours since 2001-01-01" }),
        ...grid(["rain", [ends], steps(30, 40)], ["heat", [time], steps(1, 2, 3)]),
      ]),
    );
    const words = ["aggregate", scratch("forecast.nc"), "--regions", REGIONS, "--threads", `${threads}`];
    const expected = [
      { id: "0", time: "2001-01-01T12:00:00", rain_mean: "", heat_mean: "1" },
      { id: "0", time: "2001-01-02T00:00:00", rain_mean: "30", heat_mean: "2" },
      { id: "0", time: "2001-01-03T00:00:00", rain_mean: "40", heat_mean: "3" },
    ];
    expect(succeed(...words).rows.filter(({ id }) => id === "0")).toEqual(expected);
    succeed(...words, "--shard", "2/3", "-o", scratch("forecast.csv"));
    expect(parseCsv(readFileSync(scratch("forecast.csv"), "utf8"))[0]).toEqual(expected[2]);
  });

  test("says how to join fields on unrelated dates", async () => {
    const [time, late] = ["time", "late"].map((name) => ({ name, size: 2 }));
    await saveDataset(
      scratch("months.nc"),
      datasetOf([
        memoryVariable("time", [time], Float64Array.of(0, 31), { units: "days since 2001-01-01" }),
        memoryVariable("late", [late], Float64Array.of(0, 31), { units: "days since 2001-01-01 06:00" }),
        ...grid(["heat", [time], new Float32Array(8).fill(1)], ["rain", [late], new Float32Array(8).fill(2)]),
      ]),
    );
    const words = ["aggregate", scratch("months.nc"), "--regions", REGIONS];
    expect(succeed(...words).stderr).toMatch(/rain_mean.*--period/);
    const [first] = succeed(...words, "--period", "month").rows;
    expect(first).toEqual({ id: "0", time: "2001-01-01", heat_mean: "1", rain_mean: "2" });
  });

  test("has a column for each class", () => {
    expect(aggregate("--var", "cover", "--stat", "majority,fractions").stdout).toBe(
      "code,cover_majority,cover_fractions_7,cover_fractions_11\n04015,7,0.75,0.25\n'=tiny,11,0,1\nfar,,,\nvoid,,,\n",
    );
  });

  test("sums several files by month", async () => {
    const files = [await saveDays(scratch("a.nc"), [0]), await saveDays(scratch("b.nc"), [1, 2, 3])];
    const { rows } = succeed(
      "aggregate",
      ...files,
      "--regions",
      REGIONS,
      "--var",
      "rain",
      "--period",
      "month",
      "--time-stat",
      "sum",
    );
    expect(rows.filter(({ id }) => id === "0")).toEqual([
      { id: "0", time: "2001-02-01", rain_mean: "15" },
      { id: "0", time: "2001-03-01", rain_mean: "55" },
    ]);
  });

  test("weights by a count on another grid", async () => {
    const [lat, lon] = [
      { name: "lat", size: 2 },
      { name: "lon", size: 4 },
    ];
    await saveDataset(
      scratch("people.nc"),
      datasetOf([
        memoryVariable("lat", [lat], Float64Array.of(-5, 5), { units: "degrees_north" }),
        memoryVariable("lon", [lon], Float64Array.of(2.5, 7.5, 12.5, 17.5), { units: "degrees_east" }),
        memoryVariable("people", [lat, lon], Float32Array.of(1, 2, 0, 0, 0, 0, 1, 0)),
      ]),
    );
    expect(
      aggregate("--var", "rain", "--weight-by", `${scratch("people.nc")}:people`).rows[0].rain_mean,
    ).toBe("1.75");
  });

  test("is the same from saved weights, with their ids and fields", () => {
    succeed("weights", DATA, "--to", REGIONS, "--id", "code", "--keep", "people", "-o", scratch("w.nc"));
    expect(succeed("aggregate", DATA, "--weights", scratch("w.nc")).stdout).toBe(
      aggregate("--keep", "people").stdout,
    );
  });

  test("is the same from shards", () => {
    const parts = [2, 0, 1].map((part) => scratch(`part${part}.csv`));
    [2, 0, 1].forEach((part, p) => aggregate("--shard", `${part}/3`, "-o", parts[p]));
    succeed("merge", ...parts, "-o", scratch("merged.csv"));
    expect(readFileSync(scratch("merged.csv"), "utf8")).toBe(aggregate().stdout);
  });
});

describe("other outputs", () => {
  test("Parquet", async () => {
    aggregate("--var", "rain", "--keep", "people", "-o", scratch("out.PARQUET"));
    const rows = await parquetReadObjects({
      file: new Uint8Array(readFileSync(scratch("out.PARQUET"))).buffer,
    });
    expect(rows.slice(5, 7)).toEqual([
      { code: "=tiny", people: 50, time: "2001-02-30", rain_mean: 14 },
      { code: "far", people: null, time: "2001-02-30", rain_mean: null },
    ]);
  });

  test("GeoJSON", () => {
    aggregate("--var", "cover", "-o", scratch("out.geojson"));
    const { features } = JSON.parse(readFileSync(scratch("out.geojson"), "utf8"));
    expect(features[0].properties).toEqual({ code: "04015", cover_mean: 8 });
    expect(features[0].geometry).toEqual({ type: "Polygon", coordinates: [box(0, -10, 20, 10)] });
    expect(features[3].geometry).toBeNull();
  });

  test("netCDF, whose regions can be read again", async () => {
    aggregate("--var", "rain", "--keep", "state", "-o", scratch("out.nc"));
    const { variables } = await readWhole(scratch("out.nc"), { unpack: true });
    expect(variables.code.values).toEqual(["04015", "=tiny", "far", "void"]);
    expect(variables.rain_mean.dimensions).toEqual(["time", "region"]);
    expect(variables.rain_mean.values.slice(4, 8)).toEqual([12.5, 14, NaN, NaN]);
    succeed("regrid", DATA, "--var", "rain", "--to", scratch("out.nc"), "-o", scratch("again.csv"));
    expect(readFileSync(scratch("again.csv"), "utf8")).toBe(
      aggregate("--var", "rain", "--keep", "state").stdout,
    );
  });
});

describe("regions as the source", () => {
  const old = () =>
    saveFeatures(
      "old.json",
      feature({ name: "W", people: 300 }, [box(0, 0, 15, 10)]),
      feature({ name: "E", people: 80 }, [box(15, -10, 20, 10)]),
    );

  test("share a count among cells", async () => {
    succeed("regrid", old(), "--var", "people", "--stat", "sum", "--to", DATA, "-o", scratch("gridded.nc"));
    const { variables } = await readWhole(scratch("gridded.nc"), { unpack: true });
    expect(variables.people.values).toEqual([
      NaN,
      expect.closeTo(40, 10),
      expect.closeTo(200, 10),
      expect.closeTo(140, 10),
    ]);
  });

  test("share it among new boundaries, dissolved", () => {
    const parts = [
      ["x", box(0, 0, 5, 5)],
      ["y", box(10, -10, 20, 10)],
      ["x", box(5, 0, 10, 5)],
    ];
    const path = saveFeatures("new.json", ...parts.map(([zone, ring]) => feature({ zone }, [ring])));
    const { rows } = succeed(
      "aggregate",
      old(),
      "--regions",
      path,
      "--id",
      "zone",
      "--dissolve",
      "--stat",
      "sum",
    );
    expect(column(rows, "zone")).toEqual(["x", "y"]);
    expect(Number(rows[0].people_sum)).toBeCloseTo((300 * boxArea(0, 0, 10, 5)) / boxArea(0, 0, 15, 10), 9);
    expect(Number(rows[1].people_sum)).toBeCloseTo(180, 9);
  });
});

describe("a CRS", () => {
  const metres = () => saveFeatures("metres.json", feature({ name: "m" }, [box(1.2e6, 1e5, 1.3e6, 2e5)]));

  test("is asked for by name where coordinates cannot be degrees", () => {
    const { status, stderr } = polyregrid("aggregate", DATA, "--regions", metres());
    expect(status).toBe(1);
    expect(stderr).toMatch(/metres.json.*cannot be longitude and latitude.*--to-crs/);
    const { rows } = succeed(
      "aggregate",
      DATA,
      "--regions",
      metres(),
      "--var",
      "cover",
      "--to-crs",
      "EPSG:3857",
    );
    expect(column(rows, "cover_mean")).toEqual(["11"]);
  });

  test("is not needed against planar data", async () => {
    const [y, x] = ["y", "x"].map((name) => ({ name, size: 2 }));
    await saveDataset(
      scratch("plane.nc"),
      datasetOf([
        memoryVariable("y", [y], Float64Array.of(0, 1e6), { axis: "Y", units: "m" }),
        memoryVariable("x", [x], Float64Array.of(0.775e6, 1.775e6), { axis: "X", units: "m" }),
        memoryVariable("depth", [y, x], Float32Array.of(4, 8, 0, 0)),
      ]),
    );
    expect(
      column(succeed("aggregate", scratch("plane.nc"), "--regions", metres()).rows, "depth_mean"),
    ).toEqual(["5"]);
    expect(polyregrid("aggregate", scratch("plane.nc"), "--regions", REGIONS).stderr).toMatch(/--crs/);
  });
});

test.each([
  [["--id", "nme"], 1, /no field "nme".*code, state, people/],
  [["--keep", "nme"], 1, /no field "nme"/],
  [["--var", "wind,soil"], 1, /cannot share rows/],
  [["--strict"], 1, /empty-regions/],
  [["--dissolve"], 2, /--id/],
  [["-o", scratch("out.xlsx")], 2, /\.csv, \.parquet/],
  [["--shard", "0/2", "-o", "-"], 2, /\.csv or \.nc/],
  [["-o", REGIONS], 1, /would replace the input/],
  [["--regions", DATA], 1, /not GeoJSON/],
  [["--regions", scratch("absent.shp")], 1, /no such file/],
])("%j is refused, and leaves no output", (flags, status, message) => {
  const done = polyregrid("aggregate", DATA, "--regions", REGIONS, "-o", scratch("never.csv"), ...flags);
  expect(done.stderr).toMatch(message);
  expect([done.status, done.stdout, existsSync(scratch("never.csv"))]).toEqual([status, "", false]);
});
