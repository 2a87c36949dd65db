import { expect, test } from "vitest";
import { axis } from "../../../src/grids/axes/axis.js";
import { namedGrid } from "../../../src/grids/generate/named-grid.js";
import { rectilinear } from "../../../src/grids/public/builders.js";
import { regions } from "../../../src/grids/regions/regions.js";
import { Regridder } from "../../../src/regridder.js";
import { boxes, polygons, steps, total } from "../../support/weights.js";

const R = 6371000;
const POLAR = `+proj=stere +lat_0=90 +lon_0=-45 +R=${R}`;
const RADIANS = Math.PI / 180;

/** The same pixels as polygons, which a small raster has, and as two axes, which is all that a large one has. */
function bothKinds(crs, left, top, pixel, n) {
  const [xBounds, yBounds] = [steps(left, left + n * pixel, n), steps(top, top - n * pixel, n)];
  const [x, y] = [axis({ edges: xBounds }), axis({ edges: yBounds })];
  const large = { kind: "projected", spherical: true, shape: [n, n], size: n * n, x, y, crs };
  return [rectilinear({ xBounds, yBounds, crs }), large];
}

const box = (west, south, east, north) => ({
  type: "Polygon",
  coordinates: [
    [
      [west, south],
      [east, south],
      [east, north],
      [west, north],
      [west, south],
    ],
  ],
});

test.each([
  [0.001, 1e-11],
  [0.03, 1e-11],
  [0.2, 1e-7],
  [3, 1e-8],
])("regions of %d degrees on pixels of 25 km have their true areas to %d", (side, tolerance) => {
  const corners = steps(0, 1, 20).map((t) => [-44 + 20 * t, 70 + 7 * t]);
  const shapes = regions(corners.map(([lon, lat]) => box(lon, lat, lon + 3 * side, lat + side)));
  for (const grid of bothKinds(POLAR, -5e5, -5e5, 25_000, 80)) {
    const { targetCovered, targetAreas } = Regridder.between(grid, shapes);
    corners.forEach(([, lat], k) => {
      const height = 2 * Math.cos((lat + side / 2) * RADIANS) * Math.sin((side / 2) * RADIANS);
      expect(Math.abs(targetCovered[k] / (3 * side * RADIANS * height) - 1)).toBeLessThan(tolerance);
      expect(targetCovered[k] / targetAreas[k]).toBeCloseTo(1, 13);
    });
  }
});

test("a zone in the raster's own CRS has the true area of where it lies in its pixel", () => {
  // The integral of (1 + x² + y²)⁻² from the origin, where the map's unit is the Earth's diameter.
  const half = (x, y) => (x / Math.hypot(1, x)) * Math.atan(y / Math.hypot(1, x));
  const upTo = (x, y) => 2 * (half(x / 2 / R, y / 2 / R) + half(y / 2 / R, x / 2 / R));
  const zones = steps(0, 1, 20).map((t) => [7e5 * t, -2e6 + 333_333 * t, 500 + 60_000 * t ** 3]);
  const shapes = regions(
    zones.map(([x, y, side]) => box(x, y, x + side, y + side)),
    { crs: POLAR },
  );
  for (const grid of bothKinds(POLAR, -5e5, -5e5, 25_000, 80)) {
    const { targetCovered } = Regridder.between(grid, shapes);
    zones.forEach(([x, y, side], k) => {
      const area = upTo(x + side, y + side) - upTo(x, y + side) - upTo(x + side, y) + upTo(x, y);
      expect(Math.abs(targetCovered[k] / area - 1)).toBeLessThan(2e-7);
    });
  }
});

test("regions that tile some pixels share them out in full", () => {
  const tiles = steps(-100, 10, 55).flatMap((lon) =>
    steps(65, 86, 21).map((lat) => box(lon, lat, lon + 2, lat + 1)),
  );
  for (const grid of bothKinds(POLAR, -3e5, -1e6, 25_000, 30)) {
    const { sourceCovered, sourceAreas } = Regridder.between(grid, regions(tiles));
    expect(total(sourceCovered) / total(sourceAreas)).toBeCloseTo(1, 11);
  }
});

const noise = (size) => Float64Array.from({ length: size }, (_, k) => 1 + ((Math.sin(k * k) * 1e4) % 1));

test.each([
  ["polar, 1 km", POLAR, 3e5, -2e6, 1000, () => boxes(steps(-38, -28, 40), steps(68, 73, 20))],
  ["polar, 4 km, on a mesh", POLAR, 3e5, -2e6, 4000, () => namedGrid("cs24")],
  ["UTM, 30 m", "EPSG:32632", 7e5, 56e5, 30, () => boxes(steps(11.8, 11.92, 6), steps(50.46, 50.54, 4))],
  ["Albers, 1 km", "EPSG:5070", 15e5, 22e5, 1000, () => boxes(steps(-80, -75, 10), steps(39, 42, 6))],
  ["MODIS, 463 m", `+proj=sinu +R=${R}`, 5e6, 5e6, 463, () => boxes(steps(62, 65, 30), steps(44, 45.1, 11))],
])("a large raster meets a grid as a small one does: %s", (_, crs, left, top, pixel, targetOf) => {
  const [target, values] = [targetOf(), noise(150 * 150)];
  const [small, large] = bothKinds(crs, left, top, pixel, 150).map((grid) =>
    Regridder.between(grid, target).apply(values, { stat: ["mean", "coverage"] }),
  );
  const cells = [...small[1].keys()].filter((cell) => small[1][cell] > 0.2);
  expect(cells.length).toBeGreaterThan(1);
  for (const cell of cells) {
    small.forEach((expected, s) => expect(Math.abs(large[s][cell] - expected[cell])).toBeLessThan(1e-9));
  }
});

