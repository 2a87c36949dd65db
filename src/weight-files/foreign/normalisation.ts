import { copyToFloat64 } from "../../arrays.js";
import type { Warn } from "../../errors.js";
import type { Dataset } from "../../formats/dataset.js";
import { textAttribute } from "../../formats/variables.js";
import { rowSums } from "../../sparse/operations.js";
import type { SparseMatrix } from "../../sparse/matrix.js";
import { badWeights } from "../blocks.js";
import type { ForeignSide } from "./foreign-side.js";

/** Far more than any tool's rounding, as a share of a target cell. */
const SUM_TOLERANCE = 1e-3;

/**
 * Whether each row adds up to what the file says is covered. If not, the weights have been scaled, and
 * taking them for overlaps would divide that scale out of every mean.
 */
export function rowsAddUp(
  dataset: Dataset,
  matrix: SparseMatrix,
  { areas, fractions }: ForeignSide,
  warn: Warn,
): boolean {
  if (!areas) return false;
  const name = normalisationOf(dataset, matrix, areas, fractions);
  const { rowCount, rowStarts, values } = matrix;
  const [isInAreas, isInShares] = [name === "none", name === "fracarea"];
  let firstIndex = -1;
  for (let row = 0, entry = 0; row < rowCount && firstIndex < 0; row++) {
    let sum = 0;
    for (const end = rowStarts[row + 1]; entry < end; entry++) sum += values[entry];
    const share = isInAreas ? sum / areas[row] : sum;
    const expected = isInShares ? 1 : fractions ? fractions[row] : Math.min(share, 1);
    if (sum !== 0 && Math.abs(share - expected) > SUM_TOLERANCE) firstIndex = row;
  }
  if (firstIndex < 0) return true;
  const problem = `the weights of target cell ${firstIndex} do not add up to its covered share`;
  warn({
    code: "scaled-weights",
    message: `${dataset.path}: ${problem}, so all are applied as stored.`,
    firstIndex,
  });
  return false;
}

/**
 * Turns another tool's weights into areas of overlap, in place, or leaves them as coefficients if they
 * are none. Returns the target's areas: for coefficients, those that their results stand for.
 */
export function undoNormalisation(
  dataset: Dataset,
  matrix: SparseMatrix,
  target: ForeignSide,
  areAreas: boolean,
): Float64Array | undefined {
  const { areas, fractions } = target;
  if (!areas) return undefined;
  const name = normalisationOf(dataset, matrix, areas, fractions);
  if (name === "fracarea" && !fractions && areAreas && matrix.values.length > 0) {
    throw badWeights(dataset, "its normalization is fracarea, but it gives no fractions for the target");
  }
  const covered = name === "fracarea" ? fractions : undefined;
  if (areAreas) {
    if (name !== "none") scaleRows(matrix, areas, covered);
    return areas;
  }
  if (name === "none")
    scaleRows(
      matrix,
      areas.map((area) => (area > 0 ? 1 / area : 0)),
    );
  return covered ? copyToFloat64(areas.map((area, row) => area * covered[row])) : areas;
}

function normalisationOf(
  dataset: Dataset,
  matrix: SparseMatrix,
  areas: Float64Array,
  fractions?: Float64Array,
): "destarea" | "fracarea" | "none" {
  const name = textAttribute(dataset, "normalization")?.toLowerCase() ?? "";
  if (name === "fracarea") return name;
  if (["destarea", "dstarea", "unknown", ""].includes(name)) return "destarea";
  if (name !== "none")
    throw badWeights(dataset, `its normalization "${name}" is not destarea, fracarea or none`);

  // The label is not trusted alone: rows of true areas add up to areas, and not to 1.
  const sums = rowSums(matrix);
  const misfit = (whole: (row: number) => number): number =>
    sums.reduce((total, sum, row) => total + Math.abs(sum - whole(row) * (fractions?.[row] ?? 1)), 0);
  return misfit((row) => areas[row]) < misfit(() => 1) ? "none" : "destarea";
}

function scaleRows(
  { rowCount, rowStarts, values }: SparseMatrix,
  factors: Float64Array,
  shares?: Float64Array,
): void {
  for (let row = 0; row < rowCount; row++) {
    const factor = shares ? factors[row] * shares[row] : factors[row];
    for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) values[entry] *= factor;
  }
}
