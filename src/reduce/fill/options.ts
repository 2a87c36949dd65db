import { PolyregridError, requireChoice } from "../../errors.js";
import { EARTH_RADIUS, RADIANS } from "../../geometry/angles.js";
import { quantileOf, type Statistic } from "../statistics.js";

const FILLS = ["nearest"] as const;

export interface FillOptions {
  /** Gives a target that would be missing the nearest valid source value. Totals are then not kept. */
  readonly fill?: (typeof FILLS)[number];
  /** How far that value may be, such as `50km`, `800m` or `2deg`. In a plane, a number in the coordinates' units. */
  readonly maxDistance?: string | number;
}

/** A distance as it was given. */
export interface Distance {
  readonly amount: number;
  readonly unit?: string;
}

const METRES: Readonly<Record<string, number>> = { m: 1, km: 1000 };

/** Statistics that, taken of one value, are that value. */
const OF_ONE_VALUE: readonly Statistic[] = ["mean", "circular-mean", "min", "max", "majority", "minority"];

export const isFilled = (stat: Statistic): boolean =>
  OF_ONE_VALUE.includes(stat) || (typeof stat === "string" && quantileOf(stat) !== undefined);

/** How far to fill, or undefined if nothing is to be filled. */
export function readFill(
  { fill, maxDistance }: FillOptions,
  stats: readonly Statistic[],
): Distance | undefined {
  if (fill === undefined) {
    if (maxDistance === undefined) return undefined;
    throw new PolyregridError(
      "bad-option",
      "--max-distance says how far to fill, and so needs --fill nearest.",
    );
  }
  requireChoice("fill", fill, FILLS);
  // The coverage and the count go on telling which targets had values of their own.
  const unfit = stats.find((stat) => !isFilled(stat) && stat !== "coverage" && stat !== "count");
  if (unfit || !stats.some(isFilled)) {
    const name = typeof unfit === "function" ? "a custom statistic" : `the statistic ${unfit ?? stats[0]}`;
    const message = `--fill copies one source value, which cannot stand for ${name}. Use mean, or leave --fill out.`;
    throw new PolyregridError("bad-option", message);
  }
  if (maxDistance === undefined) return { amount: Infinity };
  const [, amount, unit] =
    /^((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?) ?(km|m|deg)?$/.exec(String(maxDistance).trim().toLowerCase()) ?? [];
  if (amount !== undefined) return { amount: Number(amount), unit };
  throw new PolyregridError(
    "bad-option",
    `--max-distance must be a length such as 50km, 800m or 2deg, not "${maxDistance}".`,
  );
}

/** A distance in radians on the sphere, and otherwise in the coordinates' `units`. */
export function inGridUnits({ amount, unit }: Distance, spherical: boolean, units = ""): number {
  if (amount === Infinity || (!spherical && unit === undefined)) return amount;
  if (spherical && unit !== undefined)
    return amount * (unit === "deg" ? RADIANS : METRES[unit] / EARTH_RADIUS);
  const ratio = METRES[unit ?? ""] / METRES[units.replace(/^kilo/, "k").replace(/met(er|re)s?$/, "m")];
  if (ratio > 0) return amount * ratio;
  const message = spherical
    ? `--max-distance needs a unit, as in ${amount}km, ${amount}m or ${amount}deg.`
    : `The source has x and y that are not known to be in ${unit}. Give --max-distance as a bare number in their units.`;
  throw new PolyregridError("bad-option", message);
}
