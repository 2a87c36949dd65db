/**
 * Second order. Within a source cell the field is its value plus a slope times the offset from its centroid, so
 * the cell keeps its amount whatever the slope. An overlap's mean is the field at the overlap's own centroid.
 */
import { sharedFloat64 } from "../../arrays.js";
import type { Axis, PolygonGrid, RectilinearGrid } from "../../grids/grid.js";
import type { Runs } from "../../sparse/used-cells.js";
import { centroidsOf } from "../../topology/centroids.js";
import { chainOf, type Links, linksOf } from "../../topology/neighbours.js";
import { sizesOf } from "../conservative/cell-areas.js";
import { length } from "../conservative/intervals.js";

/** What the second order adds to overlaps, as plain data. */
export interface Slopes {
  /** Whether a slope is reduced until it makes no new extreme. */
  readonly bounded: boolean;
  readonly cells: SourceCells;
  /**
   * For each direction of the source cell's frame, how far each entry's centroid lies from the cell's. A factored
   * matrix has none, since they follow from its axes.
   */
  readonly offsets?: readonly Float64Array[];
  /** In cropped weights, the cells that the columns stand for. */
  readonly runs?: Runs;
}

/** A grid with all that places its cells' frames. */
export type FramedGrid =
  | { readonly kind: "lattice"; readonly grid: RectilinearGrid }
  | { readonly kind: "mesh"; readonly grid: PolygonGrid; readonly centroids: Float64Array };

/** Intervals by their lengths. Each has the one below it and then the one above it in `sides`, or -1. */
export interface Line {
  readonly kind: "line";
  readonly lengths: Float64Array;
  readonly sides: Int32Array;
}

/** All that slopes are fitted by. It follows from the source, and is never saved. */
export type SourceCells = { readonly mask?: Uint8Array } & (
  Line | Extract<FramedGrid, { kind: "lattice" }> | (Extract<FramedGrid, { kind: "mesh" }> & Links)
);

export const lineOf = (axis: Axis): Line => ({
  kind: "line",
  lengths: sizesOf(axis, length),
  sides: chainOf(axis).sides,
});

/** Unless `filled`, a mesh gets only room for its centroids. */
export function framedGridOf(grid: Axis | RectilinearGrid | PolygonGrid, filled = true): FramedGrid | Line {
  if (grid.kind === "axis") return lineOf(grid);
  if (grid.kind === "rectilinear") return { kind: "lattice", grid };
  return { kind: "mesh", grid, centroids: filled ? centroidsOf(grid) : sharedFloat64(3 * grid.size) };
}

export const sourceCellsOf = (source: FramedGrid | Line, mask?: Uint8Array, links?: Links): SourceCells =>
  source.kind === "mesh" ? { ...source, mask, ...(links ?? linksOf(source.grid)) } : { ...source, mask };
