/** The centres of a dataset's cells, or its stations, as bare points. */
import { findGrid } from "../../../conventions/find-grids.js";
import { findPairs, requireVariable } from "../../../conventions/layouts/pairs.js";
import type { GridHints, NamedGrid, RegionNames } from "../../../conventions/named-grid.js";
import { readLabels } from "../../../conventions/read-labels.js";
import { unusedName, withVariables } from "../../../conventions/rewrite.js";
import { isNumeric } from "../../../conventions/unpack.js";
import { PolyregridError } from "../../../errors.js";
import type { Dataset, Variable } from "../../../formats/dataset.js";
import { textAttribute, withUnitDimension } from "../../../formats/variables.js";
import { isSpherical, type PointGrid } from "../../../grids/grid.js";
import { buildPoints, firstMisplaced } from "../../../grids/points.js";
import { OWN_ID } from "../../../grids/regions/fields.js";
import { placerFor } from "../../steps/vectors/axes.js";
import type { RegionOptions } from "../regions/file.js";

export async function atCentres<T extends NamedGrid>(named: T): Promise<T & { readonly grid: PointGrid }> {
  const { grid } = named;
  if (grid.kind === "points") return { ...named, grid };
  const centres = (await placerFor(grid))(grid);
  return {
    ...named,
    grid: buildPoints({ ...centres, spherical: isSpherical(grid), shape: grid.shape }),
  };
}

/** The centres of a grid that came from no file, as a list of points. */
export async function centresAsStations(named: NamedGrid): Promise<NamedGrid> {
  if (named.grid.kind === "points") return named;
  const { centreX, centreY, spherical } = (await atCentres(named)).grid;
  const grid = buildPoints({ x: centreX, y: centreY, spherical });
  return { grid, names: { dimensions: ["station"], units: named.names.units } };
}

/** CF lets a file of one station do without a dimension for it, so that its place and its name are scalars. */
function withStationDimension(dataset: Dataset, { lon }: GridHints): Dataset {
  const named = dataset.variables.get(lon ?? "");
  if (named ? named.shape.length > 0 : findPairs(dataset).length > 0) return dataset;
  const station = unusedName(dataset, "station");
  const lifted = [...dataset.variables.values()]
    .filter(({ type, shape }) => shape.length === Number(type === "char"))
    .map((variable) => withUnitDimension(variable, 0, station));
  const single = withVariables(dataset, lifted);
  return named || findPairs(single).length > 0 ? single : dataset;
}

/** The stations of a file as a target. They go by `id`, or else by the variable that CF or its type marks for that. */
export async function findStations(
  given: Dataset,
  hints: GridHints,
  { id, keep = [] }: Pick<RegionOptions, "id" | "keep">,
): Promise<NamedGrid> {
  const dataset = withStationDimension(given, hints);
  const { grid, names } = await atCentres(await findGrid(dataset, { ...hints, asPoints: true }));
  const places = { x: grid.centreX, y: grid.centreY, spherical: grid.spherical };
  const isLabel = ({ dimensions, type }: Variable): boolean =>
    `${type === "char" ? dimensions.slice(0, -1) : dimensions}` === `${names.dimensions}`;
  const labels = [...dataset.variables.values()].filter(isLabel);
  const marked =
    labels.find((label) => textAttribute(label, "cf_role")?.endsWith("_id")) ??
    labels.find((label) => !isNumeric(label)) ??
    labels.find(({ name }) => name === names.dimensions[0]);

  const columns: RegionNames["kept"][number][] = [];
  for (const name of new Set([...(id?.split(",") ?? (marked ? [marked.name] : [])), ...keep])) {
    const variable = requireVariable(dataset, name.trim(), keep.includes(name) ? "--keep" : "--id");
    if (!isLabel(variable)) {
      const known = labels.map((label) => label.name).join(", ");
      throw new PolyregridError(
        "bad-shape",
        `${dataset.path}: ${name} has no one value for each station. These have: ${known}.`,
      );
    }
    columns.push({ name: variable.name, values: await readLabels(variable) });
  }
  const own = id !== undefined || marked ? columns.shift() : undefined;
  const misplaced = firstMisplaced(places);
  if (misplaced) {
    const station = `station ${misplaced.point}${own ? ` (${own.values[misplaced.point]})` : ""}`;
    throw new PolyregridError(
      "bad-coordinates",
      `${dataset.path}: ${station} ${misplaced.fault}. Correct it, or remove it.`,
    );
  }
  return {
    grid: buildPoints({ ...places, ids: own?.values }),
    names: {
      units: names.units,
      dimensions: grid.shape.length === 1 ? names.dimensions : ["station"],
      regions: { id: own?.name ?? OWN_ID, kept: columns },
    },
  };
}
