/** Tells of a grid that covers some ground more than once. Regions and intervals may do so freely. */
import { brief, type Warn } from "../errors.js";
import { RADIANS } from "../geometry/angles.js";
import { reachOf } from "../geometry/ring-shape.js";
import { cellCentres } from "../grids/cells.js";
import { loadRing, nodeAt } from "../grids/corners.js";
import { copiesOf, isPolygons, planeOf, type PolygonGrid } from "../grids/grid.js";
import { isFactored } from "../sparse/matrix.js";
import { cellAreas } from "../methods/conservative/cell-areas.js";
import { findPile } from "../methods/conservative/self-overlap.js";
import { cellsUnderOverfull } from "./overfull.js";
import { spheresOf } from "./totals.js";
import type { Side, Weights } from "./weights.js";

/** Sound cells may share this much, as where great circles stand in for the parallels of a reduced grid. */
const SLIVER = 0.05;
/** Two steps of float32, by which the copies of a corner may differ, as a share of the coordinates' size. */
const FLOAT32_NOISE = 2 ** -22;
/** Cells that add up to more spheres than this lie on one another by more than rounding. */
const MOST_SPHERES = 1.001;

type Polygons = Side & { readonly grid: PolygonGrid };

/** Looks into each side where the weights hint at a double cover, or could not show one. */
export function warnOfDoubleCover(weights: Weights, warn: Warn, names = ["The source", "The target"]): void {
  if (weights.kind !== "overlaps" || weights.method === "bin" || isFactored(weights.matrix)) return;
  [weights.source, weights.target].forEach((side, k) => {
    if (!isPolygons(side.grid) || (planeOf(side.grid) && weights.geometry === "plane")) return;
    const own = side as Polygons;
    const spheres = spheresIfTooMany(own);
    if (spheres) return reportPile(own.grid, cellsOf(own), names[k], warn, spheres);
    const suspects = cellsUnderOverfull(
      weights,
      own,
      noiseAt(own.grid, own.grid.signedAreas.findIndex(Boolean)),
    );
    if (suspects) reportPile(own.grid, cellsOf(own, suspects), names[k], warn);
  });
}

/** Looks at every cell of a grid. */
export function warnOfGridOnItself(grid: PolygonGrid, mask: Uint8Array | undefined, warn: Warn): void {
  const side = { grid, areas: cellAreas(grid), mask, repeats: grid.repeats };
  reportPile(grid, cellsOf(side), "The grid", warn, spheresIfTooMany(side));
}

function reportPile(grid: PolygonGrid, cells: Int32Array, name: string, warn: Warn, spheres?: number): void {
  if (cells.length === 0) return;
  const ring = new Float64Array(3 * grid.slots);
  const pile = findPile(grid, cells, (cell) => {
    const count = loadRing(grid, cell, ring);
    const noise = (noiseAt(grid, cell) * count * reachOf(ring, count)) / Math.abs(grid.signedAreas[cell]);
    return spheres ? noise : SLIVER + noise;
  });
  if (!pile) return;
  const { x, y } = cellCentres(grid, pile.cell, pile.cell + 1);
  const [east, north] = [x[0], y[0]].map((value) => brief(value, grid.spherical ? 5 : 8));
  const place = grid.spherical ? `longitude ${east}, latitude ${north}` : `x ${east}, y ${north}`;
  const inAll = spheres ? ` Its cells add up to ${Number(spheres.toFixed(4))} spheres.` : "";
  const message =
    `${name} covers some ground more than once, at worst ${Number(pile.factor.toFixed(2))} times, in cell ${pile.cell} at ${place}.${inAll} ` +
    `Such ground counts again for each cell on it. Mend the corners, or leave the wrong cells out with --source-mask or --target-mask.`;
  warn({ code: "double-cover", message, firstIndex: pile.cell });
}

/** How far apart float32 may put the copies of a cell's corner, in radians or plain units. */
function noiseAt(grid: PolygonGrid, cell: number): number {
  const node = nodeAt(grid, cell, 0);
  return (
    FLOAT32_NOISE * (grid.spherical ? 360 * RADIANS : Math.abs(grid.nodeX[node]) + Math.abs(grid.nodeY[node]))
  );
}

function spheresIfTooMany(side: Polygons): number | undefined {
  const spheres = side.grid.spherical ? spheresOf(side) : 0;
  return spheres > MOST_SPHERES ? spheres : undefined;
}

/** The cells that take part, or those of them that are `chosen`. */
function cellsOf(
  { grid, mask, repeats }: Polygons,
  chosen: Uint8Array = new Uint8Array(grid.size).fill(1),
): Int32Array {
  for (const copy of copiesOf(repeats)) chosen[copy] = 0;
  const cells = new Int32Array(grid.size);
  let count = 0;
  for (let cell = 0; cell < grid.size; cell++) {
    if (chosen[cell] && mask?.[cell] !== 0 && grid.signedAreas[cell] !== 0) cells[count++] = cell;
  }
  return cells.subarray(0, count);
}
