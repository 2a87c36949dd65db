import { readOptions } from "../arguments.js";
import { discreetly } from "../errors.js";
import { withVisit } from "../formats/input/visit.js";
import type { Grid, GridOrRegions } from "../grids/grid.js";
import { openSourceGrid } from "../pipeline/open/open-grid.js";
import { openInput } from "../pipeline/open/series/series.js";
import { type DataFile, dataFileOf } from "./data-file.js";
import { type FileInput, Loans, withLoans } from "./inputs.js";
import {
  type GridLocation,
  LOCATION,
  type LocationChoice,
  type RegionChoice,
  REGIONS,
  type WarningOptions,
  WARNINGS,
} from "./options.js";
import { gridFrom } from "./origins.js";

/** Bytes hold no handle, so a program may well drop their dataset without closing it. */
const dropped = new FinalizationRegistry<Loans>((loans) => loans.end());

/**
 * Opens netCDF, Zarr, GRIB or GeoTIFF, from a path, a URL or bytes. Values are read only when asked for.
 *
 * @example
 * const file = await openDataset("tas.nc");
 * const tas = await file.field("tas");
 * const means = Regridder.between(tas.grid, namedGrid("1deg")).apply(await tas.read());
 * file.close();
 */
export async function openDataset(input: FileInput, options: WarningOptions = {}): Promise<DataFile> {
  const warn = discreetly(readOptions(options, WARNINGS).onWarning);
  const loans = new Loans();
  try {
    const opened = await withVisit(async () => openInput(await loans.pathOf(input, "input", "file"), warn));
    const close = (): void => {
      opened.close();
      loans.end();
    };
    const dataset = { ...opened, close };
    dropped.register(dataset, loans);
    return dataFileOf(dataset, warn);
  } catch (error) {
    loans.end();
    throw error;
  }
}

export interface ReadGridOptions extends GridLocation, RegionChoice, WarningOptions {}

/**
 * The cells of any file: its main grid or mesh, or its regions or points with their `ids`. The grid remembers how the
 * file named its coordinates and its ids, and outputs on it do the same.
 *
 * @example
 * const districts = await readGrid("districts.gpkg", { id: "code" });
 * console.log(districts.ids);
 */
export function readGrid(
  input: FileInput | Grid,
  options: LocationChoice & RegionChoice & WarningOptions = {},
): Promise<GridOrRegions> {
  return withLoans(async (loans) => {
    const checked = readOptions(options, { ...LOCATION, ...REGIONS, ...WARNINGS });
    const { paths, located } = await loans.forCall([input], "grid", checked, { grid: "grid" });
    return gridFrom(await openSourceGrid(paths[0], located, discreetly(checked.onWarning)));
  });
}
