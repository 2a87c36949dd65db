import { EARTH_RADIUS } from "../geometry/angles.js";
import type { AnyGrid, Repeats } from "../grids/grid.js";
import type { Areas } from "../grids/areas.js";
import type { Geometry } from "../methods/geometry.js";
import { type PartName, PARTS, type Parts } from "../methods/interpolation/parts.js";
import type { PointMethod } from "../methods/names.js";
import type { Slopes } from "../methods/second-order/slopes.js";
import type { Matrix } from "../sparse/matrix.js";

/** The source or the target of a set of weights. */
export interface Side {
  readonly grid: AnyGrid;
  /** Absent for points, and perhaps where the entries are coefficients. */
  readonly areas?: Areas;
  /** 0 for a cell that was left out, and so has no entries. */
  readonly mask?: Uint8Array;
  /** A repeat has no entries as a source. As a target, it has those of the cell that it repeats. */
  readonly repeats?: Repeats;
}

interface Common {
  readonly source: Side;
  readonly target: Side;
  readonly geometry: Geometry;
  /** Where this is factored, so are the areas of both sides. */
  readonly matrix: Matrix;
}

/** Each entry is the area that two cells have in common, which serves every statistic. */
export interface OverlapWeights extends Common {
  readonly kind: "overlaps";
  /** Under `bin` the source is points, each of which counts 1. */
  readonly method: "bin" | "conservative" | "second-order";
  /** What the second order adds. */
  readonly slopes?: Slopes;
}

/** The mean is the plain product of the entries with the values. They may be negative, as bicubic ones are. */
interface CoefficientWeights extends Common {
  readonly kind: "coefficients";
  /** As their maker calls it, such as "Nearest neighbor". */
  readonly method: string;
}

/** Our own coefficients, with what they need to follow each slice's missing values. */
export interface InterpolationWeights extends Common, Parts {
  readonly kind: "interpolation";
  readonly method: PointMethod;
}

/** All that is needed to regrid, as plain data that can be sent to a worker as it is. */
export type Weights = OverlapWeights | CoefficientWeights | InterpolationWeights;

/** Cells of which only the number is known, and perhaps the sizes. */
export const bareSide = (size: number, areas?: Float64Array): Side => ({
  grid: { kind: "opaque", spherical: false, shape: [size], size },
  areas,
});

/** Every matrix that some weights hold, by name. */
export const matricesOf = (weights: Weights): [PartName, Matrix][] =>
  weights.kind === "interpolation"
    ? PARTS.flatMap((name) => (weights[name] ? [[name, weights[name]] as [PartName, Matrix]] : []))
    : [["matrix", weights.matrix]];

export const CONSERVATIVE = { kind: "overlaps", method: "conservative" } as const;

/** The method of coefficients that were saved without one. */
export const UNNAMED = "unnamed";

/** What each row adds up to where its target is wholly covered. Undefined stands for 1. */
export const wholeRows = ({ kind, target }: Weights): Areas | undefined =>
  kind === "overlaps" ? target.areas : undefined;

/** What each row is multiplied by to hold areas. Undefined stands for 1. */
export const rowsToAreas = ({ kind, target }: Weights): Areas | undefined =>
  kind === "overlaps" ? undefined : target.areas;

/** What turns the weights' areas into those that are shown: m² on the sphere, and otherwise their own. */
export const areaUnit = ({ geometry }: Pick<Weights, "geometry">): number =>
  geometry === "plane" ? 1 : EARTH_RADIUS * EARTH_RADIUS;
