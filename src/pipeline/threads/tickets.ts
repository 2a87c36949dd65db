import { sharedInt32 } from "../../arrays.js";

/**
 * Hands out the numbers of tasks to whichever thread is free. It is shared memory: the next number,
 * and the first that may not be started yet because too many results wait to be used.
 */
export type Tickets = Int32Array;

const NEXT = 0;
const LIMIT = 1;

export const createTickets = (): Tickets => sharedInt32(2);

export function allowUpTo(tickets: Tickets, limit: number): void {
  Atomics.store(tickets, LIMIT, limit);
  Atomics.notify(tickets, LIMIT);
}

/** The next task, if there is one that may be started now. */
export function tryTicket(tickets: Tickets, count: number): number | undefined {
  for (;;) {
    const next = Atomics.load(tickets, NEXT);
    if (next >= Math.min(count, Atomics.load(tickets, LIMIT))) return undefined;
    if (Atomics.compareExchange(tickets, NEXT, next, next + 1) === next) return next;
  }
}

/** Blocks a worker until a task may be started. Undefined when none is left. */
export function awaitTicket(tickets: Tickets, count: number): number | undefined {
  while (hasTickets(tickets, count)) {
    const limit = Atomics.load(tickets, LIMIT);
    const ticket = tryTicket(tickets, count);
    if (ticket !== undefined) return ticket;
    if (limit < count) Atomics.wait(tickets, LIMIT, limit);
  }
  return undefined;
}

export const hasTickets = (tickets: Tickets, count: number): boolean => Atomics.load(tickets, NEXT) < count;

export function withdrawTickets(tickets: Tickets, count: number): void {
  Atomics.store(tickets, NEXT, count);
  allowUpTo(tickets, count);
}
