import type { Dataset, Variable } from "../../formats/dataset.js";
import { textAttribute } from "../../formats/variables.js";
import { bestByDimension } from "../rewrite.js";
import { isNumeric } from "../unpack.js";
import { verticalUnit } from "./units.js";

/** Before CF, NCAR's models named their terms in attributes of their own. */
const NCAR_TERMS = { a: "A_var", b: "B_var", p0: "P0_var", ps: "PS_var" };

/** The variable that each term of a parametric coordinate names. Terms are in lower case. */
export function formulaTerms(variable: Variable): Record<string, string> {
  const stated = textAttribute(variable, "formula_terms")?.matchAll(/(\w+)\s*:\s*([^\s,]+)/g) ?? [];
  const terms = [...stated].map(([, term, name]) => [term.toLowerCase(), name]);
  const older = Object.entries(NCAR_TERMS).map(([term, key]) => [term, textAttribute(variable, key)]);
  return Object.fromEntries(terms.length > 0 ? terms : older.filter(([, name]) => name));
}

export const boundsNameOf = (variable: Variable): string =>
  textAttribute(variable, "bounds") ?? `${variable.name}_bnds`;

const hasTerms = (variable: Variable): boolean => Object.keys(formulaTerms(variable)).length > 0;

/** What states a coordinate's formula: itself, or as in CESM2's files for CMIP6, only its bounds. */
export function formulaHolder(dataset: Dataset, coordinate: Variable): Variable {
  const bounds = dataset.variables.get(boundsNameOf(coordinate));
  return bounds && hasTerms(bounds) && !hasTerms(coordinate) ? bounds : coordinate;
}

export const isParametric = (dataset: Dataset, coordinate: Variable): boolean =>
  statesFormula(formulaHolder(dataset, coordinate));

const statesFormula = (variable: Variable): boolean =>
  hasTerms(variable) ||
  /^(atmosphere|ocean)_\w+_coordinate/.test(textAttribute(variable, "standard_name") ?? "");

const VERTICAL_NAME = /^(p?lev|depth|height|alt|z$|z_)/i;
const VERTICAL_STANDARD_NAME = /^(air_pressure|sea_water_pressure|depth|height|altitude|model_level_number)/;

/** How good a variable is as its dimension's vertical coordinate, from 0 for not at all. */
function verticalScore(variable: Variable): number {
  if (variable.shape.length !== 1 || !isNumeric(variable)) return 0;
  const isOwn = variable.name === variable.dimensions[0];
  if (hasTerms(variable)) return isOwn ? 5 : 4;
  const unit = verticalUnit(textAttribute(variable, "units"));
  const looksVertical =
    statesFormula(variable) ||
    "positive" in variable.attributes ||
    unit?.quantity === "pressure" ||
    (unit !== undefined && VERTICAL_NAME.test(variable.name)) ||
    VERTICAL_STANDARD_NAME.test(textAttribute(variable, "standard_name") ?? "");
  // The depth of each station or mesh cell looks vertical too, but its dimension is not.
  if (textAttribute(variable, "axis")?.toUpperCase() !== "Z" && !(isOwn && looksVertical)) return 0;
  return unit ? (isOwn ? 3 : 2) : 1;
}

/** The best coordinate of each dimension that is vertical, found without reading any values. */
export function findVerticalCoordinates(dataset: Dataset): Variable[] {
  return bestByDimension(dataset, verticalScore);
}
