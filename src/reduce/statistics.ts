import { PolyregridError, requireChoice } from "../errors.js";

/** Statistics that are sums over a row, and so a matrix product. */
const LINEAR_STATISTICS = ["mean", "sum", "integral", "coverage", "count"] as const;

const NAMES = [
  ...LINEAR_STATISTICS,
  "min",
  "max",
  "std",
  "variance",
  "median",
  "majority",
  "minority",
  "variety",
  "fractions",
  "circular-mean",
] as const;

export type LinearStatistic = (typeof LINEAR_STATISTICS)[number];

/** A statistic by name. `p10`, `p99.9` and so on are percentiles. */
export type StatisticName = (typeof NAMES)[number] | `p${number}`;

/**
 * A caller's own statistic. It gets the valid values of one target cell with their overlaps, and is not
 * called for a target that is missing. The arrays are reused after it returns.
 */
export type StatisticFunction = (values: Float64Array, overlaps: Float64Array, target: number) => number;

export type Statistic = StatisticName | StatisticFunction;

export const isLinear = (stat: Statistic): stat is LinearStatistic =>
  LINEAR_STATISTICS.includes(stat as LinearStatistic);

/** Whether a statistic tells how much is valid, and so is 0 where others are missing. */
export const measuresValid = (stat: Statistic): boolean => stat === "coverage" || stat === "count";

/** The share of the area that lies below a percentile or the median, or undefined for other statistics. */
export function quantileOf(name: string): number | undefined {
  if (name === "median") return 0.5;
  const percent = /^p\d+(\.\d+)?$/.test(name) ? Number(name.slice(1)) : NaN;
  return percent <= 100 ? percent / 100 : undefined;
}

export function parseStatistic(name: string): StatisticName {
  if (NAMES.includes(name as LinearStatistic) || quantileOf(name) !== undefined) return name as StatisticName;
  throw new PolyregridError(
    "bad-option",
    `There is no statistic "${name}". Use ${NAMES.join(", ")}, or p0 to p100.`,
  );
}

/** When a target counts as missing, and what its mean is taken over. */
export interface MissingRules {
  /** Divide the mean by the `covered` area (the default), or by that of the whole `target` cell. */
  readonly normalize?: "covered" | "target";
  /** The share of a target's whole area that must be valid. The default is 0. */
  readonly minCoverage?: number;
  /** The share of a target's overlap that may be missing. The default is 1. */
  readonly maxMissing?: number;
}

/** Whether a result can be missing for no other reason than that nothing is valid. */
export const isLenient = ({ minCoverage = 0, maxMissing = 1 }: MissingRules): boolean =>
  minCoverage === 0 && maxMissing === 1;

/** Named statistics with their rules, checked and complete. */
export interface Statistics extends Required<MissingRules> {
  readonly stats: readonly StatisticName[];
}

export function readRules({
  normalize = "covered",
  minCoverage = 0,
  maxMissing = 1,
}: MissingRules): Required<MissingRules> {
  for (const [name, share] of Object.entries({ minCoverage, maxMissing })) {
    if (typeof share === "number" && share >= 0 && share <= 1) continue;
    throw new PolyregridError("bad-option", `${name} must be a number from 0 to 1, not ${share}.`);
  }
  return { normalize: requireChoice("normalize", normalize, ["covered", "target"]), minCoverage, maxMissing };
}

/** More classes than this are taken to be a continuous field given by mistake. */
export const MAX_CLASSES = 1024;
