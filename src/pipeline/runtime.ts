import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import { discreetly, ignoreWarning, PolyregridError, type Warn } from "../errors.js";
import { requireNotAborted, withVisit } from "../formats/input/visit.js";
import { Pool } from "./threads/pool.js";
import { Stopwatch } from "./threads/stopwatch.js";

/** How far a job has come. */
export interface Progress {
  /** What is being computed: the weights, or the values of the output. */
  readonly stage: "weights" | "values";
  /** From 0 to 1, within the stage. */
  readonly fraction: number;
}

/** How to run a job. None of these changes its result. */
export interface RuntimeOptions {
  /** Threads in all, counting the calling one. The default is one for each core. */
  readonly threads?: number;
  /** Bytes of data that all threads together may hold at once, apart from grids and weights. */
  readonly memory?: number;
  /** Stops the job, which then fails with the code `aborted` and leaves no output. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  readonly onWarning?: Warn;
}

/** What the parts of one job share on its calling thread. */
export interface Runtime {
  readonly warn: Warn;
  /** Hears advice on a sound run, which only the command line gives. */
  readonly hint?: (message: string) => void;
  readonly pool: Pool;
  readonly memory: number;
  /** The most bytes that one thread may spend on a slab. Where slabs need that much, two threads work. */
  readonly slabBytes: number;
  readonly stopwatch: Stopwatch;
  /** Tells the caller how far the job is, and lets the caller or Ctrl-C stop it. */
  report(progress: Progress): Promise<void>;
}

const MAX_THREADS = 256;
const MIN_MEMORY = 1024;
const DEFAULT_MEMORY = 256 * 2 ** 20;
const DEFAULT_BYTES_PER_THREAD = 32 * 2 ** 20;

/** Does some work with a pool of threads, which start when asked for and end with the work. */
export async function withRuntime<T>(
  options: RuntimeOptions & Pick<Runtime, "hint">,
  work: (runtime: Runtime) => Promise<T>,
): Promise<T> {
  const { threads = Math.min(availableParallelism(), MAX_THREADS), signal } = options;
  const { memory = Math.max(DEFAULT_MEMORY, threads * DEFAULT_BYTES_PER_THREAD) } = options;
  if (!Number.isInteger(threads) || threads < 1 || threads > MAX_THREADS) {
    const problem = `threads must be a whole number from 1 to ${MAX_THREADS}, not ${threads}.`;
    throw new PolyregridError("bad-option", problem);
  }
  if (!(memory >= MIN_MEMORY)) {
    throw new PolyregridError(
      "bad-option",
      `memory must be a number of bytes, at least ${MIN_MEMORY}, not ${memory}.`,
    );
  }
  const stopwatch = new Stopwatch();
  const warn = discreetly(oncePerMessage(options.onWarning ?? ignoreWarning));
  const runtime: Runtime = {
    warn,
    hint: options.hint,
    pool: new Pool(threads, stopwatch, warn),
    memory,
    slabBytes: Math.floor(memory / 2),
    stopwatch,
    async report(progress) {
      options.onProgress?.(progress);
      await setImmediate();
      requireNotAborted(signal);
    },
  };
  try {
    requireNotAborted(signal);
    return await withVisit(() => work(runtime));
  } finally {
    runtime.pool.close();
  }
}

/** A file may be looked at twice, as the source and for a mask, but its faults are told once. */
function oncePerMessage(warn: Warn): Warn {
  const told = new Set<string>();
  return (warning) => {
    if (told.has(warning.message)) return;
    told.add(warning.message);
    warn(warning);
  };
}
