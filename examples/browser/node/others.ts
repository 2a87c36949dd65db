/** The little that the readers need of Node's other modules. */

/** Threads would need shared memory, which a plain static host does not allow. */
export const availableParallelism = (): number => 1;

export const tmpdir = (): string => "/";

/** A worker has no signals to notice: the page ends it. */
export const setImmediate = async (): Promise<void> => {};

export const promisify =
  <Given extends unknown[], Result>(action: (...given: Given) => Result) =>
  async (...given: Given): Promise<Result> =>
    action(...given);

export const pipeline = async (
  source: unknown,
  ...stages: ((input: unknown) => unknown)[]
): Promise<unknown> => stages.reduce((input, stage) => stage(input), source);

/** The browser's own is missing from a page that is served without HTTPS. */
export const randomUUID = (): string => crypto.getRandomValues(new Uint32Array(4)).join("-");
