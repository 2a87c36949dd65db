import { writeFileSync } from "node:fs";
import { withRuntime, type Runtime } from "../pipeline/runtime.js";
import { commandLine } from "./command-line.js";
import { createWarn, type MessageFlags, printHint } from "./messages.js";
import { createProgressBar } from "./progress-bar.js";

interface RuntimeFlags extends MessageFlags {
  readonly threads?: number;
  readonly memory?: number;
}

/** A command's action, which works with its warnings, its progress bar, its threads and its line of history. */
export function jobAction<Input, Flags>(
  work: (input: Input, options: Flags & { readonly history: string }, runtime: Runtime) => Promise<void>,
): (input: Input, flags: Flags & RuntimeFlags) => Promise<void> {
  return (input, flags) => {
    const bar = process.stderr.isTTY && !flags.quiet ? createProgressBar(process.stderr) : undefined;
    const { threads, memory } = flags;
    const hint = flags.quiet ? undefined : printHint;
    const options = { threads, memory, hint, onWarning: createWarn(flags), onProgress: bar?.update };
    return withRuntime(options, async (runtime) => {
      await work(input, { ...flags, history: commandLine(process.argv.slice(2)) }, runtime);
      const timings = process.env.POLYREGRID_TIMINGS;
      if (timings) writeFileSync(timings, `${JSON.stringify(runtime.stopwatch.take())}\n`);
    }).finally(() => bar?.clear());
  };
}
