/**
 * Long loops of the synchronous core, in which the idle workers of a running job take part. A loop writes only
 * what belongs to its own range, so it gives the same bits on any number of threads.
 */
export interface Loop<Data> {
  /** By which a worker finds it: see pipeline/threads/loops.ts. */
  readonly name:
    | "read"
    | "boxes"
    | "survey"
    | "cutters"
    | "circles"
    | "branches"
    | "transpose"
    | "slopes"
    | "pages"
    | "areas";
  run(data: Data, from: number, to: number): void;
}

export interface Crew {
  /** With the calling one. */
  threads(): number;
  /** Runs a loop in ranges of `step`, and returns when all are done. False if it leaves the loop to the caller. */
  run<Data>(loop: Loop<Data>, data: Data, count: number, step: number): boolean;
}

/** One for each job that has started workers. */
export const crews = new Set<Crew>();

export const threadsAtHand = (): number => Math.max(1, ...[...crews].map((crew) => crew.threads()));

/** Cells that repay the taking of a range. */
const STEP = 2 ** 13;

/** `data` is plain data. Workers help only if all its arrays are in shared memory. */
export function runLoop<Data>(loop: Loop<Data>, data: Data, count: number, step = STEP): void {
  for (const crew of count > step ? crews : []) if (crew.run(loop, data, count, step)) return;
  for (let from = 0; from < count; from += step) loop.run(data, from, Math.min(from + step, count));
}
