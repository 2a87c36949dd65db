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
  const centres = sharedFloat64(3 * grid.size);
  const [reaches, cores] = [0, 1].map(() => new Float32Array(sharedBuffer(4 * grid.size)));
  const circles = { grid, centres, reaches, cores };
  runLoop(CIRCLES, circles, grid.size, CELLS_PER_RANGE);
  for (const copy of copiesOf(grid.repeats)) {
    centres.fill(NaN, 3 * copy, 3 * copy + 3);
    reaches[copy] = NaN;
  }
  const tree = withBoxes(layOutTree(centres), reaches);
  splitUnder(tree, 1, TOP_LEVELS);
  runLoop(BRANCHES, tree, BRANCH_COUNT, 1);
  fitUnder(tree, 1, TOP_LEVELS);
  return { kind: "polygons", ...circles, tree };
}

const CELLS_PER_RANGE = 2 ** 12;
let room: Coordinates | undefined;

export const CIRCLES: Loop<CellCircles> = {
  name: "circles",
  run(circles, from, to) {
    const coordinates = cellCentres(circles.grid, from, to, (room ??= roomForCentres(CELLS_PER_RANGE)));
    putCentres(circles, from, coordinates);
    putRadii(circles, from, coordinates);
  },
};

export const BRANCHES: Loop<BoxTree> = {
  name: "branches",
  run(tree, branch) {
    splitUnder(tree, BRANCH_COUNT + branch);
    fitUnder(tree, BRANCH_COUNT + branch);
  },
};

function putCentres({ grid, centres }: CellCircles, from: number, { x, y }: Coordinates): void {
  for (let k = 0; k < x.length; k++)
    putPoint(grid.signedAreas[from + k] === 0 ? NaN : x[k], y[k], grid.spherical, centres, 3 * (from + k));
}
