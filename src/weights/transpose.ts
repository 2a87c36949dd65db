import { PolyregridError } from "../errors.js";
import { transpose } from "../sparse/operations.js";
import { applyMasks } from "./masking.js";
import { sourceShares } from "./totals.js";
import { UNNAMED, type Weights } from "./weights.js";

const TRANSPOSED = "Transpose of ";

const noWayBack = (problem: string): PolyregridError =>
  new PolyregridError("bad-option", `${problem}. Build weights from the target to the source instead.`);

/** The weights for the way back. Those of coefficients are the adjoint: the shares that each cell handed on. */
export function transposeWeights(weights: Weights): Weights {
  const { source, target } = weights;
  const sides = { source: target, target: source };
  if ([source, target].some(({ grid }) => grid.kind === "points"))
    throw noWayBack("Weights from or to points have no way back");
  if (weights.kind === "overlaps") {
    if (weights.slopes) throw noWayBack("Second-order weights hold slopes for one way only");
    const matrix = applyMasks(
      transpose(weights.matrix),
      { repeats: target.repeats },
      { repeats: source.repeats },
    );
    return { ...weights, ...sides, matrix };
  }
  if (weights.kind === "interpolation")
    throw noWayBack(`The transpose of ${weights.method} weights is no interpolation back`);
  if (!source.areas || !target.areas) {
    throw new PolyregridError(
      "needs-areas",
      "These weights lack the cell areas that the transpose needs. Build weights for the way back.",
    );
  }
  const name = weights.method;
  const method =
    name === UNNAMED ? name : name.startsWith(TRANSPOSED) ? name.slice(TRANSPOSED.length) : TRANSPOSED + name;
  return { ...weights, ...sides, method, matrix: transpose(sourceShares(weights)) };
}
