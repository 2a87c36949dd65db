import { expect, test } from "vitest";
import { opaqueGrid } from "../../src/weight-files/foreign/foreign-grid.js";
import { gridDifference, requireSameGrid } from "../../src/weight-files/same-grid.js";
import { axis } from "../../src/grids/axes/axis.js";
import { cellCentres } from "../../src/grids/cells.js";
import { namedGrid } from "../../src/grids/generate/named-grid.js";
import { buildRectilinear } from "../../src/grids/axes/rectilinear.js";
import { regions } from "../../src/grids/regions/regions.js";
import { lattice, remeshed, steps } from "./samples.js";

const [lon, lat] = [steps(0.05, 0.1, 3600), steps(-10.05, 0.1, 7)];
const [grid, mesh] = [lattice(lon, lat), namedGrid("hex3")];
const difference = (saved, found, foreign) => gridDifference({ grid: saved }, found, foreign);

test("the same shape shifted by 9 degrees is refused, naming the files and the difference", () => {
  const shifted = {
    grid: lattice(
      lon.map((value) => value + 9),
      lat,
    ),
  };
  expect(() => requireSameGrid({ grid }, shifted, { weightsPath: "w.nc", dataPath: "d.nc" })).toThrow(
    /d\.nc is not on the grid that w\.nc .*longitude at index 0 is 9 to 9\.1 in the data.*a shift of 9\)/,
  );
  expect(
    difference(
      mesh,
      remeshed(mesh, (x) => x + 9),
    ),
  ).toMatch(/cell \d+ lies at/);
});

test("an earlier release is suspected only where one may have made the weights", () => {
  const other = { grid: remeshed(mesh, (x) => x + 9) };
  const compare = (origin) => () =>
    requireSameGrid({ grid: mesh }, other, { weightsPath: "w.nc", dataPath: "d.nc", ...origin });
  expect(compare({})).toThrow(/an earlier release/);
  for (const origin of [{ isCurrent: true }, { foreign: true }])
    expect(compare(origin)).toThrow(/Make weights for this grid\.$/);
});

test("rounding to float32, whole turns and winding make no difference", () => {
  expect(difference(grid, lattice(lon.map(Math.fround), lat.map(Math.fround)))).toBeUndefined();
  expect(
    difference(
      grid,
      lattice(
        lon.map((value) => value - 360),
        lat,
      ),
    ),
  ).toBeUndefined();
  expect(
    difference(
      mesh,
      remeshed(mesh, (x) => Math.fround((x + 360) % 360), Math.fround),
    ),
  ).toBeUndefined();
  const backwards = (values) => (_, k) => values[k - (k % 6) + 5 - (k % 6)];
  const { nodeX, nodeY } = remeshed(mesh);
  expect(difference(mesh, remeshed(mesh, backwards(nodeX), backwards(nodeY)))).toBeUndefined();
});

test("half a cell is a difference, however small the cells", () => {
  const tiny = (first) => lattice(steps(first, 1e-5, 4), [0, 1e-5]);
  expect(difference(tiny(300), tiny(300.000005))).toMatch(/longitude/);
  expect(difference(remeshed(tiny(300)), remeshed(tiny(300.000005)))).toMatch(/cell 0/);
  const seconds = (first) => axis({ edges: steps(first, 1, 4) });
  expect(difference(seconds(1.7e9), seconds(1.7e9 + 0.5))).toMatch(/the axis at index 0/);
});

test("other shapes, directions and kinds of coordinates are named", () => {
  expect(difference(grid, lattice(lon, lat.slice(1)))).toMatch(/shape is 6 × 3600 in the data, but 7 × 3600/);
  expect(difference(grid, lattice(lon, lat.toReversed()))).toMatch(/latitude.*runs the other way/);
  expect(difference(grid, lattice(lon, lat, false))).toMatch(
    /in a plane in the data, but cells on the sphere/,
  );
});

test("other bounds round the same centres matter only in our own weights", () => {
  const bounded = (yBounds) =>
    buildRectilinear({ x: [0, 10], y: [0, 10], yBounds, spherical: true }, () => {});
  const [even, uneven] = [bounded([-5, 5, 15]), bounded([-5, 7, 15])];
  expect(difference(even, uneven)).toMatch(/latitude at index 0 is -5 to 7/);
  expect(difference(even, uneven, true)).toBeUndefined();
});

test("another tool's list of centres is held against a grid of any shape", () => {
  const listed = opaqueGrid([grid.size], cellCentres(grid));
  expect(difference(listed, grid, true)).toBeUndefined();
  expect(
    difference(
      listed,
      lattice(
        lon.map((value) => value - 0.05),
        lat,
      ),
      true,
    ),
  ).toMatch(/cell 0 lies at/);
});

test("regions must have the same outlines in the same order", () => {
  const box = (west) => ({
    type: "Feature",
    properties: {},
    geometry: {
      type: "Polygon",
      coordinates: [
        [
          [west, 0],
          [west + 1.1, 0],
          [west, 1],
          [west, 0],
        ],
      ],
    },
  });
  const boxes = (...wests) => regions({ type: "FeatureCollection", features: wests.map(box) });
  expect(difference(boxes(0.1, 5), boxes(Math.fround(0.1), 5))).toBeUndefined();
  expect(difference(boxes(0, 5, 9), boxes(0, 9, 5))).toMatch(/region 1 .*another outline/);
});

test("regions are the same whatever vertices lie along their edges", () => {
  const outline = (...ring) => regions({ type: "Polygon", coordinates: [[[0, 0], ...ring, [2, 2], [0, 0]]] });
  expect(difference(outline([2, 0]), outline([0.5, 1e-7], [2, 0], [2, 1]))).toBeUndefined();
  for (const pair of [
    [outline([2, 0]), outline([1, -0.001], [2, 0])],
    [outline([1, -0.001], [2, 0]), outline([2, 0])],
  ])
    expect(difference(...pair)).toMatch(/another outline/);
});
