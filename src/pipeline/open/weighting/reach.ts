import { type Floats, withRoom } from "../../../arrays.js";
import type { Warn } from "../../../errors.js";
import { warnOfRegions } from "../../../grids/regions/faults.js";
import { copyRow, rowLength } from "../../../sparse/operations.js";
import type { Weights } from "../../../weights/weights.js";
import { type Amounts, isFixed, type Weighting } from "../../slabs/space/weighting.js";
import { reachOf } from "../../weights/region-coverage.js";
import { slicesOf } from "../grid-field.js";

/** Names the regions that have data but no weights. Of a grid's cells only all are worth a warning: the sea has no people. */
export async function warnOfUnweighted(
  { cells, rims }: Weighting,
  weights: Weights,
  where: string,
  warn: Warn,
): Promise<void> {
  const { matrix, source, target } = weights;
  const firstOf = (amounts: Amounts | undefined, rank: number): Floats | Promise<Floats> =>
    !amounts ? new Float32Array(0) : isFixed(amounts) ? amounts : amounts.read(slicesOf(amounts, rank)[0]);
  const [inCells, inPieces] = [
    await firstOf(cells, source.grid.shape.length),
    await firstOf(rims?.amounts, 1),
  ];
  let columns: Int32Array = new Int32Array(0);
  let overlaps: Float64Array = new Float64Array(0);
  const isWeighted = (row: number): boolean => {
    const length = rowLength(matrix, row);
    copyRow(matrix, row, (columns = withRoom(columns, length)), (overlaps = withRoom(overlaps, length)), 0);
    for (let k = 0, rim = rims?.rowStarts[row] ?? 0; k < length; k++) {
      const isRim = rims && rim < rims.rowStarts[row + 1] && rims.positions[rim] === k;
      if ((isRim ? inPieces[rims.pieces[rim++]] : inCells[columns[k]]) >= 0) return true;
    }
    return false;
  };

  const { grid } = target;
  if (grid.kind === "regions") {
    const hasData = reachOf(weights);
    const unweighted = [...grid.ids.keys()].filter((region) => hasData(region) && !isWeighted(region));
    return warnOfRegions("regions-outside-weights", unweighted, grid.ids, warn);
  }
  for (let row = 0; row < grid.size; row++) if (isWeighted(row)) return;
  const message = `${where} has no value where the data overlap the target, so --weight-by leaves every value missing. Compare their extents with the info command.`;
  warn({ code: "no-overlap", message });
}
