/** The library: synchronous, and free of Node. All that is exported here keeps working in later releases. */
import { axis as buildAxis, type AxisOptions } from "./grids/axes/axis.js";
import { namedGrid as generate, type NamedGridOptions } from "./grids/generate/named-grid.js";
import type { Grid } from "./grids/grid.js";
import { centresOf, outlineOf } from "./grids/public/cells.js";

export { type ErrorCode, PolyregridError, type Warning } from "./errors.js";
export { EARTH_RADIUS } from "./geometry/angles.js";
export { curvilinear, mesh, points, rectilinear, voronoi } from "./grids/public/builders.js";
export type {
  CoordinateOptions,
  CurvilinearOptions,
  MeshOptions,
  Points,
  PointsOptions,
  VoronoiOptions,
} from "./grids/public/builders.js";
export { type Regions, regions, type RegionsOptions } from "./grids/regions/regions.js";
export type { Field } from "./reduce/field.js";
export type { Statistic } from "./reduce/statistics.js";
export type { Geometry } from "./methods/geometry.js";
export type { SparseMatrix } from "./sparse/matrix.js";
export { type ApplyOptions, Regridder, type RegridderOptions, type VectorOptions } from "./regridder.js";
export type { NestedMask as Mask } from "./regridder.js";
export { periods, timeAxis, windows } from "./time/builders.js";
export type { PeriodOptions, TimeAxis, TimeAxisOptions, WindowOptions } from "./time/builders.js";
export type { AxisOptions, Grid, NamedGridOptions };

/**
 * Intervals along one dimension, such as height.
 *
 * @example
 * Regridder.between(axis({ edges: [0, 10, 30, 60] }), axis({ edges: [0, 30, 60] }));
 */
export const axis: (options: AxisOptions) => Grid = buildAxis;

/** A generated grid or mesh: `1deg`, `r360x180`, `n32`, `cs24`, `ico16`, `hex16` and so on. */
export const namedGrid: (name: string, options?: NamedGridOptions) => Grid = generate;

/** The centre of each cell. On the sphere, x is the longitude and y the latitude, also under a projection. */
export const cellCentres: (grid: Grid) => { x: Float64Array; y: Float64Array } = centresOf;

/** A cell's open rings of [x, y]: outer rings counter-clockwise, each followed by its holes. */
export const cellOutline: (grid: Grid, cell: number) => [number, number][][] = outlineOf;
