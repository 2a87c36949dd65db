/** Ocean models and CMIP write each component of a vector to a file of its own, and name the points of each alike. */
import { groupBy } from "../../../arrays.js";
import { dimensionsOf, findPairs } from "../../../conventions/layouts/pairs.js";
import { dataVariables } from "../../../conventions/rewrite.js";
import type { Dataset } from "../../../formats/dataset.js";
import { firstDifference } from "./match.js";
import type { Label } from "./survey.js";
import { firstFree } from "../../../formats/variables.js";

async function sharePlaces(first: Dataset, later: Dataset): Promise<boolean> {
  for (const { name, shape } of findPairs(later).flatMap(({ x, y }) => [x, y])) {
    const [own, other] = [later, first].map(({ variables }) => variables.get(name));
    if (other && (`${other.shape}` !== `${shape}` || (await firstDifference(other, own!, shape))))
      return false;
  }
  return true;
}

/** A file's horizontal dimensions, and what lies on them and describes its cells. */
function namesOfPlaces(
  dataset: Dataset,
  components: readonly string[],
  others: ReadonlySet<string>,
): string[] {
  const horizontal = findPairs(dataset).flatMap((pair) => dimensionsOf(pair, dataset));
  const fields = new Set(dataVariables(dataset));
  const describing = [...dataset.variables.values()].filter((variable) => {
    const { name, dimensions } = variable;
    const own = dimensions.filter((one) => horizontal.includes(one));
    if (own.length === 0 || components.includes(name)) return false;
    return !fields.has(variable) || (own.length === dimensions.length && others.has(name));
  });
  return [...horizontal, ...describing.map(({ name }) => name)];
}

/** Where variables are in files with different points, gives each further set of points names of its own. */
export async function partStaggered(
  datasets: readonly Dataset[],
  labels: readonly Label[],
  components: readonly string[],
): Promise<void> {
  const fieldsIn = (file: number): string => String(dataVariables(datasets[file]).map(({ name }) => name));
  const kinds = [...groupBy([...datasets.keys()], fieldsIn).values()];
  const namesIn = ({ variables, dimensions }: Dataset): string[] => [
    ...variables.keys(),
    ...dimensions.keys(),
  ];
  const taken = new Set([
    ...datasets.flatMap(namesIn),
    ...labels.flatMap(({ renamed }) => [...renamed.values()]),
  ]);
  const sets: { readonly model: Dataset; readonly renamed: Label["renamed"] }[] = [];
  for (const files of kinds) {
    const dataset = datasets[files[0]];
    let set: (typeof sets)[number] | undefined;
    for (const one of sets) if (!set && (await sharePlaces(one.model, dataset))) set = one;
    if (!set) sets.push((set = { model: dataset, renamed: new Map() }));
    if (set === sets[0]) continue;
    const others = new Set(sets.flatMap((one) => (one === set ? [] : namesIn(one.model))));
    for (const name of namesOfPlaces(dataset, components, others)) {
      const free = set.renamed.get(name) ?? firstFree(name, (one) => taken.has(one));
      set.renamed.set(name, free);
      taken.add(free);
      for (const file of files) labels[file].renamed.set(name, free);
    }
  }
}
