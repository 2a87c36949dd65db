import { readFileSync } from "node:fs";
import { afterEach, describe, expect, test, vi } from "vitest";
import { mesh, namedGrid, rectilinear, Regridder } from "../../src/index.js";
import { loadWeights, saveWeights } from "../../src/node.js";
import { Sweep } from "../../src/methods/conservative/follow/sweep.js";
import { buildWeights } from "../../src/weights/build.js";
import { warnOfDoubleCover } from "../../src/weights/double-cover.js";
import { warnOfFaultyWeights } from "../../src/weights/saved-faults.js";
import { saveDataset } from "../support/dataset-files.js";
import { datasetFrom, EAST, NORTH } from "../support/grids.js";
import { polyregrid, scratchFolder } from "../support/run.js";
import { boxes, districts, polygons, steps } from "../support/weights.js";
import { sweepTest } from "../support/sweep.js";

const scratch = scratchFolder();
afterEach(() => vi.restoreAllMocks());

const square = (west, south, size = 1) => [
  [west, south],
  [west + size, south],
  [west + size, south + size],
  [west, south + size],
];
const patch = (size = 1, west = 1) =>
  steps(1, 8, 7).flatMap((j) => steps(0, 9, 9).map((i) => square(west + i * size, j * size, size)));

function warningsOf(source, target, options = {}) {
  const warnings = [];
  Regridder.between(source, target, { ...options, onWarning: (warning) => warnings.push(warning) });
  return warnings;
}

describe("a kernel that goes wrong", () => {
  /** Makes the follower gain or lose a millionth of each piece. */
  function spoil(factor) {
    const { flush } = Sweep.prototype;
    vi.spyOn(Sweep.prototype, "flush").mockImplementation(function (side, atSouthPole, out) {
      flush.call(this, side, atSouthPole, { add: (column, value) => out.add(column, value * factor) });
    });
  }
  const ring = square(-1.5, 10.5, 3);
  const outlines = { mesh: () => polygons([ring]), regions: () => districts([[[[...ring, ring[0]]]]]) };
  const lattices = {
    global: () => namedGrid("1deg"),
    "across its seam": () => boxes(steps(0, 360, 36), [0, 11, 20]),
    regional: () => boxes([-2, 0, 2], [10, 14]),
  };

  describe.each([1 + 1e-6, 1 - 1e-6])("by a factor of %d", (factor) => {
    test.each(Object.keys(outlines).flatMap((kind) => Object.keys(lattices).map((name) => [kind, name])))(
      "stops the run for %s inside a grid that is %s, in either direction",
      (kind, name) => {
        spoil(factor);
        const pair = [outlines[kind](), lattices[name]()];
        for (const [source, target] of [pair, pair.toReversed()]) {
          expect(() => Regridder.between(source, target)).toThrow(
            expect.objectContaining({
              code: "internal",
              message: expect.stringContaining("fault in polyregrid"),
            }),
          );
        }
      },
    );
  });

  test("is not suspected where a cell leaves the grid, bulges out of it, or lies on a gap", () => {
    const gapped = rectilinear({
      lonBounds: [
        [-10, 0],
        [0.1, 10],
      ],
      latBounds: [0, 20],
    });
    for (const grid of [boxes([-1, 2], [10, 14]), boxes([-2, 2], [10, 13.5]), gapped]) {
      const { sourceCovered, sourceAreas } = Regridder.between(outlines.mesh(), grid);
      expect(sourceCovered[0] / sourceAreas[0]).toBeLessThan(1 - 1e-4);
    }
  });
});

describe("a grid that covers some ground twice", () => {
  const doubled = (spherical = true) => polygons([...patch(), square(3.5, 2.5, 0.25)], spherical);
  const others = {
    "a finer grid": () => namedGrid("0.25deg", { bbox: [0, 0, 12, 12] }),
    "a coarser grid": () => namedGrid("2deg"),
    "a grid whose cells are larger than all of it": () => namedGrid("30deg"),
    "a mesh": () => namedGrid("hex30"),
    "a region round it": () => districts([[[[...square(-5, -5, 30), [-5, -5]]]]]),
  };

  test.each(Object.keys(others))("is told of against %s, with the place and the factor", (name) => {
    const place = /at worst 2 times, in cell 80 at longitude 3\.625, latitude 2\.625/;
    const expected = (side) => [
      {
        code: "double-cover",
        firstIndex: 80,
        message: expect.stringMatching(new RegExp(`^The ${side}.*${place.source}`)),
      },
    ];
    expect(warningsOf(doubled(), others[name]())).toEqual(expected("source"));
    expect(warningsOf(others[name](), doubled())).toEqual(expected("target"));
    expect(warningsOf(polygons(patch()), others[name]())).toEqual([]);
  });

  test("is told of in a plane", () => {
    expect(warningsOf(doubled(false), boxes([0, 6, 12], [0, 12], false))[0].message).toContain(
      "x 3.625, y 2.625",
    );
  });

  test("is told of if it passes one sphere, wherever the target lies", () => {
    const octants = [0, 90, 180, 270].flatMap((lon) =>
      [90, -90].map((pole) => [
        [lon, 0],
        [lon + 90, 0],
        [lon + 45, pole],
      ]),
    );
    const grid = polygons([
      ...octants,
      [
        [0, 0],
        [45, 0],
        [20, 90],
      ],
    ]);
    expect(warningsOf(grid, boxes([100, 110], [-20, -10]))[0].message).toContain("1.0625 spheres");
  });

  test("is sound once a mask leaves the cell out", () => {
    const sourceMask = Array.from({ length: 81 }, (_, cell) => cell < 80);
    expect(warningsOf(doubled(), namedGrid("30deg"), { sourceMask })).toEqual([]);
  });

  test("is a fault for info, and an error under --strict", async () => {
    const rings = [...patch(), square(3.5, 2.5, 0.25)];
    const along = (axis) => rings.map((ring) => ring.map((corner) => corner[axis]));
    const centres = (axis) => along(axis).map((values) => (values[0] + values[2]) / 2);
    const variables = {
      "lon(cell)": { values: centres(0), ...EAST, bounds: "lon_bnds" },
      "lat(cell)": { values: centres(1), ...NORTH, bounds: "lat_bnds" },
      "lon_bnds(cell, nv)": { values: along(0) },
      "lat_bnds(cell, nv)": { values: along(1) },
      "f(cell)": { coordinates: "lon lat" },
    };
    const path = await saveDataset(scratch("doubled.nc"), datasetFrom({ cell: 81, nv: 4 }, variables));
    const { warnings } = JSON.parse(polyregrid("info", "--json", path).stdout);
    expect(warnings).toMatchObject([{ code: "double-cover", firstIndex: 80 }]);
    expect(polyregrid("weights", path, "--to", "2deg", "-o", scratch("w.nc")).stderr).toContain(
      "[double-cover]",
    );
    const saved = polyregrid(
      "regrid",
      path,
      "--weights",
      scratch("w.nc"),
      "--strict",
      "-o",
      scratch("out.nc"),
    );
    expect(saved).toMatchObject({ status: 1, stderr: expect.stringContaining("double-cover") });
  });
});

