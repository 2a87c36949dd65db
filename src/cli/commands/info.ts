import { type Command, Option } from "commander";
import { PolyregridError } from "../../errors.js";
import type { GridOptions } from "../../pipeline/options.js";
import { addFlags, only, regionFlags, sourceFlags } from "../flags.js";
import { printReport } from "../messages.js";

interface InfoFlags extends GridOptions {
  readonly json?: boolean;
  readonly strict?: boolean;
}

const HELP = `
Examples:
  polyregrid info ocean.nc
  polyregrid info sst.nc --grid mesh.nc --json
  polyregrid info districts.gpkg --strict`;

export function addInfoCommand(program: Command): void {
  const command = program
    .command("info")
    .summary("show a file's grids, variables and faults")
    .description(
      "Shows each grid that was found and why, its extent and area, the variables on it, and what is wrong.",
    )
    .argument("<file>", "a file of data, cells or regions, or the name of a grid")
    .addHelpText("after", HELP)
    .action(showInfo);
  const own = [new Option("--json", "print JSON"), new Option("--strict", "exit with 1 if there are faults")];
  addFlags(command, own, sourceFlags(), only(regionFlags(), "id", "layer", "antimeridian"));
}

async function showInfo(path: string, flags: InfoFlags): Promise<void> {
  const { inspect } = await import("../../pipeline/commands/info.js");
  const { infoText } = await import("../info-text.js");
  const info = await inspect(path, flags);
  printReport(info, flags.json ? undefined : infoText(info));
  if (info.error) throw new PolyregridError("no-grid", info.error.message);
  if (flags.strict && info.warnings.length > 0) {
    const codes = [...new Set(info.warnings.map(({ code }) => code))].join(", ");
    throw new PolyregridError("strict", `${path} has faults, which --strict makes an error: ${codes}.`);
  }
}
