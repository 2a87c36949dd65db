import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { formatInstants } from "../../src/time/instants.js";
import { rulerOf } from "../../src/time/spans.js";
import { decodeTimes } from "../../src/time/units.js";
import { valuesIn } from "../support/files.js";
import { dataFile, output, polyregrid, scratchFolder } from "../support/run.js";

const path = scratchFolder();
const python = (code, ...words) =>
  JSON.parse(output("/usr/bin/python3", "-W", "ignore", "-c", code, ...words));

function succeed(...words) {
  const { status, stdout, stderr } = polyregrid(...words);
  expect(status, stderr).toBe(0);
  return stdout;
}

function expectClose(found, expected, share) {
  expect(found.length).toBe(expected.length);
  const agrees = (value, i) =>
    Number.isNaN(expected[i] ?? NaN)
      ? Number.isNaN(value)
      : Math.abs(value - expected[i]) <= share * Math.abs(expected[i]);
  expect(found.findIndex((value, i) => !agrees(value, i))).toBe(-1);
}

/** Results are stored as float32. */
const FLOAT32 = 2 ** -23;

describe("against cftime", () => {
  const DATES = `
import cftime, json, sys
dates = cftime.num2date(range(-900_000, 6_000_000, 431), sys.argv[1], sys.argv[2])
print(json.dumps([[date.isoformat() for date in dates], [date.dayofwk for date in dates]]))`;

  test.each(["standard", "proleptic_gregorian", "julian", "noleap", "all_leap", "360_day"])(
    "eight centuries of dates and weekdays in %s",
    (calendar) => {
      const units = "hours since 1500-02-27 06:30:00";
      const [dates, weekdays] = python(DATES, units, calendar);
      const instants = decodeTimes(
        dates.map((_, i) => 431 * i - 900_000),
        units,
        calendar,
      );
      expect(formatInstants(instants, calendar)).toEqual(dates);
      const weeks = rulerOf("week", { calendar });
      expect(
        Array.from(instants, (at) => Math.floor((at - weeks.startOf(weeks.indexAt(at))) / 86400)),
      ).toEqual(weekdays);
    },
  );
});

describe("against CDO", () => {
  test.each(["standard", "365_day", "360_day"])(
    "daily to monthly in %s, with missing values",
    async (calendar) => {
      const daily = path(`${calendar}.nc`);
      const field = "-expr,x=2+sin(ctimestep()*(1+topo/7)) -duplicate,430 -topo,r12x6".split(" ");
      const time = [
        "-settaxis,1999-12-20,12:00,1day",
        `-setcalendar,${calendar}`,
        "-settaxis,1999-01-01,12:00,1day",
      ];
      output("cdo", "-s", "-r", "-f", "nc4", "-b", "F64", "-setrtomiss,2.9,3", ...time, ...field, daily);
      expect(output("ncdump", "-h", daily)).toContain(`"${calendar}"`);
      succeed("resample", daily, "--period", "month", "--stat", "mean,sum,min,max", "-o", path("ours.nc"));
      const ours = await valuesIn(path("ours.nc"));
      for (const stat of ["mean", "sum", "min", "max"]) {
        output("cdo", "-s", `mon${stat}`, daily, path("theirs.nc"));
        const theirs = await valuesIn(path("theirs.nc"));
        expect(theirs.x.length).toBe(15 * 72);
        expectClose(ours[`x_${stat}`], theirs.x, 1e-14);
      }
      const months = (name) => output("cdo", "-s", "showdate", path(name)).match(/\d{4}-\d\d/g);
      expect(months("ours.nc")).toEqual(months("theirs.nc"));
    },
  );
});

describe("real files", () => {
  /** Runs NumPy on a file, whose variables `v` gives as doubles. */
  const numpy = (file, expression) =>
    python(
      `import json, netCDF4, numpy as np, sys
file = netCDF4.Dataset(sys.argv[1])
v = lambda name: file[name][...].astype("f8")
print(json.dumps(np.ravel(${expression}).tolist()))`,
      dataFile(file),
    );

  async function resample(file, flags) {
    succeed("resample", dataFile(file), ...flags.split(" "), "-o", path("out.nc"));
    return valuesIn(path("out.nc"));
  }

  /** Adds up the layers of one time step whose levels come first. */
  const columnSums = (values, layers) =>
    values
      .slice(0, values.length / layers)
      .map((_, cell, { length }) =>
        Array.from({ length: layers }, (_, k) => values[k * length + cell] || 0).reduce((a, b) => a + b),
      );

  test("years from December to November, in 360 days, split between calendar years", async () => {
    const file = "axes/a1b_air_temp_360day.nc";
    const { air_temperature: years } = await resample(file, "--period year --min-coverage 1");
    const expected = numpy(file, `(11 * v("air_temperature")[:-1] + v("air_temperature")[1:]) / 12`);
    const blank = Array(37 * 49).fill(NaN);
    expectClose(years, [...blank, ...expected, ...blank], FLOAT32);
  });

  test("hybrid pressure as ap + b ps", async () => {
    const file = "axes/mpi_esm_o3_hybrid_pressure.nc";
    const { o3 } = await resample(file, "--levels 1100,1000,950,800,400hPa --stat integral");
    const thickness = `-np.diff(v("ap_bnds"))[..., None] - np.diff(v("b_bnds"))[..., None] * v("ps")`;
    expectClose(columnSums(o3, 4), numpy(file, `(v("o3")[0] * (${thickness})).sum(0)`), FLOAT32);
  });

  test("hybrid height", async () => {
    const file = "axes/um_theta_hybrid_height.nc";
    const { air_potential_temperature: theta } = await resample(
      file,
      "--levels 0,300,600,3000 --stat integral",
    );
    const thickness = `np.diff(v("level_height_bnds"))[..., None] + np.diff(v("sigma_bnds"))[..., None] * v("surface_altitude")`;
    expectClose(
      columnSums(theta, 3),
      numpy(file, `(v("air_potential_temperature") * (${thickness})).sum(0)`),
      FLOAT32,
    );
  });

  test("hybrid pressure as a p0 + b ps, then a climatology's year", async () => {
    const file = "axes/e3sm_ne4_aerosol_noleap_hybrid.nc";
    const { CCN3 } = await resample(file, "--var CCN3 --levels 0,1100hPa --stat integral --period year");
    const columns = `(v("CCN3") * (np.diff(v("hyai")) * v("P0") + np.diff(v("hybi")) * v("PS")[..., None])).sum(2)`;
    expectClose(
      CCN3,
      numpy(file, `np.average(${columns}, 0, [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])`),
      2 * FLOAT32,
    );
  });

  test("GRIB and Zarr give the same daily table", () => {
    output("tar", "-xzf", dataFile("rasters/era5_2t.zarr.tar.gz"), "-C", path());
    const [grib, zarr] = [dataFile("rasters/era5_2t_202503.grib"), path("2m_temperature.zarr")].map(
      (input) => {
        const regions = ["--regions", dataFile("regions/era5_test_areas.parquet"), "--id", "boundary_id"];
        succeed("aggregate", input, ...regions, "--period", "day", "-o", path("daily.csv"));
        return readFileSync(path("daily.csv"), "utf8")
          .split("\n")
          .filter((line) => line.includes(",2025-03-"))
          .map((line) => line.split(","));
      },
    );
    expect(grib.length).toBe(16);
    expect(zarr.map((row) => row.slice(0, 2))).toEqual(grib.map((row) => row.slice(0, 2)));
    expectClose(...[zarr, grib].map((rows) => rows.map((row) => Number(row[2]))), FLOAT32);
  });
});
