/** Finds chunks in a version 1 B-tree. It has no checksums, so each node is checked for sense. */
import { damagedFile } from "../../../file-errors.js";
import type { FileReader } from "../../../file-reader.js";
import { ChunkCache } from "../../../chunk-cache.js";
import { UNDEFINED } from "../codes.js";
import { Cursor } from "./cursor.js";

/** A chunk, or in an inner node the first chunk below a child, with that child's address. */
export interface ChunkEntry {
  readonly length: number;
  /** Bit k is set if filter k was not applied. */
  readonly skipped: number;
  readonly start: readonly number[];
  readonly address: number;
}

interface Node {
  readonly level: number;
  readonly entries: readonly ChunkEntry[];
}

const NODE_HEADER_SIZE = 24;
/** Enough for the nodes above some thousands of chunks. */
const CACHE_BYTES = 2 ** 18;

function compare(a: readonly number[], b: readonly number[]): number {
  for (let d = 0; d < a.length; d++) if (a[d] !== b[d]) return a[d] - b[d];
  return 0;
}

/** Returns the function that finds the chunk with a given start, if it was ever written. */
export function openChunkIndex(
  file: FileReader,
  root: number,
  chunk: readonly number[],
  what: string,
): (start: readonly number[]) => ChunkEntry | undefined {
  const nodes = new ChunkCache<Node>(CACHE_BYTES);
  const entrySize = 8 * chunk.length + 24;
  const broken = (address: number): Error =>
    damagedFile(file.path, `the index of the chunks of ${what} is broken at byte ${address}`);

  function load(address: number): Node {
    const header = file.read(address, NODE_HEADER_SIZE, what);
    const count = header.readUInt16LE(6);
    if (header.toString("latin1", 0, 5) !== "TREE\x01") throw broken(address);
    const fields = new Cursor(file.read(address + NODE_HEADER_SIZE, count * entrySize, what));
    const entries = Array.from({ length: count }, () => ({
      length: fields.integer(4),
      skipped: fields.integer(4),
      start: chunk.map(() => fields.long()),
      address: fields.skip(8).long(),
    }));
    const isSound = ({ start }: ChunkEntry, i: number): boolean =>
      start.every((at, d) => at % chunk[d] === 0) && (i === 0 || compare(entries[i - 1].start, start) < 0);
    if (!entries.every(isSound)) throw broken(address);
    return nodes.add(address, { level: header[5], entries }, NODE_HEADER_SIZE + count * entrySize);
  }

  return (start) => {
    if (root === UNDEFINED) return undefined;
    for (let address = root, above: number | undefined; ;) {
      const { level, entries } = nodes.get(address) ?? load(address);
      if (above !== undefined && level !== above - 1) throw broken(address);
      const entry = entries.findLast((one) => compare(one.start, start) <= 0);
      if (!entry || level === 0) return entry && compare(entry.start, start) === 0 ? entry : undefined;
      [address, above] = [entry.address, level];
    }
  };
}
