import { existsSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import {
  axis,
  cellCentres,
  namedGrid,
  periods,
  points,
  rectilinear,
  regions,
  Regridder,
} from "../../src/index.js";
import { aggregateFile, inspectFile, openDataset, writeDataset } from "../../src/node.js";
import { readWhole } from "../support/datasets.js";
import { series, valuesIn } from "../support/files.js";
import { box, collection, feature } from "../support/regions.js";
import { scratchFolder } from "../support/run.js";

const at = scratchFolder();
const grid = rectilinear({ lonBounds: [0, 10, 20], latBounds: [0, 10] });
const months = periods("month", { start: "2024-01-01", count: 2 });
const boxes = regions(
  collection(feature({ n: "a" }, [box(0, 0, 10, 10)]), feature({ n: "b" }, [box(10, 0, 20, 10)])),
  { id: "n" },
);

async function fieldIn(path, name) {
  const file = await openDataset(path);
  const field = await file.field(name);
  const values = await field.read();
  file.close();
  return { ...field, values };
}

const europe = { xBounds: [4e6, 4.1e6, 4.2e6], yBounds: [3e6, 3.1e6, 3.2e6], crs: "EPSG:3035" };
const feet = { xBounds: [6e6, 6.1e6, 6.2e6], yBounds: [2e6, 2.1e6, 2.2e6], crs: "EPSG:2227" };
const rotated = {
  xBounds: [-2, 0, 2],
  yBounds: [-1, 0, 1],
  crs: "+proj=ob_tran +o_proj=longlat +o_lat_p=40 +lon_0=10",
};

it.each([
  ["lon-lat.nc", namedGrid("90deg")],
  ["lon-lat.zarr", namedGrid("90deg")],
  ["cube.nc", namedGrid("cs2")],
  ["mesh.nc", namedGrid("hex2")],
  ["regions.nc", boxes],
  ["plane.nc", rectilinear({ xBounds: [0, 1, 3], yBounds: [0, 1] })],
  ["projected.nc", rectilinear(europe)],
  ["projected.tif", rectilinear(europe)],
  ["feet.tif", rectilinear(feet)],
  ["rotated.nc", rectilinear(rotated)],
])("%s has each value on the ground that it had", async (name, cells) => {
  const v = series(cells.size, (i) => i + 1);
  await writeDataset(at(name), { grid: cells, variables: { v } });
  const field = await fieldIn(at(name), "v");
  const back = Regridder.between(field.grid, cells).apply(field.values, { stat: "sum" });
  expect([...back]).toEqual(v.map((value) => expect.closeTo(value, 7)));
});

it("keeps the CRS of a grid that was read, and leaves out the ties of a field to its old grid", async () => {
  await writeDataset(at("map.nc"), {
    grid: rectilinear(europe),
    variables: { v: { values: [1, 2, 3, 4], attributes: { units: "K" } } },
  });
  const { grid: read, values, attributes } = await fieldIn(at("map.nc"), "v");
  await writeDataset(at("map.tif"), { grid: read, variables: { v: values } });
  const centres = cellCentres((await fieldIn(at("map.tif"), "v")).grid);
  expect([...centres.y].sort()).toEqual([...cellCentres(read).y].sort().map((y) => expect.closeTo(y, 9)));
  await writeDataset(at("moved.nc"), { grid, variables: { v: { values: [1, 2], attributes } } });
  expect([attributes.grid_mapping, (await fieldIn(at("moved.nc"), "v")).attributes]).toEqual([
    "crs",
    { units: "K" },
  ]);
});

describe("other dimensions", () => {
  it("come before the grid's, and a single field has none", async () => {
    await writeDataset(at("four.nc"), {
      grid,
      coordinates: {
        time: months,
        depth: { values: axis({ edges: [0, 10, 40] }), attributes: { units: "m" } },
        run: ["a"],
      },
      variables: {
        all: series(8, (i) => i),
        land: [true, false],
        deep: {
          values: [
            [1, 2],
            [3, null],
          ],
          dimensions: ["depth"],
        },
      },
      attributes: { title: "Four", version: 2, MAP_PROJ: 1 },
    });
    const file = await openDataset(at("four.nc"));
    file.close();
    expect(["all", "land", "deep"].map((name) => file.variables.get(name).dimensions)).toEqual([
      ["time", "depth", "run", "lat", "lon"],
      ["lat", "lon"],
      ["depth", "lat", "lon"],
    ]);
    expect(file.attributes).toMatchObject({ title: "Four", version: [2] });
    expect(file.attributes).not.toHaveProperty("MAP_PROJ");
    const seconds = (month) => Date.UTC(2024, month) / 1000;
    expect(await valuesIn(at("four.nc"))).toMatchObject({
      time_bnds: [0, 1, 1, 2].map(seconds),
      depth_bnds: [0, 10, 10, 40],
      land: [1, 0],
      deep: [1, 2, 3, NaN],
    });
  });

  it("give steps their lengths and their calendar", async () => {
    const time = periods("month", { start: "2024-01-01", count: 2, calendar: "noleap" });
    await writeDataset(at("months.nc"), { grid, coordinates: { time }, variables: { v: [59, 0, 0, 59] } });
    expect((await inspectFile(at("months.nc"))).times).toMatchObject([
      { first: "2024-01-01", last: "2024-02-01" },
    ]);
    const rows = await aggregateFile(at("months.nc"), { regions: boxes, period: "all" });
    expect(rows.map(({ v_mean }) => v_mean)).toEqual([31, 28].map((days) => expect.closeTo(days, 12)));
  });
});

it("stores a typed array in its type, with the fill value that is given", async () => {
  const variables = {
    cover: { values: Uint8Array.of(7, 255), attributes: { _FillValue: 255 } },
    t: { values: Float32Array.of(NaN, 0.5), attributes: { _FillValue: -9999 } },
  };
  await writeDataset(at("typed.nc"), { grid, variables }, { compress: 1 });
  expect((await readWhole(at("typed.nc"))).variables).toMatchObject({
    cover: { type: "uint8", values: [7, 255] },
    t: { type: "float32", values: [-9999, 0.5] },
  });
  expect(await valuesIn(at("typed.nc"))).toMatchObject({ cover: [7, NaN], t: [NaN, 0.5] });
  expect(variables.t.values[0]).toBeNaN();
});

it("makes a table of regions or points", async () => {
  await writeDataset(at("table.csv"), {
    grid: boxes,
    coordinates: { time: months },
    variables: { v: [1, 2, NaN, 4] },
  });
  expect(readFileSync(at("table.csv"), "utf8")).toBe(
    "id,time,v\na,2024-01-01,1\nb,2024-01-01,2\na,2024-02-01,\nb,2024-02-01,4\n",
  );
  await writeDataset(at("point.geojson"), { grid: points({ lon: [5], lat: [6] }), variables: { v: [7] } });
  expect(JSON.parse(readFileSync(at("point.geojson"), "utf8")).features).toMatchObject([
    { geometry: { coordinates: [5, 6] }, properties: { v: 7 } },
  ]);
});

it.each([
  ["too many values", { variables: { v: [1, 2, 3, 4] } }, /has 4 values, but needs lat 1 × lon 2/],
  [
    "steps last",
    {
      coordinates: { z: [1, 2, 3] },
      variables: {
        v: [
          [1, 2, 3],
          [4, 5, 6],
        ],
      },
    },
    /has 2 × 3 values/,
  ],
  ["no variables", { variables: {} }, /at least one/],
  ["a Map", { variables: new Map([["v", [1, 2]]]) }, /plain object/],
  ["a promise of values", { variables: { v: Promise.resolve([1, 2]) } }, /not awaited/],
  ["a slash", { variables: { "../v": [1, 2] } }, /no name for a file/],
  ["a name twice", { coordinates: { v: [1] }, variables: { v: [1, 2] } }, /would be named v/],
  ["the grid's own coordinate", { coordinates: { lon: [5, 15] }, variables: { v: [1, 2] } }, /of the grid/],
  ["an unknown dimension", { variables: { v: { values: [1, 2], dimensions: ["time"] } } }, /time is not/],
  ["units outside attributes", { variables: { v: { values: [1, 2], units: "K" } } }, /not "units"/],
  [
    "no date",
    { coordinates: { time: [new Date(NaN)] }, variables: { v: [1, 2] } },
    /numbers, dates or texts/,
  ],
  [
    "a fill that its type lacks",
    { variables: { v: { values: new Uint8Array(2), attributes: { _FillValue: -1 } } } },
    /cannot be -1/,
  ],
  ["no grid", { grid: undefined, variables: { v: [1, 2] } }, /grid must be a grid/],
])("refuses %s", async (_, content, message) => {
  await expect(writeDataset(at("refused.nc"), { grid, ...content })).rejects.toThrow(message);
  expect(existsSync(at("refused.nc"))).toBe(false);
});

it.each([
  ["texts", ["1970-01-02", "1970-01-02T06:00"], {}, [86400, 108000]],
  ["Dates", [new Date(0), new Date(1500)], {}, [0, 1.5]],
  ["texts", ["2024-02-30", "2024-03-01"], { calendar: "360_day", units: "days since 2024-01-01" }, [59, 60]],
  ["an axis", months, { units: "days since 2024-01-01" }, [0, 31]],
])("writes times that are %s as CF numbers (%#)", async (_, values, attributes, expected) => {
  const coordinates = { time: { values, attributes } };
  await writeDataset(at("dates.nc"), { grid, coordinates, variables: { v: [1, 2, 3, 4] } });
  expect((await valuesIn(at("dates.nc"))).time).toEqual(expected);
  expect((await inspectFile(at("dates.nc"))).times).toMatchObject([{ dimension: "time", steps: 2 }]);
});

it("takes packing attributes only with integers", async () => {
  const write = (values, attributes) =>
    writeDataset(at("packed.nc"), { grid, variables: { v: { values, attributes } } });
  for (const attributes of [{ scale_factor: 0.5 }, { add_offset: 273 }])
    await expect(write([2, 4], attributes)).rejects.toThrow(/v is not packed/);
  await write(Int16Array.of(2, 4), { scale_factor: 0.5 });
  expect([...(await fieldIn(at("packed.nc"), "v")).values]).toEqual([1, 2]);
});
