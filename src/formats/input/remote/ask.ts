/** Hands requests to the fetcher's thread, which starts with the first. */
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import { sharedInt32 } from "../../../arrays.js";
import { PolyregridError } from "../../../errors.js";
import { requireNotAborted } from "../visit.js";
import type { Channels, Reply } from "./fetcher.js";
import type { Answer, Order } from "./request.js";

/** With no pulse for this long, the thread is taken for dead. */
const PATIENCE_MS = 60_000;

let channels: Channels | undefined;
let orders = 0;
const waiting = new Map<number, (reply: Reply) => void>();

const stopped = (id: number): Reply => ({
  id,
  code: "worker",
  message: "The thread that fetches URLs has stopped. In a bundle, put fetcher.js beside the program.",
});

function connect(): Channels {
  const [blocking, awaiting] = [new MessageChannel(), new MessageChannel()];
  const theirs: Channels = { ports: [blocking.port2, awaiting.port2], pulse: sharedInt32(1) };
  const options = { execArgv: [], workerData: theirs, transferList: [...theirs.ports] };
  const worker = new Worker(new URL("./fetcher.js", import.meta.url), options);
  worker.on("error", () => {
    channels = undefined;
    for (const [id, settle] of waiting) settle(stopped(id));
  });
  worker.unref();
  awaiting.port1.on("message", (reply: Reply) => waiting.get(reply.id)?.(reply)).unref();
  return { ports: [blocking.port1, awaiting.port1], pulse: theirs.pulse };
}

function answerIn(reply: Reply): Answer {
  if ("code" in reply) throw new PolyregridError(reply.code, reply.message);
  return reply.answer;
}

/** Blocks this thread until the server has answered. */
export function askNow(order: Order): Answer {
  const { ports, pulse } = (channels ??= connect());
  const id = orders++;
  ports[0].postMessage({ id, order });
  for (;;) {
    const beats = Atomics.load(pulse, 0);
    const reply = receiveMessageOnPort(ports[0])?.message as Reply | undefined;
    if (reply?.id === id) return answerIn(reply);
    if (!reply && Atomics.wait(pulse, 0, beats, PATIENCE_MS) === "timed-out") return answerIn(stopped(id));
  }
}

/** Even when aborted it waits for the reply, since until then the other thread may write to the descriptor. */
export async function ask(order: Order, signal?: AbortSignal): Promise<Answer> {
  requireNotAborted(signal);
  const [, port] = (channels ??= connect()).ports;
  const id = orders++;
  port.ref();
  port.postMessage({ id, order });
  const callOff = (): void => port.postMessage({ id });
  signal?.addEventListener("abort", callOff);
  const reply = await new Promise<Reply>((resolve) => waiting.set(id, resolve));
  waiting.delete(id);
  if (waiting.size === 0) port.unref();
  signal?.removeEventListener("abort", callOff);
  requireNotAborted(signal);
  return answerIn(reply);
}
