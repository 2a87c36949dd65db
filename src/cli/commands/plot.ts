import { type Command, Option } from "commander";
import type { PlotOptions } from "../../plot/plot.js";
import { addFlags, flagGroup, messageFlags, missingFlag, outputFlag, sourceFlags } from "../flags.js";
import { createWarn, type MessageFlags } from "../messages.js";
import { parseBox, parseIndices, parseRange } from "../parse.js";

const HELP = `
Examples:
  polyregrid plot tas.nc -o tas.png
  polyregrid plot ocean.nc --var temp --time 2001-07 --level 3 --bbox 120,-40,-70,40 -o pacific.png
  polyregrid plot before.nc after.nc --mesh -o both.png
  polyregrid plot hex16 -o hexagons.png`;

const pictureFlags = (): Option[] =>
  flagGroup(
    "Picture",
    new Option("--time <step>", "an index from 0, or a date such as 2024-07 or 2024-07-31T06 (default: 0)"),
    new Option(
      "--level <index>",
      "an index from 0; a,b if there are two such dimensions (default: 0)",
    ).argParser(parseIndices),
    new Option("--bbox <W,S,E,N>", "show only this box").argParser(parseBox),
    new Option("--range <low,high>", "the ends of the colour bar").argParser(parseRange),
    new Option("--mesh", "draw the edges of the cells"),
    new Option("--title <text>", "in place of the variable's name"),
  );

export function addPlotCommand(program: Command): void {
  const command = program
    .command("plot")
    .summary("draw a field on its cells as a PNG")
    .description("Draws a field on its true cells. Several files stand side by side, with one colour bar.")
    .argument("<file...>", "data, regions, a mesh, or the name of a generated grid")
    .addHelpText("after", HELP)
    .action(async (paths: string[], flags: PlotOptions & MessageFlags) => {
      const { plotFiles } = await import("../../plot/plot.js");
      await plotFiles(paths, flags, createWarn(flags));
    });
  const layer = new Option("--layer <name>", "the layer, in a file of regions that has several");
  const output = outputFlag("the PNG file").makeOptionMandatory();
  addFlags(
    command,
    sourceFlags(),
    flagGroup("Source", layer, missingFlag()),
    pictureFlags(),
    [output],
    messageFlags(),
  );
}
