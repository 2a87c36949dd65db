/** What happens when a flag is given more than once. */
import { type Command, Option } from "commander";
import { shellWord } from "../errors.js";
import { printHint } from "./messages.js";

/** A flag whose values add up. Its parser is given those so far. */
export class ListOption extends Option {}

/** Of any other flag the last value counts, as scripts that override a default rely on. So this is no warning. */
export function hintAtRepeats(command: Command, option: Option): void {
  if (option instanceof ListOption || !(option.required || option.optional)) return;
  const values: string[] = [];
  command.on(`option:${option.name()}`, (value: string | null) =>
    values.push(value ?? String(option.presetArg)),
  );
  command.hook("preAction", () => {
    if (new Set(values).size < 2 || command.opts().quiet) return;
    const remedy =
      option.long === "--id"
        ? ` To use them all, write --id ${shellWord([...new Set(values)].join(","))}.`
        : "";
    printHint(`${option.long} is given more than once, and only the last counts: ${values.at(-1)}.${remedy}`);
  });
}
