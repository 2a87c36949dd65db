import type { Floats } from "../arrays.js";
import { PolyregridError } from "../errors.js";

/**
 * Every kind of grid, as plain data that can be saved or sent to a worker as it is.
 * Cells are numbered as in a C array of the grid's shape. On the sphere, x is longitude and y is
 * latitude, both in degrees.
 */
export type AnyGrid =
  Axis | RectilinearGrid | PolygonGrid | RegionGrid | PointGrid | ProjectedRaster | OpaqueGrid;

/** A set of cells. Grids are immutable, and only the members named here are public. */
export interface Grid {
  readonly kind: string;
  /** The shape of one field on the grid, slowest dimension first. */
  readonly shape: readonly number[];
  /** The number of cells. */
  readonly size: number;
}

/** A grid that may be regions or points. */
export interface GridOrRegions extends Grid {
  /** The id of each region or point, or null where one has none. Other grids lack it. */
  readonly ids?: readonly RegionId[];
}

/** Intervals on a line or a circle. They may leave gaps and may overlap. */
export interface Axis extends Grid {
  readonly kind: "axis";
  /** `lower[i] <= upper[i]`, whichever way the axis runs. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly centres: Float64Array;
  /** The length of the circle, for a circular axis. */
  readonly period?: number;
  /** See {@link Repeats}. */
  readonly repeats?: Repeats;
}

/** Pairs of cell numbers: a cell that lies on another, as in a halo, then the one that counts. */
export type Repeats = Int32Array;

/** The first of each pair. */
export const copiesOf = (repeats: Repeats = new Int32Array(0)): Int32Array =>
  repeats.filter((_, k) => k % 2 === 0);

/**
 * The product of two monotonic axes, with shape [ny, nx]. Their intervals never overlap, but for x's
 * repeats. Longitude bounds are unwrapped, so they may leave the range of the centres.
 */
export interface RectilinearGrid extends Grid {
  readonly kind: "rectilinear";
  readonly spherical: boolean;
  readonly x: Axis;
  readonly y: Axis;
}

/** Cells with a few corners each, joined by great circles on the sphere. */
export interface PolygonGrid extends Grid {
  readonly kind: "curvilinear" | "mesh";
  readonly spherical: boolean;
  /** Float32 only in a mesh whose cells list their own corners. */
  readonly nodeX: Floats;
  readonly nodeY: Floats;
  /** Corner slots a cell. A cell with fewer corners repeats one. */
  readonly slots: number;
  /** The node in each slot of each cell. If absent, slot k of cell i holds node `i * slots + k`. */
  readonly corners?: Int32Array;
  /** Centres as they were given, if they were. */
  readonly centreX?: Float64Array;
  readonly centreY?: Float64Array;
  /** Steradians or square units: negative for a clockwise cell, and 0 for one that takes no part. */
  readonly signedAreas: Float64Array;
  /** 1 for a convex cell. */
  readonly convex: Uint8Array;
  readonly repeats?: Repeats;
  /** The axes and the CRS, if the cells are the pixels of a projected raster. It is not saved with weights. */
  readonly raster?: ProjectedRaster;
  /** Whether the corners are a file's own, and so may lie a little off the raster's. */
  readonly hasOwnCorners?: boolean;
  /** As `raster`, for one that is rotated or sheared, and whose axes are therefore not in its file. */
  readonly turned?: ProjectedRaster;
}

export type RegionId = string | number | null;

/**
 * Cells of any number of rings, with edges that are straight in x and y. Rings are open (the last
 * vertex is not the first again), outer rings run counter-clockwise and holes clockwise, and no point
 * is covered twice by one cell. Longitudes are literal and may leave ±180. A cell may have no rings.
 */
export interface RegionGrid extends Grid {
  readonly kind: "regions";
  readonly spherical: boolean;
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** Ring r has the vertices from `ringStarts[r]` up to `ringStarts[r + 1]`. */
  readonly ringStarts: Int32Array;
  /** Cell i has the rings from `cellStarts[i]` up to `cellStarts[i + 1]`, each hole after its outer ring. */
  readonly cellStarts: Int32Array;
  readonly ids: readonly RegionId[];
  /** The same cells in the CRS that they came in, unless that is longitude and latitude. It is not saved with weights. */
  readonly own?: {
    readonly crs: string;
    readonly outlines: RegionGrid;
    /** Whether the longitudes and latitudes are computed only when one of the four arrays is first read. */
    readonly isDeferred?: boolean;
  };
}

/** Places with no area, such as stations. */
export interface PointGrid extends Grid {
  readonly kind: "points";
  readonly spherical: boolean;
  readonly centreX: Float64Array;
  readonly centreY: Float64Array;
  readonly ids: readonly RegionId[];
}

/** A projected raster as its two axes, which is all that a large one has. Shape [ny, nx]. */
export interface ProjectedRaster extends Grid {
  readonly kind: "projected";
  readonly spherical: true;
  /** In the units of `crs`. */
  readonly x: Axis;
  readonly y: Axis;
  readonly crs: string;
  /** Only in a grid's `turned`. */
  readonly turn?: Turn;
}

/** The point (x, y) of a raster's axes is (ax + by, cx + dy) in its CRS, and ad − bc is 1. */
export type Turn = readonly [a: number, b: number, c: number, d: number];

/** A side of another tool's weights, of which little but the shape is known. */
export interface OpaqueGrid extends Grid {
  readonly kind: "opaque";
  readonly spherical: boolean;
  readonly centreX?: Float64Array;
  readonly centreY?: Float64Array;
}

export const isPolygons = (cells: { readonly kind: string }): cells is PolygonGrid =>
  cells.kind === "mesh" || cells.kind === "curvilinear";

/** The axes and the CRS of a projected raster, whether or not its pixels are polygons too. */
export const rasterOf = (grid: AnyGrid): ProjectedRaster | undefined =>
  grid.kind === "projected" ? grid : grid.kind === "curvilinear" ? grid.raster : undefined;

/** The same, also for a raster that is rotated or sheared: the plane in which the cells are boxes. */
export const planeOf = (grid: AnyGrid): ProjectedRaster | undefined =>
  rasterOf(grid) ?? (grid.kind === "curvilinear" ? grid.turned : undefined);

export const isSpherical = (grid: AnyGrid): boolean => grid.kind !== "axis" && grid.spherical;

/** Cells are numbered by 32-bit integers. */
export const MAX_CELLS = 2 ** 31 - 1;

export function requireCellCount(count: number, what: string): void {
  if (count <= MAX_CELLS) return;
  throw new PolyregridError(
    "too-large",
    `${what} has ${count} cells, and the limit is ${MAX_CELLS}. Use a coarser grid or a part of it.`,
  );
}

/** The repeats of the cells of a [ny, nx] grid, from those of its columns. */
export function repeatsInEveryRow(pairs: Repeats, [height, width]: readonly number[]): Repeats {
  const { length } = pairs;
  return new Int32Array(length * height).map((_, k) => pairs[k % length] + width * Math.floor(k / length));
}

/** The lowest and the highest bound of an axis that rises or falls. */
export const boundsOfAxis = ({ lower, upper, size }: Axis): [number, number] => [
  Math.min(lower[0], lower[size - 1]),
  Math.max(upper[0], upper[size - 1]),
];
