// Runs the built command line again and again in one thread, which spares starting Node and loading the package.
import { createRequire } from "node:module";
import { workerData } from "node:worker_threads";

const { cli, port, replies } = workerData;
const load = createRequire(cli);
let reply;

for (const name of ["stdout", "stderr"])
  process[name].write = (bytes) => reply[name].push(Buffer.from(bytes)) > 0;

process.on("uncaughtException", (error) => {
  process.stderr.write(error.stack);
  process.exitCode = 1;
});

/** A run ends as a process does, when nothing is left for it to do. */
function finish() {
  const [stdout, stderr] = [reply.stdout, reply.stderr].map((pieces) => Buffer.concat(pieces).toString());
  port.postMessage({ status: process.exitCode ?? 0, stdout, stderr });
  Atomics.add(replies, 0, 1);
  Atomics.notify(replies, 0);
  port.ref();
}

process.on("beforeExit", () => setImmediate(finish));

port.on("message", (words) => {
  reply = { stdout: [], stderr: [] };
  process.argv = [process.execPath, cli, ...words];
  process.exitCode = 0;
  process.stdout.removeAllListeners("error");
  delete load.cache[load.resolve(cli)];
  load(cli);
  port.unref();
});
