/** A k-d tree of cells' centres, as plain data. Node 1 is the root, and node n has the children 2n and 2n + 1. */
import { sharedBuffer, sharedFloat64, sharedInt32, sharedUint8 } from "../arrays.js";
import { squaredDistance } from "../geometry/points.js";
import { splitPoints } from "../geometry/split-points.js";
import type { NearestCells } from "./nearest.js";

export interface CentreTree {
  /** The cells in the tree's order. */
  readonly cells: Int32Array;
  /** The centre of each cell, in three numbers. */
  readonly points: Float64Array;
  /** A power of two. Each leaf holds an equal share of the cells. */
  readonly leaves: number;
  /** Where each leaf begins in that order, and where the last ends. */
  readonly starts: Int32Array;
  /** For each node above the leaves, the axis along which its children part, and where. */
  readonly axes: Uint8Array;
  readonly splits: Float64Array;
}

/** A tree with a box round each node. One tree can have several, for other radii or other cells. */
export interface BoxTree extends CentreTree {
  /** The radius round each cell's centre. NaN leaves the cell out. */
  readonly radii: Float32Array;
  /** For each node, the lowest x, y and z and then the highest. */
  readonly boxes: Float64Array;
}

const LEAF_SIZE = 16;

/** Centres that are NaN are left out. */
export function buildCentreTree(centres: Float64Array): CentreTree {
  const tree = layOutTree(centres);
  splitUnder(tree, 1);
  return tree;
}

/** The same with nodes that are yet to be split. */
export function layOutTree(points: Float64Array): CentreTree {
  const cells = sharedInt32(points.length / 3);
  const count = listCells(points, cells);
  const leaves = 2 ** Math.ceil(Math.log2(Math.max(1, count / LEAF_SIZE)));
  const starts = sharedInt32(leaves + 1);
  for (let leaf = 0; leaf <= leaves; leaf++) starts[leaf] = (leaf * count) / leaves;
  return {
    cells: cells.subarray(0, count),
    points,
    leaves,
    starts,
    axes: sharedUint8(leaves),
    splits: sharedFloat64(leaves),
  };
}

/** Lists the cells that have a centre, and counts them. */
function listCells(points: Float64Array, cells: Int32Array): number {
  let count = 0;
  for (let cell = 0; cell < cells.length; cell++)
    if (!Number.isNaN(points[3 * cell] + points[3 * cell + 1])) cells[count++] = cell;
  return count;
}

/** Splits a node and so many levels from it down. Threads can take different nodes of one level at once. */
export function splitUnder(tree: CentreTree, node: number, levels = 32): void {
  const { cells, points, leaves, starts, axes } = tree;
  if (node >= leaves || levels === 0) return;
  const span = leaves >> (31 - Math.clz32(node));
  const leaf = node * span - leaves;
  const middle = starts[leaf + (span >> 1)];
  axes[node] = splitPoints(cells, points, starts[leaf], middle, starts[leaf + span] - 1);
  tree.splits[node] = points[3 * cells[middle] + axes[node]];
  splitUnder(tree, 2 * node, levels - 1);
  splitUnder(tree, 2 * node + 1, levels - 1);
}

/** Fits boxes round the balls that `radiusOf` gives. It overwrites those of `spare`, a fit of the same tree. */
export function fitBoxes(tree: CentreTree, radiusOf: (cell: number) => number, spare?: BoxTree): BoxTree {
  const fitted = spare
    ? { ...spare }
    : withBoxes(tree, new Float32Array(sharedBuffer((4 * tree.points.length) / 3)));
  for (let cell = 0; cell < fitted.radii.length; cell++) fitted.radii[cell] = radiusOf(cell);
  fitUnder(fitted, 1);
  return fitted;
}

/** A tree with room for boxes, which are yet to be fitted. */
export const withBoxes = (tree: CentreTree, radii: Float32Array): BoxTree => ({
  ...tree,
  radii,
  boxes: sharedFloat64(12 * tree.leaves),
});

/** Fits the boxes of so many levels from a node down. Those of the next level must have been fitted. */
export function fitUnder(tree: BoxTree, node: number, levels = 32): void {
  const { leaves, boxes } = tree;
  if (levels === 0 || node >= 2 * leaves) return;
  if (node >= leaves) return fitLeaf(tree, node);
  fitUnder(tree, 2 * node, levels - 1);
  fitUnder(tree, 2 * node + 1, levels - 1);
  for (let axis = 0, at = 12 * node; axis < 3; axis++, at++) {
    boxes[6 * node + axis] = Math.min(boxes[at], boxes[at + 6]);
    boxes[6 * node + axis + 3] = Math.max(boxes[at + 3], boxes[at + 9]);
  }
}

function fitLeaf({ cells, points, leaves, starts, radii, boxes }: BoxTree, node: number): void {
  const first = starts[node - leaves];
  const end = starts[node - leaves + 1];
  for (let axis = 0; axis < 3; axis++) {
    let low = Infinity;
    let high = -Infinity;
    for (let k = first; k < end; k++) {
      const value = points[3 * cells[k] + axis];
      const radius = radii[cells[k]];
      if (value - radius < low) low = value - radius;
      if (value + radius > high) high = value + radius;
    }
    boxes[6 * node + axis] = low;
    boxes[6 * node + axis + 3] = high;
  }
}

