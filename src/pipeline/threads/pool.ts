import { setImmediate } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { type ErrorCode, ignoreWarning, PolyregridError, type Warn, type Warning } from "../../errors.js";
import { currentVisit } from "../../formats/input/visit.js";
import type { Visit } from "../../formats/input/visit-state.js";
import { type Crew, crews, type Loop } from "../../loops.js";
import { awaitRanges, type LoopWork, loopWork, runRange } from "./loops.js";
import type { Seconds, Stopwatch } from "./stopwatch.js";
import { allowUpTo, createTickets, tryTicket, withdrawTickets, type Tickets } from "./tickets.js";
import type { Work } from "./work.js";

/** What each worker is sent: numbered tasks, from which it takes as many as it can get. */
export interface Batch {
  readonly id: number;
  readonly work: Work | LoopWork;
  readonly count: number;
  readonly tickets: Tickets;
  readonly visit: Visit;
}

export type Reply =
  | { readonly id: number; readonly warning: Warning }
  | { readonly id: number; readonly index: number; readonly result: unknown; readonly seconds: Seconds }
  | { readonly id: number; readonly code: ErrorCode; readonly message: string };

/** Worker threads that share numbered tasks with the calling thread. */
export class Pool {
  readonly threads: number;
  readonly #stopwatch: Stopwatch;
  readonly #warn: Warn;
  readonly #workers: Worker[] = [];
  /** Results that wait for their turn, for each batch under way. */
  readonly #results = new Map<number, Map<number, unknown>>();
  readonly #crew: Crew = { threads: () => this.#workers.length + 1, run: this.#runLoop.bind(this) };
  #batches = 0;
  #failure: Error | undefined;
  #wake: (() => void) | undefined;

  constructor(threads: number, stopwatch: Stopwatch, warn = ignoreWarning) {
    this.#warn = warn;
    this.threads = threads;
    this.#stopwatch = stopwatch;
  }

  /** Starts workers until `threads` threads can work. `expectWork` decides when, and how many. */
  start(threads = this.threads): void {
    while (this.#workers.length < Math.min(threads, this.threads) - 1) {
      // The caller's own flags, such as --input-type or a loader, are not meant for our script.
      // geotiff imports web-worker, which throws in a thread that has no workerData.
      const worker = new Worker(new URL("./worker.js", import.meta.url), { execArgv: [], workerData: {} });
      worker.on("message", (reply: Reply) => this.#receive(reply));
      worker.on("error", (error: Error) => this.#fail(workerDied(error.message)));
      worker.on("exit", (status) => this.#fail(workerDied(`exit status ${status}`)));
      this.#workers.push(worker);
      crews.add(this.#crew);
    }
  }

  /**
   * The results of tasks 0 to `count - 1`, in order. The calling thread does its share by `perform`,
   * or all of them if there is no `work` to tell the others.
   * No task starts while `ahead` results wait to be used, which bounds memory.
   */
  async *share<T>(
    work: Work | undefined,
    count: number,
    perform: (index: number) => T | Promise<T>,
    { threads = this.threads, ahead = count } = {},
  ): AsyncGenerator<T> {
    const batch = { id: this.#batches++, count, tickets: createTickets(), visit: currentVisit() };
    const results = new Map<number, T>();
    this.#results.set(batch.id, results);
    allowUpTo(batch.tickets, Math.min(ahead, count));
    const helpers = this.#workers.filter((_, w) => w + 1 < Math.min(threads, count));
    if (work) for (const worker of helpers) worker.postMessage({ ...batch, work } satisfies Batch);
    try {
      for (let index = 0; index < count; index++) {
        while (!results.has(index)) await this.#workOrWait(batch, results, perform);
        if (this.#failure) throw this.#failure;
        const result = results.get(index)!;
        results.delete(index);
        allowUpTo(batch.tickets, Math.min(index + 1 + ahead, count));
        yield result;
      }
    } finally {
      withdrawTickets(batch.tickets, count);
      this.#results.delete(batch.id);
    }
  }

  /** Gives one task to a worker that has been started, and returns a function that waits for its result. */
  delegate<T>(work: Work): () => Promise<T> {
    const batch = { id: this.#batches++, count: 1, tickets: createTickets(), work, visit: currentVisit() };
    const results = new Map<number, T>();
    this.#results.set(batch.id, results);
    allowUpTo(batch.tickets, 1);
    this.#workers[0].postMessage(batch satisfies Batch);
    return async () => {
      while (!results.has(0)) {
        if (this.#failure) throw this.#failure;
        await new Promise<void>((resolve) => (this.#wake = resolve));
      }
      this.#results.delete(batch.id);
      return results.get(0)!;
    };
  }

  #runLoop<Data>(loop: Loop<Data>, data: Data, length: number, step: number): boolean {
    const work = loopWork(loop, data, length, step);
    if (!work) return false;
    const [count, tickets] = [Math.ceil(length / step), createTickets()];
    allowUpTo(tickets, count);
    const batch: Batch = { id: this.#batches++, count, tickets, work, visit: currentVisit() };
    for (const worker of this.#workers.slice(0, count - 1)) worker.postMessage(batch);
    let taken = count;
    for (let range; (range = tryTicket(tickets, count)) !== undefined; taken--) runRange(loop, work, range);
    if (!awaitRanges(work, taken)) throw workerDied(`in the loop "${loop.name}"`);
    return true;
  }

  close(): void {
    crews.delete(this.#crew);
    for (const worker of this.#workers.splice(0)) {
      worker.unref();
      void worker.terminate();
    }
  }

  async #workOrWait<T>(
    batch: Omit<Batch, "work">,
    results: Map<number, T>,
    perform: (index: number) => T | Promise<T>,
  ): Promise<void> {
    if (this.#failure) throw this.#failure;
    const ticket = tryTicket(batch.tickets, batch.count);
    if (ticket === undefined) return new Promise((resolve) => (this.#wake = resolve));
    results.set(ticket, await perform(ticket));
    // Replies arrive only when the event loop turns.
    await setImmediate();
  }

  #receive(reply: Reply): void {
    const results = this.#results.get(reply.id);
    if (!results) return;
    if ("code" in reply) return this.#fail(new PolyregridError(reply.code, reply.message));
    if ("warning" in reply) return this.#passOn(reply.warning);
    this.#stopwatch.add(reply.seconds);
    results.set(reply.index, reply.result);
    this.#wake?.();
  }

  /** Under --strict a warning throws. */
  #passOn(warning: Warning): void {
    try {
      this.#warn(warning);
    } catch (error) {
      this.#fail(error as Error);
    }
  }

  #fail(error: Error): void {
    this.#failure ??= error;
    this.#wake?.();
  }
}

export function workerDied(cause: string): PolyregridError {
  const remedy = cause.includes("Cannot find module")
    ? "In a bundle, put worker.js beside the program, or give threads: 1."
    : "If memory ran short, lower --threads or --memory. With --threads 1 no worker is used.";
  return new PolyregridError(
    "worker",
    `A worker thread stopped before its work was done (${cause}). ${remedy}`,
  );
}