const threeCorners = (...values) => [0, 2, 4].map((at) => values.slice(at, at + 2));
const coverageOf = ({ targetCovered, targetAreas }) => targetCovered.map((area, k) => area / targetAreas[k]);
const farthestFrom = (expected, values) =>
  values.reduce((most, value) => Math.max(most, Math.abs(value - expected)), 0);

test.each([
  ["cells round a pole", POLAR, () => boxes(steps(0, 360, 12), [80, 85, 89.99, 90])],
  ["cells smaller than pixels", POLAR, () => boxes(steps(10, 11, 10), steps(80, 80.1, 10))],
  [
    "cells on a coarse world map",
    `+proj=merc +R=${R / 7}`,
    () => boxes(steps(-150, 150, 5), steps(-80, 80, 8)),
  ],
  ["a mesh", `+proj=merc +R=${R / 2}`, () => polygons([threeCorners(-20, -20, 30, -10, 5, 35)])],
])("a large raster covers %s exactly, in saved weights too", (_, crs, targetOf) => {
  const [, large] = bothKinds(crs, -3e6, 3e6, 2e4, 300);
  const built = Regridder.between(large, targetOf());
  for (const regridder of [built, Regridder.fromBytes(built.toBytes())])
    expect(farthestFrom(1, coverageOf(regridder))).toBeLessThan(1e-13);
});

test("a grid covers the pixels of a large raster exactly, and hands on its whole amounts", () => {
  const [, large] = bothKinds(POLAR, -3e6, 3e6, 2e4, 300);
  const regridder = Regridder.between(namedGrid("10deg"), large);
  expect(farthestFrom(1, coverageOf(regridder))).toBeLessThan(1e-10);
  const amounts = Float64Array.from({ length: 648 }, (_, cell) => (cell >= 648 - 72 ? 1 : 0));
  expect(total(regridder.apply(amounts, { stat: "sum" }))).toBeCloseTo(72, 10);
});

test.each([3e-8, 3e-7, 1e-5])(
  "a cell that passes a large raster's edge by %d of itself lacks that",
  (share) => {
    // The raster reaches one radian east, and its pixels' areas are known far less well than this.
    const [, large] = bothKinds(`+proj=eqc +R=${R}`, 0, R, R / 300, 300);
    const [coverage] = coverageOf(Regridder.between(large, boxes([0, 1 / RADIANS / (1 - share)], [10, 50])));
    expect((1 - coverage) / share).toBeCloseTo(1, 2);
  },
);

test("a world map that stops just short of a pole, which it draws as a line, covers the cells there", () => {
  const [, large] = bothKinds(`+proj=eqc +R=${R}`, 0, (Math.PI / 2) * R - 1, R / 300, 300);
  // They lack (1 m / 556 km)² of themselves.
  expect(farthestFrom(1, coverageOf(Regridder.between(large, boxes([10, 15, 20], [85, 90]))))).toBeLessThan(
    1e-11,
  );
});

/** The area within a ring that is straight on the polar map, whose unit is then the Earth's diameter: ∮ 2 (x dy − y dx) / (1 + r²). */
function polarArea(corners) {
  return total(
    corners.map((corner, k) => {
      const [[x, y], [toX, toY]] = [corner, corners[(k + 1) % corners.length]].map((point) =>
        point.map((metres) => metres / 2 / R),
      );
      const length = Math.hypot(toX - x, toY - y);
      const [east, north] = [(toX - x) / length, (toY - y) / length];
      const [distance, start] = [x * north - y * east, x * east + y * north];
      const scale = Math.hypot(1, distance);
      return ((2 * distance) / scale) * Math.atan2(length * scale, scale ** 2 + start * (start + length));
    }),
  );
}

const triangle = (corners) => ({ type: "Polygon", coordinates: [[...corners, corners[0]]] });

test.each([30, 300, 3000, 300_000])(
  "triangles of %d m in another CRS than the data keep their areas",
  (side) => {
    const triangles = [0.02, 0.3, 1].map((thickness) =>
      threeCorners(0, 0, 1, 0.3, 0.5, 0.15 + thickness).map(([x, y]) => [4e5 + side * x, -2e6 + side * y]),
    );
    const shapes = regions(triangles.map(triangle), { crs: POLAR });
    const rasters = bothKinds(`+proj=laea +lat_0=70 +lon_0=-30 +R=${R}`, -1e6, 1e6, 10_000, 200);
    for (const grid of [...rasters, namedGrid("1deg")]) {
      const { targetCovered } = Regridder.between(grid, shapes);
      expect(
        farthestFrom(
          1,
          triangles.map((corners, k) => targetCovered[k] / polarArea(corners)),
        ),
      ).toBeLessThan(2e-8);
    }
  },
);

test("a region that leaves a raster in its own CRS has the coverage of the part on it", () => {
  const [x, y] = [4e5, -2e6];
  const shapes = regions([triangle(threeCorners(x + 500, y - 600, x + 1500, y - 600, x + 500, y - 100))], {
    crs: POLAR,
  });
  const whole = polarArea(threeCorners(x + 500, y - 600, x + 1500, y - 600, x + 500, y - 100));
  const outside = polarArea(threeCorners(x + 1000, y - 600, x + 1500, y - 600, x + 1000, y - 350));
  for (const grid of bothKinds(POLAR, x, y, 100, 10))
    expect(coverageOf(Regridder.between(grid, shapes))[0]).toBeCloseTo(1 - outside / whole, 8);
});
