/** Scalar coordinates as dimensions of length one. */
import { namesIn } from "../../../conventions/layouts/layout.js";
import { withVariables } from "../../../conventions/rewrite.js";
import { findTimeCoordinates } from "../../../conventions/time/axis.js";
import { withoutAttributes } from "../../../conventions/unpack.js";
import type { Dataset, Variable } from "../../../formats/dataset.js";
import { textAttribute, withUnitDimension } from "../../../formats/variables.js";
import { givesDates } from "../../../time/units.js";

export const isStandard = (variable: Variable, name: string): boolean =>
  textAttribute(variable, "standard_name") === name;

/** Gives a dataset whose only time is a scalar coordinate a time dimension of length one. */
export function withTimeDimension(dataset: Dataset): Dataset {
  if (findTimeCoordinates(dataset).length > 0) return dataset;
  const variables = [...dataset.variables.values()];
  const dated = variables.filter((v) => v.shape.length === 0 && givesDates(textAttribute(v, "units")));
  const time =
    dated.find((variable) => isStandard(variable, "time")) ??
    dated.find((variable) => !isStandard(variable, "forecast_reference_time"));
  if (!time || dataset.dimensions.has(time.name)) return dataset;
  return withVariables(dataset, promoteScalar(dataset, time));
}

/** The variables, with a scalar coordinate as a dimension of those that list it. `placeIn` says where it goes. */
export function promoteScalar(
  dataset: Dataset,
  scalar: Variable,
  placeIn: (variable: Variable) => number = () => 0,
): Variable[] {
  const bounds = textAttribute(scalar, "climatology") ?? textAttribute(scalar, "bounds");
  return [...dataset.variables.values()].map((variable) => {
    const isScalar = variable.name === scalar.name;
    if (!isScalar && variable.name !== bounds && !namesIn(variable, "coordinates").includes(scalar.name))
      return variable;
    const attributes = isScalar ? withoutAttributes(scalar.attributes, ["coordinates"]) : variable.attributes;
    return withUnitDimension({ ...variable, attributes }, placeIn(variable), scalar.name);
  });
}
