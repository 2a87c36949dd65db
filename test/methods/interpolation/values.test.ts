import { describe, expect, test } from "vitest";
import { createProjection } from "../../../src/crs/crs.js";
import { axis, curvilinear, mesh, namedGrid, rectilinear, Regridder, regions } from "../../../src/index.js";
import { largestDifference } from "../../support/datasets.js";
import { cornersOf, steps, table } from "../../support/grids.js";
import { pointsAt, sampled, smooth } from "../../support/interpolation.js";

const move = (source, target, method, values, options = {}, rules = {}) =>
  Regridder.between(source, target, { method, ...options }).apply(values, rules);

const errorOf = (source, target, method, field, options = {}) =>
  largestDifference(move(source, target, method, sampled(source, field), options), sampled(target, field));

const inPlane = (...places) => pointsAt(places, false);

describe("in the plane", () => {
  const uneven = rectilinear({ x: [0, 1, 3, 4, 7, 9], y: [8, 6, 5, 2, 0] });
  const sheared = curvilinear({
    x: table(7, 7, (j, i) => 2 * i + 0.5 * j - 4),
    y: table(7, 7, (j, i) => 2 * j + 0.25 * i - 3),
  });
  const inner = inPlane([1.3, 1.7], [3, 5], [4, 2.2], [5.5, 4.5]);
  const plane = (x, y) => 3 + 2 * x - y;

  test("bilinear is exact for a plane, and bicubic for a cubic", () => {
    for (const source of [uneven, sheared]) {
      expect(errorOf(source, inner, "bilinear", plane)).toBeLessThan(1e-13);
      expect(errorOf(source, inner, "bicubic", (x, y) => x ** 3 - 2 * x * y * y + y)).toBeLessThan(1e-11);
    }
  });

  test("bilinear is exact among thin, bent cells, where the centres round a target are rows away", () => {
    const [xBounds, yBounds] = [(j, i) => i, (j, i) => j / 100 + (i * i) / 4].map((at) =>
      cornersOf(60, 4, at),
    );
    const target = inPlane([2, 1.303], [1.9, 1.2], [1.1, 0.7]);
    for (const source of [
      curvilinear({ xBounds, yBounds }),
      mesh({ xBounds: xBounds.flat(), yBounds: yBounds.flat() }),
    ])
      expect(errorOf(source, target, "bilinear", plane)).toBeLessThan(1e-12);
  });

  test("bilinear inverts a quadrilateral that is no parallelogram", () => {
    const source = curvilinear({
      x: [
        [0, 4],
        [1, 3],
      ],
      y: [
        [0, 0],
        [2, 3],
      ],
    });
    // The place of s = 1/4 and t = 1/2.
    const place = [0.5 * 1 + 0.5 * 1.5, 0.5 * 2.25];
    expect(move(source, inPlane(place), "bilinear", [0, 0, 0, 1])[0]).toBeCloseTo(1 / 8, 14);
  });

  test("between the outer centres and the rim, values follow the rim, and beyond it they are missing", () => {
    const [x, y] = [(j, i) => i, (j) => j].map((at) => cornersOf(3, 3, at));
    const sources = [
      rectilinear({ xBounds: [0, 1, 2, 3], yBounds: [0, 1, 2, 3] }),
      curvilinear({ xBounds: x, yBounds: y }),
      mesh({ xBounds: x.flat(), yBounds: y.flat() }),
    ];
    const target = inPlane([0.1, 1.2], [3, 3], [3.01, 1], [NaN, 1]);
    const expected = [plane(0.5, 1.2), plane(2.5, 2.5), NaN, NaN];
    for (const source of sources)
      expect(
        largestDifference(move(source, target, "bilinear", sampled(source, plane)), expected),
      ).toBeLessThan(1e-14);
  });

  test("cells that meet in the middle of another's edge are neighbours", () => {
    const bricks = steps(4).flatMap((j) => steps(4).map((i) => [i + (j % 2) / 2, j]));
    const source = mesh({
      xBounds: bricks.map(([x]) => [x, x + 1, x + 1, x]),
      yBounds: bricks.map(([, y]) => [y, y, y + 1, y + 1]),
    });
    expect(errorOf(source, inPlane([1.6, 1.9], [2, 2], [2.4, 1.1]), "bilinear", plane)).toBeLessThan(1e-14);
  });

  test("an axis is interpolated along its line or round its circle", () => {
    const at = (points, period?) => axis({ points, period });
    expect([...move(at([0, 1, 2, 3]), at([0.5, 2.75]), "bicubic", [0, 1, 8, 27])]).toEqual([
      0.125,
      2.75 ** 3,
    ]);
    expect([...move(at([0, 6, 12, 18], 24), at([-3, 3], 24), "bilinear", [0, 6, 12, 18])]).toEqual([9, 3]);
    expect([...move(at([0, 6, 12, 18], 24), at([8, 23], 24), "nearest", [0, 6, 12, 18])]).toEqual([6, 0]);
  });

  test("longitude and latitude can be taken for a plane", () => {
    const source = rectilinear({ lon: [0, 10], lat: [60, 70] });
    const [inDegrees] = move(source, pointsAt([[363, 60]]), "distance", [1, 0, 0, 0], {
      geometry: "plane",
      neighbours: 2,
    });
    expect(inDegrees).toBeCloseTo(0.7, 14);
  });
});

