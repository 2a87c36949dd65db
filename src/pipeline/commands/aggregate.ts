import { PolyregridError } from "../../errors.js";
import { notFeatures } from "../../formats/features/feature-file.js";
import { withFile } from "../../formats/file-reader.js";
import { tableFormatOf } from "../../formats/tables/table.js";
import { heldGrids } from "../open/held.js";
import { isRegionFile } from "../options.js";
import type { Runtime } from "../runtime.js";
import { regrid } from "./regrid.js";
import type { RegridJobOptions } from "./regrid-options.js";

export type AggregateOptions = Omit<RegridJobOptions, "to" | "bbox"> & { readonly regions?: string };

/** Regrids to regions, with each result named `<variable>_<stat>` whatever the output is. */
export async function aggregate(
  paths: readonly string[],
  options: AggregateOptions,
  runtime: Runtime,
): Promise<void> {
  const { regions, weights, output } = options;
  if (regions === undefined && weights === undefined) {
    throw new PolyregridError(
      "bad-option",
      "Give the regions with --regions, or saved weights with --weights.",
    );
  }
  if (!tableFormatOf(output) && !/\.(nc4?|cdf|zarr[\\/]?)$/i.test(output)) {
    const remedy = "End it in .csv, .parquet, .geojson, .nc or .zarr, or give - for standard output";
    throw new PolyregridError("bad-option", `The name ${output} does not say what to write. ${remedy}.`);
  }
  if (regions !== undefined && !isRegionFile(regions)) {
    if (heldGrids.has(regions))
      throw new PolyregridError(
        "bad-option",
        "regions must be regions or points. For other cells, use regridFile.",
      );
    throw withFile(regions, ({ size }) => notFeatures(regions, size));
  }
  await regrid(paths, { ...options, to: regions, suffixAlways: true }, runtime);
}
