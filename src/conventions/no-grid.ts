/** Says why no grid fits, and what would help. */
import { PolyregridError } from "../errors.js";
import type { Dataset, Variable } from "../formats/dataset.js";
import { textAttribute } from "../formats/variables.js";
import type { Context, Layout } from "./layouts/layout.js";
import { metresPerUnit, twinNames } from "./layouts/roles.js";

/** Why variables that are named as a longitude and a latitude are not taken for them. */
function nearMiss(dataset: Dataset): string | undefined {
  const variables = [...dataset.variables.values()];
  for (const x of variables.filter(({ name }) => /(^|_)lon(gitude)?(_|$)/i.test(name))) {
    const y = variables.find(({ name }) => twinNames(x.name).includes(name.toLowerCase()));
    if (!y) continue;
    const names = `${x.name} and ${y.name}`;
    if (metresPerUnit(x))
      return `${names} are in ${textAttribute(x, "units")}, so correct their units if they are degrees`;
    if (x.shape.length > 1 && `${x.shape}` === `${y.shape}` && `${x.dimensions}` !== `${y.dimensions}`) {
      return `${names} lie on (${x.dimensions}) and (${y.dimensions}), so give those dimensions the same names`;
    }
  }
  return undefined;
}

export function noGridError({ dataset, gridDataset, crsFlag }: Context): PolyregridError {
  const has = (...names: string[]): boolean => names.every((name) => dataset.variables.has(name));
  if (has("row", "S") || has("dst_address", "remap_matrix")) {
    const remedy = "Give it to --weights, or to the check command.";
    return new PolyregridError("no-grid", `${dataset.path} holds weights, not a grid. ${remedy}`);
  }
  const given = (name: string): string | undefined =>
    [...dataset.variables.values()].map((variable) => textAttribute(variable, name)).find(Boolean);
  const mesh = given("mesh") ?? given("GRIB_uuidOfHGrid");
  const cause = mesh
    ? `its variables name the mesh ${mesh}, which it does not hold`
    : (nearMiss(dataset) ?? "it has no pair of horizontal coordinates");
  const flags = "name the coordinates with --lon and --lat";
  const remedy =
    crsFlag === "--to-crs"
      ? "Give --to the file that holds the coordinates"
      : gridDataset
        ? `Give --grid the file that holds the mesh, or ${flags}`
        : `If the mesh is in another file, give that with --grid; otherwise ${flags}`;
  return new PolyregridError(
    "no-grid",
    `${dataset.path} has no grid that is recognised: ${cause}. ${remedy}.`,
  );
}

/** For a field, or else for all variables, that lie on none of the grids in `holder`. */
export function offGridError(
  dataset: Dataset,
  holder: Dataset,
  layouts: readonly Layout[],
  field?: Variable,
): PolyregridError {
  const lengths = field?.dimensions.map((name, d) => `${name}=${field.shape[d]}`).join(", ");
  const subject = field ? `${field.name}(${lengths}) is not` : "no variable is";
  const offered = [...new Set(layouts.map(({ layout, shape }) => `${layout} of ${shape.join(" × ")}`))].join(
    "; ",
  );
  if (holder === dataset) {
    const remedy = "Choose a variable on one of those, or give this one's mesh with --grid.";
    return new PolyregridError(
      "no-grid",
      `${dataset.path}: ${subject} on a grid. The file has: ${offered}. ${remedy}`,
    );
  }
  const problem = `${dataset.path}: ${subject} shaped like a grid of ${holder.path}, which has: ${offered}.`;
  return new PolyregridError("grid-mismatch", `${problem} Give the mesh that the data were made on.`);
}
