import { withChanged } from "../../conventions/rewrite.js";
import type { Dataset, Variable } from "../../formats/dataset.js";
import { memoryVariable } from "../../formats/variables.js";
import { gatherAlong } from "../slabs/gather.js";
import { applySelect } from "../steps/select.js";

/** For each dimension that is cut, the indices that stay, in their new order. */
export type Picks = ReadonlyMap<string, Int32Array>;

export const isOneRun = (indices: Int32Array): boolean =>
  indices.every((index, k) => index === indices[0] + k);

export function markedIndices(marks: Uint8Array): Int32Array {
  const indices = new Int32Array(marks.reduce((count, mark) => count + mark, 0));
  for (let index = 0, k = 0; index < marks.length; index++) if (marks[index]) indices[k++] = index;
  return indices;
}

/** A lazy view of the picked indices. */
export function cutDataset(whole: Dataset, picks: Picks): Dataset {
  let dataset = whole;
  for (const [dimension, indices] of picks) {
    const { length: count } = indices;
    if (!dataset.dimensions.has(dimension)) continue;
    if (isOneRun(indices)) {
      dataset = applySelect(dataset, { kind: "select", dimension, start: indices[0] ?? 0, count });
      continue;
    }
    const gathered = (variable: Variable): Variable =>
      variable.dimensions.reduce(
        (cut, name, d) => (name === dimension ? gatherAlong(cut, d, indices) : cut),
        variable,
      );
    dataset = {
      ...dataset,
      dimensions: new Map(dataset.dimensions).set(dimension, {
        ...dataset.dimensions.get(dimension)!,
        size: count,
      }),
      variables: new Map([...dataset.variables].map(([name, variable]) => [name, gathered(variable)])),
    };
  }
  return dataset;
}

/** As {@link withChanged}, but dimensions that no variable had stay: some formats state their counts in those. */
export function amend(dataset: Dataset, changed: readonly Variable[], gone: readonly string[] = []): Dataset {
  const amended = withChanged(dataset, changed, gone);
  const used = new Set([...dataset.variables.values()].flatMap(({ dimensions }) => dimensions));
  const spare = [...dataset.dimensions].filter(([name]) => !used.has(name));
  return { ...amended, dimensions: new Map([...spare, ...amended.dimensions]) };
}

/** The coordinate that keeps the old numbers along a dimension, unless it has one already. */
export function oldNumbers(
  dataset: Dataset,
  name: string,
  indices: Int32Array,
  standard_name?: string,
): Variable[] {
  if (dataset.variables.has(name) || !dataset.dimensions.has(name)) return [];
  const attributes = {
    long_name: "number in the whole mesh, from 0",
    ...(standard_name && { standard_name }),
  };
  return [memoryVariable(name, [{ name, size: indices.length }], indices, attributes)];
}
