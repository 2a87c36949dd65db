import { product } from "../../../arrays.js";
import type { Variable } from "../../../formats/dataset.js";
import { bytesPerValue } from "../../../formats/variables.js";
import { countColumns, countEntries } from "../../../sparse/operations.js";
import type { Weights } from "../../../weights/weights.js";
import { type Computation, reducerInput } from "../driver.js";
import { withGridLast } from "../grid-last.js";
import { slabAlong } from "../slabs.js";
import type { Reduction } from "./band-reducer.js";
import { bandShape, sweptBlock, sweptPart } from "./bands.js";
import { loadFiller, withFill } from "./fill.js";
import { SlabCutter } from "./slab-cutter.js";
import { isSteady } from "./weighting.js";

/** The most values that a band's cutout holds with the default memory. */
const USUAL_MOST = 2 ** 24;

/**
 * Regrids variables on the grid that has these dimensions, reading only the cells that a slab needs.
 * A result's dimensions are the variable's others, any classes, and the target's.
 */
export function overSpace(
  weights: Weights,
  dimensions: readonly string[],
  slabBytes: number,
): (stored: Variable, reduction: Reduction) => Computation {
  const { matrix } = weights;
  const { shape, size } = weights.target.grid;
  const rank = dimensions.length;
  const cutter = new SlabCutter(weights, slabBytes);
  let filler: ReturnType<typeof loadFiller> | undefined;

  return (stored, reduction) => {
    const { variable: unordered, missing } = reducerInput(stored);
    const variable = withGridLast(unordered, dimensions);
    const input = { variable, rank, missing };
    const others = variable.shape.slice(0, -rank);
    const otherChunks = others.map((length, d) => Math.max(1, Math.min(length, variable.chunks?.[d] ?? 1)));
    const cells = variable.chunks?.slice(-rank) ?? variable.shape.slice(-rank).fill(1, 0, -1);
    const blocks = { cells, slices: product(otherChunks) };
    const classes = reduction.classes ? [reduction.classes.length] : [];
    const request = { stored, reduction, input, blocks, otherChunks, classes };
    // Weights that change are read along with each batch, and so need batches of whole chunks.
    const maySweep = variable === unordered && (!reduction.weightBy || isSteady(reduction.weightBy));
    const block = maySweep ? sweptBlock(weights, blocks) : undefined;
    const bytesPerTarget =
      blocks.slices * product(classes) * reduction.stats.length * bytesPerValue(variable.type);
    const part = block
      ? sweptPart(weights, block, bytesPerTarget, product(others) <= blocks.slices)
      : bandShape(weights, blocks, USUAL_MOST);
    const computation: Computation = {
      stored,
      stats: reduction.stats,
      shape: [...others, ...classes, ...shape],
      chunks: [...otherChunks, ...classes, ...part],
      cost: Math.min(countColumns(matrix), countEntries(matrix)) / (size * product(classes)),
      writesAll: !reduction.weightBy && reduction.stats.every((stat) => stat === "mean"),
      cut(slab) {
        const [slices, box] = [slabAlong(slab, 0, others.length), slabAlong(slab, -shape.length)];
        return block ? cutter.swept(request, slices, box, block) : cutter.banded(request, slices, box);
      },
    };
    const { fillReach } = reduction;
    if (fillReach === undefined) return computation;
    return withFill(computation, input, () => (filler ??= loadFiller(weights, fillReach)), slabBytes);
  };
}
