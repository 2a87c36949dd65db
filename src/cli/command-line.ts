import { shellWord } from "../errors.js";

/** The command with these arguments, as it is typed into a POSIX shell. */
export const commandLine = (words: readonly string[]): string =>
  ["polyregrid", ...words.map(shellWord)].join(" ");
