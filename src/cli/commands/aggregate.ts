import { Option, type Command } from "commander";
import { STANDARD_OUTPUT } from "../../formats/tables/table.js";
import type { AggregateOptions } from "../../pipeline/commands/aggregate.js";
import * as flags from "../flags.js";
import { type TimeFlags, timeOptionsOf } from "../../pipeline/steps/time/options.js";
import { expectWork } from "../../pipeline/threads/start.js";
import { jobAction } from "../run-command.js";

const EXAMPLES = `
Examples:
  polyregrid aggregate era5.nc --regions districts.gpkg --id code --stat mean,max -o out.csv
  polyregrid aggregate 2023.nc 2024.nc --regions counties.zip --id state --dissolve --period month
  polyregrid aggregate t2m.grib --regions districts.shp --id code --weight-by people.tif
  polyregrid aggregate era5.nc --weights districts.nc -o out.parquet`;

export function addAggregateCommand(program: Command): void {
  const command = program
    .command("aggregate")
    .summary("make a table of statistics by region")
    .description("Makes a table with a row for each region and time step, from the exact overlaps of cells.")
    .argument("<input...>", "netCDF, Zarr, GRIB, GeoTIFF or regions; several files or URLs are one dataset");
  const output = flags.outputFlag(".csv, .parquet, .geojson, .nc or .zarr; - is CSV on standard output");
  flags.addFlags(
    command,
    flags.flagGroup(
      "Regions",
      new Option(
        "--regions <file>",
        "GeoJSON, TopoJSON, Shapefile, GeoPackage, GeoParquet, FlatGeobuf, KML, or CSV with WKT",
      ),
    ),
    flags.regionFlags(),
    flags.without(flags.pointFlags(), "to-points"),
    flags.flagGroup("Regions", new Option("--to-crs <crs>", "the regions' CRS, in place of the file's")),
    [output.default(STANDARD_OUTPUT), flags.compressFlag()],
    flags.movingFlags(),
    flags.timeFlags(),
    [flags.shardFlag("time")],
    flags.resourceFlags(),
    flags.messageFlags(),
  );
  command.addHelpText("after", EXAMPLES).action(
    jobAction(async (paths: string[], given: AggregateOptions & TimeFlags, runtime) => {
      expectWork(runtime.pool, { kind: "files", paths: [...paths, given.regions ?? ""] });
      const { aggregate } = await import("../../pipeline/commands/aggregate.js");
      await aggregate(paths, { ...given, time: timeOptionsOf(given) }, runtime);
    }),
  );
}
