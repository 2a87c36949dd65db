import { renameSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { largestDifference } from "../../support/datasets.js";
import {
  days,
  globe,
  lonLat,
  regridded,
  series,
  variable,
  writeBoxes,
  writeNetcdf,
} from "../../support/files.js";
import { box, boxArea, collection, feature, ring } from "../../support/regions.js";
import { scratchFolder } from "../../support/run.js";
import { someOf } from "../../support/sweep.js";

const at = scratchFolder();
const RADIUS = 6371007.2;
const PEOPLE = { units: "people" };
const expectClose = (actual, expected, tolerance = 1e-10) =>
  expect(largestDifference(actual, expected), `${actual} for ${expected}`).toBeLessThanOrEqual(tolerance);

const steps = (from, to, count) => series(count + 1, (k) => from + ((to - from) * k) / count);
const cellsOf = (lon, lat) =>
  lat
    .slice(1)
    .flatMap((_, j) =>
      lon
        .slice(1)
        .map((_, i) => [lon[i], Math.min(lat[j], lat[j + 1]), lon[i + 1], Math.max(lat[j], lat[j + 1])]),
    );
const noise = (k) => 1 + ((k * k * 37 + k * 11) % 23);

function field(path, name, lon, lat, attributes = {}, valueAt = noise) {
  const cells = cellsOf(lon, lat);
  const values = cells.map((_, k) => valueAt(k));
  const stored = variable(name, { lat: lat.length - 1, lon: lon.length - 1 }, values, attributes);
  return writeNetcdf(at(path), [...lonLat(lon, lat), stored]).then((path) => ({ path, cells, values }));
}

function common(...boxes) {
  const [west, south, east, north] = [0, 1, 2, 3].map((k) =>
    (k < 2 ? Math.max : Math.min)(...boxes.map((one) => one[k])),
  );
  return west < east && south < north ? boxArea(west, south, east, north) : 0;
}

/** Σ x·w and Σ w over all that three boxes have in common. */
function totals(data, weights, target, isDensity = false) {
  let [sum, weight] = [0, 0];
  data.cells.forEach((cell, j) =>
    weights.cells.forEach((other, k) => {
      const amount = (weights.values[k] * common(cell, other, target)) / (isDensity ? 1 : boxArea(...other));
      sum += data.values[j] * amount;
      weight += amount;
    }),
  );
  return { sum, mean: sum / weight };
}

describe.each([
  ["finer", steps(0, 20, 30), steps(60, 40, 25)],
  ["coarser", [-5, 7, 25], [35, 52, 65]],
  ["offset", steps(-1, 21, 11), steps(39, 61, 11)],
])("weights on a %s grid", (_, lon, lat) => {
  const zones = [
    [1.3, 41.1, 18.2, 57.7],
    [4, 44, 8, 50],
    [10.2, 50.3, 10.9, 51.1],
  ];
  const run = async (to, attributes, options = {}) => {
    const data = await field("data.nc", "t", steps(0, 20, 10), steps(40, 60, 10));
    const weights = await field("w.nc", "w", lon, lat, attributes, (k) => noise(k + 5) ** 2);
    const done = await regridded(data.path, {
      to,
      weightBy: weights.path,
      stat: ["mean", "sum"],
      ...options,
    });
    expect(done.warnings).toEqual([]);
    return { data, weights, ...done.values };
  };
  const regions = (some) => writeBoxes(at("zones.json"), ...some.map((zone) => [{}, ...zone]));

  it.each([[zones], [zones.slice(1)]])("count where they are within each region", async (some) => {
    const { data, weights, t_mean, t_sum } = await run(regions(some), PEOPLE);
    expectClose(
      t_mean,
      some.map((zone) => totals(data, weights, zone).mean),
    );
    expectClose(
      t_sum,
      some.map((zone) => totals(data, weights, zone).sum),
      1e-7,
    );
  });

  it("are a density by their units, and then add up to people", async () => {
    const { data, weights, t_mean, t_sum } = await run(regions(zones), {
      units: "Persons per square kilometer",
    });
    const expected = zones.map((zone) => totals(data, weights, zone, true));
    expectClose(
      t_mean,
      expected.map(({ mean }) => mean),
    );
    expectClose(
      t_sum.map((sum, k) => sum / expected[k].sum / (RADIUS / 1000) ** 2),
      [1, 1, 1],
    );
  });

  it.each(someOf([2000, undefined], 2))("serve a grid as the target, with a memory of %s", async (memory) => {
    const edges = [steps(0.5, 19, 4), steps(59, 42, 5)];
    const to = await writeNetcdf(at("to.nc"), lonLat(...edges));
    const { data, weights, t_mean } = await run(to, {}, { weightKind: "density", memory });
    expectClose(
      t_mean,
      cellsOf(...edges).map((cell) => totals(data, weights, cell, true).mean),
    );
  });
});

describe("towns as weights", () => {
  const towns = (...places) =>
    writeBoxes(at("towns.json"), ...places.map(([people, x, y]) => [{ people }, x, y, x + 0.01, y + 0.01]));
  const zone = (...rings) => (
    writeFileSync(at("zone.json"), JSON.stringify(collection(feature({}, rings)))),
    at("zone.json")
  );
  /** West and east halves of a square, of which each kind of grid has its own form. */
  const sources = {
    grid: () =>
      writeNetcdf(at("halves.nc"), [
        ...lonLat([170, 180, 190], [40, 60]),
        variable("t", { lat: 1, lon: 2 }, [10, 20]),
      ]),
    regions: () =>
      writeBoxes(at("halves.json"), [{ t: 10 }, 170, 40, 180, 60], [{ t: 20 }, -180, 40, -170, 60]),
    mesh: () =>
      writeNetcdf(at("mesh.nc"), [
        variable("lon", { cell: 2 }, [175, -175], { units: "degrees_east", bounds: "lon_bnds" }),
        variable("lat", { cell: 2 }, [50, 50], { units: "degrees_north", bounds: "lat_bnds" }),
        variable("lon_bnds", { cell: 2, nv: 4 }, [170, 180, 180, 170, -180, -170, -170, -180]),
        variable("lat_bnds", { cell: 2, nv: 4 }, [40, 40, 60, 60, 40, 40, 60, 60]),
        variable("t", { cell: 2 }, [10, 20], { coordinates: "lon lat" }),
      ]),
    projection: () =>
      writeNetcdf(at("map.nc"), [
        variable("x", { x: 2 }, [-4e5, 4e5], { standard_name: "projection_x_coordinate", units: "m" }),
        variable("y", { y: 2 }, [-6e5, 6e5], { standard_name: "projection_y_coordinate", units: "m" }),
        variable("crs", {}, [0], {
          grid_mapping_name: "lambert_azimuthal_equal_area",
          longitude_of_projection_origin: [180],
          latitude_of_projection_origin: [50],
          earth_radius: [RADIUS],
        }),
        variable("t", { y: 2, x: 2 }, [10, 20, 10, 20], { grid_mapping: "crs" }),
      ]),
  };

  it.each(Object.keys(sources))(
    "count only within a region with a bay and a hole, on a %s across 180 degrees",
    async (kind) => {
      const to = zone(
        ring(172, 42, 188, 42, 188, 58, 184, 58, 184, 46, 178, 46, 178, 58, 172, 58),
        box(174, 50, 176, 52),
      );
      const weightBy = `${towns([3, 173, 55], [1, -174, 55], [4, -179, 44], [50, 175, 51], [70, -178, 50], [90, 171, 50])}:people`;
      const stat = ["mean", "sum", "median", "min", "std"];
      const { values } = await regridded(await sources[kind](), { to, weightBy, stat });
      expectClose(
        stat.map((name) => values[`t_${name}`][0]),
        [130 / 8, 130, 20, 10, 10 * Math.sqrt(15 / 64)],
        1e-6,
      );
    },
  );

  it.each(["cs2", "r7x5"])("are each counted once by the cells of %s, also at a pole", async (to) => {
    const ones = await writeNetcdf(at("ones.nc"), [
      ...globe(5, 3),
      variable(
        "t",
        { lat: 3, lon: 5 },
        series(15, () => 1),
      ),
    ]);
    const onCube = at("cube.nc");
    renameSync((await regridded(ones, { to: "cs3" })).path, onCube);
    const weightBy = `${towns([3, 10, 89.5], [5, 179.995, 0], [7, -45, -35.27], [11, 0, -89.9])}:people`;
    for (const input of [ones, onCube]) {
      const { values } = await regridded(input, { to, weightBy, stat: ["sum"] });
      expectClose([values.t.reduce((total, sum) => total + (sum || 0), 0)], [26], 1e-5);
    }
  });

  it("leave missing, with a warning, a region that they only touch", async () => {
    const to = writeBoxes(at("two.json"), [{}, 171, 41, 175.01, 50], [{}, 175.01, 41, 179, 50]);
    const { values, warnings } = await regridded(await sources.grid(), {
      to,
      weightBy: `${towns([2, 175, 45])}:people`,
      stat: ["sum"],
    });
    expectClose(values.t, [20, NaN], 1e-9);
    expect(warnings).toEqual(["regions-outside-weights"]);
  });
});

describe("weights that change", () => {
  const grid = lonLat([0, 10, 20], [-10, 10]);
  const onDays = (name, values, attributes = {}) =>
    variable(name, { time: 3, lat: 1, lon: 2 }, values, attributes);
  const thickness = [...grid, days(3), onDays("h", [1, 3, 2, 6, 5, 7])];
  const to = () => writeBoxes(at("sea.json"), [{}, 0, -10, 15, 10]);

  it("go with their own step, and a share gives an integral over its part", async () => {
    const depths = variable(
      "salt",
      { lon: 2, time: 3, depth: 2, lat: 1 },
      [1, 10, 2, 20, 5, 50, 3, 30, 6, 60, 7, 70],
    );
    const input = await writeNetcdf(at("ice.nc"), [
      ...thickness,
      depths,
      onDays("ice", [100, 100, 0, 50, 0, 0], { units: "%" }),
    ]);
    const { values, warnings } = await regridded(input, {
      to: to(),
      variables: ["h", "salt"],
      weightBy: "ice",
      stat: ["mean", "sum", "integral"],
    });
    expectClose(values.h_mean, [2.5 / 1.5, 6, NaN]);
    expectClose(values.salt_mean, [2.5 / 1.5, 25 / 1.5, 6, 60, NaN, NaN]);
    expectClose(values.h_sum, [2.5, 1.5, 0]);
    expectClose(
      values.h_integral.map((volume) => volume / boxArea(0, -10, 10, 10) / RADIUS ** 2),
      [2.5, 1.5, 0],
    );
    expect(warnings).toEqual([]);
  });

  const herds = (stamps, bounds) =>
    writeNetcdf(at("herds.nc"), [
      ...lonLat([0, 10, 15, 20], [-10, 10]),
      variable("when", { when: 2 }, stamps, {
        units: "hours since 2001-01-01",
        ...(bounds && { bounds: "spans" }),
      }),
      ...(bounds ? [variable("spans", { when: 2, bnds: 2 }, bounds)] : []),
      variable("w", { when: 2, lat: 1, lon: 3 }, [1, 1, 9, 1, 3, 9], PEOPLE),
    ]);

  it("are matched by date from another file and grid", async () => {
    const input = await writeNetcdf(at("h.nc"), thickness);
    const { values } = await regridded(input, { to: to(), weightBy: await herds([1, 50], [0, 48, 48, 96]) });
    expectClose(values.h, [2, 4, 6.5]);
    await expect(regridded(input, { to: to(), weightBy: await herds([12, 36]) })).rejects.toThrow(
      /no step for the data's 2001-01-03.*--weight-by/,
    );
  });

  it("stand for their month or year where they have no bounds", async () => {
    const input = await writeNetcdf(at("h.nc"), thickness);
    for (const stamps of [
      [-744, 0],
      [-384, 360],
      [-8784, 0],
    ]) {
      const { values } = await regridded(input, { to: to(), weightBy: await herds(stamps) });
      expectClose(values.h, [2.5, 5, 6.5]);
    }
  });

  it("go by their bounds where the stamp at their end is one of the data's", async () => {
    const input = await writeNetcdf(at("h.nc"), [
      ...grid,
      variable("time", { time: 3 }, [0, 1, 2], { units: "days since 2001-01-01" }),
      thickness.at(-1),
    ]);
    const { values } = await regridded(input, { to: to(), weightBy: await herds([48, 96], [0, 48, 48, 96]) });
    expectClose(values.h, [2, 4, 6.5]);
  });

  it("never let one day stand for a period of --time-first", async () => {
    const input = await writeNetcdf(at("ice.nc"), [
      ...thickness,
      onDays("ice", [1, 1, 0, 1, 1, 0], { units: "%" }),
    ]);
    const options = { to: to(), variables: ["h"], weightBy: "ice", period: "all", timeFirst: true };
    await expect(regridded(input, options)).rejects.toThrow(/3 steps within.*leave out --time-first/);
  });
});

describe("messages", () => {
  const run = async (attributes, options, valueAt) => {
    const data = await field("data.nc", "t", [0, 10, 20], [0, 30, 60]);
    const weights = await field("w.nc", "w", steps(0, 20, 4), [0, 30, 60], attributes, valueAt);
    return regridded(data.path, {
      to: writeBoxes(at("all.json"), [{}, 0, 0, 20, 60]),
      weightBy: weights.path,
      ...options,
    });
  };

  it("ask for the kind only where nothing tells it", async () => {
    expect((await run({})).warnings).toEqual(["assumed-weight-kind"]);
    expect((await run({ long_name: "population density" })).warnings).toEqual(["assumed-weight-kind"]);
    expect((await run({ long_name: "population count" })).warnings).toEqual([]);
    expect((await run({}, { weightKind: "amount" })).warnings).toEqual([]);
  });

  it("refuse a negative weight, although its neighbours outweigh it", () =>
    expect(run(PEOPLE, {}, (k) => (k === 3 ? -1 : 5))).rejects.toThrow(/is -1 in places.*--weight-by/));
});
