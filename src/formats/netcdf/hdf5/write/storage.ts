/** The three ways in which an array's values are stored: in one piece, in chunks, or in deflated chunks. */
import { promisify } from "node:util";
import { deflate } from "node:zlib";
import { product } from "../../../../arrays.js";
import type { Slab } from "../../../dataset.js";
import { wholeSlab } from "../../../variables.js";
import { chunksTouched, commonSlab, copyBytes, forEachRun } from "../../../runs.js";
import { LAYOUT, MESSAGE, UNDEFINED } from "../codes.js";
import { shuffle } from "../../../codecs/shuffle.js";
import { type StoredChunk, writeChunkTree } from "./chunk-tree.js";
import { join, u32, u64, u8 } from "./encode.js";
import { type EncodedMessage, shuffleAndDeflate } from "./messages.js";
import type { Output } from "../../../output/output-file.js";

export interface StorageWriter {
  write(slab: Slab, bytes: Uint8Array): Promise<void> | void;
  /** Completes the storage, and returns the messages that describe it. */
  finish(): Promise<EncodedMessage[]> | EncodedMessage[];
}

/** An array's shape, and the bytes of each value. */
export interface Extent {
  readonly shape: readonly number[];
  readonly size: number;
}

/** A few such chunks fit in the caches of netCDF's readers. */
const CHUNK_BYTES = 2 ** 22;
/** Smaller, so that they are soon complete and several can be deflated at once. */
const DEFLATED_CHUNK_BYTES = 2 ** 20;
/** Steps along an unlimited dimension share a chunk only up to this size. */
const RECORD_CHUNK_BYTES = 2 ** 12;
/** The size of Node's thread pool. */
const DEFLATING_AT_ONCE = 4;

const contiguousMessage = (address: number, length: number): EncodedMessage => [
  MESSAGE.layout,
  join(u8(3, LAYOUT.contiguous), u64(address, length)),
];

const chunkedMessage = (tree: number, chunk: readonly number[], size: number): EncodedMessage => [
  MESSAGE.layout,
  join(u8(3, LAYOUT.chunked, chunk.length + 1), u64(tree), u32(...chunk, size)),
];

export function contiguousStorage(output: Output, { shape, size }: Extent): StorageWriter {
  const length = product(shape) * size;
  const address = output.reserve(length);
  return {
    write: (slab, bytes) => output.writeSlab(slab, bytes, size, wholeSlab(shape), address),
    finish: () => [contiguousMessage(address, length)],
  };
}

export function chunkedStorage(output: Output, extent: Extent, unlimited: readonly boolean[]): StorageWriter {
  const { shape, size } = extent;
  const chunk = chunkShape(extent, unlimited, CHUNK_BYTES);
  const length = product(chunk) * size;
  const first = output.reserve(product(shape.map((count, d) => Math.ceil(count / chunk[d]))) * length);
  const addressOf = (block: Slab): number => first + chunkNumber(block, shape) * length;
  return {
    write(slab, bytes) {
      for (const block of chunksTouched(slab, chunk))
        output.writeSlab(slab, bytes, size, block, addressOf(block));
    },
    finish() {
      const blocks = chunksTouched(wholeSlab(shape), chunk);
      const stored = Array.from(blocks, (block) => ({
        start: block.start,
        address: addressOf(block),
        length,
      }));
      return [chunkedMessage(writeChunkTree(output, stored, chunk), chunk, size)];
    },
  };
}

/** Chunks wait in memory until they are complete, and are then deflated in the background. */
export function deflatedStorage(
  output: Output,
  extent: Extent,
  unlimited: readonly boolean[],
  level: number,
): StorageWriter {
  const { shape, size } = extent;
  const chunk = chunkShape(extent, unlimited, DEFLATED_CHUNK_BYTES);
  const waiting = new Map<number, { bytes: Uint8Array; missing: number }>();
  const deflating: { block: Slab; bytes: Promise<Buffer> }[] = [];
  const stored: StoredChunk[] = [];

  async function storeAllBut(count: number): Promise<void> {
    while (deflating.length > count) {
      const { block, bytes: promised } = deflating.shift()!;
      const bytes = await promised;
      stored[chunkNumber(block, shape)] = {
        start: block.start,
        address: output.append(bytes),
        length: bytes.length,
      };
    }
  }

  return {
    async write(slab, bytes) {
      for (const block of chunksTouched(slab, chunk)) {
        const number = chunkNumber(block, shape);
        const part = waiting.get(number) ?? {
          bytes: new Uint8Array(product(chunk) * size),
          missing: product(commonSlab(block, wholeSlab(shape)).count),
        };
        waiting.set(number, part);
        forEachRun(slab, block, (from, to, length) => {
          copyBytes(bytes, from * size, part.bytes, to * size, length * size);
          part.missing -= length;
        });
        if (part.missing > 0) continue;
        waiting.delete(number);
        const options = { level, chunkSize: Math.max(part.bytes.length, RECORD_CHUNK_BYTES) };
        deflating.push({ block, bytes: promisify(deflate)(shuffle(part.bytes, size), options) });
        await storeAllBut(DEFLATING_AT_ONCE);
      }
    },
    async finish() {
      await storeAllBut(0);
      return [
        shuffleAndDeflate(size, level),
        chunkedMessage(writeChunkTree(output, stored, chunk), chunk, size),
      ];
    },
  };
}

/** The storage of a dimension that has no values. */
export function noStorage(length: number, unlimited: boolean, size: number): StorageWriter {
  const message = unlimited
    ? chunkedMessage(UNDEFINED, [1], size)
    : contiguousMessage(UNDEFINED, length * size);
  return { write() {}, finish: () => [message] };
}

const chunkNumber = ({ start, count }: Slab, shape: readonly number[]): number =>
  start.reduce((number, at, d) => number * Math.ceil(shape[d] / count[d]) + at / count[d], 0);

/** Whole trailing dimensions, and an even share of the one before them. */
function chunkShape({ shape, size }: Extent, unlimited: readonly boolean[], limit: number): number[] {
  const chunk = shape.map(() => 1);
  for (let d = shape.length - 1; d >= 0; d--) {
    // Readers take one map at a time, so only small ones share a chunk.
    const acrossMaps = d < shape.length - 2 || (unlimited[d] && d < shape.length - 1);
    const room = Math.floor((acrossMaps ? RECORD_CHUNK_BYTES : limit) / (product(chunk) * size));
    const pieces = Math.ceil(shape[d] / Math.max(room, 1));
    chunk[d] = Math.ceil(shape[d] / pieces) || 1;
    if (pieces > 1) break;
  }
  return chunk;
}