describe("on the sphere", () => {
  const caps = rectilinear({ lon: steps(24, -172, 15), lat: [-90, -89, -86, -80, -3, 81, 87, 89.5, 90] });

  test.each([
    ["bilinear", ["10deg", "5deg"], 3.5],
    ["bicubic", ["10deg", "5deg"], 12],
    ["bilinear", ["cs8", "cs16"], 3],
    ["bilinear", ["ico6", "ico12"], 3],
    ["bilinear", ["hex6", "hex12"], 3],
  ])("%s from %s converges at the poles and across the seam", (method, names, factor) => {
    const [coarse, fine] = names.map((name) => errorOf(namedGrid(name), caps, method, smooth));
    expect(coarse / fine).toBeGreaterThan(factor);
  });

  test.each(["bilinear", "bicubic"])(
    "%s is factored between rectilinear grids, with the values of a list",
    (method) => {
      const source = rectilinear({ lon: steps(19, 0, 20), lat: steps(9, 80, -20) });
      const values = sampled(source, smooth).map((value, cell) => (cell % 11 === 3 ? NaN : value));
      const list = pointsAt(
        [...caps.y.centres].flatMap((lat) => [...caps.x.centres].map((lon) => [lon, lat])),
      );
      expect(
        largestDifference(move(source, caps, method, values), move(source, list, method, values)),
      ).toBeLessThan(1e-14);
      const fine = namedGrid("0.5deg");
      expect(Regridder.between(source, fine, { method }).toBytes().length).toBeLessThan(fine.size);
    },
  );

  test("bicubic crosses the seam of a curvilinear grid at full order", () => {
    const band = (step) =>
      curvilinear({
        lon: table(8, 360 / step, (j, i) => step * i),
        lat: table(8, 360 / step, (j) => step * (j - 3.5)),
      });
    const [coarse, fine] = [10, 5].map((step) =>
      errorOf(band(step), pointsAt([[-step / 3, step / 4]]), "bicubic", smooth),
    );
    expect(coarse / fine).toBeGreaterThan(12);
  });

  test("bicubic crosses a seam whose two sides put their corners a little apart", () => {
    const lon = table(8, 72, (j, i) => 5 * i + 2.5);
    const lat = table(8, 72, (j) => 5 * j + 12.5);
    const band = (slip) =>
      curvilinear({
        lon,
        lat,
        lonBounds: table(8, 72, (j, i) => [i, i + 1, i + 1, i].map((column) => 5 * column)),
        latBounds: table(8, 72, (j, i) =>
          [j, j, j + 1, j + 1].map((row, k) => 5 * row + 10 - (i === 0 && k % 3 === 0 ? slip : 0)),
        ),
      });
    const target = pointsAt([-6, -1, 1, 6].flatMap((x) => [24, 31].map((y) => [x, y])));
    const [joined, slipped] = [0, 0.003].map((slip) =>
      move(band(slip), target, "bicubic", sampled(band(0), smooth)),
    );
    expect(largestDifference(slipped, joined)).toBeLessThan(1e-12);
  });

  test("a box that was cut across the seam is not joined across its outside", () => {
    const source = rectilinear({ lon: [0, 5, 350, 355], lat: [0, 5] });
    const got = move(
      source,
      pointsAt([
        [-2.5, 0],
        [7, 0],
        [180, 0],
      ]),
      "bilinear",
      [0, 5, -10, -5, 0, 5, -10, -5],
    );
    expect([...got]).toEqual([-2.5, 5, NaN]);
  });

  test.each(["bilinear", "bicubic", "nearest", "distance"])(
    "%s gives a large projected raster the values of its polygons",
    (method) => {
      const crs = "EPSG:3413";
      const [x, y] = [steps(12, -55e4, 1e5), steps(10, 47e4, -1e5)];
      const polygons = rectilinear({ x, y, crs });
      const { x: columns, y: rows, shape, size } = rectilinear({ x, y });
      const raster = { kind: "projected", spherical: true, shape, size, x: columns, y: rows, crs };
      const places = steps(60).map((k) =>
        createProjection(crs).toLonLat(-64e4 + 21_234 * k, 55e4 * Math.sin(k)),
      );
      const values = sampled(polygons, smooth);
      const sourceMask = values.map((_, cell) => cell % 17);
      const [got, expected] = [raster, polygons].map((source) =>
        move(source, pointsAt(places), method, values, { sourceMask }),
      );
      expect(largestDifference(got, expected)).toBeLessThan(1e-9);
      expect(errorOf(namedGrid("1deg"), raster, method, smooth)).toBe(
        errorOf(namedGrid("1deg"), polygons, method, smooth),
      );
    },
  );

  test("regions give their value to the points that lie in them", () => {
    const box = (west) => ({
      type: "Polygon",
      coordinates: [
        [
          [west, 0],
          [west + 10, 0],
          [west + 10, 10],
          [west, 10],
          [west, 0],
        ],
      ],
    });
    const source = regions({
      type: "FeatureCollection",
      features: [-30, 0].map((west) => ({ type: "Feature", geometry: box(west) })),
    });
    expect([
      ...move(
        source,
        pointsAt([
          [335, 5],
          [10, 10],
          [-10, 5],
        ]),
        "nearest",
        [1, 2],
      ),
    ]).toEqual([1, 2, NaN]);
    expect(() => Regridder.between(source, caps, { method: "bilinear" })).toThrow(
      /Use conservative, nearest or distance/,
    );
  });
});

