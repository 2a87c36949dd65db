import { BOUNDS } from "../coordinates.js";
import type { Attributes, Variable } from "../dataset.js";
import { memoryVariable } from "../variables.js";
import type { Axis } from "./axes.js";

/**
 * A hybrid axis with its pressure formula, p = ap + b × ps. `coefficients` are at the half levels that
 * enclose the full ones, numbered from the top. An axis that they do not describe stays as it is.
 */
export function withHybridTerms(
  axis: Axis,
  coefficients: readonly number[],
  surfacePressure: string,
): readonly Variable[] {
  const halfLevels = coefficients.length / 2;
  const levels = axis.ticks.map(([level]) => level);
  if (
    !Number.isInteger(halfLevels) ||
    !levels.every((level) => Number.isInteger(level) && level >= 1 && level < halfLevels)
  ) {
    return axis.variables;
  }
  const { dimension } = axis;
  const { name } = dimension;
  const terms = (ending: string): string =>
    `ap: ${name}_ap${ending} b: ${name}_b${ending} ps: ${surfacePressure}`;
  const withBounds = (
    term: string,
    halves: number[][],
    attributes: Attributes,
    boundsAttributes: Attributes = {},
  ): Variable[] => [
    memoryVariable(
      term,
      [dimension],
      Float64Array.from(halves, ([above, below]) => (above + below) / 2),
      attributes,
    ),
    memoryVariable(`${term}_bnds`, [dimension, BOUNDS], Float64Array.from(halves.flat()), boundsAttributes),
  ];
  const from = (offset: number): number[][] =>
    levels.map((level) => coefficients.slice(offset + level - 1, offset + level + 1));
  const attributes = {
    ...axis.variables[0].attributes,
    standard_name: "atmosphere_hybrid_sigma_pressure_coordinate",
    formula_terms: terms(""),
    bounds: `${name}_bnds`,
  };
  return [
    ...withBounds(
      name,
      levels.map((level) => [level - 0.5, level + 0.5]),
      attributes,
      { formula_terms: terms("_bnds") },
    ),
    ...withBounds(`${name}_ap`, from(0), { units: "Pa" }, { units: "Pa" }),
    ...withBounds(`${name}_b`, from(halfLevels), { units: "1" }),
  ];
}
