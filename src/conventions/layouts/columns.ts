import type { Variable } from "../../formats/dataset.js";

/** One column or row of a 2-D array that holds several coordinates, as a variable of its own. */
export function columnOf(variable: Variable, dimension: number, index: number, name: string): Variable {
  const along = 1 - dimension;
  return {
    name,
    type: variable.type,
    attributes: variable.attributes,
    dimensions: [variable.dimensions[along]],
    shape: [variable.shape[along]],
    async read(slab = { start: [0], count: [variable.shape[along]] }) {
      // A whole read is far faster than one that takes every other value.
      const values = (await variable.read()) as Float64Array;
      const [stride, step] = dimension === 0 ? [variable.shape[1], 1] : [1, variable.shape[1]];
      return values
        .slice(0, slab.count[0])
        .map((_, i) => values[index * stride + (slab.start[0] + i) * step]);
    },
  };
}
