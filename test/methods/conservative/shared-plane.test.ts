import { expect, test } from "vitest";
import { createProjection } from "../../../src/crs/crs.js";
import { samePlaneFactor } from "../../../src/crs/same-crs.js";
import { rectilinear } from "../../../src/grids/public/builders.js";
import { regions } from "../../../src/grids/regions/regions.js";
import { Regridder } from "../../../src/regridder.js";
import { steps, total } from "../../support/weights.js";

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
const raster = (crs, west, north, pixel, n) =>
  rectilinear({
    xBounds: steps(west, west + n * pixel, n),
    yBounds: steps(north, north - n * pixel, n),
    crs,
  });
/** Ones in rows and columns 10 to 29, amid thousands. */
const plateau = (n) =>
  Float64Array.from({ length: n * n }, (_, cell) =>
    [cell % n, Math.floor(cell / n)].every((k) => k >= 10 && k < 30) ? 1 : 1000,
  );

const GRID =
  "+proj=tmerc +lat_0=49 +lon_0=-2 +k=0.9996012717 +x_0=400000 +y_0=-100000 +a=6377563.396 +b=6356256.91";

test.each([
  ["EPSG:32632", "EPSG:32632", 30, 40, 1],
  ["EPSG:32632", "EPSG:32632", 30, 2100, 1],
  ["EPSG:32632", "+proj=utm +zone=32 +ellps=GRS80", 0.1, 40, 1],
  ["EPSG:32632", "+proj=utm +zone=32 +datum=WGS84 +units=km", 30, 40, 1000],
  [GRID, "EPSG:27700", 30, 40, 1],
])("a zone of whole pixels in %s, drawn in %s, takes in no others", (crs, zoneCrs, pixel, n, unit) => {
  const [west, north] = [400000.3, crs === GRID ? 300000 : 5600000.7];
  const corners = [west + 10 * pixel, north - 30 * pixel, west + 30 * pixel, north - 10 * pixel];
  const zone = regions(box(...corners.map((value) => value / unit)), { crs: zoneCrs });
  const results = Regridder.between(raster(crs, west, north, pixel, n), zone).apply(plateau(n), {
    stat: ["max", "sum", "count", "coverage"],
    minCoverage: 1,
  });
  [1, 400, 400, 1].forEach((expected, s) => expect(results[s][0]).toBeCloseTo(expected, 11));
});

test("the plane of two sides in one CRS is the projection's, and areas are otherwise true", () => {
  const crs = "+proj=merc +R=1000000";
  const grid = raster(crs, 0, 1e6, 1000, 40);
  const zone = regions(box(10_500, 970_000, 30_000, 990_000), { crs });
  const inPlane = Regridder.fromBytes(Regridder.between(grid, zone, { geometry: "plane" }).toBytes());
  expect(inPlane.apply(plateau(40), { stat: "integral" })[0]).toBeCloseTo(19_500 * 20_000, 4);
  // On Mercator's map, the sine of the latitude is tanh(y / R).
  const [area] = Regridder.between(grid, zone).targetCovered;
  expect(area / (0.0195 * (Math.tanh(0.99) - Math.tanh(0.97)))).toBeCloseTo(1, 6);
});

test("a region in degrees gets the same from a small raster as from a large one", () => {
  const zone = regions(box(7.591, 50.533, 7.601, 50.539));
  const [small, large] = [40, 2100].map((n) =>
    Regridder.between(raster("EPSG:32632", 400000, 5600000, 30, n), zone).apply(plateau(n), {
      stat: ["mean", "count", "coverage"],
    }),
  );
  expect(small[2][0]).toBeCloseTo(1, 13);
  small.forEach(([value], s) => expect(value / large[s][0]).toBeCloseTo(1, 8));
});

test("a region that is partly off the raster is covered in part", () => {
  const zone = regions(box(399_400, 5_599_400, 400_600, 5_599_700), { crs: "EPSG:32632" });
  const regridder = Regridder.between(raster("EPSG:32632", 400000, 5600000, 30, 40), zone);
  expect(regridder.apply(plateau(40), { stat: "coverage" })[0]).toBeCloseTo(0.5, 4);
});

test("rasters in one CRS nest exactly, in both directions", () => {
  const [fine, coarse] = [raster("EPSG:3035", 4e6, 3e6, 1000, 40), raster("EPSG:3035", 4e6, 3e6, 10_000, 4)];
  const [most, sums] = Regridder.between(fine, coarse).apply(plateau(40), { stat: ["max", "sum"] });
  expect([most[5], most[6], most[7]]).toEqual([1, 1, 1000]);
  expect(sums[5]).toBeCloseTo(100, 11);
  expect(total(Regridder.between(coarse, fine).apply(sums, { stat: "sum" })) / total(sums)).toBeCloseTo(
    1,
    13,
  );
});

test.each([
  ["EPSG:32632", "EPSG:32633"],
  ["EPSG:32632", "EPSG:23032"],
  ["EPSG:26917", "EPSG:26717"],
  [
    "+proj=utm +zone=32 +ellps=intl +towgs84=-87,-98,-121",
    "+proj=utm +zone=32 +ellps=intl +towgs84=-225,-65,9",
  ],
  ["+proj=tmerc +lon_0=9 +datum=WGS84", "+proj=tmerc +lon_0=9 +x_0=1 +datum=WGS84"],
])("%s and %s are different planes", (one, other) => {
  expect(samePlaneFactor(createProjection(one), createProjection(other), [[5e5, 5e6]])).toBeUndefined();
});
