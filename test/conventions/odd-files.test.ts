import { describe, expect, test } from "vitest";
import { withoutBroadcast } from "../../src/conventions/broadcast.js";
import { withoutGathering } from "../../src/conventions/gathering.js";
import { unpackVariable } from "../../src/conventions/unpack.js";
import { datasetOf } from "../../src/formats/variables.js";
import { cellCentres } from "../../src/grids/cells.js";
import { lonLat, variable } from "../support/files.js";
import { cornersOf, EAST, found, NORTH, steps, table } from "../support/grids.js";

const read = async (one, slab?) => [...(await unpackVariable(one).read(slab))];
const gridOf = (...variables) => found(datasetOf(variables, { path: "in.nc" }));

test.each([
  [{ FillValue: [-999] }, -999],
  [{ MissingValue: [-999] }, -999],
  [{ fmissing_value: [1e15] }, 1e15],
  [{ missing_value: "-999.f" }, -999],
  [{ missing_value: "1.d20" }, 1e20],
  [{ _FillValue: [1e20] }, Math.fround(1e20)],
])("%j marks %d as missing", async (attributes, fill) => {
  expect(await read(variable("v", { n: 2 }, [1, fill], attributes))).toEqual([1, NaN]);
});

test("a misspelt fill value yields to a proper one, and is never 0", async () => {
  expect(await read(variable("v", { n: 2 }, [1, 2], { _FillValue: [2], fill_value: [1] }))).toEqual([1, NaN]);
  expect(await read(variable("v", { n: 1 }, [0], { missing: [0] }))).toEqual([0]);
});

describe("axes", () => {
  const axes = (x, y, own = {}, first = 5) => [
    variable("x", { x: 12 }, steps(12, first), x),
    variable("y", { y: 12 }, steps(12, first), y),
    variable("v", { y: 12, x: 12 }, steps(144), own),
  ];

  test.each([
    ["degrees longitude", "degrees latitude"],
    ["degrees (east)", "degrees (north)"],
  ])("may be in %s", async (x, y) => {
    expect(await gridOf(...axes({ units: x }, { units: y }))).toMatchObject({
      grid: { spherical: true },
      codes: [],
    });
  });

  test("that count westwards are refused", async () => {
    const west = { standard_name: "longitude", units: "degrees_west" };
    await expect(gridOf(...axes(west, NORTH))).rejects.toThrow(/x is in degrees_west/);
  });

  test.each([
    [axes({ ...EAST, long_name: "h point nominal longitude" }, NORTH)],
    [axes(EAST, NORTH, { coordinates: "geolon_t geolat_t" })],
    [axes(EAST, NORTH, {}, 1)],
  ])("that only label rows and columns get a warning", async (variables) => {
    expect((await gridOf(...variables)).codes).toEqual(["nominal-axes"]);
  });

  test.each([71, -71])("round the South Pole stay there with a standard parallel of %i", async (parallel) => {
    const plane = (axis) => ({ units: "km", standard_name: `projection_${axis}_coordinate` });
    const mapping = variable("crs", {}, [0], {
      grid_mapping_name: "polar_stereographic",
      straight_vertical_longitude_from_pole: [0],
      latitude_of_projection_origin: [-90],
      standard_parallel: [parallel],
      earth_radius: [6371000],
    });
    const { grid } = await gridOf(mapping, ...axes(plane("x"), plane("y"), { grid_mapping: "crs" }));
    const fromPole = 2 * Math.atan(Math.hypot(5, 5) / (6371 * (1 + Math.sin((71 * Math.PI) / 180))));
    expect(cellCentres(grid).y[0]).toBeCloseTo((fromPole * 180) / Math.PI - 90, 6);
  });
});

