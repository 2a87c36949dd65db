/** The fields of features that name their regions, or go along with them. */
import type { RegionNames } from "../../../conventions/named-grid.js";
import { PolyregridError, type Warn } from "../../../errors.js";
import type { BuiltRegions } from "../../../grids/regions/build.js";
import { warnOfRegions } from "../../../grids/regions/faults.js";
import type { Fields } from "../../../grids/regions/fields.js";

/** `--id` is a list, unless a field has commas in its name. */
export function idFields({ names }: Fields, id: string | undefined): string[] {
  if (id === undefined) return [];
  if (!id.includes(",") || names.includes(id)) return [id];
  const fields = id.split(",").map((field) => field.trim());
  if (!fields.includes("")) return [...new Set(fields)];
  throw new PolyregridError("bad-option", `--id takes a field, or several as a,b, not "${id}".`);
}

/** A dissolved region keeps a value only if all its features agree on it. */
export function keptFields(
  fields: Fields,
  names: readonly string[],
  { grid, members }: BuiltRegions,
  warn: Warn,
): RegionNames["kept"] {
  const mixed = new Set<number>();
  const kept = names.map((name) => {
    const all = fields.values(name);
    const values = members?.map((group, region) => {
      if (group.every((feature) => all[feature] === all[group[0]])) return all[group[0]];
      mixed.add(region);
      return null;
    });
    return { name, values: values ?? all };
  });
  warnOfRegions(
    "mixed-fields",
    [...mixed].sort((a, b) => a - b),
    grid.ids,
    warn,
  );
  return kept;
}

const SAMPLED_FEATURES = 1000;
const MOST_HINTED = 5;
const NAME_LIKE = /name|code|^iso|id$|fips/i;

/** The fields that could name the regions, the likeliest first. */
export function namingFields(fields: Fields): string[] {
  const sampled = Math.min(fields.size, SAMPLED_FEATURES);
  const candidates = fields.names.flatMap((field) => {
    const values = fields.values(field, sampled).filter((value) => value !== null);
    const isNameLike = NAME_LIKE.test(field);
    const isText = values.every((value) => typeof value === "string");
    const distinct = new Set(values).size / sampled;
    return distinct > 0.5 && (isText || isNameLike)
      ? [{ field, score: distinct + Number(isNameLike) + Number(isText) }]
      : [];
  });
  return candidates.sort((a, b) => b.score - a.score).map(({ field }) => field);
}

/** Says which fields could name regions that would otherwise only be numbered, if any could. */
export function hintOfNames(fields: Fields): string | undefined {
  if (fields.size < 2 || fields.hasOwnIds) return undefined;
  const best = namingFields(fields).slice(0, MOST_HINTED);
  if (best.length === 0) return undefined;
  return `Its regions are numbered from 0. To name them, give --id with ${best.length > 1 ? "one of " : ""}${best.join(", ")}.`;
}
