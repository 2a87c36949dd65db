import { PolyregridError } from "../../../errors.js";
import type { Variable } from "../../../formats/dataset.js";
import { numberAttribute } from "../../../formats/variables.js";
import { MAX_CLASSES, type StatisticFunction } from "../../../reduce/statistics.js";
import type { Weights } from "../../../weights/weights.js";
import type { Runtime } from "../../runtime.js";
import { overSpace } from "../../slabs/space/compute.js";
import { trialPass } from "./trial.js";

/** Goes through a variable under the target, and tells of the values there. */
export type ClassSearch = (variable: Variable, found: (values: ArrayLike<number>) => void) => Promise<void>;

export const searchOver =
  (weights: Weights, dimensions: readonly string[], runtime: Runtime): ClassSearch =>
  async (variable, found) => {
    const collect: StatisticFunction = (values) => {
      found(values);
      return 0;
    };
    const search = overSpace(weights, dimensions, runtime.slabBytes)(variable, { stats: [collect] });
    for await (const zeros of trialPass(search, runtime)) void zeros;
  };

/** The classes that a variable declares, and any others that lie under the target, in rising order. */
export async function findClasses(variable: Variable, search: ClassSearch, path: string): Promise<number[]> {
  const classes = new Set(numberAttribute(variable, "flag_values"));
  await search(variable, (values) => {
    for (let k = 0; k < values.length; k++) if (values[k] !== values[k - 1]) classes.add(values[k]);
    requireFewClasses(classes.size, variable.name, path);
  });
  if (classes.size > 0) return [...classes].sort((a, b) => a - b);
  const problem = `${path}: ${variable.name} has no valid value under the target, and so no classes for fractions`;
  throw new PolyregridError("not-found", `${problem}. Compare the extents with the info command.`);
}

export function requireFewClasses(count: number, name: string, path: string): void {
  if (count <= MAX_CLASSES) return;
  const problem = `${path}: ${name} has over ${MAX_CLASSES} distinct values, which is too many classes for fractions`;
  throw new PolyregridError("too-large", `${problem}. Choose a variable of classes with --var.`);
}
