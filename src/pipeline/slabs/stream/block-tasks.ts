/** What any thread does with a block of a raster: follow the outlines, read what they touch, and reduce it. */
import { product } from "../../../arrays.js";
import type { Dataset, Slab } from "../../../formats/dataset.js";
import { BlockFollower, type RunPlan } from "../../../methods/conservative/raster/block-follower.js";
import type { Blocks } from "../../../methods/conservative/raster/blocks.js";
import { ROUNDING } from "../../../reduce/missing.js";
import type { Focus } from "../../../reduce/runs/bins.js";
import { PartMaker, type Parts } from "../../../reduce/runs/parts.js";
import type { StatisticName } from "../../../reduce/statistics.js";
import type { Stopwatch } from "../../threads/stopwatch.js";
import { BlockReader, rasterInput, touchedBoxes } from "./block-reader.js";
import { focusIn, type Keeping } from "./keeping.js";

/** A task for each block that is reached, for one batch after another. */
export interface BlockTasks {
  readonly runPlan: RunPlan;
  readonly blocks: Blocks;
  /** Variables of one shape and chunking, and the raster's dimensions. */
  readonly variables: readonly string[];
  readonly dimensions: readonly string[];
  readonly stats: readonly StatisticName[];
  /** The slices that are reduced over one following of a block, in the slabs in which they are read. */
  readonly batches: readonly (readonly Slab[])[];
  readonly keeping?: Keeping;
}

/** The fields are in the order of the variables, the batch's slabs and their slices. */
export interface BlockParts extends Parts {
  readonly targets: Int32Array;
  readonly flatCovered: Float64Array;
}

export function blockPerformer(
  dataset: Dataset,
  { runPlan, blocks, variables, dimensions, stats, batches, keeping }: BlockTasks,
  stopwatch: Stopwatch,
): (task: number) => Promise<BlockParts> {
  const inputs = variables.map((name) => rasterInput(dataset.variables.get(name)!, dimensions));
  const follower = new BlockFollower(runPlan, blocks, ROUNDING);
  const reader = new BlockReader();
  const parts = new PartMaker(stats);
  const { reached } = blocks;
  return (task) =>
    stopwatch.time("applying", async () => {
      const block = await stopwatch.time("building", () => follower.follow(reached[task % reached.length]));
      const { runs, areas, count } = block;
      const batch = batches[Math.floor(task / reached.length)];
      const boxes = touchedBoxes(block, inputs[0].chunks.slice(-2));
      parts.begin(
        inputs.length * batch.reduce((sum, slab) => sum + product(slab.count), 0) * runs.rows.length,
      );
      let field = 0;
      const focusOf = (target: number): Focus | undefined => focusIn(keeping, target, field);
      for (const input of inputs) {
        for (const slices of batch) {
          const values = await reader.read(input, slices, block, boxes);
          for (let offset = 0; offset < values.length; offset += product(count), field++)
            parts.addField({ values, offset, width: count[1], missing: input.missing, areas }, runs, focusOf);
        }
      }
      const [targets, flatCovered] = [Int32Array.from(runs.rows), Float64Array.from(block.flatCovered)];
      return { ...parts.finish(), targets, flatCovered };
    });
}
