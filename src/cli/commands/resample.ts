import { type Command, Option } from "commander";
import { AXIS_METHODS } from "../../methods/names.js";
import type { ResampleOptions } from "../../pipeline/commands/resample-options.js";
import { expectWork } from "../../pipeline/threads/start.js";
import * as flags from "../flags.js";
import { ListOption } from "../repeats.js";
import { jobAction } from "../run-command.js";

const EXAMPLES = `
Examples:
  polyregrid resample daily.nc --period month -o monthly.nc
  polyregrid resample rain_*.nc --period day --stat sum --time-stamp end -o daily.nc
  polyregrid resample monthly.nc --period day --smooth --non-negative -o daily.nc
  polyregrid resample model.nc --levels 1000,850,500,200hPa -o layers.nc
  polyregrid resample model.nc --method linear --at 850,500hPa -o levels.nc`;

export function addResampleCommand(program: Command): void {
  const command = program
    .command("resample")
    .description("resample data to other periods of time, or to other layers")
    .argument("<input...>", "a file, or several that make one dataset")
    .addHelpText("after", EXAMPLES);
  const levels = new Option(
    "--levels <edges>",
    "resample to the layers between these edges, as 1000,850,500hPa or 0,10,50m",
  );
  const at = new ListOption("--at <levels>", "interpolate to these levels, as 850,500hPa or 10,50m")
    .argParser((text, earlier?: string) => (earlier === undefined ? text : `${earlier},${text}`))
    .conflicts("levels");
  const method = new Option(
    "--method <name>",
    "second-order gives each step or layer a slope; linear interpolates",
  ).choices(AXIS_METHODS);
  flags
    .addFlags(
      command,
      flags.flagGroup("Method", method, flags.unboundedFlag()),
      flags.without(flags.timeFlags(), "time-first"),
      flags.valueFlags(),
      flags.flagGroup("Height", levels, at),
      flags.only(flags.sourceFlags(), "var"),
      [flags.missingFlag()],
      flags.without(flags.statisticFlags(), "weight-by", "weight-kind"),
      [
        flags.outputFlag("the file to write").makeOptionMandatory(),
        flags.compressFlag(),
        flags.shardFlag("time"),
      ],
      flags.resourceFlags(),
      flags.messageFlags(),
    )
    .action(
      jobAction(async (paths: string[], options: ResampleOptions, runtime) => {
        expectWork(runtime.pool, { kind: "files", paths });
        const { resample } = await import("../../pipeline/commands/resample.js");
        await resample(paths, options, runtime);
      }),
    );
}
