import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { CellBlock } from "../../../src/methods/conservative/follow/cell-block.js";
import { buildWeights } from "../../../src/weights/build.js";
import { areaAt } from "../../../src/grids/areas.js";
import { boxes, entriesOf, polygons, randomFrom, steps, worstDifference } from "../../support/weights.js";

const RUNS = Number(process.env.RUNS ?? 10);
const RADIANS = Math.PI / 180;

afterEach(() => vi.restoreAllMocks());

/** The result with WebAssembly, which must really be used, and then without. */
function bothWays(work) {
  const set = vi.spyOn(CellBlock.prototype, "set");
  const fast = work();
  expect(set.mock.calls.length).toBeGreaterThan(0);
  set.mockClear();
  vi.spyOn(WebAssembly, "Instance").mockImplementation(function () {
    throw new RangeError("No memory");
  });
  const plain = work();
  expect(set.mock.calls.length).toBe(0);
  vi.restoreAllMocks();
  return [fast, plain];
}

/** About 2,500 cells round a place: quads and triangles of either winding, with some darts, copies and empty ones. */
function patch({ seed, lon, lat, size, turn }) {
  const random = randomFrom(seed);
  const place = (i, j) => {
    const [u, v] = [i * Math.cos(turn) - j * Math.sin(turn), i * Math.sin(turn) + j * Math.cos(turn)];
    if (turn === 0 && Math.abs(lat) + 25 * size < 90) return [lon + u * size, lat + v * size];
    const [east, north] = [u * size * RADIANS, v * size * RADIANS];
    const [x, z] = [
      Math.cos(lat * RADIANS) - north * Math.sin(lat * RADIANS),
      Math.sin(lat * RADIANS) + north * Math.cos(lat * RADIANS),
    ];
    return [
      ((lon + Math.atan2(east, x) / RADIANS + 540) % 360) - 180,
      Math.atan2(z, Math.hypot(x, east)) / RADIANS,
    ];
  };
  return steps(-24, 23, 47).flatMap((j) =>
    steps(-24, 23, 47).flatMap((i) => {
      const [a, b, c, d, inner] = [
        place(i, j),
        place(i + 1, j),
        place(i + 1, j + 1),
        place(i, j + 1),
        place(i + 0.7, j + 0.3),
      ];
      const odd = [
        [
          [a, b, c, inner],
          [a, inner, c, d],
        ],
        [
          [a, b, c, d],
          [b, c, d, a],
        ],
        [[a, a, b, b]],
        [[a, c, b, d]],
      ];
      const choice = random();
      return choice < 0.04
        ? odd[Math.floor(choice * 100)]
        : choice < 0.2
          ? [
              [a, b, c],
              [d, c, a],
            ]
          : [[a, b, c, d]];
    }),
  );
}

const patches = fc.record({
  seed: fc.nat(),
  lon: fc.constantFrom(0, 180, 33.25),
  lat: fc.constantFrom(0, 45, -70, 79.9, 84, 90, -90),
  size: fc.constantFrom(0.001, 0.25, 1.3),
  turn: fc.constantFrom(0, 0.01, 0.7),
});

describe("WebAssembly and TypeScript", () => {
  test("follow cells to within rounding, in rising order", () => {
    const check = (recipe, scale, falling, global) => {
      const { lon, lat, size } = recipe;
      const near = (centre) => steps(-20, 20, 40).map((k) => centre + k * size * scale);
      const lats = global === 2 ? [-90, 0, 90] : near(lat).filter((edge) => Math.abs(edge) <= 90);
      const lons = global ? steps(0, 360, global) : near(lon);
      const grid = falling ? boxes(lons.toReversed(), lats.toReversed()) : boxes(lons, lats);
      const mesh = polygons(patch(recipe));
      const [fast, plain] = bothWays(() => buildWeights(grid, mesh));
      const allowance = (row) => 1e-14 * Math.sqrt(areaAt(plain.target.areas, row));
      const entries = entriesOf(fast.matrix);
      expect(worstDifference(entries, entriesOf(plain.matrix), allowance)).toBeLessThan(1);
      const numbers = [...entries.keys()].map((key) =>
        key.split(",").reduce((row, column) => row * grid.size + Number(column)),
      );
      expect(numbers.every((number, k) => k === 0 || number > numbers[k - 1])).toBe(true);
    };
    // Some edges here start exactly at their highest point.
    check({ seed: 2090538131, lon: 0, lat: 90, size: 1.3, turn: 0.01 }, 0.3, false, 288);
    fc.assert(
      fc.property(patches, fc.constantFrom(1, 0.3, 2.7), fc.boolean(), fc.constantFrom(0, 1, 2, 288), check),
      {
        numRuns: 2 * RUNS,
        endOnFailure: true,
      },
    );
  });
});
