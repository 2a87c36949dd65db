/** Bounds the memory of percentiles: targets whose values would be too many to hold are binned, and read again. */
import { sharedUint8 } from "../../../arrays.js";
import type { Blocks } from "../../../methods/conservative/raster/blocks.js";
import { type Focus, MOST_BITS } from "../../../reduce/runs/bins.js";
import { needsTally } from "../../../reduce/runs/parts.js";
import { focusOf, type RankSearch } from "../../../reduce/runs/ranks.js";
import { quantileOf, type StatisticName } from "../../../reduce/statistics.js";

/** The values that may be held at once. It is no share of the memory, which must not choose a route. */
const HELD_VALUES = 2 ** 20;
/** A histogram of fewer values than this would be hardly smaller than they are. */
const FEWEST_BINNED = 2 ** 14;

export interface FirstKeeping {
  readonly kind: "first";
  /** For each target from `from` on, an index into {@link FIRST_FOCUSES}. */
  readonly focuses: Uint8Array;
  readonly from: number;
  /** How many values a binned target may hold of a field in a later reading. */
  readonly room: number;
}

/** What a reading keeps of each target's values, as plain data. Where it tells nothing, all are kept. */
export type Keeping =
  | FirstKeeping
  /** For some targets, the focus of each field. */
  | { readonly kind: "again"; readonly focuses: ReadonlyMap<number, readonly Focus[]> };

const IN_ONE_BLOCK = 1;
const BINNED = 2;
const FIRST_FOCUSES: readonly (Focus | undefined)[] = [
  undefined,
  { kind: "ranks" },
  ...Array.from({ length: MOST_BITS + 1 }, (_, bits) => ({ kind: "octaves", bits }) as const),
];

export const focusIn = (keeping: Keeping | undefined, target: number, field: number): Focus | undefined =>
  keeping?.kind === "first"
    ? FIRST_FOCUSES[keeping.focuses[target - keeping.from]]
    : keeping?.focuses.get(target)![field];

/** Classes need every distinct value. */
export const talliesOnlyRanks = (stats: readonly StatisticName[]): boolean =>
  stats.some(needsTally) && stats.every((stat) => !needsTally(stat) || quantileOf(stat) !== undefined);

/** Bins the largest targets, until the others fit. Each has at most its `pixels`, in each of some `fields`. */
export function firstKeeping(
  { firstBlocks, lastBlocks, starts }: Blocks,
  from: number,
  pixels: Float64Array,
  fields: number,
): FirstKeeping {
  const mostHeld = (largest: number): number => {
    const changes = new Float64Array(starts.length);
    pixels.forEach((count, k) => {
      if (count > largest || lastBlocks[k] < 0) return;
      changes[firstBlocks[k]] += count;
      changes[lastBlocks[k]] -= count;
    });
    let held = 0;
    return fields * changes.reduce((most, change) => Math.max(most, (held += change)), 0);
  };
  let largest = HELD_VALUES;
  while (largest > FEWEST_BINNED && mostHeld(largest) > HELD_VALUES) largest /= 2;
  const focuses = sharedUint8(pixels.length);
  pixels.forEach((count, k) => {
    if (firstBlocks[k] === lastBlocks[k]) focuses[k] = IN_ONE_BLOCK;
    // About as many bins to an octave as values to a bin.
    else if (count > largest) focuses[k] = BINNED + Math.min(Math.floor(Math.log2(count) / 2) - 1, MOST_BITS);
  });
  const binned = focuses.filter((focus) => focus >= BINNED).length;
  return { kind: "first", focuses, from, room: Math.max(HELD_VALUES / binned / fields, FEWEST_BINNED) };
}

/** The percentiles of one target in one field that are still to be found, by their places among the statistics. */
export interface Unranked {
  readonly searches: Map<number, RankSearch>;
  /** The mean overlap of a value. */
  readonly overlap: number;
}

/** By target, and then by field. */
export type UnrankedTargets = Map<number, (Unranked | undefined)[]>;

export function nextKeeping(unranked: UnrankedTargets, fields: number, room: number): Keeping {
  const focusesOf = (rows: readonly (Unranked | undefined)[]): Focus[] =>
    Array.from({ length: fields }, (_, f) =>
      focusOf([...(rows[f]?.searches.values() ?? [])], room * (rows[f]?.overlap ?? 0)),
    );
  return {
    kind: "again",
    focuses: new Map([...unranked].map(([target, rows]) => [target, focusesOf(rows)])),
  };
}
