import { setTimeout } from "node:timers/promises";
import threads from "node:worker_threads";
import { expect, it } from "vitest";
import { Pool } from "../../../src/pipeline/threads/pool.js";
import { Stopwatch } from "../../../src/pipeline/threads/stopwatch.js";
import { replaceBuiltin } from "../../support/builtins.js";

// Each worker takes one task, and then runs the code that it was sent as its work.
const script = `
  const { parentPort } = require("node:worker_threads");
  parentPort.on("message", ({ id, tickets, work }) => {
    const index = Atomics.add(tickets, 0, 1);
    eval(work);
  });`;
class Worker extends threads.Worker {
  constructor() {
    super(script, { eval: true });
  }
}
replaceBuiltin(threads, { Worker });

/** Collects results until one comes from the worker. */
async function shareWith(code) {
  const pool = new Pool(2, new Stopwatch());
  pool.start();
  const results = [];
  try {
    for await (const result of pool.share(code, 1e6, (index) => setTimeout(2, { index }), { ahead: 4 })) {
      if (results.push(result) && "fromWorker" in result) break;
    }
    return results;
  } finally {
    pool.close();
  }
}

it("gives results in order, whichever thread is slower", async () => {
  const results = await shareWith(
    `setTimeout(() => parentPort.postMessage({ id, index, result: { index, fromWorker: true }, seconds: {} }), 50)`,
  );
  expect(results.map(({ index }) => index)).toEqual([...results.keys()]);
});

it.each([
  ["process.exit(3)", /exit status 3/],
  ["throw new Error('out of luck')", /out of luck/],
])("ends the job when a worker holds a task and does %s", async (code, cause) => {
  await expect(shareWith(code)).rejects.toMatchObject({
    code: "worker",
    message: expect.stringMatching(cause),
  });
});

it("passes on a worker's own error", async () => {
  const reply = `parentPort.postMessage({ id, code: "bad-file", message: "A chunk is damaged." })`;
  await expect(shareWith(reply)).rejects.toMatchObject({ code: "bad-file", message: "A chunk is damaged." });
});
