import {
  accessSync,
  constants,
  existsSync,
  mkdtempSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import { setImmediate } from "node:timers/promises";
import { PolyregridError } from "../errors.js";
import { fileError, onFile } from "./file-errors.js";

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const STORE_MARKERS = [".zgroup", ".zarray", "zarr.json"];

/**
 * Lets `write` make a file or a Zarr store at a temporary path, which has the same base name as `path`,
 * and then moves it there. After a failure or a signal nothing is left, and an older output is untouched.
 */
export async function withStagedOutput<T>(
  path: string,
  inputs: readonly string[],
  write: (stagedPath: string) => Promise<T>,
): Promise<T> {
  requireWritable(path, inputs);
  const final = existsSync(path) ? realpathSync(path) : path;
  let folder: string | undefined;
  const discard = (): void => {
    if (folder) rmSync(folder, { recursive: true, force: true });
  };
  const stopWatching = onProcessEnd(discard);
  let staged = path;
  try {
    folder = onFile("write", path, () => mkdtempSync(join(dirname(final), ".polyregrid-")));
    staged = join(folder, basename(path));
    const result = await write(staged);
    await deliverSignals();
    replace(final, staged);
    return result;
  } catch (error) {
    if (error instanceof PolyregridError) error.message = error.message.replaceAll(staged, () => path);
    throw fileError(error, "write", path);
  } finally {
    discard();
    stopWatching();
  }
}

/** Refuses an output that cannot be made or would destroy something. Call it before any long work. */
export function requireWritable(path: string, inputs: readonly string[]): void {
  const refuse = (why: string): PolyregridError =>
    new PolyregridError("io", `Cannot write ${path}: ${why}. Choose another name for the output.`);
  if (!existsSync(dirname(path))) throw refuse(`the folder ${dirname(path)} does not exist`);
  const existing = onFile("write", path, () => statSync(path, { throwIfNoEntry: false }));
  const real = existing ? realpathSync(path) : join(realpathSync(dirname(path)), basename(path));
  onFile("write", path, () => accessSync(dirname(real), constants.W_OK));
  for (const input of inputs.filter((input) => existsSync(input))) {
    const [{ dev, ino }, realInput] = [statSync(input), realpathSync(input)];
    if (real === realInput || (ino !== 0 && existing?.ino === ino && existing.dev === dev)) {
      throw refuse(`that would replace the input ${input}`);
    }
    if (real.startsWith(realInput + sep)) throw refuse(`it lies within the input ${input}`);
    if (realInput.startsWith(real + sep)) throw refuse(`it holds the input ${input}`);
  }
  if (!existing || existing.isFile()) return;
  if (!existing.isDirectory()) throw refuse("it is a device or a pipe");
  if (!STORE_MARKERS.some((name) => existsSync(join(path, name)))) throw refuse("it is a folder");
}

/** Only a file can be renamed over a file; anything else must be moved aside first. */
function replace(final: string, staged: string): void {
  if (!existsSync(final) || (statSync(final).isFile() && statSync(staged).isFile())) {
    return renameSync(staged, final);
  }
  const aside = `${staged}.old`;
  renameSync(final, aside);
  try {
    renameSync(staged, final);
  } catch (error) {
    renameSync(aside, final);
    throw error;
  }
}

/** Signals arrive in the event loop's poll phase, which one turn alone may not reach. */
async function deliverSignals(): Promise<void> {
  await setImmediate();
  await setImmediate();
}

/** Cleans up if the process ends, and returns the function that cancels this. */
function onProcessEnd(cleanUp: () => void): () => void {
  function onSignal(signal: NodeJS.Signals): void {
    // A program with a handler of its own decides for itself whether the signal ends it.
    if (process.listeners(signal).some((listener) => listener.name !== onSignal.name)) return;
    cleanUp();
    stop();
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  }
  function stop(): void {
    process.off("exit", cleanUp);
    for (const signal of STOP_SIGNALS) process.off(signal, onSignal);
  }
  process.on("exit", cleanUp);
  for (const signal of STOP_SIGNALS) process.on(signal, onSignal);
  return stop;
}
