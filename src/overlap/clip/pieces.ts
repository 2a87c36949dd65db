/** Every kind of cell as short rings with boxes, which is all that the clipping kernel knows. */
import { clipToBox, putFlatBox } from "../../geometry/clip.js";
import { lonLatArea } from "../../geometry/ring-area.js";
import { loadRing } from "../../grids/corners.js";
import type { PolygonGrid } from "../../grids/grid.js";
import { loadOutline, type Outlines } from "../outlines.js";
import { Trace } from "../trace.js";
import { Chopper } from "./chop.js";
import type { Densifier } from "./densify.js";
import type { Space } from "./space.js";

/** Cells with great-circle edges, or outlines with straight ones. */
export type Shapes = PolygonGrid | Outlines;

/** The signed area of a piece, times `side`, counts towards its cell. `box` is west, south, east, north. */
export type PieceVisitor = (
  cell: number,
  points: Float64Array,
  count: number,
  side: number,
  box: Float64Array,
) => void;

export type PieceReader = (cell: number) => void;

export const countShapes = (shapes: Shapes): number =>
  "size" in shapes ? shapes.size : shapes.cellStarts.length - 1;

/** `densifier` is needed for outlines on the sphere. */
export function pieceReader(
  shapes: Shapes,
  space: Space,
  maxPoints: number,
  visit: PieceVisitor,
  densifier?: Densifier,
): PieceReader {
  if ("size" in shapes) return cellReader(shapes, visit);
  const chopper = new Chopper(space, maxPoints);
  const box = new Float64Array(4);
  const trace = new Trace();
  let points: Float64Array = new Float64Array(64);
  let owner = 0;

  const visitPiece = (piece: Float64Array, count: number): void => {
    if (densifier) {
      trace.loadPoints(piece, count);
      trace.putBox(0, box, 0);
    } else {
      putFlatBox(piece, count, box, 0);
    }
    visit(owner, piece, count, 1, box);
  };

  return (cell) => {
    owner = cell;
    for (let ring = shapes.cellStarts[cell]; ring < shapes.cellStarts[cell + 1]; ring++) {
      const count = shapes.ringStarts[ring + 1] - shapes.ringStarts[ring];
      points = loadOutline(shapes, ring, points);
      if (densifier) {
        const area = Math.abs(lonLatArea(points, count));
        for (const tile of octantsOf(points.subarray(0, 3 * count))) {
          const length = densifier.densify(tile, tile.length / 3, area);
          chopper.chop(densifier.points, length, visitPiece);
        }
        continue;
      }
      for (let at = 0; at < 3 * count; at += 3) {
        points[at] -= space.originX;
        points[at + 1] -= space.originY;
      }
      chopper.chop(points, count, visitPiece);
    }
  };
}

/** Clipping on the sphere needs rings within a hemisphere. These cuts are great circles, so cost nothing. */
function octantsOf(ring: Float64Array): Float64Array[] {
  const box = new Float64Array(4);
  putFlatBox(ring, ring.length / 3, box, 0);
  if (box[2] - box[0] <= 90 && box[3] - box[1] <= 90) return [ring];
  const tiles: Float64Array[] = [];
  for (let west = 90 * Math.floor(box[0] / 90); west < box[2]; west += 90) {
    tiles.push(clipToBox(ring, west, -90, west + 90, 0), clipToBox(ring, west, 0, west + 90, 90));
  }
  return tiles.filter((tile) => tile.length > 0);
}

function cellReader(grid: PolygonGrid, visit: PieceVisitor): PieceReader {
  const points = new Float64Array(3 * grid.slots);
  const triangle = new Float64Array(9);
  const box = new Float64Array(4);
  const trace = new Trace();
  return (cell) => {
    if (grid.signedAreas[cell] === 0) return;
    const side = grid.signedAreas[cell] > 0 ? 1 : -1;
    const count = loadRing(grid, cell, points);
    trace.loadCell(grid, cell);
    trace.putBox(side, box, 0);
    if (grid.convex[cell] || isCompact(points, count)) return visit(cell, points, count, side, box);
    // A sprawling cell may fit no hemisphere, but each triangle of its fan does.
    triangle.set(points.subarray(0, 3));
    for (let at = 3; at < 3 * count - 3; at += 3) {
      triangle.set(points.subarray(at, at + 6), 3);
      visit(cell, triangle, 3, side, box);
    }
  };
}

function isCompact(p: Float64Array, count: number): boolean {
  for (let at = 3; at < 3 * count; at += 3) {
    if (p[0] * p[at] + p[1] * p[at + 1] + p[2] * p[at + 2] < 0.1) return false;
  }
  return true;
}
