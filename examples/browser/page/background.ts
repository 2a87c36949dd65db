/** A worker, whose tasks are called like functions. */
import type { Warn } from "../../../src/errors.js";
import type { Progress } from "../../../src/pipeline/runtime.js";
import type { Failure } from "../worker/failure.js";
import type { Reply, Request, Tasks } from "../worker/main.js";

export class TaskError extends Error {
  readonly layers: Failure["layers"];

  constructor({ message, layers }: Failure) {
    super(message);
    this.layers = layers;
  }
}

/** What a task fails with when its result is no longer wanted. */
export class Stopped extends Error {}

export function ignoreStop(error: unknown): undefined {
  if (error instanceof Stopped) return undefined;
  throw error;
}

export interface Listeners {
  readonly onWarning?: Warn;
  readonly onProgress?: (progress: Progress) => void;
}

interface Call extends Listeners {
  resolve(result: unknown): void;
  reject(error: Error): void;
}

export class Background {
  #worker?: Worker;
  /** The worker answers in order. */
  readonly #calls: Call[] = [];

  run<Name extends keyof Tasks>(
    task: Name,
    order: Parameters<Tasks[Name]>[0],
    listeners: Listeners = {},
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    (this.#worker ??= this.#start()).postMessage({ task, order } as Request);
    return new Promise((resolve, reject) => this.#calls.push({ ...listeners, resolve, reject }));
  }

  /** Ends the tasks under way. Each order is complete in itself, so a fresh worker can take the next. */
  stop(error: Error = new Stopped()): void {
    if (this.#calls.length === 0) return;
    this.#worker?.terminate();
    this.#worker = undefined;
    for (const call of this.#calls.splice(0)) call.reject(error);
  }

  #start(): Worker {
    const worker = new Worker(new URL("../worker/main.ts", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Reply>) => worker === this.#worker && this.#receive(data);
    const message = "The browser could not go on with the work. Reload the page, or try smaller files.";
    worker.onerror = () => this.stop(new TaskError({ message }));
    return worker;
  }

  #receive(reply: Reply): void {
    switch (reply.kind) {
      case "progress":
        return this.#calls[0].onProgress?.(reply.progress);
      case "warning":
        return this.#calls[0].onWarning?.(reply.warning);
      case "result":
        return this.#calls.shift()!.resolve(reply.result);
      case "failure":
        return this.#calls.shift()!.reject(new TaskError(reply.failure));
    }
  }
}

/** Holds the open files and draws them. */
export const viewer = new Background();
/** Computes the table meanwhile. */
export const calculator = new Background();
