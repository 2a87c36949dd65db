import { Command } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { withoutSecrets } from "../errors.js";
import { withVisit } from "../formats/input/visit.js";
import { addCheckCommand } from "./commands/check.js";
import { addAggregateCommand } from "./commands/aggregate.js";
import { addGridCommand } from "./commands/grid.js";
import { addInfoCommand } from "./commands/info.js";
import { addPlotCommand } from "./commands/plot.js";
import { addResampleCommand } from "./commands/resample.js";
import { addMergeCommand } from "./commands/merge.js";
import { addRegridCommand } from "./commands/regrid.js";
import { addSubsetCommand } from "./commands/subset.js";
import { addWeightsCommand } from "./commands/weights.js";
import { exitStatusOf, reportError } from "./messages.js";

const program = new Command("polyregrid")
  .description("Moves data between grids, meshes, regions and axes without gaining or losing any of it.")
  .version(manifest.version)
  .showHelpAfterError("Add --help to see the usage.")
  .configureOutput({ outputError: (text, write) => write(`polyregrid: ${withoutSecrets(text)}`) })
  .exitOverride();

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") reportError(error);
  process.exit(error.code === "EPIPE" ? 0 : 1);
});

// Commands, in the order of the help.
addRegridCommand(program);
addWeightsCommand(program);
addCheckCommand(program);
addResampleCommand(program);
addAggregateCommand(program);
addSubsetCommand(program);
addInfoCommand(program);
addGridCommand(program);
addMergeCommand(program);
addPlotCommand(program);

/** Node's own status for work that never ended. */
const stall = (): void => void (process.exitCode = 13);

// With `await` here, the bundler would write a further file for nearly every `import()`.
process.on("beforeExit", stall);
withVisit(() => program.parseAsync())
  .catch((error: unknown) => {
    reportError(error);
    process.exitCode = exitStatusOf(error);
  })
  .finally(() => process.off("beforeExit", stall));
