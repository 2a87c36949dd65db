/** Cuts a raster into blocks, and finds the outlines that may reach each. */
import { copyToInt32, sharedFloat64, sharedInt32 } from "../../../arrays.js";
import { type Axis, boundsOfAxis, isPolygons } from "../../../grids/grid.js";
import type { Shapes } from "../clip/pieces.js";
import { findStrip, latticeOf } from "../follow/lattice.js";
import type { Frame } from "../frame.js";
import { Trace } from "../trace.js";

/** A raster's axes, and the plane in which they are a lattice. */
export interface FramedRaster {
  readonly x: Axis;
  readonly y: Axis;
  readonly frame: Frame;
}

/** Boxes of one shape that tile a raster, numbered as its cells are. */
export interface Blocks {
  readonly shape: readonly [rows: number, columns: number];
  /** How many lie side by side. */
  readonly across: number;
  /** Those that some outline may reach, rising. */
  readonly reached: Int32Array;
  /** Block b has the pairs from `starts[b]` up to `starts[b + 1]`. */
  readonly starts: Int32Array;
  /** A cell, and one of its rings if it has rings, in rising order. */
  readonly pairs: Int32Array;
  /** For each cell from the first of the range, the first and the last block that has it, or -1. */
  readonly firstBlocks: Int32Array;
  readonly lastBlocks: Int32Array;
}

/** Only the cells of a range count, and only those that a mask leaves. */
export function findBlocks(
  { x, y, frame }: FramedRaster,
  shape: Blocks["shape"],
  shapes: Shapes,
  [from, to]: readonly number[],
  mask?: Uint8Array,
): Blocks {
  const { rows, columns, stride, periodic } = latticeOf(
    { y: coarser(y, shape[0]), x: coarser(x, shape[1]) },
    frame,
  );
  const forEachPair = (visit: (block: number, cell: number, ring: number) => void): void =>
    forEachBox(shapes, from, to, (cell, ring, box) => {
      if (mask?.[cell] === 0) return;
      const shift = periodic ? 360 * Math.floor((box[0] - columns.edges[0]) / 360) : 0;
      const first = findStrip(columns.edges, box[0] - shift, 0);
      const strips = columns.cells.length;
      for (let j = findStrip(rows.edges, box[1], 0); j < rows.cells.length && rows.edges[j] < box[3]; j++) {
        for (let i = first; rows.cells[j] >= 0 && i < (periodic ? first + strips : strips); i++) {
          if (columns.edges[i % strips] + shift + (i < strips ? 0 : 360) >= box[2]) break;
          if (columns.cells[i % strips] >= 0)
            visit(rows.cells[j] * stride + columns.cells[i % strips], cell, ring);
        }
      }
    });

  const count = stride * Math.ceil(y.size / shape[0]);
  const starts = sharedInt32(count + 1);
  forEachPair((block) => void starts[block + 1]++);
  const reached = copyToInt32([...starts.keys()].filter((block) => starts[block + 1] > 0));
  for (let block = 0; block < count; block++) starts[block + 1] += starts[block];
  const pairs = sharedInt32(2 * starts[count]);
  const lastBlocks = sharedInt32(to - from).fill(-1);
  const firstBlocks = sharedInt32(to - from).fill(-1);
  const next = Int32Array.from(starts);
  forEachPair((block, cell, ring) => {
    pairs[2 * next[block]] = cell;
    pairs[2 * next[block]++ + 1] = ring;
    if (firstBlocks[cell - from] < 0 || block < firstBlocks[cell - from]) firstBlocks[cell - from] = block;
    lastBlocks[cell - from] = Math.max(lastBlocks[cell - from], block);
  });
  return { shape, across: stride, reached, starts, pairs, firstBlocks, lastBlocks };
}

/** About how many pixels the boxes round each cell's rings hold, for the cells of a range. */
export function pixelsInBoxes(
  { x, y, frame }: FramedRaster,
  shapes: Shapes,
  [from, to]: readonly number[],
): Float64Array {
  const { edges } = latticeOf({ x: coarser(x, x.size), y }, frame).rows;
  const [left, right] = boundsOfAxis(x);
  const pixels = new Float64Array(to - from);
  forEachBox(shapes, from, to, (cell, _ring, box) => {
    const rows = findStrip(edges, box[3], 0) - findStrip(edges, box[1], 0) + 1;
    pixels[cell - from] += rows * Math.ceil(x.size * Math.min((box[2] - box[0]) / (right - left), 1));
  });
  return pixels;
}

/** An axis whose intervals are those of another, some at a time. */
function coarser(axis: Axis, times: number): Axis {
  const size = Math.ceil(axis.size / times);
  const bounds = (all: Float64Array, pick: (a: number, b: number) => number): Float64Array =>
    sharedFloat64(size).map((_, k) => pick(all[k * times], all[Math.min((k + 1) * times, axis.size) - 1]));
  return { ...axis, size, lower: bounds(axis.lower, Math.min), upper: bounds(axis.upper, Math.max) };
}

/** Visits the west, south, east and north of each ring. */
function forEachBox(
  shapes: Shapes,
  from: number,
  to: number,
  visit: (cell: number, ring: number, box: Float64Array) => void,
): void {
  const box = new Float64Array(4);
  const trace = new Trace();
  for (let cell = from; cell < to; cell++) {
    if (isPolygons(shapes)) {
      if (shapes.signedAreas[cell] === 0) continue;
      trace.loadCell(shapes, cell);
      trace.putBox(Math.sign(shapes.signedAreas[cell]), box, 0);
      visit(cell, 0, box);
      continue;
    }
    const { x, y, ringStarts, cellStarts } = shapes;
    for (let ring = cellStarts[cell]; ring < cellStarts[cell + 1]; ring++) {
      putBox(x, y, ringStarts[ring], ringStarts[ring + 1], box);
      visit(cell, ring, box);
    }
  }
}

function putBox(x: Float64Array, y: Float64Array, from: number, to: number, box: Float64Array): void {
  box[0] = box[1] = Infinity;
  box[2] = box[3] = -Infinity;
  for (let v = from; v < to; v++) {
    if (x[v] < box[0]) box[0] = x[v];
    if (y[v] < box[1]) box[1] = y[v];
    if (x[v] > box[2]) box[2] = x[v];
    if (y[v] > box[3]) box[3] = y[v];
  }
}
