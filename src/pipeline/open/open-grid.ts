import { withCodedNames } from "../../conventions/coded-names.js";
import { findGrid } from "../../conventions/find-grids.js";
import type { GridHints, NamedGrid } from "../../conventions/named-grid.js";
import { PolyregridError, type Warn } from "../../errors.js";
import type { Dataset } from "../../formats/dataset.js";
import { outermostFile, kindOf } from "../../formats/file-reader.js";
import { isUrl } from "../../formats/input/paths.js";
import { GRID_NAME_EXAMPLES, isGridName } from "../../grids/generate/names.js";
import type { AnyGrid } from "../../grids/grid.js";
import {
  forbid,
  isRegionFile,
  type GridOptions,
  type SourceHints,
  type StatisticOptions,
  type TargetOptions,
} from "../options.js";
import type { generateGrid } from "./generated-grid.js";
import { heldGrids, isBareGrid } from "./held.js";
import type { RegionOptions, RegionPlace } from "./regions/file.js";
import { openInput } from "./series/series.js";

const NEEDS_FILE = "says how to read a file, and does not apply to a Grid";
const REGION_OPTIONS = ["id", "keep", "dissolve", "layer", "antimeridian"] as const;

/** Opens a dataset for the length of one action. */
export async function withDataset<T>(
  path: string,
  warn: Warn,
  action: (dataset: Dataset) => Promise<T>,
): Promise<T> {
  const dataset = await openInput(path, warn);
  try {
    return await action(dataset);
  } finally {
    dataset.close();
  }
}

/** Turns the options on the source into hints, with any `--grid` file open for the length of the action. */
export async function withHints<T>(
  { variables, crs, lon, lat, connectivity, grid, bin }: SourceHints,
  warn: Warn,
  action: (hints: GridHints) => Promise<T>,
): Promise<T> {
  const hints = { variables, crs, lon, lat, connectivity, asPoints: bin, warn };
  if (grid === undefined) return action(hints);
  const held = heldGrids.get(grid);
  if (held) {
    const { datasetOnGrid } = await import("../output/on-grid.js");
    return action({ ...hints, gridDataset: { ...datasetOnGrid(held, []), path: grid } });
  }
  return withDataset(grid, warn, (gridDataset) => action({ ...hints, gridDataset }));
}

/** The options on regions are the target's if it is a file of regions, and otherwise the source's. */
export function sourceRegionOptions(options: GridOptions): RegionOptions {
  forbid(options, ["grid", "connectivity"], "does not apply to a source of regions");
  const { sourceLayer, antimeridian } = options;
  if (isRegionFile(options.to)) return { layer: sourceLayer, antimeridian };
  return { ...options, layer: sourceLayer ?? options.layer };
}

export const sourcePlace = ({ crs, lon, lat, geometry }: GridOptions): RegionPlace => ({
  crs,
  crsFlag: "--crs",
  lon,
  lat,
  geometry,
});

/** The same cells, unless they are points or are to be taken as points. */
export async function asSource(
  named: NamedGrid,
  path: string,
  options: SourceHints & StatisticOptions,
  warn: Warn,
): Promise<NamedGrid> {
  if (!options.bin && named.grid.kind !== "points") return named;
  return (await import("./points/source.js")).pointSource(named, path, options, warn);
}

/** The cells of a source, which is a grid's name or any file that has cells. */
export async function openSourceGrid(source: string, options: GridOptions, warn: Warn): Promise<NamedGrid> {
  if (isBareGrid(source)) {
    const held = heldGrids.get(source);
    forbid(
      options,
      ["grid", "crs", "lon", "lat", "connectivity"],
      held ? NEEDS_FILE : "does not apply to a generated grid",
    );
    return held ?? generate(source, { bbox: isGridName(options.to ?? "") ? undefined : options.bbox }, warn);
  }
  requireFile(source);
  if (isRegionFile(source)) {
    const { openRegionFile } = await import("./regions/file.js");
    return bare(await openRegionFile(source, sourceRegionOptions(options), sourcePlace(options), warn));
  }
  return withDataset(source, warn, (dataset) =>
    withHints(options, warn, async (hints) =>
      bare(await findGrid(withCodedNames(dataset, options.variables), hints)),
    ),
  );
}

/** The cells of `--to`. Regions with no CRS take their cue from the source. */
export async function openTargetGrid(
  to: string,
  options: TargetOptions,
  source: AnyGrid | undefined,
  warn: Warn,
  open = openTargetFile,
): Promise<NamedGrid> {
  const isFromFeatures = source?.kind === "regions" || source?.kind === "points";
  const held = heldGrids.get(to);
  if (held) {
    forbid(options, ["toCrs", "toLon", "toLat"], NEEDS_FILE);
    if (isRegionFile(to) || !isFromFeatures) forbid(options, REGION_OPTIONS, NEEDS_FILE);
    if (held.grid.kind === "regions") forbid(options, ["toPoints"], "does not apply to regions");
    return options.toPoints ? (await import("./points/stations.js")).centresAsStations(held) : held;
  }
  if (!isGridName(to)) requireFile(to);
  if (isRegionFile(to)) {
    const { openRegionFile } = await import("./regions/file.js");
    const otherIsPlanar = source && source.kind !== "axis" ? !source.spherical : undefined;
    const place = {
      crs: options.toCrs,
      crsFlag: "--to-crs",
      lon: options.toLon,
      lat: options.toLat,
      geometry: options.geometry,
      otherIsPlanar,
    } as const;
    const named = bare(await openRegionFile(to, options, place, warn));
    if (named.grid.kind === "regions")
      forbid(options, ["toPoints"], `does not apply to the regions of ${to}`);
    return named;
  }
  if (options.toPoints && !isGridName(to)) {
    forbid(options, ["dissolve", "layer", "antimeridian"], `needs a file of regions, which ${to} is not`);
    const { findStations } = await import("./points/stations.js");
    const hints = { crs: options.toCrs, crsFlag: "--to-crs", lon: options.toLon, lat: options.toLat, warn };
    return withDataset(to, warn, (dataset) => findStations(dataset, hints, options));
  }
  forbid(
    options,
    ["toPoints", "toLon", "toLat"],
    "needs a table of points, or a file of stations with --to-points",
  );
  if (!isFromFeatures) {
    forbid(
      options,
      [...REGION_OPTIONS, "sourceLayer"],
      `needs a file of regions or points, which ${to} is not`,
    );
  }
  if (isGridName(to)) return generate(to, { bbox: options.bbox, toCrs: options.toCrs, source }, warn);
  return open(to, options.toCrs, warn);
}

export function openTargetFile(to: string, crs: string | undefined, warn: Warn): Promise<NamedGrid> {
  const hints = { crs, crsFlag: "--to-crs", warn };
  return withDataset(to, warn, async (dataset) => bare(await findGrid(dataset, hints)));
}

const generate: typeof generateGrid = async (name, placing, warn) =>
  (await import("./generated-grid.js")).generateGrid(name, placing, warn);

function requireFile(path: string): void {
  if (isUrl(path) || kindOf(outermostFile(path))) return;
  throw new PolyregridError(
    "not-found",
    `${path} is neither a file nor the name of a grid, such as ${GRID_NAME_EXAMPLES}.`,
  );
}

/** Leaves behind what came with the grid, which need not be kept or sent to workers. */
const bare = ({ grid, names, mask }: NamedGrid): NamedGrid => ({ grid, names, mask });
