import { CommanderError } from "commander";
import { hasCode, PolyregridError, type Warn, withoutSecrets } from "../errors.js";

export interface MessageFlags {
  readonly quiet?: boolean;
  readonly strict?: boolean;
}

const CLEAR_LINE = "\r\x1b[K";

/** Names from files may hold control characters, which a terminal would obey. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, "\uFFFD");

/** Writes a line to standard error, in place of any progress bar. */
function tell(line: string): void {
  process.stderr.write(
    `${process.stderr.isTTY ? CLEAR_LINE : ""}polyregrid: ${printable(withoutSecrets(line))}\n`,
  );
}

/** Writes a report to standard output, as its text or else as JSON. */
export function printReport(report: object, text: string | undefined): void {
  process.stdout.write(withoutSecrets(text ? printable(text) : `${JSON.stringify(report, null, 2)}\n`));
}

/** Prints warnings, hides them under --quiet, or turns the first into an error under --strict. */
export function createWarn(flags: MessageFlags): Warn {
  return ({ code, message }) => {
    if (flags.strict) throw new PolyregridError("strict", `${message} [${code}, an error under --strict]`);
    if (!flags.quiet) tell(`warning: ${message} [${code}]`);
  };
}

/** A hint is no warning, so --strict lets it pass. */
export const printHint = (message: string): void => tell(`hint: ${message}`);

export function reportError(error: unknown): void {
  // Commander has printed its own.
  if (error instanceof CommanderError) return;
  tell(`error: ${describe(error)}`);
  if (process.env.POLYREGRID_DEBUG && error instanceof Error) process.stderr.write(`${error.stack}\n`);
}

function describe(error: unknown): string {
  if (error instanceof PolyregridError) return error.message;
  if (error instanceof Error && "syscall" in error) return `${error.message}.`;
  if (error instanceof RangeError && /alloc|memory|array length/i.test(error.message)) {
    return `Memory ran out (${error.message}). Use coarser grids, fewer --threads, or --shard.`;
  }
  return `${error}. This is a fault in polyregrid; set POLYREGRID_DEBUG=1 to see where it arose.`;
}

export function exitStatusOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  return hasCode(error, "bad-option") ? 2 : 1;
}
