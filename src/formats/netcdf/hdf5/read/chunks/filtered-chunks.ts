/** Reads chunks that must be decoded whole. */
import { product } from "../../../../../arrays.js";
import { ChunkCache } from "../../../../chunk-cache.js";
import type { Inflater } from "../../../../codecs/inflater.js";
import type { Slab } from "../../../../dataset.js";
import { forEachAtOnce, readSoon, REMOTE_AT_ONCE } from "../../../../input/reader.js";
import { remember } from "../../../../input/visit.js";
import { chunksTouched, commonSlab, forEachRun } from "../../../../runs.js";
import { wholeSlab } from "../../../../variables.js";
import { FILTER } from "../../codes.js";
import type { ChunkedStorage } from "../storage.js";
import { brokenChunk, copyBlock, fillBlock, type ReadBytes, type StoredArray } from "../stored-array.js";
import type { ChunkEntry, FindChunk } from "./chunk-tree.js";
import { requireKnownFilters, undoFilters } from "./filters.js";

/** The size of Node's thread pool, and a bound on the memory of the chunks that it works on. */
const [INFLATING_AT_ONCE, INFLATING_BYTES] = [4, 2 ** 26];
/** What a cached chunk costs beyond its bytes. */
const ENTRY_BYTES = 512;
/** One chunk of this size repays loading the inflater. */
const LARGE_CHUNK_BYTES = 2 ** 20;
/** The slabs of an array of this size are shared out, so that no core is left for Node's thread pool. */
const LARGE_ARRAY_BYTES = 2 ** 26;

export function filteredReader(
  array: StoredArray,
  { chunk, plainEdges }: ChunkedStorage,
  find: FindChunk,
): ReadBytes {
  const { source, what, shape, size, decoded } = array;
  const { file } = source;
  const length = product(chunk) * size;
  const most = file.isRemote ? REMOTE_AT_ONCE : INFLATING_AT_ONCE;
  const atOnce = Math.max(1, Math.min(most, Math.ceil(INFLATING_BYTES / length)));
  const planes = file.isRemote ? undefined : planesOf(array);
  /** Most jobs never come back to a chunk, so the inflater's are cached only once the cache would have had one. */
  const letGo = new ChunkCache<true>(decoded.cache.limit);
  let comesBack = false;
  let latest: ChunkEntry | undefined;

  function suitsInflater({ start, count }: Slab): boolean {
    if (product(shape) * size >= LARGE_ARRAY_BYTES && product(count) < product(shape)) return true;
    if (length < LARGE_CHUNK_BYTES) return false;
    // A slab that runs on from the chunk which the inflater holds must not decode that again.
    return latest !== undefined || chunk.every((side, d) => (start[d] % side) + count[d] <= side);
  }

  function inflate(inflater: Inflater, entry: ChunkEntry, isCut: boolean): boolean {
    if (latest?.address === entry.address && inflater.holds === latest) return true;
    const fill = (stored: Uint8Array): void => file.readInto(stored, entry.address, what);
    if (entry.length > file.size || !inflater.inflate(entry.length, fill, length)) return false;
    inflater.holds = latest = { ...entry };
    comesBack ||= letGo.get(entry.address) ?? false;
    if (isCut) letGo.add(entry.address, true, length + ENTRY_BYTES);
    return true;
  }

  return async (slab, bytes) => {
    const inflater =
      planes && suitsInflater(slab)
        ? await (decoded.inflater ??= remember("inflater", loadInflater))
        : undefined;
    await forEachAtOnce(chunksTouched(slab, chunk), inflater ? 1 : atOnce, async (block) => {
      const found = find(block.start);
      if (!found) return fillBlock(array, block, slab, bytes);
      const inside = product(commonSlab(block, wholeSlab(shape)).count);
      const entry = plainEdges && inside < product(chunk) ? { ...found, skipped: ~0 } : found;
      // A chunk that the slab takes whole is seldom wanted again.
      const isCut = product(commonSlab(block, slab).count) < inside;
      const key = `${entry.address} ${length} ${file.path}`;
      let values = decoded.cache.get(key);
      if (!values) {
        if (!inflater || entry.skipped !== 0 || !inflate(inflater, entry, isCut)) {
          values = decodeChunk(array, block, entry);
        } else if (isCut && comesBack) {
          const whole = Buffer.allocUnsafeSlow(length);
          inflater.copy(planes!, 0, whole, 0, length);
          values = Promise.resolve(whole);
        } else {
          return forEachRun(block, slab, (from, to, count) =>
            inflater.copy(planes!, from * size, bytes, to * size, count * size),
          );
        }
        if (isCut) decoded.cache.add(key, values, length + ENTRY_BYTES);
      }
      copyBlock(block, await values, slab, bytes, size);
    });
  };
}

const loadInflater = async (): Promise<Inflater | undefined> =>
  (await import("../../../../codecs/inflater.js")).createInflater();

/** For chunks that are only deflated, or shuffled first: the planes that their bytes lie in. */
function planesOf({ filters, size }: StoredArray): number | undefined {
  const ids = String(filters.map(({ id }) => id));
  if (ids === `${FILTER.deflate}`) return 1;
  const isShuffled = ids === `${FILTER.shuffle},${FILTER.deflate}` && filters[0].parameters[0] === size;
  return isShuffled && [1, 2, 4, 8].includes(size) ? size : undefined;
}

async function decodeChunk(array: StoredArray, block: Slab, entry: ChunkEntry): Promise<Buffer> {
  const stored = await readSoon(array.source.file, entry.address, entry.length, array.what);
  const applied = array.filters.filter((_, k) => !((entry.skipped >>> k) & 1));
  requireKnownFilters(applied, array.source.file.path, array.what);
  try {
    return await undoFilters(stored, applied, product(block.count) * array.size);
  } catch (error) {
    throw brokenChunk(
      array,
      block,
      entry,
      error instanceof Error ? error.message : "it cannot be decompressed",
    );
  }
}
