import { ignoreWarning, PolyregridError, type Warn } from "../errors.js";
import type { DatasetWriter, Schema, WriterOptions } from "./dataset.js";

type OutputFormat = "netcdf" | "zarr" | "geotiff";

/** Names that would promise a format that is not written. */
const NOT_WRITTEN = /\.(gri?b[12]?|zip|tar|t?gz)$/i;

export const namesStore = (path: string): boolean => /\.zarr[\\/]?$/i.test(path);

/** The format that an output's name asks for. */
export function outputFormatOf(path: string): OutputFormat {
  if (namesStore(path)) return "zarr";
  if (/\.tiff?$/i.test(path)) return "geotiff";
  if (!NOT_WRITTEN.test(path)) return "netcdf";
  const remedy = "End the name in .nc, .zarr or .tif";
  throw new PolyregridError(
    "bad-option",
    `Cannot write ${path}: GRIB and archives are not written. ${remedy}.`,
  );
}

/** Starts an output at exactly this path. Stage it with `withStagedOutput`. */
export async function createDataset(
  path: string,
  schema: Schema,
  options: WriterOptions & { readonly format?: OutputFormat; readonly warn?: Warn } = {},
): Promise<DatasetWriter> {
  const { format = outputFormatOf(path), compress = 0, warn = ignoreWarning } = options;
  if (!Number.isInteger(compress) || compress < 0 || compress > 9) {
    throw new PolyregridError("bad-option", `compress must be a whole number from 0 to 9, not ${compress}.`);
  }
  if (format === "zarr") return (await import("./zarr/write.js")).createZarr(path, schema, compress);
  if (format === "geotiff")
    return (await import("./geotiff/write/write.js")).createGeoTiff(path, schema, options, warn);
  return (await import("./netcdf/writer.js")).createNetcdf4(path, schema, options);
}
