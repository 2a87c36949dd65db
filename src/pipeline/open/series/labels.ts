/** What tells files apart where their content does not: a date, or other names for some variables. */
import { groupBy } from "../../../arrays.js";
import { dataVariables, withVariables } from "../../../conventions/rewrite.js";
import { findTimeCoordinates } from "../../../conventions/time/axis.js";
import { PolyregridError, type Warn } from "../../../errors.js";
import type { Dataset, Variable } from "../../../formats/dataset.js";
import { firstFree, memoryVariable, textAttribute } from "../../../formats/variables.js";
import { withTimeDimension } from "../../steps/time/dimension.js";
import { datesInNames, firstDayOf, stemOf } from "./date-in-name.js";
import { withLevelDimension } from "./levels.js";
import type { Label, Labelled, Surveyed } from "./survey.js";
import { partCoordinates } from "./variants.js";

/** The attributes that name variables or dimensions. */
const NAMING = ["coordinates", "bounds", "climatology", "formula_terms", "cell_measures", "cell_methods"];

function renamedVariable(variable: Variable, renamed: Label["renamed"], isDated: boolean): Variable {
  const rename = (name: string): string => renamed.get(name) ?? name;
  const attributes = { ...variable.attributes };
  for (const key of NAMING) {
    const text = textAttribute(variable, key);
    if (text)
      attributes[key] = text.replace(/terms|measures/.test(key) ? /\S*[^\s:](?!\S)/g : /[^\s:]+/g, rename);
  }
  if (isDated) attributes.coordinates = `${attributes.coordinates ?? ""} time`.trim();
  return {
    ...variable,
    name: rename(variable.name),
    dimensions: variable.dimensions.map(rename),
    attributes,
  };
}

/** A file as its label has it, with a dimension for any time. */
export function withLabel(dataset: Dataset, label: Label): Dataset {
  const named = withDateAndNames(dataset, label);
  return label.level === undefined ? named : withLevelDimension(named, label.level);
}

function withDateAndNames(dataset: Dataset, { date, renamed }: Label): Dataset {
  if (date === undefined && renamed.size === 0) return withTimeDimension(dataset);
  const dated = new Set(date === undefined ? [] : dataVariables(dataset));
  const variables = [...dataset.variables.values()].map((one) =>
    renamedVariable(one, renamed, dated.has(one)),
  );
  const attributes = { standard_name: "time", units: `days since ${date}` };
  if (date !== undefined) variables.unshift(memoryVariable("time", [], Float64Array.of(0), attributes));
  return withTimeDimension(withVariables(dataset, variables));
}

/** The same for files that hold the same fields. */
const fieldsKeyOf = ({ fields, label }: Labelled): string =>
  String(fields.map((name) => label.renamed.get(name) ?? name).sort());

/** Labels for surveyed files. */
export async function labelFiles(datasets: readonly Dataset[], warn: Warn): Promise<Label[]> {
  const files = datasets.map((dataset) => ({
    dataset,
    label: { path: dataset.path, renamed: new Map() },
    fields: dataVariables(dataset).map(({ name }) => name),
  }));
  const timeless = files.filter(
    ({ dataset }) =>
      !dataset.variables.has("time") && findTimeCoordinates(withTimeDimension(dataset)).length === 0,
  );
  const rasters = timeless.filter(({ dataset }) => dataset.format === "GeoTIFF");
  for (const alike of groupBy(rasters, fieldsKeyOf).values()) nameAfterFiles(alike, warn);
  dateByNames([...groupBy(timeless, fieldsKeyOf).values()], warn);
  await partCoordinates(files, warn);
  return files.map(({ label }) => label);
}

const pathsOf = (files: readonly Labelled[]): string[] => files.map(({ label }) => label.path);

/** Rasters of one extent that their dates do not tell apart are variables, although each calls its band band_1. */
function nameAfterFiles(files: readonly Labelled[], warn: Warn): void {
  const extentOf = ({ dataset }: Labelled): string =>
    String([...dataset.variables.values()].map(({ held }: Surveyed) => [held?.length, held?.[0]]));
  const dates = datesInNames(pathsOf(files));
  const undated = pathsOf(files).map((path) => stemOf(path));
  // Among soil_1000 and soil_2000, the second names no year.
  const isDate = (f: number): boolean =>
    !dates.includes(undefined) || undated.indexOf(undated[f]) !== undated.lastIndexOf(undated[f]);
  const stems = pathsOf(files).map((path, f) => stemOf(path, isDate(f)));
  // A series may change its release, but not from rain to people, or from days to years.
  const subjects = new Set(
    dates.map((date, f) => `${date?.length} ${/\p{L}+/u.exec(stems[f].toLowerCase())}`),
  );
  const areSteps = !dates.includes(undefined) && new Set(dates).size === files.length && subjects.size === 1;
  if (areSteps || new Set(stems).size === 1 || new Set(files.map(extentOf)).size > 1) return;
  files.forEach(({ label, fields, dataset }, f) => {
    const isTaken = (name: string): boolean =>
      name === "time" || (dataset.variables.has(name) && !fields.includes(name));
    for (const name of fields)
      label.renamed.set(name, firstFree(fields.length === 1 ? stems[f] : `${stems[f]}_${name}`, isTaken));
  });
  const [{ label, fields }] = files;
  const message = `The files cover the same cells and no dates tell them apart, so their names name their variables: ${label.path} gives ${label.renamed.get(fields[0])}.`;
  warn({ code: "names-from-files", message });
}

/**
 * Dates count where they tell apart files of one kind, and each of those has one. A lone file beside such a series
 * is a step too if it is dated as they are, but a map of some other year, or of a year beside days, holds for all.
 */
function dateByNames(kinds: readonly (readonly Labelled[])[], warn: Warn): void {
  const dated = kinds
    .map((files) => ({ files, dates: datesInNames(pathsOf(files)) as string[] }))
    .filter(({ dates }) => dates.every(Boolean));
  const steps = dated.flatMap(({ dates }) => (new Set(dates).size > 1 ? dates : []));
  const isStep = (date: string): boolean =>
    steps.some((step) => step === date || (step.length === date.length && spanOf(date) !== "year"));
  let last: Label | undefined;
  for (const { files, dates } of dated.filter(({ dates }) => isStep(dates[0]))) {
    const odd = dates.findIndex((date) => spanOf(date) !== spanOf(dates[0]));
    if (odd >= 0) {
      const [a, b] = [0, odd].map((f) => `${files[f].label.path} is named for a ${spanOf(dates[f])}`);
      throw new PolyregridError("bad-time", `${a}, but ${b}. Give files of one kind of period.`);
    }
    files.forEach(({ label }, f) => (label.date = firstDayOf(dates[f])));
    last ??= files.at(-1)!.label;
  }
  if (!last) return;
  const message = `The files have no times, so their names date them: ${last.path} is taken to start on ${last.date}.`;
  warn({ code: "dates-from-names", message });
}

const spanOf = (date: string): string => ["year", "month", "day"][date.split("-").length - 1];
