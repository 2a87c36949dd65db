import { product } from "../../arrays.js";
import type { Variable } from "../../formats/dataset.js";
import { copyRun, createValues, requireInside, wholeSlab } from "../../formats/variables.js";
import { outerAndInner, withRange } from "./slabs.js";

/** Skipping this many values costs less than another read. */
const SKIPPED_VALUES = 2 ** 14;
/** The most that one read holds besides what is wanted of it. */
const MOST_VALUES = 2 ** 22;

/** A variable whose dimension `d` has only these of its indices, in this order. */
export function gatherAlong(variable: Variable, d: number, indices: Int32Array): Variable {
  const shape = variable.shape.with(d, indices.length);
  return {
    ...variable,
    shape,
    chunks: variable.chunks?.with(d, Math.max(1, Math.min(variable.chunks[d], indices.length))),
    async read(slab = wholeSlab(shape), values = createValues(variable.type, product(slab.count))) {
      requireInside(slab, shape, variable.name);
      const end = slab.start[d] + slab.count[d];
      const { outer, inner } = outerAndInner(slab, d);
      const perIndex = outer * inner;
      const widestGap = Math.max(variable.chunks?.[d] ?? 1, SKIPPED_VALUES / perIndex);
      const joins = (first: number, k: number): boolean =>
        indices[k] >= indices[k - 1] &&
        indices[k] - indices[k - 1] <= widestGap &&
        (indices[k] - indices[first] - (k - first)) * perIndex <= MOST_VALUES;
      for (let first = slab.start[d], next = first + 1; first < end; first = next++) {
        while (next < end && joins(first, next)) next++;
        const span = withRange(slab, d, [indices[first], indices[next - 1] + 1]);
        const read = await variable.read(span);
        for (let from = first, to = from + 1; from < next; from = to++) {
          while (to < next && indices[to] === indices[to - 1] + 1) to++;
          for (let row = 0; row < outer; row++) {
            const at = (row * slab.count[d] + from - slab.start[d]) * inner;
            copyRun(
              read,
              (row * span.count[d] + indices[from] - indices[first]) * inner,
              values,
              at,
              (to - from) * inner,
            );
          }
        }
      }
      return values;
    },
  };
}
