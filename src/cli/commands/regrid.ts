import type { Command } from "commander";
import type { RegridJobOptions } from "../../pipeline/commands/regrid-options.js";
import { type TimeFlags, timeOptionsOf } from "../../pipeline/steps/time/options.js";
import { expectWork } from "../../pipeline/threads/start.js";
import * as flags from "../flags.js";
import { jobAction } from "../run-command.js";

const EXAMPLES = `
Examples:
  polyregrid regrid tas.nc --to 1deg -o tas_1deg.nc
  polyregrid regrid ssh.nc --grid mesh.nc --to era5.nc -o ssh_era5.nc
  polyregrid regrid people.tif --stat sum --to 0.25deg --bbox -10,35,30,60 -o people.nc
  polyregrid regrid tas_1deg.nc --weights map.nc --transpose -o back.nc`;

export function addRegridCommand(program: Command): void {
  const command = program
    .command("regrid")
    .summary("move data onto other cells")
    .description("Regrids every variable that lies on the grid, and carries the others over.")
    .argument("<input...>", "netCDF, Zarr, GRIB, GeoTIFF or regions; several files or URLs are one dataset");
  const output = flags.outputFlag(".nc, .zarr or .tif; for regions also .csv, .parquet or .geojson");
  flags.addFlags(
    command,
    flags.targetFlags(),
    [output.makeOptionMandatory(), flags.compressFlag()],
    flags.movingFlags(),
    flags.regionFlags(),
    flags.pointFlags(),
    flags.timeFlags(),
    [flags.shardFlag("time")],
    flags.resourceFlags(),
    flags.messageFlags(),
  );
  command.addHelpText("after", EXAMPLES).action(
    jobAction(async (paths: string[], given: RegridJobOptions & TimeFlags, runtime) => {
      expectWork(runtime.pool, { kind: "files", paths });
      const { regrid } = await import("../../pipeline/commands/regrid.js");
      await regrid(paths, { ...given, time: timeOptionsOf(given) }, runtime);
    }),
  );
}
