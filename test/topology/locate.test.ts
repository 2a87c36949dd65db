import fc from "fast-check";
import { expect, test } from "vitest";
import { cellCentres, mesh, namedGrid } from "../../src/index.js";
import { indexCells } from "../../src/topology/locate/cell-index.js";
import { PolygonLocator } from "../../src/topology/locate/in-polygons.js";
import { isInsideEdges } from "../../src/topology/locate/radii.js";
import { squaredDistance } from "../../src/geometry/points.js";
import { TangentRing } from "../../src/topology/tangent-ring.js";
import { loadRing } from "../../src/grids/corners.js";
import { placesOn } from "../support/coincident.js";
import { tilings } from "../support/tilings.js";
import { randomFrom } from "../support/weights.js";

/** Returns the share of the cells that have a core. */
function holdCores(grid) {
  const { cores } = indexCells(grid);
  const { x, y } = cellCentres(grid);
  const [ring, corners] = [new TangentRing(grid.spherical), new Float64Array(3 * grid.slots)];
  const faulty = [...cores.keys()].filter((cell) => {
    if (cores[cell] === 0) return false;
    const count = loadRing(grid, cell, corners);
    ring.moveTo(x[cell], y[cell]);
    ring.clear(count);
    for (let k = 0; k < count; k++) ring.add(corners, 3 * k);
    return ring.winding() === 0 || !(cores[cell] ** 2 < ring.nearestEdge());
  });
  expect(faulty).toEqual([]);
  return cores.filter((core) => core > 0).length / grid.size;
}

/** A locator that has no latest cell searches the whole tree. */
function holdGuesses(grid, random) {
  const index = indexCells(grid);
  const [guessing, searching] = [new PolygonLocator(index), new PolygonLocator(index)];
  const holdersOf = (locator, x, y) => {
    const count = locator.locate(x, y);
    return locator.holders.slice(0, count).sort();
  };
  for (const [x, y] of [0, 1e-3, 0.1].flatMap((nudge) => placesOn(random, grid, 50, nudge))) {
    searching.forget();
    expect(holdersOf(guessing, x, y)).toEqual(holdersOf(searching, x, y));
  }
}

test.each(["cs48", "hex40", "ico40"])("most cells of %s have a core, which lies inside them", (name) => {
  expect(holdCores(namedGrid(name))).toBeGreaterThan(0.8);
});

test.each(["cs8", "cs48", "hex40", "ico40"])(
  "a place that steps in degrees put inside a cell of %s is so on the sphere",
  (name) => {
    const grid = namedGrid(name);
    const [index, centres, random] = [indexCells(grid), cellCentres(grid), randomFrom(1)];
    const [ring, corners] = [new TangentRing(true), new Float64Array(3 * grid.slots)];
    let [inside, passed, faulty] = [0, 0, 0];
    for (let trial = 0; trial < 100_000; trial++) {
      const cell = trial % grid.size;
      const degrees = (index.reaches[cell] * 180) / Math.PI;
      const y = centres.y[cell] + degrees * (2 * random() - 1);
      const cosine = Math.cos((y * Math.PI) / 180);
      const x = centres.x[cell] + Math.min(180, degrees / cosine) * (2 * random() - 1);
      ring.moveTo(x, y);
      const square = squaredDistance(ring.origin, 0, index.centres, 3 * cell);
      if (Math.abs(y) > 90 || square > index.reaches[cell] ** 2) continue;
      const count = loadRing(grid, cell, corners);
      ring.clear(count);
      for (let k = 0; k < count; k++) ring.add(corners, 3 * k);
      const isInside = ring.winding() !== 0 && ring.nearestEdge() > 1e-8 * Math.abs(grid.signedAreas[cell]);
      inside += isInside;
      if (!isInsideEdges(index, cell, { x, y, cosine, square })) continue;
      passed++;
      faulty += !isInside;
    }
    expect(faulty).toBe(0);
    // The margin grows with the square of a cell's size, and leaves little of a coarse one.
    if (grid.size > 1000) expect(passed).toBeGreaterThan(inside / 4);
  },
);

test.each(["curvilinear", "mesh"].flatMap((kind) => [true, false].map((spherical) => [kind, spherical])))(
  "on a random %s grid (spherical: %s), cores and guesses change no holder",
  (kind, spherical) => {
    fc.assert(
      fc.property(tilings(kind, spherical), fc.nat(), (build, seed) => {
        const grid = build(0, true);
        holdCores(grid);
        holdGuesses(grid, randomFrom(seed));
      }),
      { numRuns: 10 },
    );
  },
);

test.each([
  ["the sphere", 179.3, 0.01, 1e-6, ["lon", "lat"]],
  ["a plane", 5e5, 5e6, 0.1, ["x", "y"]],
])("a point on the rim of cells of 10 cm on %s is held", (_, west, south, step, names) => {
  const count = 200;
  // One row of cells, which is turned so that the middles of its edges are rounded.
  const place = (i, j) => [west + step * (0.8 * i - 0.6 * j), south + step * (0.6 * i + 0.8 * j)];
  const nodes = [0, 1].flatMap((j) => Array.from({ length: count + 1 }, (_, i) => place(i, j)));
  const faces = Array.from({ length: count }, (_, i) => [i, i + 1, i + count + 2, i + count + 1]);
  const coordinates = Object.fromEntries(names.map((name, axis) => [name, nodes.map((node) => node[axis])]));
  const locator = new PolygonLocator(indexCells(mesh({ ...coordinates, faces })));
  const held = (j) => faces.filter((_, i) => locator.locate(...place(i + 0.5, j)) > 0).length;
  expect([held(0), held(1), held(-1e-3)]).toEqual([count, count, 0]);
});
