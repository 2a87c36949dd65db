import { expect, test } from "vitest";
import { axis } from "../../src/grids/axis.js";
import { createProjection } from "../../src/grids/crs.js";
import { namedGrid } from "../../src/grids/generate/named-grid.js";
import { Regridder } from "../../src/regridder.js";
import { boxes, districts, steps, total } from "../support/weights.js";

const SPHERE = "+R=1000000 +units=m";

function raster(crs, [left, right], [bottom, top], n = 600) {
  const [x, y] = [axis({ edges: steps(left, right, n) }), axis({ edges: steps(top, bottom, n) })];
  return { kind: "projected", spherical: true, shape: [n, n], size: n * n, x, y, crs };
}

const box = (west, south, east, north) => [
  [
    [
      [west, south],
      [east, south],
      [east, north],
      [west, north],
      [west, south],
    ],
  ],
];

test("the pixels of a Mercator raster have the areas of their boxes", () => {
  const grid = raster(`+proj=merc ${SPHERE}`, [0, 2e5], [8e5, 1e6]);
  const { sourceAreas } = Regridder.between(grid, districts([box(1, 42, 2, 43)]));
  // On Mercator's map, the sine of the latitude is tanh(y / R).
  expect(total(sourceAreas) / (0.2 * (Math.tanh(1) - Math.tanh(0.8)))).toBeCloseTo(1, 6);
});

test("a world map's pixels have their areas between the sampled ones too", () => {
  const [n, limit] = [2200, Math.PI];
  const grid = raster(`+proj=merc ${SPHERE}`, [-3e6, 3e6], [-limit * 1e6, limit * 1e6], n);
  const { sourceAreas } = Regridder.between(grid, districts([box(1, 42, 2, 43)]));
  const sines = steps(limit, -limit, n).map(Math.tanh);
  for (let row = 0; row < n; row++) {
    const area = (6 / n) * (sines[row] - sines[row + 1]);
    expect(Math.abs(sourceAreas[row * n + 1000] / area - 1)).toBeLessThan(2e-5);
  }
});

test.each([
  [
    "across the antimeridian",
    `+proj=laea +lon_0=180 +lat_0=50 ${SPHERE}`,
    [box(175, 47, 180, 52), box(-180, 47, -176, 52), box(10, 10, 20, 20)],
    [1, 1, 0],
  ],
  [
    "round a pole",
    `+proj=stere +lat_0=90 +lon_0=-45 ${SPHERE}`,
    [box(-180, 84, 180, 90), box(100, 82, 170, 85), box(-180, -90, 180, -60)],
    [1, 1, 0],
  ],
])("regions %s are covered by their own area", (_, crs, shapes, coverage) => {
  const regridder = Regridder.between(raster(crs, [-2e5, 2e5], [-2e5, 2e5]), districts(shapes));
  coverage.forEach((share, i) =>
    expect(regridder.targetCovered[i] / regridder.targetAreas[i]).toBeCloseTo(share, 5),
  );
});

test.each(["10deg", "cs12"])("a polar raster is shared out in full between the cells of %s", (name) => {
  const grid = raster(`+proj=stere +lat_0=-90 ${SPHERE}`, [-3e5, 2e5], [-2e5, 4e5]);
  const { sourceCovered, sourceAreas } = Regridder.between(grid, namedGrid(name));
  expect(total(sourceCovered) / total(sourceAreas)).toBeCloseTo(1, 7);
});

test("a world map with a cut covers both sides of it", () => {
  const grid = raster(
    `+proj=sinu +lon_0=10 ${SPHERE}`,
    [-Math.PI * 1e6, Math.PI * 1e6],
    [-1.5e6, 1.5e6],
    1500,
  );
  const { targetCovered, targetAreas } = Regridder.between(grid, boxes(steps(0, 360, 9), [-60, -20, 30, 70]));
  targetCovered.forEach((area, cell) => expect(area / targetAreas[cell]).toBeCloseTo(1, 3));
});

test("a raster's areas come back from its bytes", () => {
  const regridder = Regridder.between(raster("EPSG:3035", [3e6, 4e6], [2e6, 3e6]), namedGrid("10deg"));
  expect(total(Regridder.fromBytes(regridder.toBytes()).sourceAreas)).toBe(total(regridder.sourceAreas));
});

test("each pixel's value goes to the region that holds it, in both directions", () => {
  const crs = "EPSG:32633";
  const grid = raster(crs, [400_000, 600_000], [5_000_000, 5_200_000]);
  const [, lat] = createProjection(crs).toLonLat(500_000, 5_100_000);
  // The central meridian, 15° east, halves the raster.
  const halves = districts([box(14.5, lat - 0.3, 15, lat + 0.3), box(15, lat - 0.3, 15.5, lat + 0.3)]);
  const values = Float64Array.from({ length: grid.size }, (_, cell) => (cell % 600 < 300 ? 1 : 5));
  const [west, east] = Regridder.between(grid, halves).apply(values);
  expect(west).toBeCloseTo(1, 8);
  expect(east).toBeCloseTo(5, 8);
  expect(total(Regridder.between(halves, grid).apply([3, 4], { stat: "sum" }))).toBeCloseTo(7, 5);
});
