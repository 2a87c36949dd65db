import { expect, test } from "vitest";
import { buildDual } from "../../src/grids/dual.js";
import { namedGrid } from "../../src/grids/generate/named-grid.js";
import { buildMesh } from "../../src/grids/mesh.js";

function dualOf(nodeX, nodeY, faces, slots) {
  const codes = [];
  const mesh = buildMesh({ nodeX, nodeY, faces, slots, startIndex: 0, spherical: false }, () => {});
  const areas = [...buildDual(mesh, ({ code }) => codes.push(code)).signedAreas];
  return { areas: areas.map((area) => Number(area.toFixed(12))), codes };
}

test("a node gets a third of each triangle and a quarter of each rectangle, however they are wound", () => {
  const { areas, codes } = dualOf([0, 2, 2, 0, 5], [0, 0, 2, 2, 1], [0, 1, 2, 3, 1, 2, 4, -1], 4);
  expect(areas).toEqual([1, 2, 2, 1, 1]);
  expect(codes).toEqual([]);
});

test("a node where two parts of a mesh touch gets its share of both", () => {
  const { areas, codes } = dualOf([0, 3, 3, -3, -3], [0, -1, 1, 2, -2], [0, 1, 2, 0, 3, 4], 3);
  expect(areas).toEqual([3, 1, 1, 2, 2]);
  expect(codes).toEqual([]);
});

test("a repeated face counts once, and a node without faces has no cell", () => {
  const { areas, codes } = dualOf([0, 3, 0, 9], [0, 0, 2, 9], [0, 1, 2, 2, 1, 0], 3);
  expect(areas).toEqual([1, 1, 1, 0]);
  expect(codes).toEqual(["empty-cells"]);
});

test.each([["ico5"], ["cs4"], ["hex3"], ["hex9", [150, 20, -120, 90]]])(
  "the dual of %s tiles it",
  (name, bbox) => {
    const mesh = namedGrid(name, { bbox });
    const dual = buildDual(mesh, ({ message }) => expect.fail(message));
    const total = (grid) => grid.signedAreas.reduce((sum, area) => sum + Math.abs(area), 0);
    expect(dual.size).toBe(mesh.nodeX.length);
    expect(total(dual)).toBeCloseTo(total(mesh), 12);
  },
);
