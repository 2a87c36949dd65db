import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { namedGrid } from "../../../../src/grids/generate/named-grid.js";
import { Regridder } from "../../../../src/regridder.js";
import { onPath, PATHS, perimeterOf, ROUNDING, worstImbalance } from "../../../support/balance.js";
import {
  latticeAround,
  meshOf,
  meshThrough,
  NUDGES,
  pick,
  placesOn,
  regionsOf,
  ringsThrough,
} from "../../../support/coincident.js";
import { boxes, entriesOf, randomFrom, steps, worstDifference } from "../../../support/weights.js";
import { WHOLE } from "../../../support/sweep.js";

const RUNS = Number(process.env.RUNS ?? (WHOLE ? 400 : 20));

/** Holds for pairs of tilings that follow from a seed. */
function expectBalanced(pairOf, { paths = ["TypeScript"], numRuns = RUNS, ...options } = {}) {
  const check = (seed) => {
    const random = randomFrom(seed);
    const pair = pairOf(random, pick(random, [4, 20, 150]), pick(random, NUDGES));
    for (const path of paths) {
      const worst = onPath(path, () => worstImbalance(...pair, options));
      expect(worst.excess, `${path}: ${JSON.stringify(worst)}`).toBeLessThan(1);
    }
  };
  fc.assert(fc.property(fc.noBias(fc.nat()), check), { numRuns, endOnFailure: true });
}

const anyLattice = (random) =>
  latticeAround(
    random,
    [pick(random, [0, 180, -45, 33.1]), pick(random, [0, 30, -45, 60, 80, -86, 89, 90, -90])],
    pick(random, [0.001, 0.1, 0.25, 1, 10]),
  );

const anyMesh = (random) =>
  random() < 0.5
    ? namedGrid(pick(random, ["cs1", "cs2", "cs3", "cs6", "ico1", "ico4", "hex1", "hex4"]))
    : meshThrough(random, placesOn(random, anyLattice(random), 60, 0));

function regionsOn(random, grid, count, most) {
  const west = pick(random, [-180, 0]);
  return regionsOf(ringsThrough(random, placesOn(random, grid, count, most), [west, -90, west + 360, 90]));
}

describe("every row and column adds up, where corners are drawn from the other side", () => {
  test("arcs on a longitude-latitude grid", () =>
    expectBalanced(
      (random, count, most) => {
        const grid = anyLattice(random);
        return [grid, meshThrough(random, placesOn(random, grid, count, most))];
      },
      { paths: PATHS, numRuns: 3 * RUNS },
    ));

  test("arcs on a mesh", () =>
    expectBalanced((random, count, most) => {
      const mesh = anyMesh(random);
      return [mesh, meshThrough(random, placesOn(random, mesh, count, most))];
    }));

  describe.each(["sphere", "plane"])("with the geometry %s", (geometry) => {
    test("regions on a longitude-latitude grid", () =>
      expectBalanced(
        (random, count, most) => {
          const grid = anyLattice(random);
          return [grid, regionsOn(random, grid, count, most)];
        },
        { geometry },
      ));

    test("regions on regions", () =>
      expectBalanced(
        (random, count, most) => {
          const regions = regionsOn(random, anyLattice(random), 30, 0);
          return [regions, regionsOn(random, regions, count, most)];
        },
        { geometry },
      ));
  });

  test.each(["grid", "mesh"])("polygons on a %s in the plane", (kind) =>
    expectBalanced((random, count, most) => {
      const box = pick(random, [
        [0, 0, 1, 1],
        [-90, -30, 90, 60],
        [100, 50, 100.75, 50.5],
      ]);
      const meshOn = (grid, count, most) =>
        meshOf(ringsThrough(random, placesOn(random, grid, count, most), box), false);
      const grid = boxes(steps(box[0], box[2], 10), steps(box[1], box[3], 6), false);
      const other = kind === "grid" ? grid : meshOn(grid, 30, 0);
      return [other, meshOn(other, count, most)];
    }),
  );
});

describe("where corners are drawn from the other side", () => {
  const forSeeds = (check, numRuns = RUNS) =>
    fc.assert(
      fc.property(fc.noBias(fc.nat()), (seed) => check(randomFrom(seed))),
      { numRuns, endOnFailure: true },
    );

  test.each(PATHS)("a part of a grid has the overlaps that it has in the whole, in %s", (path) =>
    forSeeds((random) => {
      const whole = anyLattice(random);
      const mesh = meshThrough(random, placesOn(random, whole, 100, pick(random, NUDGES)));
      const [[i, xs], [j, ys]] = [whole.x, whole.y].map(({ lower, upper, size }) => {
        const first = Math.floor(random() * size * 0.6);
        const [starts, ends] = lower[0] < lower[1] ? [lower, upper] : [upper, lower];
        return [first, [starts[first], ...ends.subarray(first, first + 2 + random() * size)]];
      });
      const part = boxes(xs, ys);
      // A part that all but goes round has its seam closed, and one that all but reaches a pole is taken to it.
      fc.pre(Math.abs(xs.at(-1) - xs[0]) < 359);
      fc.pre([ys[0], ys.at(-1)].every((lat) => Math.abs(lat) === 90 || Math.abs(lat) < 89.999));
      const [all, some] = [whole, part].map((grid) => onPath(path, () => Regridder.between(mesh, grid)));
      const expected = new Map();
      for (const [key, area] of entriesOf(all.overlaps)) {
        const [row, column] = key.split(",").map(Number);
        const [x, y] = [(row % whole.x.size) - i, Math.floor(row / whole.x.size) - j];
        if (x >= 0 && x < part.x.size && y >= 0 && y < part.y.size)
          expected.set(`${y * part.x.size + x},${column}`, area);
      }
      const allowance = (_, column) => ROUNDING * perimeterOf(mesh, column, "sphere");
      expect(worstDifference(entriesOf(some.overlaps), expected, allowance)).toBeLessThan(1);
    }),
  );

  test("a mesh overlaps itself only cell by cell", () =>
    forSeeds((random) => {
      const mesh = meshThrough(random, placesOn(random, anyLattice(random), 40, 0));
      const { overlaps, sourceAreas } = Regridder.between(mesh, mesh);
      const expected = new Map(Array.from(sourceAreas, (area, cell) => [`${cell},${cell}`, area]));
      const allowance = (row) => ROUNDING * perimeterOf(mesh, row, "sphere");
      expect(worstDifference(entriesOf(overlaps), expected, allowance)).toBeLessThan(1);
    }));

  test("regions that tile the sphere cover a mesh, to the millionth of a cell that the manual promises", () =>
    forSeeds(
      (random) => {
        const mesh = anyMesh(random);
        const regridder = Regridder.between(mesh, regionsOn(random, mesh, 6, pick(random, NUDGES)));
        for (const side of ["source", "target"]) {
          const [covered, areas] = [regridder[`${side}Covered`], regridder[`${side}Areas`]];
          const errors = areas.map((area, cell) => Math.abs(covered[cell] - area) - 1e-6 * area);
          expect(Math.max(...errors)).toBeLessThan(1e-12);
        }
      },
      Math.ceil(RUNS / 20),
    ));
});
