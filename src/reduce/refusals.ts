/** The statistics that some weights cannot give, and what to use instead. */
import { PolyregridError } from "../errors.js";
import type { Weights } from "../weights/weights.js";
import { isLinear, type MissingRules, type Statistic } from "./statistics.js";

const nameOf = (stat: Statistic): string =>
  typeof stat === "function" ? "A custom statistic" : `The statistic ${stat}`;

export function requireFitForPoints(
  stat: Statistic,
  { method, target }: Weights,
  rules: Required<MissingRules>,
): void {
  const name = nameOf(stat);
  if (target.grid.kind === "points" && (stat !== "mean" || rules.normalize === "target")) {
    const problem = `${stat === "mean" ? "A mean over the whole target" : name} needs an area, but each target is a point with one value`;
    throw new PolyregridError(
      "bad-option",
      `${problem}. Leave it out; --time-stat is for statistics over time.`,
    );
  }
  const needsArea = stat === "coverage" || stat === "integral";
  if (method === "bin" && (needsArea || rules.normalize === "target" || rules.minCoverage > 0)) {
    const problem = `${needsArea ? name : "A share of the whole target"} needs areas, but the source is points`;
    throw new PolyregridError(
      "bad-option",
      `${problem}. Use sum, count or mean, and --max-missing for a threshold.`,
    );
  }
}

export function requireAnswerable(
  stat: Statistic,
  { source, target, kind, method }: Weights,
  rules: Required<MissingRules>,
): void {
  const name = nameOf(stat);
  if (kind === "interpolation" && (stat !== "mean" || rules.normalize === "target")) {
    const what = stat === "mean" ? "A mean over the whole target" : name;
    const message = `${what} needs the overlaps of cells, but the method ${method} gives only the value at each target's centre. Use the method conservative for it.`;
    throw new PolyregridError("bad-option", message);
  }
  if (kind !== "overlaps" && (!isLinear(stat) || stat === "count")) {
    const message = `${name} needs overlap areas, but these weights hold another tool's coefficients. Build new weights.`;
    throw new PolyregridError("needs-areas", message);
  }
  if (kind === "overlaps" && method === "second-order" && !isLinear(stat)) {
    const message = `${name} is taken from the cells' own values, which the method second-order does not keep. Use the method conservative.`;
    throw new PolyregridError("bad-option", message);
  }
  const whole = stat === "coverage" || rules.normalize === "target" || rules.minCoverage > 0;
  const needsTarget = stat === "sum" || stat === "integral" || (whole && kind === "overlaps");
  if (((stat === "sum" || stat === "count") && !source.areas) || (needsTarget && !target.areas)) {
    throw new PolyregridError(
      "needs-areas",
      `${name} needs cell areas, which these weights lack. Build new weights.`,
    );
  }
}

export function requireWeighable(
  stats: readonly Statistic[],
  weights: Weights,
  rules: Required<MissingRules>,
  isShare = false,
): void {
  if (weights.kind === "interpolation") {
    const message = `Weighting by a field needs the overlaps of cells, which the method ${weights.method} does not find. Use the method conservative.`;
    throw new PolyregridError("bad-option", message);
  }
  if (weights.kind !== "overlaps" || !weights.source.areas) {
    throw new PolyregridError(
      "needs-areas",
      "Weighting by a field needs overlap areas, which these weights lack.",
    );
  }
  if (weights.slopes) {
    const message =
      "The method second-order goes by area, and cannot be weighted by a field. Use the method conservative.";
    throw new PolyregridError("bad-option", message);
  }
  const isIntegral = stats.includes("integral") && !isShare;
  if (isIntegral || rules.normalize === "target") {
    const what = isIntegral ? "An integral" : "A mean over the whole target";
    throw new PolyregridError(
      "bad-option",
      `${what} goes by area, and cannot be weighted by a field. Use mean or sum.`,
    );
  }
}
