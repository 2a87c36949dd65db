/** Helpers for steps that replace one dimension of a dataset and what describes it. */
import type { Dataset, Dimension, Variable } from "../formats/dataset.js";
import { datasetOf, firstFree, textAttribute } from "../formats/variables.js";
import { isNumeric, withoutAttributes } from "./unpack.js";

const LISTS = ["coordinates", "ancillary_variables"];
const POINTERS = [
  "bounds",
  "step_bounds",
  "climatology",
  "edges",
  "formula_terms",
  "grid_mapping",
  "cell_measures",
  "mesh",
];
const MESH_POINTER = /_(coordinates|connectivity)$/;

/** The words of the attributes by which a variable points to those that say where and when it is. */
export function namesReferredTo(variable: Variable): string[] {
  // A formula on the bounds alone names only the bounds of its terms.
  const terms = textAttribute(variable, "formula_terms")?.match(/\S+(?=_bnds(\s|$))/g) ?? [];
  return Object.keys(variable.attributes)
    .filter((key) => key === "coordinates" || POINTERS.includes(key) || MESH_POINTER.test(key))
    .flatMap((key) => textAttribute(variable, key)?.split(/\s+/) ?? [])
    .concat(terms);
}

/** Coordinates, their bounds and the like: all that is not data. Formula terms may be both, and are left out. */
export function describingNames(dataset: Dataset): Set<string> {
  const names = new Set<string>();
  for (const variable of dataset.variables.values()) {
    if (variable.dimensions.length === 1 && variable.dimensions[0] === variable.name)
      names.add(variable.name);
    const attributes = withoutAttributes(variable.attributes, ["formula_terms", "cell_measures"]);
    for (const name of namesReferredTo({ ...variable, attributes })) names.add(name);
  }
  return names;
}

/** The variables that hold arrays of numbers, and describe no others. */
export function dataVariables(dataset: Dataset): Variable[] {
  const describing = describingNames(dataset);
  return [...dataset.variables.values()].filter(
    (variable) => isNumeric(variable) && variable.shape.length > 0 && !describing.has(variable.name),
  );
}

/** The name itself if nothing in the dataset has it, and otherwise the name with a number. */
export const unusedName = ({ variables, dimensions }: Dataset, wanted: string): string =>
  firstFree(wanted, (name) => variables.has(name) || dimensions.has(name));

export function boundsDimension(dataset: Dataset): Dimension {
  return { name: dataset.dimensions.get("bnds")?.size === 2 ? "bnds" : unusedName(dataset, "bnds"), size: 2 };
}

/**
 * The dataset with other variables. Their lists of coordinates no longer name any that are gone.
 * Dimensions that are `renewed` only share an old one's name, and so are not unlimited.
 */
export function withVariables(
  dataset: Dataset,
  variables: readonly Variable[],
  renewed: readonly string[] = [],
): Dataset {
  const unlimited = [...dataset.dimensions.values()]
    .filter((d) => d.unlimited && !renewed.includes(d.name))
    .map((d) => d.name);
  const names = new Set(variables.map((variable) => variable.name));
  const isGone = (name: string): boolean => dataset.variables.has(name) && !names.has(name);
  const linked = variables.map((variable) => withoutReferences(variable, isGone));
  return datasetOf(linked, { ...dataset, unlimited });
}

/** The dataset with these variables added, or in the place of their namesakes, and without those that are `gone`. */
export function withChanged(
  dataset: Dataset,
  changed: readonly Variable[],
  gone: readonly string[] = [],
): Dataset {
  const variables = new Map(dataset.variables);
  for (const name of gone) variables.delete(name);
  for (const variable of changed) variables.set(variable.name, variable);
  return withVariables(dataset, [...variables.values()]);
}

function withoutReferences(variable: Variable, isGone: (name: string) => boolean): Variable {
  let { attributes } = variable;
  for (const key of [...LISTS, "cell_measures"]) {
    const words = textAttribute(variable, key)?.match(/(\S+:\s+)?\S+/g) ?? [];
    const kept = words.filter((word) => !isGone(word.replace(/^\S+:\s+/, "")));
    if (kept.length === words.length) continue;
    attributes =
      kept.length > 0 ? { ...attributes, [key]: kept.join(" ") } : withoutAttributes(attributes, [key]);
  }
  if (attributes === variable.attributes) return variable;
  return { ...variable, attributes, read: (slab, into) => variable.read(slab, into) };
}

/** For each dimension, the variable that starts with it and scores highest, if any scores above 0. */
export function bestByDimension(dataset: Dataset, score: (variable: Variable) => number): Variable[] {
  const best = new Map<string, Variable>();
  for (const variable of dataset.variables.values()) {
    const rival = best.get(variable.dimensions[0]);
    if (score(variable) > (rival ? score(rival) : 0)) best.set(variable.dimensions[0], variable);
  }
  return [...best.values()];
}
