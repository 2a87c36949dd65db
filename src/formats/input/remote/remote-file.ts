/** A file on a server: read in ranges, or downloaded whole where the server has none. */
import { PolyregridError } from "../../../errors.js";
import { ChunkCache } from "../../chunk-cache.js";
import { closeDescriptor, createTemporary, type Kind } from "../disk.js";
import { type Bytes, type FileReader, forEachAtOnce, readerOf, REMOTE_AT_ONCE } from "../reader.js";
import { currentVisit, keepCopy, openCopy, remember } from "../visit.js";
import type { Version } from "../visit-state.js";
import { ask, askNow } from "./ask.js";
import type { Answer, Order } from "./request.js";

/** A request costs about as much time as this many bytes, and headers are read in far smaller pieces. */
const BLOCK = 2 ** 16;
/** The most in one request, so that a long read is several at once, and a broken one loses little. */
const MAX_BLOCKS = 32;
const CACHE_BYTES = 2 ** 26;

type Blocks = ChunkCache<Uint8Array | Promise<Uint8Array>>;
const cacheOfBlocks = (): Blocks => remember("blocks", () => new ChunkCache(CACHE_BYTES));

/** An object store that allows no listing says 403 of what it does not have, and a signed URL holds for no other file. */
export const isAbsence = (status: number): boolean => [400, 401, 403, 404, 410].includes(status);

export function refusal(url: string, status: number): PolyregridError {
  const remedy = [401, 403].includes(status)
    ? "Check the address, and any password or token"
    : "Check the address";
  const message = `Cannot read ${url}: the server answers ${status}. ${remedy}.`;
  return new PolyregridError(status === 404 || status === 410 ? "not-found" : "io", message);
}

/** Bytes of two versions of a file would make wrong numbers. */
export function requireUnchanged(url: string, before: Version, now: Version): void {
  if (now.status >= 300 && ![404, 410, 416].includes(now.status)) throw refusal(url, now.status);
  if (now.status < 300 && now.size === before.size && now.stamp === before.stamp) return;
  throw new PolyregridError("io", `${url} changed on the server while it was read. Run the job again.`);
}

/** Work that needs a server's answers, which it may be given in either of two ways. */
type Dialogue<T> = Generator<Order, T, Answer>;

function blocking<T>(dialogue: Dialogue<T>): T {
  try {
    let step = dialogue.next();
    while (!step.done) step = dialogue.next(askNow(step.value));
    return step.value;
  } finally {
    dialogue.return(undefined as T);
  }
}

async function awaiting<T>(dialogue: Dialogue<T>, signal?: AbortSignal): Promise<T> {
  try {
    let step = dialogue.next();
    while (!step.done) step = dialogue.next(await ask(step.value, signal));
    return step.value;
  } finally {
    dialogue.return(undefined as T);
  }
}

/** The file, or the status with which the server refuses it. */
function* opening(url: string): Dialogue<FileReader | number> {
  const { versions } = currentVisit();
  const known = versions.get(url);
  if (known && known.status >= 300) return known.status;
  const blocks = cacheOfBlocks();
  const ready = known?.status === 206 ? readerOf(url, inRanges(url, known, blocks)) : openCopy(url, url);
  if (ready) return ready;

  let descriptor: number | undefined;
  try {
    descriptor = createTemporary();
  } catch {
    // Without a temporary folder, a file can still be read in ranges.
  }
  try {
    const first = yield { url, range: [0, BLOCK], descriptor };
    // An empty file has no range to give.
    const { bytes, ...version } = first.status === 416 ? { ...first, status: 206 } : first;
    if (known) requireUnchanged(url, known, version);
    versions.set(url, version);
    if (version.status !== 200 && version.status !== 206) return version.status;
    if (version.status === 200 && descriptor !== undefined) {
      const copy = keepCopy(url, url, descriptor);
      descriptor = undefined;
      return copy;
    }
    if (bytes?.length === Math.min(BLOCK, version.size)) blocks.add(keyOf(url, version, 0), bytes, BLOCK);
    return readerOf(url, inRanges(url, version, blocks));
  } finally {
    if (descriptor !== undefined) closeDescriptor(descriptor);
  }
}

export function openOnServer(url: string): FileReader {
  const file = blocking(opening(url));
  if (typeof file === "number") throw refusal(url, file);
  return file;
}

/** A server has no folders, but a Zarr store is known by its name. */
const isStore = (url: string): boolean => /^[^?]*(\.zarr|\/)(\?|$)/i.test(url);

