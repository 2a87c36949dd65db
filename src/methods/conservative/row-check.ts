import { PolyregridError } from "../../errors.js";
import { areaAt } from "../../grids/areas.js";
import { balanceTest } from "./follow/balance.js";
import { wantedRows } from "./follow/kernel.js";
import type { Plan } from "./plan.js";
import type { RowBuilder } from "../../sparse/row-builder.js";

/** Returns a function that stops the run if a followed cell does not hand on its area. */
export function cellChecker(plan: Plan): ((cell: number, handedOn: number) => void) | undefined {
  const { kernel, walked, wanted } = plan;
  if (kernel.kind !== "follow" || kernel.inPlane) return undefined;
  const { shapes, lattice } = kernel;
  const walksTarget = walked === "target";
  const areas = walksTarget ? plan.targetAreas : plan.sourceAreas;
  const isUnbalanced = balanceTest(shapes, lattice, wantedRows(lattice, walksTarget ? undefined : wanted));
  // Edges that are redrawn in another geometry may cross, and the loop that then runs backwards is left out.
  const grid = plan[walked];
  const redrawn =
    lattice.periodic && plan.geometry !== "sphere" && (grid.kind !== "regions" || plan.geometry !== "plane");
  return (cell, handedOn) => {
    const area = areaAt(areas, cell);
    if ((walksTarget && wanted?.[cell] === 0) || (redrawn && handedOn > area)) return;
    if (!isUnbalanced(cell, area, handedOn)) return;
    throw new PolyregridError(
      "internal",
      `The overlaps of ${walked} cell ${cell} add up to ${handedOn / area} of its area, so the weights are wrong. ` +
        `This is a fault in polyregrid, not in the data. Please report it with the two grids; nothing was written.`,
    );
  };
}

/** The same for the rows of a chunk, which start at cell `first`. */
export function rowChecker(plan: Plan): (rows: RowBuilder, first: number) => void {
  const check = cellChecker(plan);
  return ({ rowCount, rowStarts, values }, first) => {
    for (let row = 0, entry = 0; check && row < rowCount; row++) {
      let handedOn = 0;
      for (const end = rowStarts[row + 1]; entry < end; entry++) handedOn += values[entry];
      check(first + row, handedOn);
    }
  };
}
