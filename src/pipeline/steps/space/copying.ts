/** Plans what copies source values as they are: the method `nearest`, and `--fill`. */
import type { FoundGrid } from "../../../conventions/named-grid.js";
import type { Floats } from "../../../arrays.js";
import type { Dataset } from "../../../formats/dataset.js";
import { isSpherical } from "../../../grids/grid.js";
import { type Distance, inGridUnits } from "../../../reduce/fill/options.js";
import type { SparseMatrix } from "../../../sparse/matrix.js";
import type { Weights } from "../../../weights/weights.js";
import type { Runtime } from "../../runtime.js";
import { overSpace } from "../../slabs/space/compute.js";
import { loadFiller } from "../../slabs/space/fill.js";
import type { Pass } from "./apply.js";
import { storageOf, storedNumbers } from "./as-stored.js";
import { trialPass } from "./trial.js";

export async function withCopying(
  passes: readonly Pass[],
  dataset: Dataset,
  { grid, names }: FoundGrid,
  weights: Weights,
  fill: Distance | undefined,
  runtime: Runtime,
): Promise<Pass[]> {
  const filled = fill
    ? await withReach(passes, weights, inGridUnits(fill, isSpherical(grid), names.units))
    : passes;
  if (weights.kind !== "interpolation" || weights.method !== "nearest") return [...filled];

  const hasGaps = (weights.matrix as SparseMatrix).values.length < weights.target.grid.size;
  const regrid = overSpace(weights, names.dimensions, runtime.slabBytes);
  const planned: Pass[] = [];
  for (const pass of filled) {
    const stored = dataset.variables.get(pass.variable)!;
    const results = (): AsyncIterable<Floats> =>
      trialPass(regrid(storedNumbers(stored), pass.reduction), runtime);
    const copies = pass.reduction.stats.every((stat) => stat === "mean");
    planned.push(copies ? { ...pass, storage: await storageOf(stored, hasGaps, results) } : pass);
  }
  return planned;
}

async function withReach(passes: readonly Pass[], weights: Weights, fillReach: number): Promise<Pass[]> {
  // This refuses what cannot be filled, before any output is begun.
  await loadFiller(weights, fillReach);
  const shared = new Map(passes.map(({ reduction }) => [reduction, { ...reduction, fillReach }]));
  return passes.map((pass) => ({ ...pass, reduction: shared.get(pass.reduction)! }));
}
