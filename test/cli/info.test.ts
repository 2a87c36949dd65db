import { expect, it } from "vitest";
import { saveDataset } from "../support/dataset-files.js";
import { boxArea, cornersOf, datasetFrom, EAST, NORTH, steps } from "../support/grids.js";
import { polyregrid, scratchFolder } from "../support/run.js";

const scratch = scratchFolder();
const save = (name, sizes, entries) => saveDataset(scratch(name), datasetFrom(sizes, entries));
const gridOf = (path) => JSON.parse(polyregrid("info", path, "--json").stdout).grids[0];

it("shows the grid, its variables and its faults", async () => {
  const path = await save(
    "cyclic.nc",
    { lon: 5, lat: 2 },
    {
      "lon(lon)": { values: steps(5, 0, 90), ...EAST },
      "lat(lat)": { values: [5, 15], ...NORTH },
      "rain(lat, lon)": { units: "mm" },
    },
  );
  const grid = gridOf(path);
  expect(grid).toMatchObject({
    layout: "rectilinear",
    shape: [2, 5],
    variables: [{ name: "rain", units: "mm" }],
  });
  expect(grid.area / 6371007.2 ** 2).toBeCloseTo(boxArea(360, 0, 20), 12);
  const { status, stdout } = polyregrid("info", path, "--strict");
  expect(stdout).toMatch(/latitude 0 to 20.*17.101% of the sphere.*rain\(lat, lon\).*repeated-cells/s);
  expect(status).toBe(1);
});

it.each([
  [cornersOf(1, 2, (_, i) => [170, -178, -160][i]), cornersOf(1, 2, (j) => 10 * j), [170, 0, 200, 10]],
  [[[0, 90, 180, 270]], [[-80, -80, -80, -80]], [-180, -90, 180, -80]],
])("finds the extent across the antimeridian and round a pole", async (lon, lat, extent) => {
  const corners = [lon, lat].map((values) => values.flat(2));
  const path = await save(
    "cells.nc",
    { n: corners[0].length / 4, nv: 4 },
    {
      "lon(n)": { ...EAST, bounds: "a" },
      "lat(n)": { ...NORTH, bounds: "b" },
      "a(n, nv)": { values: corners[0] },
      "b(n, nv)": { values: corners[1] },
    },
  );
  expect(gridOf(path).extent).toEqual(extent);
});

it("lists the variables of a file with no grid, and names the flags", async () => {
  const { status, stdout, stderr } = polyregrid("info", await save("bare.nc", { n: 3 }, { "ssh(n)": {} }));
  expect([status, stdout.includes("ssh(n)")]).toEqual([1, true]);
  expect(stderr).toMatch(/bare.nc has no grid.*--grid/);
});
