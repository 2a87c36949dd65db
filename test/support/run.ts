import { execFile, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import { afterAll } from "vitest";

/** The folder of the built package. */
export const dist = resolve(process.env.POLYREGRID_DIST ?? "dist");

/** Runs a program to its end. */
export function run(program, ...words) {
  const done = spawnSync(program, words.map(String), { encoding: "utf8", maxBuffer: 2 ** 29 });
  if (done.error) throw done.error;
  return { status: done.status, stdout: done.stdout, stderr: done.stderr };
}

/** Runs a program that must succeed, and returns what it printed. */
export function output(program, ...words) {
  const done = run(program, ...words);
  if (done.status !== 0) throw new Error(`${[program, ...words].join(" ")}\n${done.stderr}`);
  return done.stdout;
}

const cli = join(dist, "cli.cjs");
const environment = () =>
  JSON.stringify(Object.entries(process.env).filter(([name]) => !name.startsWith("VITEST")));
const usualEnvironment = environment();
let thread;

function startThread() {
  const { port1, port2 } = new MessageChannel();
  const replies = new Int32Array(new SharedArrayBuffer(4));
  const workerData = { cli, port: port2, replies };
  new Worker("./test/support/command-thread.js", { workerData, transferList: [port2], execArgv: [] }).unref();
  return { port: port1, replies };
}

/** Commands get a process each if OWN_PROCESS is set, as in the longer suites, or if the environment has changed. */
const needsProcess = () => process.env.OWN_PROCESS || environment() !== usualEnvironment;

/** Runs the built command line. */
export function polyregrid(...words) {
  if (needsProcess()) return run(process.execPath, cli, ...words);
  const { port, replies } = (thread ??= startThread());
  const before = Atomics.load(replies, 0);
  port.postMessage(words.map(String));
  if (Atomics.wait(replies, 0, before, 120_000) !== "timed-out") return receiveMessageOnPort(port).message;
  thread = undefined;
  throw new Error(`polyregrid ${words.join(" ")} did not end.`);
}

/** The same while this thread goes on, as a server must. Await each run before the next. */
export async function polyregridLater(words, env = {}) {
  if (needsProcess() || Object.keys(env).length > 0) {
    return new Promise((resolve) =>
      execFile(
        process.execPath,
        [cli, ...words],
        { env: { ...process.env, ...env } },
        (error, stdout, stderr) => resolve({ status: error?.code ?? 0, stdout, stderr }),
      ),
    );
  }
  const { port } = (thread ??= startThread());
  port.postMessage(words);
  return (await once(port, "message"))[0];
}

/** Gives paths in a folder that is removed after the calling file's tests. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "polyregrid-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name = "") => join(folder, name);
}

/** The path of a real file, for the tests in test/real. */
export function dataFile(name) {
  const folder = process.env.POLYREGRID_DATA;
  if (!folder) throw new Error("Set POLYREGRID_DATA to the folder of real files.");
  return resolve(folder, name);
}
