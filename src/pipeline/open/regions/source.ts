import type { FoundGrid } from "../../../conventions/named-grid.js";
import { PolyregridError, type Warn } from "../../../errors.js";
import type { Dataset } from "../../../formats/dataset.js";
import { datasetOf, memoryVariable } from "../../../formats/variables.js";
import { type Fields, OWN_ID } from "../../../grids/regions/fields.js";
import type { GridOptions } from "../../options.js";
import { sourcePlace, sourceRegionOptions } from "../open-grid.js";
import { openRegionFile } from "./file.js";

/** Numbers that only count the features, and so are no data unless they are asked for. */
const ROW_NUMBER = /^((ogc_)?fid|objectid|__index_level_0__)$/i;

/** A slash in a name would mean a group in netCDF and a folder in Zarr. */
const variableName = (field: string): string => field.replaceAll("/", "_");

/** A file of features as data: its numeric fields, or those asked for, each with one value a feature. */
export async function openRegionSource(
  path: string,
  given: GridOptions,
  warn: Warn,
): Promise<{ dataset: Dataset; found: FoundGrid; fields: Fields }> {
  const options = sourceRegionOptions(given);
  if (options.dissolve) {
    const problem = `--dissolve cannot join the values of ${path}, which is the source`;
    throw new PolyregridError(
      "bad-option",
      `${problem}. Leave it out: each feature counts with its own value.`,
    );
  }
  const { format, fields, describedBy, ...named } = await openRegionFile(
    path,
    options,
    sourcePlace(given),
    warn,
  );
  const numeric = fields.names.filter((field) => {
    const values = fields.values(field);
    return values.some((value) => value !== null) && !values.some((value) => typeof value === "string");
  });
  const isData = (field: string): boolean =>
    !describedBy.includes(field) && field !== OWN_ID && !ROW_NUMBER.test(field);
  const byName = new Map(numeric.map((field) => [variableName(field), field]));
  const names = given.variables ?? numeric.filter(isData).map(variableName);
  if (format === "CSV") {
    const { spoilerOf } = await import("../../../formats/tables/cell-numbers.js");
    for (const field of fields.names.filter(isData)) {
      const isAsked = given.variables?.includes(variableName(field));
      const cell = isAsked === false ? undefined : spoilerOf(fields.values(field));
      if (cell === undefined) continue;
      const problem = `${path}: "${cell}" under ${field} is no plain number`;
      const remedy = "Write it with no mark between thousands, or leave the cell empty.";
      if (isAsked) throw new PolyregridError("bad-file", `${problem}. ${remedy}`);
      warn({ code: "skipped-variables", message: `${problem}, so the column is left out. ${remedy}` });
    }
  }
  const unknown = names.find((name) => !byName.has(name));
  if (unknown !== undefined) {
    const known =
      numeric.length > 0 ? `Its numeric fields are ${[...byName.keys()].join(", ")}` : "It has none";
    throw new PolyregridError("not-found", `${path} has no numeric field "${unknown}". ${known}.`);
  }

  const dimension = { name: named.names.dimensions[0], size: named.grid.size };
  const variables = names.map((name) => {
    const values = Float64Array.from(fields.values(byName.get(name)!), (value) => Number(value ?? NaN));
    return memoryVariable(name, [dimension], values);
  });
  // Bare points can still be counted.
  if (names.length === 0 && named.grid.kind === "points")
    variables.push(memoryVariable("points", [dimension], new Float64Array(dimension.size).fill(1)));
  const reason = `It is a ${format} file of ${dimension.size} features.`;
  return {
    dataset: datasetOf(variables, { path, format }),
    fields,
    found: {
      ...named,
      layout: named.grid.kind,
      reason,
      fields: variables.map(({ name }) => name),
      describedBy: [],
    },
  };
}