describe("a place for each cell", () => {
  test("is not given the corners of the next cell", async () => {
    const sizes = { j: 4, i: 4 };
    const coordinate = (name, at, units) => [
      variable(name, sizes, table(4, 4, (j, i) => at(j + 0.5, i + 1.5)).flat(), units),
      variable(`${name}_bnds`, { ...sizes, n: 4 }, cornersOf(4, 4, at).flat(2)),
    ];
    const { codes } = await gridOf(
      ...coordinate("lon", (j, i) => i, EAST),
      ...coordinate("lat", (j) => j, NORTH),
    );
    expect(codes).toEqual(["broken-bounds"]);
  });

  test("may be stored again at each time, for a list of cells too", async () => {
    const twice = (name, values, units?) =>
      variable(name, { time: 2, ncol: 6 }, [...values, ...values], units);
    const [lon, lat] = [
      twice("lon", [0, 90, 180, 270, 0, 0], EAST),
      twice("lat", [0, 0, 0, 0, 90, -90], NORTH),
    ];
    expect((await gridOf(lon, lat, twice("v", steps(6)))).names.dimensions).toEqual(["ncol"]);
  });

  test("may not move northwards", async () => {
    const sizes = { Time: 2, j: 2, i: 2 };
    const lon = variable("XLONG", sizes, [0, 1, 0, 1, 0, 1, 0, 1], EAST);
    const lat = variable("XLAT", sizes, [0, 0, 1, 1, 1, 1, 2, 2], NORTH);
    await expect(gridOf(lon, lat)).rejects.toThrow(/changes along Time/);
  });
});

describe("gathered cells", () => {
  async function spread(cells, attributes = {}) {
    const codes = [];
    const list = variable("land", { land: 2 }, Int32Array.from(cells), {
      compress: "lat lon",
      ...attributes,
    });
    const soil = variable("soil", { time: 2, land: 2, depth: 2 }, steps(8));
    const given = datasetOf([...lonLat([0, 1, 2], [0, 1, 2]), list, soil]);
    const dataset = await withoutGathering(given, ({ code }) => codes.push(code));
    return { soil: dataset.variables.get("soil"), codes };
  }

  test("are spread over their grid, for any slab", async () => {
    const { soil, codes } = await spread([3, 0]);
    expect([soil.dimensions, codes]).toEqual([["time", "lat", "lon", "depth"], []]);
    expect((await read(soil)).slice(0, 8)).toEqual([2, 3, NaN, NaN, NaN, NaN, 0, 1]);
    expect(await read(soil, { start: [0, 1, 0, 1], count: [2, 1, 2, 1] })).toEqual([NaN, 1, NaN, 5]);
  });

  test.each([
    [[1, 4], {}, [0, NaN, NaN, 2], []],
    [[1, 2], { start_index: [1] }, [0, 2, NaN, NaN], []],
    [[1, 2], {}, [NaN, 0, 2, NaN], ["assumed-start-index"]],
  ])("%j with %j are counted from the right number", async (cells, attributes, expected, warned) => {
    const { soil, codes } = await spread(cells, attributes);
    expect([await read(soil, { start: [0, 0, 0, 0], count: [1, 2, 2, 1] }), codes]).toEqual([
      expected,
      warned,
    ]);
  });

  test.each([[[0, 0]], [[0, 4]]])("%j are refused", async (cells) => {
    await expect(spread(cells)).rejects.toThrow(/land\[1\] is/);
  });
});

test("a mesh and formula terms that xarray repeated along time lose it, unless they change", async () => {
  const twice = (name, sizes, values, attributes = {}) =>
    variable(name, { time: 2, ...sizes }, [...values, ...values], attributes);
  const topology = { cf_role: "mesh_topology", node_coordinates: "x y", face_node_connectivity: "faces" };
  const dataset = await withoutBroadcast(
    datasetOf([
      ...[twice("mesh", {}, [0], topology), twice("faces", { face: 1, three: 3 }, [0, 1, 2])],
      ...[twice("x", { node: 3 }, [0, 10, 0], EAST), twice("y", { node: 3 }, [0, 0, 10], NORTH)],
      variable("lev", { lev: 2 }, [1, 2], { formula_terms: "ap: ap b: b ps: ps" }),
      ...[
        twice("ap", { lev: 2 }, [7, 8]),
        variable("b", { time: 2, lev: 2 }, [1, 2, 1, 3]),
        twice("ps", { face: 1 }, [1]),
      ],
    ]),
  );
  const shapes = ["mesh", "faces", "ap", "b", "ps"].map((name) => dataset.variables.get(name).shape);
  expect(shapes).toEqual([[], [1, 3], [2], [2, 2], [2, 1]]);
  expect(await read(dataset.variables.get("ap"), { start: [1], count: [1] })).toEqual([8]);
  expect(await found(dataset)).toMatchObject({ grid: { kind: "mesh", size: 1 }, codes: [] });
});
