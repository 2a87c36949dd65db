/** The index of a mesh or a curvilinear grid. */
import { sharedBuffer, sharedFloat64 } from "../../arrays.js";
import { putPoint } from "../../geometry/points.js";
import { cellCentres, type Coordinates, roomForCentres } from "../../grids/cells.js";
import { copiesOf, type PolygonGrid } from "../../grids/grid.js";
import { type Loop, runLoop } from "../../loops.js";
import { type BoxTree, fitUnder, layOutTree, splitUnder, withBoxes } from "../box-tree.js";
import { type CellCircles, putRadii } from "./radii.js";

export interface PolygonIndex extends CellCircles {
  readonly kind: "polygons";
  readonly tree: BoxTree;
}

/** The levels of the tree above the branches that threads share. */
const TOP_LEVELS = 1;
const BRANCH_COUNT = 2 ** TOP_LEVELS;

export function indexPolygons(grid: PolygonGrid): PolygonIndex {
  const [centres, points] = [0, 1].map(() => sharedFloat64(3 * grid.size));
  const [reaches, cores] = [0, 1].map(() => new Float32Array(sharedBuffer(4 * grid.size)));
  const circles = { grid, centres, reaches, cores };
  runLoop(CIRCLES, { circles, points }, grid.size, CELLS_PER_RANGE);
  for (const copy of copiesOf(grid.repeats)) {
    for (const array of [centres, points]) array.fill(NaN, 3 * copy, 3 * copy + 3);
    reaches[copy] = NaN;
  }
  const tree = withBoxes(layOutTree(points));
  splitUnder(tree, 1, TOP_LEVELS);
  runLoop(BRANCHES, { tree, reaches }, BRANCH_COUNT, 1);
  fitUnder(tree, 1, (cell) => reaches[cell], TOP_LEVELS);
  return { kind: "polygons", ...circles, tree };
}

const CELLS_PER_RANGE = 2 ** 12;
let room: Coordinates | undefined;

/** `points` is the tree's copy of the centres. */
export const CIRCLES: Loop<{ circles: CellCircles; points: Float64Array }> = {
  name: "circles",
  run({ circles, points }, from, to) {
    const coordinates = cellCentres(circles.grid, from, to, (room ??= roomForCentres(CELLS_PER_RANGE)));
    putCentres(circles, from, coordinates);
    putRadii(circles, from, coordinates);
    points.set(circles.centres.subarray(3 * from, 3 * to), 3 * from);
  },
};

export const BRANCHES: Loop<{ tree: BoxTree; reaches: Float32Array }> = {
  name: "branches",
  run({ tree, reaches }, branch) {
    splitUnder(tree, BRANCH_COUNT + branch);
    fitUnder(tree, BRANCH_COUNT + branch, (cell) => reaches[cell]);
  },
};

function putCentres({ grid, centres }: CellCircles, from: number, { x, y }: Coordinates): void {
  for (let k = 0; k < x.length; k++)
    putPoint(grid.signedAreas[from + k] === 0 ? NaN : x[k], y[k], grid.spherical, centres, 3 * (from + k));
}
