/** The script of the thread that talks to servers, so that another can wait for bytes as it does for a disk's. */
import { type MessagePort, workerData } from "node:worker_threads";
import { type ErrorCode, PolyregridError } from "../../../errors.js";
import { type Answer, type Order, request } from "./request.js";

export interface Channels {
  /** One for a caller that blocks, and one for callers that await. */
  readonly ports: readonly [MessagePort, MessagePort];
  /** Rises with each answer, and each second as a sign of life. */
  readonly pulse: Int32Array;
}

export type Reply = { readonly id: number } & (
  { readonly answer: Answer } | { readonly code: ErrorCode; readonly message: string }
);

const { ports, pulse } = workerData as Channels;

function beat(): void {
  Atomics.add(pulse, 0, 1);
  Atomics.notify(pulse, 0);
}

const underWay = new Map<number, AbortController>();

async function replyTo(id: number, order: Order): Promise<Reply> {
  const controller = new AbortController();
  underWay.set(id, controller);
  try {
    const answer = await request(order, controller.signal);
    // A small Buffer is a view of a pool, all of which would be sent along.
    return { id, answer: { ...answer, bytes: answer.bytes && new Uint8Array(answer.bytes) } };
  } catch (error) {
    return {
      id,
      code: error instanceof PolyregridError ? error.code : "io",
      message: (error as Error).message,
    };
  } finally {
    underWay.delete(id);
  }
}

for (const port of ports) {
  port.on("message", async ({ id, order }: { id: number; order?: Order }) => {
    // An id without an order calls that order off.
    if (!order) return underWay.get(id)?.abort();
    const reply = await replyTo(id, order);
    const bytes = "answer" in reply ? reply.answer.bytes : undefined;
    port.postMessage(reply, bytes ? [bytes.buffer as ArrayBuffer] : []);
    beat();
  });
}
setInterval(beat, 1000);
