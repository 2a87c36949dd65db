const quoted = (word: string): string =>
  /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

/** The command with these arguments, as it is typed into a POSIX shell. */
export const commandLine = (words: readonly string[]): string =>
  ["polyregrid", ...words.map(quoted)].join(" ");
