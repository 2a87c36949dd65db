/** Opens what a map shows: a variable and the cells that it lies on. */
import { findGrid } from "../conventions/find-grids.js";
import type { FoundGrid, NamedGrid } from "../conventions/named-grid.js";
import { ignoreWarning, PolyregridError, type Warn } from "../errors.js";
import type { Dataset, Variable } from "../formats/dataset.js";
import { takeOver } from "../formats/file-reader.js";
import { datasetOf } from "../formats/variables.js";
import { areaVariable } from "../pipeline/commands/grid-dataset.js";
import { isBareGrid } from "../pipeline/open/held.js";
import { openSourceGrid, withHints } from "../pipeline/open/open-grid.js";
import { type GridOptions, isRegionFile } from "../pipeline/options.js";
import { readMissing, withMissing } from "../pipeline/open/missing/declare.js";
import { openSeries, planSeries } from "../pipeline/open/series/series.js";
import type { DrawableGrid } from "./frame.js";

export type SubjectOptions = Pick<
  GridOptions,
  "variables" | "grid" | "crs" | "lon" | "lat" | "connectivity" | "layer" | "missing"
>;

interface Subject {
  /** To be closed by the caller. */
  readonly dataset: Dataset;
  readonly grid: DrawableGrid;
  readonly gridDimensions: readonly string[];
  readonly variable: Variable;
  /** Whether there was no field, so that the variable is the cells' areas. */
  readonly bare: boolean;
}

interface Opened {
  readonly dataset: Dataset;
  readonly found: NamedGrid & Pick<FoundGrid, "fields">;
}

export async function openSubject(
  path: string,
  name: string | undefined,
  options: SubjectOptions,
  warn: Warn,
): Promise<Subject> {
  const { dataset, found } = await open(path, { ...options, variables: name ? [name] : undefined }, warn);
  const { grid, names, fields } = found;
  if (
    grid.kind === "axis" ||
    grid.kind === "opaque" ||
    grid.kind === "points" ||
    (grid.kind === "projected" && fields.length === 0)
  ) {
    dataset.close();
    throw new PolyregridError("no-grid", `${path} has no field on cells that can be drawn.`);
  }
  if (name && fields.length === 0) {
    dataset.close();
    throw new PolyregridError("not-found", `${path} has cells but no fields, so leave out --var.`);
  }
  const candidates = name && fields.includes(name) ? [name] : fields;
  const field = mainField(candidates.map((one) => dataset.variables.get(one)!));
  const variable =
    field ?? areaVariable(grid as Exclude<DrawableGrid, { kind: "projected" }>, names.dimensions);
  return { dataset, grid, gridDimensions: names.dimensions, variable, bare: !field };
}

/** The first of the fields with the most dimensions, which passes over masks and surface heights. */
const mainField = (fields: readonly Variable[]): Variable | undefined =>
  fields.toSorted((a, b) => b.shape.length - a.shape.length)[0];

async function open(path: string, options: SubjectOptions, warn: Warn): Promise<Opened> {
  if (isBareGrid(path)) {
    // The box only frames the map.
    const named = await openSourceGrid(path, { ...options, bbox: undefined }, warn);
    return { dataset: datasetOf([], { path }), found: { ...named, fields: [] } };
  }
  const missing = readMissing(options.missing);
  if (isRegionFile(path)) {
    const { openRegionSource } = await import("../pipeline/open/regions/source.js");
    const { dataset: stored, found } = await openRegionSource(path, options, warn);
    const dataset = withMissing(stored, missing);
    const { grid } = found;
    if (grid.kind !== "points" || grid.size < 3) return { dataset, found };
    // Points are drawn as the stations of a netCDF file are: each colours the ground that is nearest to it.
    const { buildVoronoi } = await import("../grids/voronoi/voronoi.js");
    const cells = buildVoronoi(
      { x: grid.centreX, y: grid.centreY, spherical: grid.spherical },
      ignoreWarning,
    );
    return { dataset, found: { ...found, grid: cells } };
  }
  const dataset = await openSeries(
    { ...(await planSeries([path], warn, missing)), asked: options.variables },
    warn,
  );
  const found = await takeOver(dataset, () => withHints(options, warn, (hints) => findGrid(dataset, hints)));
  return { dataset, found };
}