describe("missing values and masks", () => {
  const source = rectilinear({ x: [0, 1, 2, 3], y: [0, 1] });
  const values = [1, 2, NaN, 8, 1, 2, 4, 8];
  const target = inPlane([1.25, 0.25], [1.75, 0.25], [1.5, 0]);

  test.each(["bilinear", "bicubic"])(
    "%s leaves a missing neighbour out, but not the target's own cell",
    (method) => {
      const expected = [(12 * 2 + 1 * 4) / 13, NaN, 2];
      expect(largestDifference(move(source, target, method, values), expected)).toBeLessThan(1e-15);
      const masked = move(source, target, method, values.with(2, 99), { sourceMask: values });
      expect(largestDifference(masked, expected)).toBeLessThan(1e-15);
      expect([...move(source, target, method, values, {}, { maxMissing: 0 })]).toEqual([NaN, NaN, NaN]);
    },
  );

  test("the limit on missing values goes by their share of the coefficients", () => {
    const at = (maxMissing) => move(source, target, "bilinear", values, {}, { maxMissing })[0];
    expect([at(3 / 16), at(0.18)].map(Number.isNaN)).toEqual([false, true]);
  });

  test("a mask counts before the search, and a missing value after it", () => {
    const place = inPlane([1.25, 0]);
    const options = { neighbours: 2 };
    const far = Math.hypot(0.25, 1);
    const [masked] = move(source, place, "distance", [1, 2, 99, 8, 1, 6, 4, 8], {
      ...options,
      sourceMask: values,
    });
    expect(masked).toBeCloseTo((2 / 0.25 + 6 / far) / (4 + 1 / far), 14);
    expect(move(source, place, "distance", values, options)[0]).toBe(2);
  });

  test("nearest takes the next centre where the nearest is missing", () => {
    const wide = rectilinear({ xBounds: [0, 1, 2, 12], yBounds: [0, 1] });
    const got = move(
      wide,
      inPlane([2.5, 0.5]),
      "nearest",
      [
        [1, 2, 3],
        [1, NaN, 3],
        [NaN, NaN, 3],
        [1, 2, NaN],
      ].flat(),
    );
    expect([...got]).toEqual([2, 1, 3, NaN]);
  });

  test("nearest does so on an edge too, whichever of its two cells is valid", () => {
    // From x = 2 the centres lie 1.75, 1, 0.25 and 5 away, and the last two cells meet there.
    const place = inPlane([2, 0.5], [-2, 0.5]);
    const [right, left] = [1, -1].map((sign) =>
      rectilinear({ xBounds: [0, 0.5, 1.5, 2, 12].map((x) => sign * x), yBounds: [0, 1] }),
    );
    expect(move(right, place, "nearest", [1, 2, NaN, 4])[0]).toBe(2);
    expect(move(left, place, "nearest", [1, 2, NaN, 4])[1]).toBe(2);
  });

  test("a repeat stands in for its masked original", () => {
    const halo = rectilinear({ lon: [0, 90, 180, 270, 360], latBounds: [-10, 10] });
    const got = move(halo, pointsAt([[30, 0]]), "bilinear", [99, 3, 0, 0, 6], {
      sourceMask: [0, 1, 1, 1, 1],
    });
    expect(got[0]).toBeCloseTo(5, 14);
  });
});

