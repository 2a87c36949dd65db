import { expect, test } from "vitest";
import { axis } from "../../../src/grids/axes/axis.js";
import { namedGrid } from "../../../src/grids/generate/named-grid.js";
import { rectilinear } from "../../../src/grids/public/builders.js";
import { regions } from "../../../src/grids/regions/regions.js";
import { Regridder } from "../../../src/regridder.js";
import { boxes, steps, total } from "../../support/weights.js";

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
