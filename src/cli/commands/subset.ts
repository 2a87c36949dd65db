import { type Command, Option } from "commander";
import type { SubsetOptions } from "../../pipeline/commands/subset.js";
import * as flags from "../flags.js";
import { parseBox } from "../parse.js";
import { jobAction } from "../run-command.js";

const EXAMPLES = `
Examples:
  polyregrid subset era5.nc --bbox -10,35,30,60 --var t2m --from 2020 -o europe.nc
  polyregrid subset people.tif --regions districts.gpkg --compress -o districts.tif
  polyregrid subset ssh.nc --grid mesh.nc --bbox 160,-30,-160,10 -o pacific.nc`;

export function addSubsetCommand(program: Command): void {
  const command = program
    .command("subset")
    .summary("cut out the cells that meet a box or regions")
    .description("Cuts out a window of a grid, or a smaller mesh, and leaves the values as they are.")
    .argument("<input...>", "netCDF, Zarr, GRIB or GeoTIFF; several files are one dataset");
  flags.addFlags(
    command,
    flags.flagGroup(
      "Regions",
      new Option("--bbox <W,S,E,N>", "the box, in degrees or in the units of --to-crs").argParser(parseBox),
      new Option("--regions <file>", "a file of polygons, in place of a box"),
      new Option("--to-crs <crs>", "the CRS of the box or the regions"),
      ...flags.only(flags.regionFlags(), "layer", "antimeridian"),
      ...flags.only(flags.overlapFlags(), "geometry"),
    ),
    [flags.outputFlag(".nc, .zarr or .tif").makeOptionMandatory(), flags.compressFlag()],
    flags.sourceFlags(),
    [flags.missingFlag()],
    flags.only(flags.timeFlags(), "from", "until"),
    flags.resourceFlags(),
    flags.messageFlags(),
  );
  command.addHelpText("after", EXAMPLES).action(
    jobAction(async (paths: string[], options: SubsetOptions, runtime) => {
      const { subset } = await import("../../pipeline/commands/subset.js");
      await subset(paths, options, runtime);
    }),
  );
}
