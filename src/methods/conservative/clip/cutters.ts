import Flatbush from "flatbush";
import {
  isInSharedMemory,
  copyToFloat64,
  copyToInt32,
  sharedBuffer,
  sharedFloat64,
  sharedInt32,
  withRoom,
} from "../../../arrays.js";
import { putEdgePlane } from "../../../geometry/clip.js";
import { turn } from "../../../geometry/points.js";
import { isConvex } from "../../../geometry/ring-shape.js";
import { isPolygons, type PolygonGrid } from "../../../grids/grid.js";
import { type Loop, runLoop } from "../../../loops.js";
import { countShapes, pieceReader, type Shapes } from "./pieces.js";
import { putRecord, recordLength } from "./records.js";
import { type Space, SPHERE } from "./space.js";

/**
 * One grid's cells as convex cutters to clip by, in an R-tree. A non-convex piece is the signed sum of
 * the triangles of its fan. They share its box, so that a search finds all of them or none.
 */
export interface Cutters {
  /** See records.ts. A cutter's numbers are the planes of its edges. */
  readonly records: Int32Array;
  readonly planes: Float64Array;
  /** Flatbush's buffer, unless there are no cutters. */
  readonly tree?: ArrayBufferLike;
}

/** Beyond this, most of a cell's slots are likely to be padding. */
const FEW_SLOTS = 6;

export function cuttersOf(shapes: Shapes, space: Space): Cutters {
  const size = countShapes(shapes);
  const spherical = space.surface === "sphere";
  const grid = isPolygons(shapes) ? shapes : undefined;
  if (grid && grid.slots <= FEW_SLOTS && !grid.convex.includes(0)) return convexCutters(grid);
  let records: Int32Array = new Int32Array(sharedBuffer(4 * recordLength(size)));
  let boxes: Float64Array = new Float64Array(4 * size);
  let planes: Float64Array = new Float64Array(
    sharedBuffer(24 * size * Math.min(grid?.slots ?? 4, FEW_SLOTS)),
  );
  let count = 0;
  let end = 0;

  const open = (cell: number, sign: number, edges: number, box: Float64Array): void => {
    records = putRecord(records, count, cell, sign, end + 3 * edges);
    planes = withRoom(planes, end + 3 * edges);
    boxes = withRoom(boxes, 4 * count + 4);
    for (let k = 0; k < 4; k++) boxes[4 * count + k] = box[k];
    count++;
  };
  const addPlane = (points: Float64Array, a: number, b: number, side: number): void => {
    putEdgePlane(points, a, b, side, spherical, planes, end);
    end += 3;
  };

  const read = pieceReader(shapes, space, "cutter", (cell, points, length, side, box) => {
    const known = grid?.convex[cell] === 1;
    const bend = known ? side : Math.sign(turn(points, 0, 3, 6));
    if (known || (bend !== 0 && isConvex(points, length, bend))) {
      open(cell, bend * side, length, box);
      for (let a = 3 * length - 3, b = 0; b < 3 * length; a = b, b += 3) addPlane(points, a, b, bend);
      return;
    }
    for (let b = 3; b < 3 * length - 3; b += 3) {
      const winding = hasArea(points, b, space) ? Math.sign(turn(points, 0, b, b + 3)) : 0;
      if (winding === 0) continue;
      open(cell, winding * side, 3, box);
      addPlane(points, 0, b, winding);
      addPlane(points, b, b + 3, winding);
      addPlane(points, b + 3, 0, winding);
    }
  });

  for (let cell = 0; cell < size; cell++) read(cell);

  return {
    records: shared(records.subarray(0, recordLength(count)), copyToInt32),
    planes: shared(planes.subarray(0, end), copyToFloat64),
    tree: treeOf(boxes.subarray(0, 4 * count)),
  };
}

/** Each cell is one cutter, in a place that is known beforehand, so threads can share the work. */
function convexCutters(grid: PolygonGrid): Cutters {
  const records = sharedInt32(recordLength(grid.size));
  const [planes, boxes] = [3 * grid.slots, 4].map((numbers) => sharedFloat64(numbers * grid.size));
  runLoop(CUTTERS, { grid, records, planes, boxes }, grid.size);
  return { records, planes, tree: treeOf(boxes) };
}

export const CUTTERS: Loop<Omit<Cutters, "tree"> & { grid: PolygonGrid; boxes: Float64Array }> = {
  name: "cutters",
  run({ grid, records, planes, boxes }, from, to) {
    const read = pieceReader(grid, SPHERE, "cutter", (cell, points, length, side, box) => {
      const end = 3 * grid.slots * (cell + 1);
      let at = end - 3 * grid.slots;
      putRecord(records, cell, cell, 1, end);
      for (let k = 0; k < 4; k++) boxes[4 * cell + k] = box[k];
      for (let a = 3 * length - 3, b = 0; b < 3 * length; a = b, b += 3, at += 3)
        putEdgePlane(points, a, b, side, true, planes, at);
      // A plane of NaN cuts nothing.
      while (at < end) planes[at++] = NaN;
    });
    for (let cell = from; cell < to; cell++) read(cell);
  },
};

/** The buffer of an R-tree in shared memory, unless there are no boxes. */
function treeOf(boxes: Float64Array): ArrayBufferLike | undefined {
  if (boxes.length === 0) return undefined;
  const Memory = typeof SharedArrayBuffer === "undefined" ? ArrayBuffer : SharedArrayBuffer;
  const tree = new Flatbush(boxes.length / 4, 16, Float64Array, Memory);
  for (let at = 0; at < boxes.length; at += 4)
    tree.add(boxes[at], boxes[at + 1], boxes[at + 2], boxes[at + 3]);
  tree.finish();
  return tree.data;
}

/** A triangle thinner than rounding has sides whose planes could leave a long wedge between them. */
function hasArea(p: Float64Array, b: number, space: Space): boolean {
  let reach = 0;
  for (let k = 0; k < 6; k++) reach += Math.abs(p[b + k] - p[k % 3]);
  return Math.abs(turn(p, 0, b, b + 3)) > Number.EPSILON * space.magnitude * reach;
}

/** An array that outgrew its first room has moved out of shared memory. */
function shared<T extends Int32Array | Float64Array>(array: T, copy: (array: T) => T): T {
  return isInSharedMemory(array) ? array : copy(array);
}
