import type { DatasetWriter, Schema, WriterOptions } from "./dataset.js";

export type OutputFormat = "netcdf" | "zarr" | "geotiff";

/** The format that an output's name asks for. */
export function outputFormatOf(path: string): OutputFormat {
  if (/\.zarr[\\/]?$/i.test(path)) return "zarr";
  return /\.tiff?$/i.test(path) ? "geotiff" : "netcdf";
}

/** Starts an output at exactly this path. Stage it with `withStagedOutput`. */
export async function createDataset(
  path: string,
  schema: Schema,
  options: WriterOptions & { readonly format?: OutputFormat } = {},
): Promise<DatasetWriter> {
  return (await import("./netcdf/writer.js")).createNetcdf4(path, schema, options);
}
