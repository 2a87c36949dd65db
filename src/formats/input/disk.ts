/** All that the readers need of Node's file system. */
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { isInSharedMemory, sharedUint8 } from "../../arrays.js";
import { PolyregridError } from "../../errors.js";
import { type Loop, runLoop, threadsAtHand } from "../../loops.js";
import { fileError, onFile, truncatedFile } from "../file-errors.js";
import { type FileReader, readerOf } from "./reader.js";

/** One system call moves less than 2 GiB. */
const MAX_TRANSFER = 2 ** 30;

/** In some virtual machines, memory that the kernel fills faults again when it is used. A copy faults once. */
const SCRATCH_BYTES = 2 ** 18;

/** What no file or folder can be found for. */
const ABSENT = ["ENOENT", "ENOTDIR", "ENAMETOOLONG", "ERR_INVALID_ARG_VALUE"];

export type Kind = "file" | "folder" | "other";

export function kindOnDisk(path: string): Kind | undefined {
  try {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    return stats && (stats.isFile() ? "file" : stats.isDirectory() ? "folder" : "other");
  } catch (error) {
    if (ABSENT.includes((error as NodeJS.ErrnoException).code!)) return undefined;
    throw fileError(error, "read", path);
  }
}

/** The file that a path goes through as if it were a folder, if there is one. */
export function fileAbove(path: string): string | undefined {
  for (let below = path, above; (above = dirname(below)) !== below; below = above) {
    const kind = kindOnDisk(above);
    if (kind) return kind === "file" ? above : undefined;
  }
  return undefined;
}

export const listOnDisk = (folder: string): string[] =>
  onFile("read", folder, () => fs.readdirSync(folder)).sort();

/** Where a file that another one names may be: beside that, in the working folder, or moved along with it. */
export const placesOnDisk = (from: string, name: string): string[] => [
  resolve(dirname(from), name),
  resolve(name),
  resolve(dirname(from), basename(name)),
];

export function openOnDisk(path: string): FileReader {
  if (!onFile("read", path, () => fs.statSync(path)).isFile()) {
    throw new PolyregridError("io", `Cannot read ${path}: it is a folder, pipe or device. Give a file.`);
  }
  const descriptor = onFile("read", path, () => fs.openSync(path, "r"));
  return descriptorReader(path, descriptor, () => closeDescriptor(descriptor));
}

export const closeDescriptor = (descriptor: number): void => fs.closeSync(descriptor);

let scratch: Uint8Array | undefined;

export const READ: Loop<{ descriptor: number; bytes: Uint8Array; position: number; failed: Uint8Array }> = {
  name: "read",
  run({ descriptor, bytes, position, failed }, from, to) {
    const part = (scratch ??= new Uint8Array(SCRATCH_BYTES)).subarray(0, to - from);
    try {
      if (fs.readSync(descriptor, part, 0, part.length, position + from) < part.length) failed[0] = 1;
    } catch {
      failed[0] = 1;
    }
    bytes.set(part, from);
  },
};

/** The number of bytes that were read, which is 0 after a failure. */
const readInBackground = (descriptor: number, bytes: Uint8Array, position: number): Promise<number> =>
  new Promise((resolve) =>
    fs.read(descriptor, bytes, 0, bytes.length, position, (error, count) => resolve(error ? 0 : count)),
  );

export function descriptorReader(path: string, descriptor: number, close: () => void): FileReader {
  function readInto(bytes: Uint8Array, position: number, what: string): void {
    for (let done = 0; done < bytes.length;) {
      const part = bytes.subarray(done, done + MAX_TRANSFER);
      const count = onFile("read", path, () =>
        fs.readSync(descriptor, part, 0, part.length, position + done),
      );
      if (count === 0)
        throw truncatedFile(path, fs.fstatSync(descriptor).size, what, position + bytes.length);
      done += count;
    }
  }

  /**
   * Fresh memory is slow to fill, so the work is shared. Workers join the loop if they run and can reach the memory.
   * Otherwise the loop has only this thread, and Node's own pool takes the first half.
   */
  async function readLong(bytes: Uint8Array, position: number, what: string): Promise<void> {
    const hasWorkers = threadsAtHand() > 1 && isInSharedMemory(bytes);
    const half = hasWorkers ? 0 : Math.min(Math.floor(bytes.length / 2), MAX_TRANSFER);
    const inBackground = half > 0 ? readInBackground(descriptor, bytes.subarray(0, half), position) : 0;
    const rest = {
      descriptor,
      bytes: bytes.subarray(half),
      position: position + half,
      failed: sharedUint8(1),
    };
    runLoop(READ, rest, rest.bytes.length, SCRATCH_BYTES);
    // Whatever was not read is read again here, where errors get their message.
    const done = await inBackground;
    readInto(bytes.subarray(done, rest.failed[0] ? bytes.length : half), position + done, what);
  }

  return readerOf(path, { size: fs.fstatSync(descriptor).size, readInto, readLong, close });
}

const onTemporary = <T>(action: () => T): T =>
  onFile("write", `in ${tmpdir()}, the temporary folder that TMPDIR names`, action);

/** A file that loses its name at once, so that the system frees it however the process ends. */
export function createTemporary(): number {
  return onTemporary(() => {
    const path = join(tmpdir(), `polyregrid-${crypto.randomUUID()}`);
    const descriptor = fs.openSync(path, "wx+", 0o600);
    fs.unlinkSync(path);
    return descriptor;
  });
}

/** The most that is unpacked or downloaded for one file. */
const MAX_COPY_BYTES = 2 ** 35;

export function requireRoomFor(path: string, size: number): void {
  if (size <= MAX_COPY_BYTES) return;
  const problem = `${path} takes more than 32 GiB, the limit for a temporary copy`;
  throw new PolyregridError("too-large", `${problem}. Put it on a disk, unpacked, and give that file.`);
}

/** Replaces what a temporary file holds with a copy of `path`. */
export async function fillTemporary(
  descriptor: number,
  blocks: AsyncIterable<Uint8Array>,
  path: string,
): Promise<void> {
  fs.ftruncateSync(descriptor);
  let size = 0;
  for await (const block of blocks) {
    requireRoomFor(path, size + block.length);
    for (let done = 0; done < block.length;)
      done += onTemporary(() => fs.writeSync(descriptor, block, done, block.length - done, size + done));
    size += block.length;
  }
}
