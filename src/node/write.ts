import { readOptions } from "../arguments.js";
import { withRuntime } from "../pipeline/runtime.js";
import type { DatasetContent } from "./content.js";
import { outputPath } from "./inputs.js";
import { type WriteOptions, WRITING } from "./job-options.js";
import { namedGridOf } from "./origins.js";

/**
 * Writes arrays on a grid, with its coordinates, bounds and CRS. The extension chooses netCDF, Zarr or GeoTIFF, and for
 * regions or points also `.csv`, `.parquet` or `.geojson`. Leave the arrays unchanged until it has ended.
 *
 * @example
 * await writeDataset("rain.nc", { grid: regridder.target, variables: { rain: regridder.apply(rain) } });
 *
 * @example
 * await writeDataset("tas.zarr", {
 *   grid: namedGrid("1deg"),
 *   coordinates: { time: periods("month", { start: "2024-01-01", count: 12 }) },
 *   variables: { tas: { values, attributes: { units: "K" } } },
 * });
 */
export async function writeDataset(
  path: string | URL,
  content: DatasetContent,
  options: WriteOptions = {},
): Promise<void> {
  const output = outputPath(path, "The output");
  const any = "checked where used";
  const arrays = readOptions(content, { grid: any, variables: any, coordinates: any, attributes: any });
  const checked = readOptions(options, WRITING);
  const { datasetOfContent } = await import("./content.js");
  const { requireResultsWritable, writeResults } = await import("../pipeline/output/results.js");
  const target = await namedGridOf(arrays.grid, "grid");
  const dataset = datasetOfContent(target, arrays);

  const variables = Object.keys(arrays.variables);
  const destination = {
    ...checked,
    output,
    variables,
    inputs: [],
    keepsTypes: true,
    history: "polyregrid writeDataset",
  };
  await requireResultsWritable(destination);
  await withRuntime(checked, (runtime) => {
    const job = { paths: [], steps: [], dataset, slabBytes: runtime.slabBytes };
    return writeResults(job, { target, fields: variables.map((name) => ({ name })) }, destination, runtime);
  });
}