/**
 * Makes the job's first request for a file without blocking. It is the one that meets a silent server, and that
 * downloads all from a server without ranges.
 */
export async function openEarly(url: string, signal?: AbortSignal): Promise<void> {
  if (isStore(url)) return;
  const file = await awaiting(opening(url), signal);
  if (typeof file !== "number") file.close();
}

export function kindOnServer(url: string): Kind | undefined {
  if (isStore(url)) return "folder";
  const file = blocking(opening(url));
  if (typeof file !== "number") return (file.close(), "file");
  if (isAbsence(file)) return undefined;
  throw refusal(url, file);
}

const keyOf = (url: string, { stamp }: Version, block: number): string => `${block} ${stamp} ${url}`;

function inRanges(url: string, version: Version, cache: Blocks): Bytes {
  const { size } = version;
  const blockCount = Math.ceil(size / BLOCK);
  const cached = (block: number): ReturnType<Blocks["get"]> => cache.get(keyOf(url, version, block));
  /** The blocks that were last fetched one after another. */
  let [streakStart, streakEnd] = [0, 0];

  /** How many blocks to fetch from `first`: those up to `last` that are lacking, and more in a long streak. */
  function blocksToFetch(first: number, last: number): number {
    if (first !== streakEnd) streakStart = first;
    const wanted = Math.max(last + 1 - first, Math.floor((first - streakStart) / 4));
    let count = 1;
    while (count < Math.min(wanted, MAX_BLOCKS, blockCount - first) && !cached(first + count)) count++;
    streakEnd = first + count;
    return count;
  }

  /** Asks until it has all of some blocks, since a server may send less than a range. */
  function* fetch(first: number, count: number): Dialogue<Uint8Array[]> {
    const bytes = new Uint8Array(Math.min(count * BLOCK, size - first * BLOCK));
    for (let done = 0; done < bytes.length;) {
      const answer = yield { url, range: [first * BLOCK + done, bytes.length - done] };
      requireUnchanged(url, version, answer);
      if (!answer.bytes) throw refusal(url, answer.status);
      bytes.set(answer.bytes, done);
      done += answer.bytes.length;
    }
    return Array.from({ length: count }, (_, i) => bytes.slice(i * BLOCK, (i + 1) * BLOCK));
  }

  const keep = (first: number, fetched: readonly (Uint8Array | Promise<Uint8Array>)[]): void =>
    fetched.forEach((bytes, i) => cache.add(keyOf(url, version, first + i), bytes, BLOCK));

  function blockNow(block: number, last: number): Uint8Array {
    const held = cached(block);
    if (held instanceof Uint8Array) return held;
    const fetched = blocking(fetch(block, blocksToFetch(block, last)));
    keep(block, fetched);
    return fetched[0];
  }

  /** Blocks that are on their way are in the cache too, so that none is asked for twice. */
  async function blockSoon(block: number, last: number): Promise<Uint8Array> {
    const held = cached(block);
    if (held) return held;
    const count = blocksToFetch(block, last);
    const fetched = awaiting(fetch(block, count)).then((all) => (keep(block, all), all));
    const coming = Array.from({ length: count }, (_, i) => fetched.then((all) => all[i]));
    coming.forEach((each, i) => each.catch(() => cache.delete(keyOf(url, version, block + i))));
    keep(block, coming);
    return coming[0];
  }

  const blocksOf = (bytes: Uint8Array, position: number): [first: number, last: number] =>
    bytes.length === 0
      ? [0, -1]
      : [Math.floor(position / BLOCK), Math.floor((position + bytes.length - 1) / BLOCK)];

  function copy(from: Uint8Array, block: number, bytes: Uint8Array, position: number): void {
    const shift = block * BLOCK - position;
    bytes.set(from.subarray(Math.max(0, -shift), bytes.length - shift), Math.max(0, shift));
  }

  return {
    size,
    isRemote: true,
    readInto(bytes, position) {
      const [first, last] = blocksOf(bytes, position);
      for (let block = first; block <= last; block++) copy(blockNow(block, last), block, bytes, position);
    },
    async readLong(bytes, position) {
      const [first, last] = blocksOf(bytes, position);
      const starts = Array.from(
        { length: Math.ceil((last + 1 - first) / MAX_BLOCKS) },
        (_, i) => first + i * MAX_BLOCKS,
      );
      await forEachAtOnce(starts, REMOTE_AT_ONCE, async (start) => {
        const end = Math.min(last, start + MAX_BLOCKS - 1);
        for (let block = start; block <= end; block++)
          copy(await blockSoon(block, end), block, bytes, position);
      });
    },
  };
}
