/** The script of a worker thread. */
import { parentPort, type MessagePort } from "node:worker_threads";
import { PolyregridError } from "../../errors.js";
import { joinVisit } from "../../formats/input/visit.js";
import { helpWithLoop } from "./loops.js";
import { workerDied, type Batch, type Reply } from "./pool.js";
import { Stopwatch } from "./stopwatch.js";
import { awaitTicket, hasTickets } from "./tickets.js";
import { prepareWork } from "./work.js";

async function doBatch({ id, work, count, tickets, visit }: Batch, port: MessagePort): Promise<void> {
  if (!hasTickets(tickets, count)) return;
  if (work.kind === "loop") return helpWithLoop(work, () => awaitTicket(tickets, count));
  joinVisit(visit);
  const stopwatch = new Stopwatch();
  const performer = await prepareWork(work, stopwatch, (warning) =>
    port.postMessage({ id, warning } satisfies Reply),
  );
  try {
    for (let index; (index = awaitTicket(tickets, count)) !== undefined;) {
      const result = await performer.perform(index);
      port.postMessage({ id, index, result, seconds: stopwatch.take() } satisfies Reply, ownBuffers(result));
    }
  } finally {
    performer.close();
  }
}

/** The buffers that can be handed over without a copy: those of arrays that fill them. */
function ownBuffers(result: unknown): ArrayBuffer[] {
  const arrays = Object.values(result ?? {}).filter((value) => ArrayBuffer.isView(value));
  const whole = arrays.filter((array) => array.byteLength === array.buffer.byteLength);
  return [...new Set(whole.map((array) => array.buffer))].filter((buffer) => buffer instanceof ArrayBuffer);
}

function serve(port: MessagePort): void {
  let done = Promise.resolve();
  port.on("message", (batch: Batch) => {
    done = done
      .then(() => doBatch(batch, port))
      .catch((error: unknown) => {
        const { code, message } = error instanceof PolyregridError ? error : workerDied(String(error));
        port.postMessage({ id: batch.id, code, message } satisfies Reply);
      });
  });
}

serve(parentPort!);
