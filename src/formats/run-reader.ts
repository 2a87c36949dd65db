import { type FileReader, forEachAtOnce, readSoon, REMOTE_AT_ONCE } from "./input/reader.js";
import { copyBytes } from "./runs.js";

/** Reading this many bytes in vain costs about as much as one more system call. */
const MAX_GAP = 8192;
/** Runs that are read together pass through a buffer that stays in the processor's cache. */
const MAX_SPAN = 2 ** 18;

/** A run this long repays a hand-over to another thread. */
const LONG_RUN = 3 * 2 ** 21;

export interface RunReader {
  /** Asks for `length` bytes from a position of the file, to be put at `at`. */
  add(position: number, at: number, length: number): void;
  /** Reads all that is still asked for. */
  flush(): Promise<void>;
}

/** Reads runs of a file into `bytes`: long ones straight, and short ones that lie close with one call. */
export function createRunReader(file: FileReader, bytes: Uint8Array, what: string): RunReader {
  // Three numbers a run, as `add` takes them.
  const runs: number[] = [];
  let [first, end] = [0, 0];
  let scratch: Uint8Array | undefined;

  /** From a server nothing is read until all is asked for, and then several spans at once. */
  const spans: [first: number, end: number, runs: number[]][] = [];

  function spread(from: Uint8Array, start: number, list: readonly number[]): void {
    for (let i = 0; i < list.length; i += 3)
      copyBytes(from, list[i] - start, bytes, list[i + 1], list[i + 2]);
  }

  function readRuns(): void {
    if (file.isRemote && runs.length > 0) spans.push([first, end, [...runs]]);
    else if (runs.length === 3) file.readInto(bytes.subarray(runs[1], runs[1] + runs[2]), first, what);
    else if (runs.length > 3) {
      scratch ??= Buffer.allocUnsafeSlow(MAX_SPAN);
      file.readInto(scratch.subarray(0, end - first), first, what);
      spread(scratch, first, runs);
    }
    runs.length = 0;
  }

  function add(position: number, at: number, length: number): void {
    if (position < end || position > end + MAX_GAP || position + length > first + MAX_SPAN) readRuns();
    if (runs.length === 0) first = position;
    runs.push(position, at, length);
    end = position + length;
  }

  async function flush(): Promise<void> {
    if (runs.length !== 3 || runs[2] < LONG_RUN) readRuns();
    if (spans.length > 0) {
      await forEachAtOnce(spans.splice(0), REMOTE_AT_ONCE, async ([start, stop, list]) =>
        spread(await readSoon(file, start, stop - start, what), start, list),
      );
    }
    if (runs.length === 0) return;
    const [position, at, length] = runs.splice(0);
    await file.readLong(bytes.subarray(at, at + length), position, what);
  }

  return { add, flush };
}
