import { type Floats, product } from "../../../arrays.js";
import type { UnpackedVariable } from "../../../conventions/unpack.js";
import { createValues, wholeSlab } from "../../../formats/variables.js";
import { pointsAround, type Stagger, type Staggers } from "../../../grids/vectors/stagger.js";
import { outerAndInner, withRange } from "../../slabs/slabs.js";

/** A component at the cells of a grid of this shape, whose dimensions it has last. */
export const atCells = (
  component: UnpackedVariable,
  staggers: Staggers,
  shape: readonly number[],
): UnpackedVariable =>
  staggers.reduce(
    (variable, stagger, k) =>
      stagger ? between(variable, variable.shape.length - 2 + k, stagger, shape.at(k - 2)!) : variable,
    component,
  );

/** The mean of the two values on either side of each cell, or the one that is valid. */
function between(variable: UnpackedVariable, d: number, stagger: Stagger, size: number): UnpackedVariable {
  const shape = variable.shape.with(d, size);
  return {
    ...variable,
    shape,
    chunks: variable.chunks?.with(d, variable.chunks[d] >= variable.shape[d] ? size : variable.chunks[d]),
    async read(slab = wholeSlab(shape)) {
      const sides = Array.from({ length: slab.count[d] }, (_, i) =>
        pointsAround(slab.start[d] + i, variable.shape[d], stagger),
      ).flat();
      const first = sides.reduce((a, b) => Math.min(a, b));
      const length = sides.reduce((a, b) => Math.max(a, b)) + 1 - first;
      const points = await variable.read(withRange(slab, d, [first, first + length]));
      const means = createValues(variable.type, product(slab.count)) as Floats;
      const { inner } = outerAndInner(slab, d);
      for (let at = 0, row = -first; at < means.length; row += length) {
        for (let side = 0; side < sides.length; side += 2) {
          for (let k = 0; k < inner; k++, at++) {
            const a = points[(row + sides[side]) * inner + k];
            const b = points[(row + sides[side + 1]) * inner + k];
            means[at] = a !== a ? b : b !== b ? a : (a + b) / 2;
          }
        }
      }
      return means;
    },
  };
}
