import type { Warn } from "../errors.js";
import type { Attributes } from "../formats/dataset.js";
import type { AnyGrid } from "../grids/grid.js";
import type { Weights } from "../weights/weights.js";
import type { GridNames } from "../conventions/named-grid.js";

/** Weights with what is needed to write data on either of their grids. */
export interface NamedWeights {
  readonly weights: Weights;
  readonly sourceNames: GridNames;
  readonly targetNames: GridNames;
  /** Whether they were built by code of this `REVISION`. */
  readonly isCurrent?: boolean;
}

/** What weights claim to do. Only `conservative` ones stand for areas of overlap. */
export type Method = "conservative" | "higher-order conservative" | "interpolation";

/** What weights that were built here do. */
export function claimOf(weights: Weights): Method {
  if (weights.kind !== "overlaps") return "interpolation";
  return weights.slopes ? "higher-order conservative" : "conservative";
}

/** Weights as they were found in a file. */
export interface WeightsFile extends NamedWeights {
  /** Such as "map" or "SCRIP", for people. */
  readonly layout: string;
  readonly method: Method;
  /** Whether another tool made them. It may then have given the same centres other bounds than we do. */
  readonly foreign: boolean;
  readonly attributes: Attributes;
  /** The share of each cell that another tool says is covered. */
  readonly sourceFractions?: Float64Array;
  readonly targetFractions?: Float64Array;
}

/**
 * Reads the parts of a file on several threads, and gives their results in order. The calling thread uses
 * `read`, and the others `readPart`.
 */
export type ShareParts = <Part, Result>(
  parts: readonly Part[],
  read: (part: Part) => Promise<Result>,
) => Promise<Result[]>;

/** The options, with their defaults. */
export type Reading = ReadWeightsOptions & Required<Pick<ReadWeightsOptions, "warn" | "share">>;

export interface ReadWeightsOptions {
  readonly warn?: Warn;
  readonly share?: ShareParts;
  /** The side that data lie on, where the weights are only to be applied. It is then kept in as little memory as can be. */
  readonly data?: { readonly side: "source" | "target"; readonly grid?: AnyGrid };
  /** The shapes of the grids. Only a file with nothing but entries, as xESMF writes, needs them. */
  readonly sourceShape?: readonly number[];
  readonly targetShape?: readonly number[];
  /** For an audit: do without those shapes, and take an altered file of ours as it stands, with a warning. */
  readonly lenient?: boolean;
}
