/** Whoever wants a command's output replaces `stdout.write`. */
export const process = {
  env: {},
  versions: {},
  cwd: (): string => "/",
  stdout: { write: (() => true) as (text: string) => boolean },
};
