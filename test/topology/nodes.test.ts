import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { namedGrid } from "../../src/grids/generate/named-grid.js";
import { buildRectilinear } from "../../src/grids/axes/rectilinear.js";
import { buildCurvilinear } from "../../src/grids/curvilinear.js";
import { cellOutline } from "../../src/grids/cells.js";
import { LatticeNeighbours, linksOf, MeshNeighbours } from "../../src/topology/neighbours.js";
import { meshOf } from "../../src/topology/nodes.js";
import "../support/seed.js";
import { tilings } from "../support/tilings.js";
import { boxes, polygons, randomFrom, steps, total } from "../support/weights.js";

const ringsOf = (grid) => Array.from({ length: grid.size }, (_, cell) => cellOutline(grid, cell)[0]);
const square = (x, y, side = 1) => [
  [x, y],
  [x + side, y],
  [x + side, y + side],
  [x, y + side],
];

function neighboursOf(grid, links = meshOf) {
  const finder = grid.kind === "rectilinear" ? new LatticeNeighbours(grid) : new MeshNeighbours(links(grid));
  return Array.from({ length: grid.size }, (_, cell) => {
    const count = finder.find(cell);
    return Array.from(finder.cells.slice(0, count).sort());
  });
}

/** Nodes less edges plus faces, which is 2 for a sphere. */
function eulerNumber({ rings, around }) {
  const count = ({ starts }) => starts.slice(1).filter((end, k) => end > starts[k]).length;
  return count(around) - rings.items.length / 2 + count(rings);
}

describe("shared nodes", () => {
  it.each(["mesh", "curvilinear"])("close any %s that tiles the sphere", (kind) => {
    fc.assert(
      fc.property(tilings(kind, true), (make) => {
        const grid = make(360, true);
        // A dart's point may pass a long arc, and then cells lie over one another.
        fc.pre(total(grid.signedAreas.map(Math.abs)) < 4 * Math.PI + 1e-9);
        const mesh = meshOf(grid);
        expect(mesh.open).not.toContain(1);
        expect(eulerNumber(mesh)).toBe(2);
      }),
    );
  });

  it("are found where each cell rounds its own corners", () => {
    const grid = namedGrid("cs12");
    const random = randomFrom(1);
    const blur = (value) => Math.fround(value * (1 - 2e-7 * random()));
    const noisy = polygons(ringsOf(grid).map((ring) => ring.map((corner) => corner.map(blur))));
    expect(eulerNumber(meshOf(noisy))).toBe(2);
    expect(neighboursOf(noisy)).toEqual(neighboursOf(grid));
    expect(neighboursOf(grid).filter(({ length }) => length === 7)).toHaveLength(24);
  });

  it("leave a strait open that is half a cell wide", () => {
    expect(neighboursOf(polygons([square(0, 0), square(1.5, 0), square(2.5, 1)], false))).toEqual([
      [],
      [2],
      [1],
    ]);
  });

  it("include those that hang on a larger cell's edge", () => {
    const small = [0, 1, 2, 3].map((y) => square(3, y - 0.5));
    expect(neighboursOf(polygons([square(0, 0, 3), ...small], false))).toEqual([
      [1, 2, 3, 4],
      [0, 2],
      [0, 1, 3],
      [0, 2, 4],
      [0, 3],
    ]);
  });

  it("join the two sides of a halo, and leave the repeats out", () => {
    const ring = steps(-10, 360, 37).map((west) => square(west, 0, 10));
    const neighbours = neighboursOf(polygons(ring));
    expect(neighbours.filter(({ length }) => length === 2)).toHaveLength(36);
    expect(neighbours.filter(({ length }) => length === 0)).toHaveLength(2);
  });
});

describe("a lattice's neighbours", () => {
  it.each([
    ["a globe", boxes(steps(-180, 180, 12), steps(90, -90, 6))],
    ["a globe with a crowd at each pole", boxes(steps(0, 360, 90), steps(-90, 90, 18))],
    ["a region", boxes(steps(40, 10, 6), steps(0, 20, 4))],
    ["a plane", boxes(steps(0, 360, 6), steps(-90, 90, 3), false)],
  ])("are those of the same cells as a mesh, on %s", (_, grid) => {
    expect(neighboursOf(grid)).toEqual(neighboursOf(polygons(ringsOf(grid), grid.spherical)));
  });

  it("pass over a column that repeats another", () => {
    const grid = buildRectilinear({ x: steps(0, 360, 4), yBounds: [0, 10], spherical: true }, () => {});
    expect(neighboursOf(grid)[1]).toEqual([grid.x.repeats[1], 2].sort());
  });
});

describe("the interior of a curvilinear grid", () => {
  const [height, width] = [14, 18];
  function lattice(place, shape = [height, width]) {
    const corners = Array.from({ length: 4 * height * width }, (_, slot) => {
      const [k, i, j] = [slot % 4, (slot >> 2) % width, Math.floor((slot >> 2) / width)];
      return place(i + [0, 1, 1, 0][k], j + [0, 0, 1, 1][k], i, j);
    });
    const [xBounds, yBounds] = [0, 1].map((axis) => corners.map((corner) => corner[axis]));
    return buildCurvilinear({ shape, xBounds, yBounds, spherical: true }, () => {});
  }

  it.each([
    ["nothing amiss", lattice((x, y) => [x + y / 8, y]), 12 * 16],
    ["clockwise cells", lattice((x, y) => [-x, y]), 12 * 16],
    ["a seam and both poles", lattice((x, y) => [20 * x, (180 * y) / height - 90]), 12 * 16],
    ["a halo", lattice((x, y) => [22.5 * x, y]), 12 * 14],
    ["an empty cell", lattice((x, y, i, j) => (i === 8 && j === 7 ? [NaN, NaN] : [x, y])), 12 * 16 - 9],
    ["a tear", lattice((x, y, i) => [i < 9 ? x : x + 1.5, y]), 12 * 14],
    ["rows that slide", lattice((x, y, _, j) => [j < 7 ? x : x + 0.5, y]), 10 * 16],
    ["an edge of no length", lattice((x, y) => [x === 9 && y === 7 ? 8 : x, y]), 12 * 16 - 6],
    ["two tiles", lattice((x, y) => [x, y], [2, height / 2, width]), 10 * 16],
  ])("with %s has the neighbours that a search of all nodes finds", (_, grid, inner) => {
    expect(total(linksOf(grid).interior.inner)).toBe(inner);
    expect(neighboursOf(grid, linksOf)).toEqual(neighboursOf(grid));
  });
});
