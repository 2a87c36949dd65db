import { describe, expect, test } from "vitest";
import { days, globe, series, valuesIn, variable, writeNetcdf } from "../../support/files.js";
import { stepsBetween } from "../../support/axes.js";
import { expectClose } from "../../support/grids.js";
import { polyregrid, scratchFolder } from "../../support/run.js";
import { randomFrom } from "../../support/weights.js";
import { someOf } from "../../support/sweep.js";

const path = scratchFolder();
const SECOND = ["--method", "second-order"];

function succeed(...words) {
  const { status, stderr } = polyregrid(...words, "-q");
  expect([status, stderr]).toEqual([0, ""]);
}

async function resultOf(...words) {
  succeed(...words, "-o", path("out.nc"));
  return (await valuesIn(path("out.nc"))).x;
}

test.each(someOf(["cs6", "7.5deg"], 2))(
  "threads, memory and shards of weights change no bit, onto %s",
  async (to) => {
    const random = randomFrom(1);
    const rain = series(4 * 180 * 360, () => (random() < 0.1 ? NaN : random() ** 4));
    const input = await writeNetcdf(path(`${to}.nc`), [
      ...globe(360, 180),
      days(4),
      variable("x", { time: 4, lat: 180, lon: 360 }, rain),
    ]);
    const whole = await resultOf("regrid", input, "--to", to, ...SECOND, "--threads", 1);
    const parts = [1, 2].map((k) => path(`part${k}.nc`));
    parts.forEach((part, k) =>
      succeed("weights", input, "--to", to, ...SECOND, "--shard", `${k}/2`, "-o", part),
    );
    succeed("merge", ...parts, "-o", path("weights.nc"));
    expect(polyregrid("check", path("weights.nc")).status).toBe(0);
    expect(
      await resultOf("regrid", input, "--weights", path("weights.nc"), "--threads", 2, "--memory", "1MB"),
    ).toEqual(whole);
  },
  60_000,
);

describe("along an axis", () => {
  test("days follow a trend across steps of unequal length, also from a date within one", async () => {
    const input = await writeNetcdf(path("steps.nc"), [
      ...stepsBetween([0, 2, 6, 9]),
      variable("x", { time: 3 }, [1, 4, 7.5]),
    ]);
    const daily = ["resample", input, "--period", "day", ...SECOND];
    expectClose(await resultOf(...daily), [1, 1, 2.5, 3.5, 4.5, 5.5, 7.5, 7.5, 7.5]);
    expectClose(await resultOf(...daily.with(3, "week"), "--unbounded", "--from", "2001-01-04"), [5, 8]);
    expect(polyregrid(...daily, "--smooth", "-o", path("no.nc")).stderr).toMatch(/--smooth.*second-order/);
  }, 30_000);

  test("each column of hybrid layers has slopes of its own", async () => {
    const [edges, surface] = [
      [1, 0.8, 0.5, 0.1],
      [100000, 95000],
    ];
    const middles = series(3, (k) => (edges[k] + edges[k + 1]) / 2);
    const pairs = middles.flatMap((_, k) => [edges[k], edges[k + 1]]);
    const input = await writeNetcdf(path("hybrid.nc"), [
      variable("lev", { lev: 3 }, middles, {
        standard_name: "atmosphere_sigma_coordinate",
        formula_terms: "sigma: lev ps: ps ptop: ptop",
        bounds: "lev_bnds",
      }),
      variable("lev_bnds", { lev: 3, nv: 2 }, pairs, { formula_terms: "sigma: lev_bnds ps: ps ptop: ptop" }),
      variable("ptop", {}, [0], { units: "Pa" }),
      variable("ps", { cell: 2 }, surface, { units: "Pa" }),
      variable(
        "x",
        { lev: 3, cell: 2 },
        middles.flatMap((sigma) => surface.map((ps, cell) => (cell + 1) * sigma * ps)),
      ),
    ]);
    const layers = await resultOf("resample", input, "--levels", "900,700,200hPa", ...SECOND, "--unbounded");
    expectClose(layers, [80000, 160000, 45000, 90000]);
  });

  test("fixed layers do too", async () => {
    const input = await writeNetcdf(path("depths.nc"), [
      variable("z", { z: 3 }, [5, 15, 25], { units: "m", positive: "down" }),
      variable("x", { z: 3 }, [5, 15, 25]),
    ]);
    expectClose(await resultOf("resample", input, "--levels", "10,12,20m", ...SECOND), [11, 16]);
  });
});
