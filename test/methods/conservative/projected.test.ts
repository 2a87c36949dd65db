import { expect, test } from "vitest";
import { axis } from "../../../src/grids/axes/axis.js";
import { createProjection } from "../../../src/crs/crs.js";
import { namedGrid } from "../../../src/grids/generate/named-grid.js";
import { rectilinear } from "../../../src/grids/public/builders.js";
import { Regridder } from "../../../src/regridder.js";
import { boxes, districts, steps, total } from "../../support/weights.js";
import { someOf, sweepTest } from "../../support/sweep.js";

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
    expect(Math.abs(sourceAreas[row * n + 1000] / area - 1)).toBeLessThan(2e-8);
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

test("a world map with a cut covers both sides of it, but for the pixels that its rim crosses", () => {
  const grid = raster(
    `+proj=sinu +lon_0=10 ${SPHERE}`,
    [-Math.PI * 1e6, Math.PI * 1e6],
    [-1.5e6, 1.5e6],
    1500,
  );
  const { targetCovered, targetAreas } = Regridder.between(grid, boxes(steps(0, 360, 9), [-60, -20, 30, 70]));
  const [width, height] = [(2 * Math.PI) / 1500, 3 / 1500];
  const lostBetween = (south, north) =>
    total(
      steps(-1.5 + height / 2, 1.5 - height / 2, 1499)
        .filter((y) => y > (south * Math.PI) / 180 && y < (north * Math.PI) / 180)
        .map((y) => {
          const whole = width * Math.floor((Math.PI * Math.cos(Math.abs(y) + height / 2)) / width);
          return 2 * height * (Math.PI * Math.cos(y) - whole);
        }),
    );
  // The cut, at 190 degrees, is in the fifth column.
  const lost = { 4: lostBetween(-60, -20), 13: lostBetween(-20, 30), 22: lostBetween(30, 70) };
  targetCovered.forEach((area, cell) =>
    expect((area + (lost[cell] ?? 0)) / targetAreas[cell]).toBeCloseTo(1, 3),
  );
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

const [R, DEGREE] = [1e6, (Math.PI / 180) * 1e6];
const mercator = (lat) => R * Math.asinh(Math.tan((lat * Math.PI) / 180));
const worst = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

test.each(
  someOf(
    [
      [0, 120, 200],
      [0, 130, 350],
      [150, -250, -100],
      [-75, 0, 360],
      [0, -180, 180],
      [30, 890, 930],
    ],
    3,
  ),
)("Mercator's map about %d, from %d to %d, covers just those longitudes", (centre, west, east) => {
  const x = [west, east].map((lon) => (lon - centre) * DEGREE);
  const grid = raster(`+proj=merc +lon_0=${centre} ${SPHERE}`, x, [mercator(-20), mercator(20)], 200);
  // The outer pixels' great circles pass 20 degrees.
  const bands = boxes(steps(0, 360, 36), [-21, 21]);
  const share = Math.sin(Math.PI / 9) / Math.sin((21 * Math.PI) / 180);
  const expected = steps(5, 355, 35).map((lon) =>
    (((lon - west) % 360) + 360) % 360 < east - west ? share : 0,
  );
  for (const regridder of [Regridder.between(grid, bands), Regridder.between(bands, grid).transpose()]) {
    const { sourceCovered, sourceAreas, targetCovered, targetAreas } = regridder;
    expect(worst(sourceCovered.map((area, i) => area / sourceAreas[i] - 1))).toBeLessThan(1e-10);
    // Two sides of a pixel are great circles, which add this much to a band.
    expect(worst(targetCovered.map((area, i) => area / targetAreas[i] - expected[i]))).toBeLessThan(1e-4);
  }
});

const hypot = Math.hypot;
const RIMS = [
  ["sinu +lon_0=100", [-3.2, 3.2, -1.6, 1.6], (x, y) => Math.abs(x) <= Math.PI * Math.cos(y)],
  ["moll", [-2.9, 2.9, -1.4, 1.4], (x, y) => hypot(x / 2, y) <= Math.SQRT2],
  ["laea +lat_0=90", [-2.1, 2.1, -2.1, 2.1], (x, y) => hypot(x, y) <= 2],
  ["laea +lat_0=50", [-2.1, 2.1, -2.1, 2.1], (x, y) => hypot(x, y) <= 2],
  ["ortho +lat_0=40", [-1.1, 1.1, -1.1, 1.1], (x, y) => hypot(x, y) <= 1],
  ["gnom +lat_0=40", [-1, 1, -1, 1], () => true],
  ["eqc", [2, 4, 0, 2], (_, y) => y <= Math.PI / 2],
  // A cone that touches at 30 degrees unrolls to half a turn.
  ["lcc +lat_1=30 +lat_0=90", [-1, 1, -1.01, 1], (_, y) => y <= 0],
  // From six radii away, the Earth's limb is asin(1 / 6) from its centre.
  [
    "geos +h=5000000",
    [-0.85, 0.85, -0.85, 0.85],
    (x, y) => Math.cos(x / 5) * Math.cos(y / 5) >= Math.sqrt(35) / 6,
  ],
];

test.each(someOf(RIMS, 3))(
  "pixels off the map of %s get no weight, at any size",
  (map, [left, right, bottom, top], isPlace) => {
    const [n, crs, warnings] = [64, `+proj=${map} +x_0=3e5 +y_0=-2e5 ${SPHERE}`, []];
    const [x, y] = [[left, right].map((v) => v * R + 3e5), [bottom, top].map((v) => v * R - 2e5)];
    const small = rectilinear({
      xBounds: steps(...x, n),
      yBounds: steps(y[1], y[0], n),
      crs,
      onWarning: (one) => warnings.push(one),
    });
    const [xs, ys] = [steps(left, right, n), steps(top, bottom, n)];
    const onMap = Array.from({ length: n * n }, (_, cell) =>
      [0, 1, 2, 3].every((k) => isPlace(xs[(cell % n) + (k & 1)], ys[Math.floor(cell / n) + (k >> 1)])),
    );
    expect(warnings.find(({ code }) => code === "empty-cells")?.count ?? 0).toBe(
      onMap.filter((on) => !on).length,
    );
    const [globe, large] = [namedGrid("30deg"), raster(crs, x, y, n)];
    const regridders = [small, large].flatMap((grid) => [
      Regridder.between(grid, globe),
      Regridder.between(globe, grid).transpose(),
    ]);
    for (const regridder of regridders) {
      const { sourceCovered, sourceAreas } = Regridder.fromBytes(regridder.toBytes());
      expect(Array.from(sourceAreas, (area) => area > 0)).toEqual(onMap);
      expect(
        worst(sourceCovered.map((area, i) => (onMap[i] ? area / sourceAreas[i] - 1 : area))),
      ).toBeLessThan(1e-3);
      expect(total(sourceAreas) / total(regridders[0].sourceAreas)).toBeCloseTo(1, 4);
    }
  },
);

function largeRaster(crs, x, y) {
  const warnings = [];
  const grid = rectilinear({
    xBounds: steps(...x, 2100),
    yBounds: steps(...y, 2100),
    crs,
    onWarning: (one) => warnings.push(one),
  });
  expect(grid.kind).toBe("projected");
  return { grid, warnings };
}

test("a large raster tells how many of its pixels are off the map", () => {
  const [xs, ys] = [steps(-3.2, 3.2, 2100), steps(-1.6, 1.6, 2100)].map((edges) =>
    edges.slice(1).map((edge, i) => Math.max(Math.abs(edge), Math.abs(edges[i]))),
  );
  // A corner within 5 m of the rim counts as on it.
  const count = total(ys.map((y) => xs.filter((x) => x > Math.PI * Math.cos(y) + 5 / R).length));
  const { warnings } = largeRaster(`+proj=sinu ${SPHERE}`, [-3.2e6, 3.2e6], [-1.6e6, 1.6e6]);
  expect(warnings).toMatchObject([{ code: "empty-cells", count, firstIndex: 0 }]);
  expect(() => largeRaster(`+proj=sinu ${SPHERE}`, [4e6, 5e6], [0, 1e6])).toThrow(/off the Earth/);
});

test("columns of a large raster that come round again count once", () => {
  const crs = `+proj=cea ${SPHERE}`;
  const { grid, warnings } = largeRaster(crs, [0, 420 * DEGREE], [0, R]);
  expect(warnings).toMatchObject([{ code: "repeated-cells", count: 300, firstIndex: 1800 }]);
  const { targetCovered, targetAreas } = Regridder.between(grid, districts([box(10, 10, 12, 12)]));
  expect(targetCovered[0] / targetAreas[0]).toBeCloseTo(1, 5);
  expect(largeRaster(crs, [0, 360 * DEGREE], [0, R]).warnings).toEqual([]);
  expect(largeRaster(crs, [0, 401 * DEGREE], [0, R]).warnings).toMatchObject([{ code: "double-cover" }]);
});

test("two rasters that stay axes still meet, as polygons", () => {
  const crs = `+proj=cea ${SPHERE}`;
  const [fine, coarse] = [60, 30].map((n) => raster(crs, [0, 1e4], [0, 1e4], n));
  expect(total(Regridder.between(fine, coarse).targetCovered) / 1e-4).toBeCloseTo(1, 8);
});

sweepTest("a satellite's image too large for polygons is followed up to its limb", () => {
  const n = 5800;
  const grid = raster(`+proj=geos +h=5000000 ${SPHERE}`, [7e5, 8.6e5], [-8e4, 8e4], n);
  // The limb is at acos(1 / 6), or 80.406 degrees.
  const { targetCovered, targetAreas } = Regridder.between(grid, boxes([75, 79, 120], [-0.1, 0.1]));
  expect(targetCovered[0] / targetAreas[0]).toBeCloseTo(1, 3);
  // At an angle δ from the limb, the map is h δ² / (2 √35) short of it. The limb's own pixel gets no weight.
  const lastPixel = (Math.sqrt(((1.6e5 / n) * 2 * Math.sqrt(35)) / 5e6) * 180) / Math.PI;
  const reached = 79 + (41 * targetCovered[1]) / targetAreas[1];
  expect(reached).toBeGreaterThan(80.406 - lastPixel);
  expect(reached).toBeLessThan(80.406);
});
