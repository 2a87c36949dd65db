import { type Command, Option } from "commander";
import { addFlags } from "../flags.js";
import { createWarn, printReport } from "../messages.js";
import { parseShare } from "../parse.js";

interface CheckFlags {
  readonly json?: boolean;
  readonly tolerance?: number;
}

const EXAMPLES = `
Examples:
  polyregrid check weights.nc
  polyregrid check map_from_esmf.nc --tolerance 1e-10 --json`;

export function addCheckCommand(program: Command): void {
  const command = program
    .command("check")
    .summary("audit anyone's weights file")
    .description(
      "Audits weights for conservation, coverage and negative weights. Exits with 1 if it finds a fault.",
    )
    .argument("<weights>", "a file from polyregrid, CDO, ESMF, NCO, TempestRemap, xESMF or iris-esmf-regrid")
    .addHelpText("after", EXAMPLES)
    .action(showAudit);
  const tolerance = new Option(
    "--tolerance <share>",
    "the share of a cell that may be gained or lost (default: 1e-6, plus what rounded corners explain)",
  );
  addFlags(command, [tolerance.argParser(parseShare), new Option("--json", "print the report as JSON")]);
}

async function showAudit(path: string, { json, tolerance }: CheckFlags): Promise<void> {
  const { check } = await import("../../pipeline/commands/check.js");
  const { auditText } = await import("../audit-text.js");
  const report = await check(path, tolerance, createWarn({}));
  printReport(report, json ? undefined : auditText(path, report));
  if (!report.sound) process.exitCode = 1;
}
