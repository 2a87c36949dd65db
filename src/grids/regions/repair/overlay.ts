import { boxOf } from "../../../geometry/plane-ring.js";
import { edgesOf, withoutRepeatedEdges, type Edges } from "./edges.js";
import { hasThreeVertices, mapRing, type Polygon, type Ring } from "../rings.js";
import { snapRound } from "./snap-round.js";
import { NO_EDGE, sweep } from "./sweep.js";
import { tracePolygons } from "./trace.js";

/** Whether a point is inside, from the number of times that the rings wind round it. */
export type FillRule = (winding: number) => boolean;

export const ODD: FillRule = (winding) => winding % 2 !== 0;
export const NONZERO: FillRule = (winding) => winding !== 0;
export const POSITIVE: FillRule = (winding) => winding > 0;

export interface Overlay {
  readonly polygons: readonly Polygon[];
  /** Whether any edges crossed. */
  readonly crossed: boolean;
  /** Whether any edge was cut, dropped or turned round. If not, the rings only touched. */
  readonly changed: boolean;
}

/** The finest lattice on which differences of coordinates, and halves of steps, are still exact. */
const LATTICE_BITS = 50;

/**
 * Sound polygons for all that some rings enclose, however they cross. Vertices are rounded to a lattice,
 * which moves them by less than 1e-15 of the largest coordinate.
 */
export function overlay(rings: readonly Ring[], isInside: FillRule): Overlay {
  const { west, south, east, north } = boxOf(rings);
  const size = Math.max(-west, -south, east, north, Number.EPSILON);
  const step = 2 ** (Math.ceil(Math.log2(size)) - LATTICE_BITS);
  const toLattice = (value: number): number => Math.round(value / step) + 0;
  const fromLattice = (value: number): number => value * step;
  const rounded = rings.map((ring) => mapRing(ring, toLattice, toLattice)).filter(hasThreeVertices);
  if (rounded.length === 0) return { polygons: [], crossed: false, changed: true };

  const noded = snapRound(rounded);
  const all = edgesOf(noded.rings);
  const edges = withoutRepeatedEdges(all);
  const direction = boundaryDirections(edges, isInside);
  const unchanged = direction.filter((way, edge) => way !== 0 && way === edges.weight[edge]).length;

  const traced = tracePolygons({ ...edges, weight: direction });
  const polygons = traced.map((polygon) => polygon.map((ring) => mapRing(ring, fromLattice, fromLattice)));
  const crossed = noded.crossings > 0;
  return { polygons, crossed, changed: crossed || unchanged < all.left.length };
}

/** 1 for an edge with the inside only above it, -1 for one with it only below, and 0 for the others. */
function boundaryDirections(edges: Edges, isInside: FillRule): Int32Array {
  const { order, below } = sweep(edges)!;
  const windingAbove = new Int32Array(order.length);
  const direction = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) {
    const edge = order[k];
    const under = below[edge] === NO_EDGE ? 0 : windingAbove[below[edge]];
    const over = (windingAbove[edge] = under + edges.weight[edge]);
    direction[edge] = Number(isInside(over)) - Number(isInside(under));
  }
  return direction;
}
