import { groupBy } from "../../arrays.js";
import type { RegionId } from "../grid.js";

/** The features that share each id, in order of first appearance. One with no id stays alone. */
export const groupById = (ids: readonly RegionId[]): number[][] => [
  ...groupBy(ids.keys(), (feature) => (ids[feature] === null ? Symbol() : ids[feature])).values(),
];

/** One id for each feature from those in several fields. It is missing only if all of them are. */
export function jointIds(columns: readonly (readonly RegionId[])[]): readonly RegionId[] {
  if (columns.length === 1) return columns[0];
  const spelt = (id: RegionId): string => String(id ?? "").replace(/[\\/]/g, "\\$&");
  return columns[0].map((_, feature) => {
    const parts = columns.map((column) => column[feature]);
    return parts.every((part) => part === null) ? null : parts.map(spelt).join("/");
  });
}

/** The positions of the ids that came before. */
export function repeatedIds(ids: readonly RegionId[]): number[] {
  // Numbers that rise, as most codes do, need no set.
  if (ids.every((id, k) => typeof id === "number" && (k === 0 || id > (ids[k - 1] as number)))) return [];
  const seen = new Set<RegionId>();
  return [...ids.keys()].filter((k) => ids[k] !== null && seen.size === seen.add(ids[k]).size);
}
