import { listVariables } from "../../../conventions/layouts/pairs.js";
import { describingNames } from "../../../conventions/rewrite.js";
import { findTimeCoordinates } from "../../../conventions/time/axis.js";
import { placementAttributes } from "../../../conventions/time/placement.js";
import { readUnits } from "../../../conventions/units.js";
import { isNumeric } from "../../../conventions/unpack.js";
import { PolyregridError, type Warn } from "../../../errors.js";
import type { Attributes, Dataset, Variable } from "../../../formats/dataset.js";
import { textAttribute } from "../../../formats/variables.js";
import { parseFieldPath } from "../../open/field-path.js";
import { readMissing } from "../../open/missing/declare.js";
import { openSeries, planSeries } from "../../open/series/series.js";
import type { SourceHints } from "../../options.js";
import type { DeriveStep, Operand } from "./apply.js";
import { CONSTANTS, HUMIDITY } from "./functions.js";
import { alignOperands, fieldIn, type Held } from "./operands.js";
import { type Definition, formulaError, partsOf } from "./parse.js";

/** What ties a field to its grid. */
const GRID_TIES = [
  "coordinates",
  "grid_mapping",
  "mesh",
  "location",
  "location_index_set",
  "geometry",
  "stagger",
];

export async function planDerive(
  dataset: Dataset,
  definition: Definition,
  hints: SourceHints,
  warn: Warn,
): Promise<DeriveStep> {
  const { name, units, text, formula } = definition;
  if (dataset.dimensions.has(name) || describingNames(dataset).has(name)) {
    throw new PolyregridError(
      "bad-option",
      `--derive: ${name} is a coordinate of ${dataset.path}. Choose another name.`,
    );
  }
  const fields: Held[] = [];
  try {
    for (const part of partsOf(formula)) {
      if (part.kind !== "field" || fields.some(({ spelling }) => spelling === part.name)) continue;
      if (CONSTANTS.has(part.name) && !dataset.variables.has(part.name)) continue;
      fields.push(await findField(dataset, definition, part, hints.missing, warn));
      if (!isNumeric(fields.at(-1)!.field)) throw formulaError(definition, part.at, "this holds text.");
    }
    if (fields.length === 0) throw formulaError(definition, 0, "it names no variable, and so has no cells.");
    refuseFahrenheit(definition, fields);
    const operands = await alignOperands(dataset, fields, hints);
    const own = fields.filter(({ series }) => !series).map(({ field }) => field);
    const { dimensions, host } = chooseDimensions(dataset, definition, operands, own);
    const ties = Object.entries(host.attributes).filter(([key]) => GRID_TIES.includes(key));
    const placement = placementAttributes(dataset, own);
    // A rate that is made of a step's total is its mean over that step.
    const isMeanRate = placement.GRIB_stepType === "accum" && readUnits(units ?? "").per;
    const attributes: Attributes = {
      long_name: text,
      ...(units && { units }),
      ...Object.fromEntries(ties),
      ...placement,
      ...(isMeanRate && { GRIB_stepType: "avg" }),
    };
    return { kind: "derive", name, formula, operands, dimensions, attributes };
  } finally {
    for (const { series, holder } of fields) if (series) holder.close();
  }
}

async function findField(
  dataset: Dataset,
  definition: Definition,
  { name: spelling, at }: { readonly name: string; readonly at: number },
  missing: SourceHints["missing"],
  warn: Warn,
): Promise<Held> {
  const field = dataset.variables.get(spelling);
  if (field) return { spelling, holder: dataset, field };
  const { path, name } = parseFieldPath(spelling);
  if (path === undefined) {
    throw formulaError(
      definition,
      at,
      `there is no variable ${spelling}. ${dataset.path} has: ${listVariables(dataset)}.`,
    );
  }
  const series = await planSeries([path], warn, readMissing(missing));
  const holder = await openSeries(series, warn);
  try {
    return { spelling, series, holder, field: await fieldIn(holder, name) };
  } catch (error) {
    holder.close();
    throw error;
  }
}

function refuseFahrenheit(definition: Definition, fields: readonly Held[]): void {
  const calls = partsOf(definition.formula).filter((part) => part.kind === "operation");
  for (const operand of calls.filter(({ name }) => name === HUMIDITY).flatMap(({ operands }) => operands)) {
    if (operand.kind !== "field") continue;
    const field = fields.find(({ spelling }) => spelling === operand.name)?.field;
    if (field && /^(deg(rees?)?[ _]?|°)?f(ahrenheit)?$/i.test(textAttribute(field, "units") ?? ""))
      throw formulaError(
        definition,
        operand.at,
        `${HUMIDITY} takes K or °C. Write (${operand.name} - 32) / 1.8.`,
      );
  }
}

/**
 * The dimensions of all the operands, in the order of a variable that has them, to which time may be added.
 * Without one, they would multiply into cells that no grid has.
 */
function chooseDimensions(
  dataset: Dataset,
  definition: Definition,
  operands: readonly Operand[],
  own: readonly Variable[],
): { dimensions: string[]; host: Variable } {
  const all = [...new Set(operands.flatMap(({ dimensions }) => dimensions).filter((name) => name !== null))];
  const times = findTimeCoordinates(dataset).map(({ dimension }) => dimension);
  const holding = (wanted: readonly string[]): Variable | undefined =>
    [...own, ...dataset.variables.values()].find(({ dimensions }) =>
      wanted.every((name) => dimensions.includes(name)),
    );
  const host = holding(all) ?? holding(all.filter((name) => !times.includes(name)));
  if (!host) {
    const list = operands.map(
      ({ spelling, dimensions }) => `${spelling}(${dimensions.filter(Boolean).join(", ")})`,
    );
    throw formulaError(
      definition,
      0,
      `${list.join(" and ")} lie on different cells. Regrid one onto the other first.`,
    );
  }
  const order = (name: string): number => host.dimensions.indexOf(name);
  return { dimensions: all.sort((a, b) => order(a) - order(b)), host };
}
