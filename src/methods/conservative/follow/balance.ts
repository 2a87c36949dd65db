/** An outline that lies wholly inside a lattice must hand on exactly its area. */
import { RADIANS } from "../../../geometry/angles.js";
import { isPolygons } from "../../../grids/grid.js";
import type { Shapes } from "../clip/pieces.js";
import { Trace } from "../trace.js";
import { findStrip, type Lattice, type Strips } from "./lattice.js";

/** Far above rounding, and far below what an edge that takes a wrong course gains or loses. */
const SHARE_OF_AREA = 1e-10;
/** For a thin outline: how far rounding may move it, as a share of the size of its coordinates. */
const DRIFT = 1e-13;

/** Whether what a cell hands on is wrong for its area. */
export type IsUnbalanced = (cell: number, area: number, handedOn: number) => boolean;

/** Only the rows from the first to the last of `band` count as inside. */
export function balanceTest(shapes: Shapes, lattice: Lattice, band?: readonly number[]): IsUnbalanced {
  const isInside = insideTest(lattice, band);
  const trace = new Trace();
  const box = new Float64Array(4);
  const scale = lattice.curved ? RADIANS * RADIANS : lattice.scale;
  // Areas are measured to a column's eastern edge, however far that is.
  const { edges, cells } = lattice.columns;
  const widest = cells.reduce(
    (most, cell, k) => (cell < 0 ? most : Math.max(most, edges[k + 1] - edges[k])),
    0,
  );
  return (cell, area, handedOn) => {
    const error = Math.abs(handedOn - area);
    if (error <= SHARE_OF_AREA * area) return false;
    const falls = handedOn < area;
    let length = 0;
    if (isPolygons(shapes)) {
      // One corner clears nearly all the cells outside a small lattice.
      const node = shapes.corners?.[cell * shapes.slots] ?? cell * shapes.slots;
      const x = shapes.nodeX[node];
      const y = shapes.nodeY[node];
      if (falls && !isInside(x, y, x, y)) return false;
      trace.loadCell(shapes, cell);
      trace.putBox(Math.sign(shapes.signedAreas[cell]), box, 0);
      length = trace.count * (box[2] - box[0] + box[3] - box[1]);
    } else {
      const { x, y, ringStarts, cellStarts } = shapes;
      const [first, end] = [ringStarts[cellStarts[cell]], ringStarts[cellStarts[cell + 1]]];
      box.fill(Infinity, 0, 2).fill(-Infinity, 2);
      for (let v = first; v < end; v++) {
        box[0] = Math.min(box[0], x[v]);
        box[1] = Math.min(box[1], y[v]);
        box[2] = Math.max(box[2], x[v]);
        box[3] = Math.max(box[3], y[v]);
        if (v > first) length += Math.abs(x[v] - x[v - 1]) + Math.abs(y[v] - y[v - 1]);
      }
    }
    if (falls && !isInside(box[0], box[1], box[2], box[3])) return false;
    const magnitude = lattice.periodic ? 180 : Math.max(widest, -box[0], -box[1], box[2], box[3]);
    return !(error <= DRIFT * magnitude * length * scale);
  };
}

type IsInside = (west: number, south: number, east: number, north: number) => boolean;

function insideTest(
  { columns, rows, periodic }: Lattice,
  [first, last]: readonly number[] = [0, Infinity],
): IsInside {
  const eastLimits = limitsOf(columns, (strip) => columns.cells[strip] >= 0, periodic);
  const northLimits = limitsOf(
    rows,
    (strip) => rows.cells[strip] >= 0 && strip >= first && strip <= last,
    false,
  );
  let column = 0;
  let row = 0;
  return (west, south, east, north) => {
    row = findStrip(rows.edges, south, row);
    if (!(north <= northLimits[row])) return false;
    const shift = periodic ? 360 * Math.floor((west - columns.edges[0]) / 360) : 0;
    column = findStrip(columns.edges, west - shift, column);
    return east - shift <= eastLimits[column];
  };
}

/** For each strip that counts, where the next one that does not begins. */
function limitsOf(
  { edges, cells }: Strips,
  counts: (strip: number) => boolean,
  periodic: boolean,
): Float64Array {
  const limits = new Float64Array(cells.length);
  const firstGap = cells.findIndex((_, strip) => !counts(strip));
  let limit = periodic && firstGap >= 0 ? edges[firstGap] + 360 : Infinity;
  for (let strip = cells.length - 1; strip >= 0; strip--) {
    if (!counts(strip)) limit = edges[strip];
    limits[strip] = counts(strip) ? limit : -Infinity;
  }
  return limits;
}
