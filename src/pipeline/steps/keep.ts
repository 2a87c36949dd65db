import { variablesNamed } from "../../conventions/layouts/layout.js";
import { requireVariable } from "../../conventions/layouts/pairs.js";
import { namesReferredTo, withVariables } from "../../conventions/rewrite.js";
import { findTimeCoordinates } from "../../conventions/time/axis.js";
import { findVerticalCoordinates, formulaTerms } from "../../conventions/vertical/axis.js";
import { findSides } from "../../conventions/vertical/sides.js";
import type { Dataset, Variable } from "../../formats/dataset.js";

/** Keeps some variables, what they need, and whatever has neither time nor levels, such as a mesh. */
export interface KeepStep {
  readonly kind: "keep";
  readonly variables: readonly string[];
}

export function applyKeep(dataset: Dataset, step: KeepStep): Dataset {
  const variables = [...dataset.variables.values()];
  for (const name of step.variables) requireVariable(dataset, name, "--var");
  const times = findTimeCoordinates(dataset).flatMap(({ variable, bounds }) =>
    bounds ? [variable, bounds] : [variable],
  );
  const levels = findVerticalCoordinates(dataset);
  const axes = [...times, ...levels];
  const isOnAxis = (variable: Variable): boolean =>
    axes.some(({ dimensions }) => variable.dimensions.includes(dimensions[0]));
  const kept = new Set(
    variables.filter((variable) => step.variables.includes(variable.name) || !isOnAxis(variable)),
  );
  for (const variable of kept) {
    const own = axes.filter(({ dimensions }) => variable.dimensions.includes(dimensions[0]));
    // The edges of layers may be levels of their own, one more in number, or be known only by their names.
    const edges = levels.includes(variable)
      ? variables.filter(
          (v) =>
            v.shape.join() === `${variable.shape[0] + 1}` ||
            (v.dimensions[0] === variable.dimensions[0] && v.name.endsWith("_bnds")),
        )
      : [];
    const sides = levels.includes(variable) ? findSides(dataset, variable) : [];
    const names = [
      ...namesReferredTo(variable),
      ...Object.values(formulaTerms(variable)),
      ...variable.dimensions,
    ];
    for (const needed of [...own, ...edges, ...sides, ...variablesNamed(dataset, names)]) kept.add(needed);
  }
  return withVariables(
    dataset,
    variables.filter((variable) => kept.has(variable)),
  );
}