/**
 * Calls `visit` for each cell whose ball holds a point, until it returns true. The search spreads from the leaf
 * `start`, and returns that of the cell which ended it: a good start for the next point, which is seldom far.
 */
export function visitBalls(
  tree: BoxTree,
  point: Float64Array,
  visit: (cell: number) => boolean,
  start: number,
): number {
  let leaf = visitUnder(tree, point, visit, tree.leaves + start);
  for (let node = tree.leaves + start; leaf < 0 && node > 1; node >>= 1)
    if (boxHolds(tree.boxes, node ^ 1, point)) leaf = visitUnder(tree, point, visit, node ^ 1);
  return leaf < 0 ? start : leaf;
}

function visitUnder(
  tree: BoxTree,
  point: Float64Array,
  visit: (cell: number) => boolean,
  node: number,
): number {
  const { cells, points, leaves, radii, boxes } = tree;
  if (node < leaves) {
    const leaf = boxHolds(boxes, 2 * node, point) ? visitUnder(tree, point, visit, 2 * node) : -1;
    return leaf < 0 && boxHolds(boxes, 2 * node + 1, point)
      ? visitUnder(tree, point, visit, 2 * node + 1)
      : leaf;
  }
  for (let k = tree.starts[node - leaves], end = tree.starts[node - leaves + 1]; k < end; k++) {
    const cell = cells[k];
    if (squaredDistance(point, 0, points, 3 * cell) <= radii[cell] * radii[cell] && visit(cell))
      return node - leaves;
  }
  return -1;
}

const boxHolds = (boxes: Float64Array, node: number, point: Float64Array): boolean =>
  point[0] >= boxes[6 * node] &&
  point[0] <= boxes[6 * node + 3] &&
  point[1] >= boxes[6 * node + 1] &&
  point[1] <= boxes[6 * node + 4] &&
  point[2] >= boxes[6 * node + 2] &&
  point[2] <= boxes[6 * node + 5];

/** Offers `found` each cell that may be among the nearest to a point, however far they are. */
export function searchNearest(tree: BoxTree, point: Float64Array, found: NearestCells): void {
  searchUnder(tree, point, found, 1);
}

/** The nodes that a search has passed by, and the squared distances to their sides of the splits. */
const passed = new Int32Array(32);
const gaps = new Float64Array(32);

/**
 * The same for all of a tree's cells, and faster for a point that lies among the cells. Returns the leaf in which the
 * point falls, which is a good `start` for the next.
 */
export function searchAmong(tree: BoxTree, point: Float64Array, found: NearestCells, start: number): number {
  const { cells, points, leaves, starts, axes, splits, boxes } = tree;
  const x = point[0];
  const y = point[1];
  const z = point[2];
  let { limit } = found;
  let count = 0;
  let node = 1;
  // On the way to a known leaf, no step waits for the one before.
  for (let shift = 30 - Math.clz32(leaves); shift >= 0; shift--) {
    const gap = point[axes[node]] - splits[node];
    const child = (leaves + start) >> shift;
    if (+(gap > 0) !== (child & 1)) break;
    node = child;
    passed[count] = node ^ 1;
    gaps[count] = gap * gap;
    count += +(gap * gap <= limit);
  }
  for (let home = -1; ;) {
    while (node < leaves) {
      const gap = point[axes[node]] - splits[node];
      node = 2 * node + +(gap > 0);
      passed[count] = node ^ 1;
      gaps[count] = gap * gap;
      count += +(gap * gap <= limit);
    }
    if (home < 0) home = node - leaves;
    for (let k = starts[node - leaves], end = starts[node - leaves + 1]; k < end; k++) {
      const at = 3 * cells[k];
      const square = (x - points[at]) ** 2 + (y - points[at + 1]) ** 2 + (z - points[at + 2]) ** 2;
      if (square > limit) continue;
      found.offer(cells[k], square);
      limit = found.limit;
    }
    // Only a large branch repays a look at its box.
    do {
      if (count === 0) return home;
      node = passed[--count];
    } while (gaps[count] > limit || (node < leaves >> 2 && squareToBox(point, boxes, 6 * node) > limit));
  }
}

function searchUnder(tree: BoxTree, point: Float64Array, found: NearestCells, node: number): void {
  const { cells, points, leaves, radii, boxes } = tree;
  if (node >= leaves) {
    for (let k = tree.starts[node - leaves], end = tree.starts[node - leaves + 1]; k < end; k++) {
      const square = squaredDistance(point, 0, points, 3 * cells[k]);
      if (square <= found.limit && radii[cells[k]] >= 0) found.offer(cells[k], square);
    }
    return;
  }
  const left = squareToBox(point, boxes, 12 * node);
  const right = squareToBox(point, boxes, 12 * node + 6);
  const first = left <= right ? 2 * node : 2 * node + 1;
  const near = left <= right ? left : right;
  const far = left <= right ? right : left;
  if (near <= found.limit && near < Infinity) searchUnder(tree, point, found, first);
  if (far <= found.limit && far < Infinity) searchUnder(tree, point, found, first ^ 1);
}

function squareToBox(point: Float64Array, boxes: Float64Array, at: number): number {
  let sum = 0;
  for (let axis = 0; axis < 3; axis++) {
    const below = boxes[at + axis] - point[axis];
    const above = point[axis] - boxes[at + axis + 3];
    if (below > 0) sum += below * below;
    else if (above > 0) sum += above * above;
  }
  return sum;
}
