import type { Attributes, Dataset, Variable } from "../../formats/dataset.js";
import { memoryVariable } from "../../formats/variables.js";
import { encodeTimes, writableUnits } from "../../time/units.js";
import { boundsDimension } from "../rewrite.js";
import type { TimeCoordinate, Times } from "./axis.js";

/** What stays true of a time coordinate whose values are replaced. */
const LASTING_ATTRIBUTES = ["long_name", "modulo"];

interface TimeVariableOptions {
  /** Makes the bounds those of a climatology. */
  readonly climatology?: boolean;
  readonly attributes?: Attributes;
}

/** A CF coordinate variable, and its bounds if there are any, to stand in for `old`. */
export function timeVariables(
  dataset: Dataset,
  old: TimeCoordinate,
  { calendar, units: oldUnits, stamps, bounds }: Times,
  options: TimeVariableOptions = {},
): Variable[] {
  const name = old.dimension;
  const dimension = { name, size: stamps.length };
  const units = writableUnits(oldUnits, calendar, stamps[0]);
  const boundsName = (oldUnits && old.bounds?.name) ?? `${name}_bnds`;
  const lasting = Object.entries(old.variable.attributes).filter(([key]) => LASTING_ATTRIBUTES.includes(key));
  const coordinate = memoryVariable(name, [dimension], encodeTimes(stamps, units, calendar), {
    standard_name: "time",
    ...Object.fromEntries(lasting),
    units,
    calendar,
    axis: "T",
    ...(bounds && { [options.climatology ? "climatology" : "bounds"]: boundsName }),
    ...options.attributes,
  });
  if (!bounds) return [coordinate];
  const pair = boundsDimension(dataset);
  // Readers lend a coordinate's units to its bounds, but not all of them do so for a climatology.
  const attributes: Attributes = options.climatology ? { units, calendar } : {};
  return [
    coordinate,
    memoryVariable(boundsName, [dimension, pair], encodeTimes(bounds, units, calendar), attributes),
  ];
}