describe("no double cover is seen in", () => {
  test("cells of 100 m that each round their own corners to float32", () => {
    const rounded = patch(0.001, 300.0004).map(([[west, south]]) => {
      const [x, y] = [west + 0.0005, south + 0.0005].map(Math.fround);
      return square(x - 0.0005, y - 0.0005, 0.001).map((corner) => corner.map(Math.fround));
    });
    for (const target of [namedGrid("1deg"), boxes(steps(300, 300.012, 600), steps(0, 0.01, 5))])
      expect(warningsOf(polygons(rounded), target)).toEqual([]);
  });

  test("a halo, or regions that overlap", () => {
    const halo = polygons([...patch(), ...patch().slice(0, 10)]);
    const rivals = districts([2, 3].map((west) => [[[...square(west, 2, 4), [west, 2]]]]));
    for (const grid of [halo, rivals]) {
      expect(warningsOf(grid, namedGrid("30deg"))).toEqual([]);
      expect(warningsOf(namedGrid("1deg"), grid)).toEqual([]);
    }
  });
});

describe("weights that an earlier release got wrong", () => {
  const bytes = readFileSync(new URL("../fixtures/weights/version-1-faulty.bin", import.meta.url));
  const expected = [
    {
      code: "faulty-weights",
      count: 1,
      firstIndex: 0,
      message: expect.stringContaining("Build the weights again"),
    },
  ];

  test("open, with a warning, from bytes and from files, in either direction", async () => {
    const warnings = [];
    const onWarning = (warning) => warnings.push(warning);
    const regridder = Regridder.fromBytes(bytes, { onWarning });
    expect(warnings.splice(0)).toEqual(expected);
    for (const each of [regridder, regridder.transpose()]) {
      await saveWeights(each, scratch("faulty.nc"));
      expect((await loadWeights(scratch("faulty.nc"), { onWarning })).overlaps).toEqual(each.overlaps);
      expect(warnings.splice(0)).toEqual(expected);
    }
    expect(polyregrid("check", scratch("faulty.nc")).stderr).toContain("[faulty-weights]");
  });

  test("are sound when built again, also under masks", () => {
    const triangle = mesh({ lonBounds: [[0, 50, 50]], latBounds: [[40, 50, 83]] });
    const targetMask = Array.from({ length: 648 }, (_, cell) => cell % 2);
    for (const options of [{}, { targetMask }, { sourceMask: [0] }]) {
      const onWarning = vi.fn();
      Regridder.fromBytes(Regridder.between(triangle, namedGrid("10deg"), options).toBytes(), { onWarning });
      expect(onWarning).not.toHaveBeenCalled();
    }
  });
});

sweepTest("saved weights in which a large raster's last columns hand on nothing are told of", () => {
  const edges = steps(-2e6, 2e6, 2100);
  const raster = rectilinear({ xBounds: edges, yBounds: edges, crs: "EPSG:3857" });
  const weights = buildWeights(raster, namedGrid("90deg"), { targetRange: [0, 6] });
  const warn = vi.fn();
  warnOfFaultyWeights(weights, "These weights", warn);
  // The last two cells of the target hold the raster's north-eastern quarter.
  expect(warn.mock.calls).toMatchObject([[{ code: "faulty-weights", count: 1050 ** 2 }]]);
});

test("coefficients are no areas, so nothing is concluded from their sums", () => {
  const weights = buildWeights(polygons([...patch(), square(3.5, 2.5, 0.25)]), namedGrid("2deg"));
  const matrix = { ...weights.matrix, values: weights.matrix.values.map(() => 0.25) };
  const warn = vi.fn();
  warnOfFaultyWeights({ ...weights, matrix, kind: "coefficients" }, "These weights", warn);
  warnOfDoubleCover({ ...weights, matrix, kind: "coefficients" }, warn);
  expect(warn).not.toHaveBeenCalled();
});
