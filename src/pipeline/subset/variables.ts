import type { SortedVariables } from "../../conventions/group-fields.js";
import { type Layout, namesIn, namesOf, variablesNamed } from "../../conventions/layouts/layout.js";
import { requireVariable } from "../../conventions/layouts/pairs.js";
import { namesReferredTo } from "../../conventions/rewrite.js";
import { formulaTerms } from "../../conventions/vertical/axis.js";
import type { Dataset } from "../../formats/dataset.js";
import { applyKeep } from "../steps/keep.js";
import { amend } from "./cut.js";

/** The wanted variables, all that they point to, and what describes the grids. */
export function keepVariables(
  dataset: Dataset,
  wanted: readonly string[],
  { groups, onEdges, dropped }: SortedVariables,
  layouts: readonly Layout[],
): Dataset {
  const needed = new Set(wanted.map((name) => requireVariable(dataset, name, "--var")));
  for (const variable of needed) {
    const names = [
      ...variable.dimensions,
      ...namesReferredTo(variable),
      ...namesIn(variable, "ancillary_variables"),
      ...Object.values(formulaTerms(variable)),
    ];
    for (const other of variablesNamed(dataset, names)) needed.add(other);
  }
  const names = namesOf([...needed]);
  const structure = dropped.filter(
    (name) => !onEdges.includes(name) || layouts.some(({ describedBy }) => describedBy.includes(name)),
  );
  const data = [...groups.flatMap(({ fields }) => fields), ...onEdges];
  const gone = data.filter((name) => !names.includes(name) && !structure.includes(name));
  const kept = applyKeep(dataset, { kind: "keep", variables: [...names, ...structure] }).variables;
  return amend(dataset, [], [...gone, ...[...dataset.variables.keys()].filter((name) => !kept.has(name))]);
}
