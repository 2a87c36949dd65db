/**
 * Weights as a JSON header and named arrays: what `toBytes` and weights files both store.
 * These names are part of the saved format. Change them only with a new version and a migration.
 */
import type { AnyGrid, Axis } from "../grids/grid.js";
import type { PartName } from "../methods/interpolation/parts.js";
import type { Slopes } from "../methods/second-order/slopes.js";
import { isFactored, type SparseMatrix } from "../sparse/matrix.js";
import { matricesOf, type Side, UNNAMED, type Weights } from "./weights.js";

/** The latest version. Weights are saved in the earliest that holds them, so that more releases read them. */
export const FORMAT_VERSION = 2;

export function versionOf({ kind, method, source, target }: Weights): number {
  const hasPoints = source.grid.kind === "points" || target.grid.kind === "points";
  return !hasPoints && (kind === "coefficients" || (kind === "overlaps" && method === "conservative"))
    ? 1
    : 2;
}

/** The main matrix has the name that it had when it could hold only overlaps. */
export const packedNameOf = (part: PartName): string => (part === "matrix" ? "overlaps" : part);

export type PackedArray = Float64Array | Int32Array | Uint8Array;

export interface PackedWeights {
  readonly header: Header;
  /** The weights' own arrays, not copies, by names such as `source.grid.x.lower`. */
  readonly arrays: Readonly<Record<string, PackedArray>>;
}

export interface Header {
  readonly version: number;
  readonly geometry: string;
  /** Set for coefficients, which may name their method. */
  readonly asStored?: boolean;
  readonly methodName?: string;
  /** From version 2 on, set for our own coefficients: the name of their method. */
  readonly interpolation?: string;
  /** From version 2 on, set for the second order. `pixels` are the polygons that stand for a large projected source. */
  readonly slopes?: { readonly bounded: boolean; readonly pixels?: GridHeader };
  readonly source: GridHeader;
  readonly target: GridHeader;
}

export interface GridHeader {
  readonly kind: string;
  readonly shape: readonly number[];
  readonly spherical?: boolean;
  readonly slots?: number;
  readonly crs?: string;
  readonly ids?: readonly (string | number | null)[];
  readonly period?: number;
  /** Of a time axis. */
  readonly calendar?: string;
  readonly labels?: readonly string[];
}

type Put = (prefix: string, arrays: Record<string, PackedArray | undefined>) => void;

const arraysOf = ({ rowStarts, columns, values }: SparseMatrix): Record<string, PackedArray> => ({
  rowStarts,
  columns,
  values,
});

export function packWeights(weights: Weights): PackedWeights {
  const { kind, method, source, target, geometry } = weights;
  const arrays: Record<string, PackedArray> = {};
  const put: Put = (prefix, members) => {
    for (const [name, array] of Object.entries(members)) if (array) arrays[`${prefix}.${name}`] = array;
  };
  for (const [part, matrix] of matricesOf(weights)) {
    const name = packedNameOf(part);
    if (isFactored(matrix))
      for (const axis of ["y", "x"] as const) put(`${name}.${axis}`, arraysOf(matrix[axis]));
    else put(name, arraysOf(matrix));
  }
  const sides = { source: packSide("source", source, put), target: packSide("target", target, put) };
  const coefficients = kind === "coefficients" && {
    asStored: true,
    ...(method !== UNNAMED && { methodName: method }),
  };
  const slopes = kind === "overlaps" && weights.slopes && { slopes: packSlopes(weights.slopes, source, put) };
  const interpolation = kind === "interpolation" && { interpolation: method };
  return {
    header: { version: versionOf(weights), geometry, ...coefficients, ...interpolation, ...slopes, ...sides },
    arrays,
  };
}

function packSlopes({ bounded, cells, offsets = [] }: Slopes, { grid }: Side, put: Put): Header["slopes"] {
  put("offsets", { u: offsets[0], v: offsets[1] });
  return {
    bounded,
    ...(grid.kind === "projected" &&
      cells.kind === "mesh" && { pixels: packSide("pixels", { grid: cells.grid }, put) }),
  };
}

function packSide(name: string, { grid, areas, mask, repeats }: Side, put: Put): GridHeader {
  if (areas instanceof Float64Array) put(name, { areas });
  else if (areas) put(`${name}.areas`, { y: areas.y, x: areas.x, scales: areas.scales });
  if (!(areas instanceof Float64Array) && areas?.knots) put(`${name}.areas.knots`, arraysOf(areas.knots));
  put(name, { mask, repeats });
  packArrays(`${name}.grid`, grid, put);
  const { kind, shape, spherical, slots, crs, ids, period, calendar, labels } = grid as GridHeader;
  return { kind, shape, spherical, slots, crs, ids, period, calendar, labels };
}

function packArrays(prefix: string, grid: AnyGrid, put: Put): void {
  const putAxis = (name: string, { lower, upper, centres, repeats }: Axis): void =>
    put(name, { lower, upper, centres, repeats });
  switch (grid.kind) {
    case "axis":
      return putAxis(prefix, grid);
    case "rectilinear":
    case "projected":
      putAxis(`${prefix}.y`, grid.y);
      return putAxis(`${prefix}.x`, grid.x);
    case "regions":
      return put(prefix, { x: grid.x, y: grid.y, ringStarts: grid.ringStarts, cellStarts: grid.cellStarts });
    case "points":
    case "opaque":
      return put(prefix, { centreX: grid.centreX, centreY: grid.centreY });
    default: {
      const { corners, centreX, centreY, signedAreas, convex, repeats } = grid;
      const [nodeX, nodeY] = [grid.nodeX, grid.nodeY].map((nodes) =>
        nodes instanceof Float64Array ? nodes : new Float64Array(nodes),
      );
      return put(prefix, { nodeX, nodeY, corners, centreX, centreY, signedAreas, convex, repeats });
    }
  }
}