test("what an interpolation cannot do is refused, with what to use instead", () => {
  const [source, target] = ["hex2", "30deg"].map((name) => namedGrid(name));
  const between = (options) => () => Regridder.between(source, target, options);
  expect(between({ method: "bicubic" })).toThrow(/Use bilinear/);
  expect(between({ method: "cubic" })).toThrow(/must be one of/);
  expect(between({ method: "nearest", neighbours: 3 })).toThrow(/only to the method distance/);
  expect(between({ method: "distance", neighbours: 0.5 })).toThrow(/whole number/);
  expect(between({ method: "bilinear", engine: "jsts" })).toThrow(/Leave it out/);
  expect(between({ method: "bilinear", geometry: "equal-area" })).toThrow(/Leave --geometry out/);
  const regridder = between({ method: "bilinear" })();
  const values = new Float64Array(source.size);
  expect(() => regridder.transpose()).toThrow(/Build weights from the target to the source/);
  for (const options of [{ stat: "sum" }, { stat: "median" }, { normalize: "target" }, { weightBy: values }])
    expect(() => regridder.apply(values, options)).toThrow(/Use the method conservative/);
});

describe("a row of centres on a pole", () => {
  const lon = steps(12).map((i) => 30 * i);
  const source = rectilinear({ lon, lat: [90, 60, 30] });
  const column = steps(source.size).map((cell) => cell % 12);

  test.each(["nearest", "distance"])("stays as it is under %s", (method) => {
    expect([...move(source, source, method, column)]).toEqual(column);
  });

  test("gives the values that are nearest in longitude", () => {
    const near = pointsAt([
      [185, 85],
      [355, 85],
    ]);
    expect([...move(source, near, "nearest", column)]).toEqual([6, 0]);
    expect([...move(source, near, "distance", column, { neighbours: 2 })]).toEqual([6.5, 5.5]);
  });
});
