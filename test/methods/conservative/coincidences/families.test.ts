import { describe, expect, test } from "vitest";
import { namedGrid } from "../../../../src/grids/generate/named-grid.js";
import { onPath, PATHS, worstImbalance } from "../../../support/balance.js";
import { turned } from "../../../support/coincident.js";
import { WHOLE } from "../../../support/sweep.js";

const names = (text) => text.split(" ");

const LATTICES = names(
  WHOLE
    ? "1deg 1.5deg 2deg 2.5deg 3deg 5deg 10deg 45deg 180deg r360x180 r144x73 r96x49 r36x18 r1x1 n16 n32"
    : "3deg r144x73",
);
/** WebAssembly takes over at 2,048 cells: from cs19, ico11 and hex15 on. */
const MESHES = names(
  WHOLE
    ? "cs1 cs2 cs3 cs6 cs9 cs15 cs18 cs20 cs30 cs45 cs60 ico1 ico2 ico4 ico10 ico12 ico20 hex1 hex4 hex14 hex15 hex30"
    : "cs6 cs30 ico4 hex4",
);
/** Degrees east, and of tilt. */
const TURNS = WHOLE
  ? [
      [0, 0],
      [45, 0],
      [10, 0],
      [0, 90],
      [180, 45],
      [-90, 30],
    ]
  : [
      [0, 0],
      [180, 45],
    ];

const PARTNERS = names(WHOLE ? "cs1 cs6 cs30 ico1 ico12 hex4 hex15" : "cs6");

describe.each(MESHES)("every row and column adds up for %s", (name) => {
  test.each(TURNS)("turned %d° east and tipped by %d°", (east, tilt) => {
    const mesh = turned(namedGrid(name), east, tilt);
    for (const path of PATHS) {
      const meshes = path === "TypeScript" ? [...PARTNERS, name] : [];
      for (const other of new Set([...LATTICES, ...meshes])) {
        const worst = onPath(path, () => worstImbalance(mesh, namedGrid(other)));
        expect(worst.excess, `${other} in ${path}: ${JSON.stringify(worst)}`).toBeLessThan(1);
      }
    }
  });
});

test.each(LATTICES)("every row and column adds up from %s to each longitude-latitude grid", (name) => {
  for (const other of LATTICES)
    expect(worstImbalance(namedGrid(name), namedGrid(other)).excess, other).toBeLessThan(1);
});
