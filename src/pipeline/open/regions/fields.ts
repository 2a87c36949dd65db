/** The fields of features that name their regions, or go along with them. */
import type { RegionNames } from "../../../conventions/named-grid.js";
import { PolyregridError, type Warn } from "../../../errors.js";
import type { RegionFeature } from "../../../geometry/features.js";
import type { BuiltRegions } from "../../../grids/regions/build.js";
import { warnOfRegions } from "../../../grids/regions/faults.js";
import { fieldsOf, fieldValues } from "../../../grids/regions/ids.js";

/** `--id` is a list, unless a field has commas in its name. */
export function idFields(features: readonly RegionFeature[], id: string | undefined): string[] {
  if (id === undefined) return [];
  if (!id.includes(",") || fieldsOf(features).includes(id)) return [id];
  const fields = id.split(",").map((field) => field.trim());
  if (!fields.includes("")) return [...new Set(fields)];
  throw new PolyregridError("bad-option", `--id takes a field, or several as a,b, not "${id}".`);
}

/** A dissolved region keeps a value only if all its features agree on it. */
export function keptFields(
  features: readonly RegionFeature[],
  fields: readonly string[],
  { grid, members }: BuiltRegions,
  warn: Warn,
): RegionNames["kept"] {
  const mixed = new Set<number>();
  const kept = fields.map((name) => {
    const all = fieldValues(features, name);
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
export function namingFields(features: readonly RegionFeature[]): string[] {
  const sample = features.slice(0, SAMPLED_FEATURES);
  const candidates = fieldsOf(sample).flatMap((field) => {
    const values = fieldValues(sample, field).filter((value) => value !== null);
    const isNameLike = NAME_LIKE.test(field);
    const isText = values.every((value) => typeof value === "string");
    const distinct = new Set(values).size / sample.length;
    return distinct > 0.5 && (isText || isNameLike)
      ? [{ field, score: distinct + Number(isNameLike) + Number(isText) }]
      : [];
  });
  return candidates.sort((a, b) => b.score - a.score).map(({ field }) => field);
}

/** Says which fields could name regions that would otherwise only be numbered, if any could. */
export function hintOfNames(features: readonly RegionFeature[]): string | undefined {
  const sample = features.slice(0, SAMPLED_FEATURES);
  if (sample.length < 2 || sample.some((feature) => feature?.id != null)) return undefined;
  const best = namingFields(sample).slice(0, MOST_HINTED);
  if (best.length === 0) return undefined;
  return `Its regions are numbered from 0. To name them, give --id with ${best.length > 1 ? "one of " : ""}${best.join(", ")}.`;
}
