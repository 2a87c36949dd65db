/**
 * Blosc's version 1 chunks: blocks that are shuffled and then compressed. numcodecs has a decoder, but it
 * ignores its own failures and returns whatever its memory held, such as the chunk before.
 */
import { inflateSync } from "node:zlib";
import { bytesOf } from "../bytes.js";
import { decompress } from "./compression.js";
import { unshuffle } from "./shuffle.js";

const HEADER_SIZE = 16;
const [SHUFFLED, STORED, BIT_SHUFFLED, NOT_SPLIT] = [0b1, 0b10, 0b100, 0b1_0000];
/** Only a whole block of enough short values is split, into a stream for each of their bytes. */
const [MAX_STREAMS, MIN_STREAM_SIZE] = [16, 128];

type Expand = (bytes: Buffer, size: number) => Uint8Array | Promise<Uint8Array>;

/** By the top three bits of the flags. */
const COMPRESSORS: readonly Expand[] = [
  expandBloscLz,
  (bytes, size) =>
    decompress("lz4", Buffer.concat([new Uint8Array(Uint32Array.of(size).buffer), bytes]), size),
  async (bytes, size) => {
    const output = new Uint8Array(size);
    (await import("hyparquet/src/snappy.js")).snappyUncompress(bytes, output);
    return output;
  },
  (bytes, size) => inflateSync(bytes, { maxOutputLength: size, chunkSize: Math.max(size + 1, 64) }),
  (bytes, size) => decompress("zstd", bytes, size),
];

function demand(condition: unknown): asserts condition {
  if (!condition) throw new Error("it is not sound Blosc");
}

/** Throws a plain error with the cause if the bytes are damaged, or hold more than `limit` bytes. */
export async function expandBlosc(chunk: Uint8Array, limit: number): Promise<Uint8Array> {
  const bytes = bytesOf(chunk);
  if (bytes.length < HEADER_SIZE || bytes.readUInt32LE(12) > bytes.length) throw new Error("it is cut short");
  const [, , flags, valueSize] = bytes;
  const [length, blockSize] = [bytes.readUInt32LE(4), bytes.readUInt32LE(8)];
  if (flags & STORED || length === 0) {
    demand(HEADER_SIZE + length <= bytes.length);
    return new Uint8Array(bytes.subarray(HEADER_SIZE, HEADER_SIZE + length));
  }
  const [expand, blocksAt] = [COMPRESSORS[flags >> 5], HEADER_SIZE + 4 * Math.ceil(length / blockSize)];
  demand(flags >> 5 < COMPRESSORS.length && valueSize > 0 && length <= limit && blocksAt <= bytes.length);
  const isSplit =
    !(flags & NOT_SPLIT) && valueSize <= MAX_STREAMS && blockSize >= valueSize * MIN_STREAM_SIZE;

  const output = new Uint8Array(length);
  for (let start = 0, entry = HEADER_SIZE; start < length; start += blockSize, entry += 4) {
    const block = output.subarray(start, start + blockSize);
    const size = block.length / (isSplit && block.length === blockSize ? valueSize : 1);
    for (let filled = 0, at = bytes.readUInt32LE(entry); filled < block.length; filled += size) {
      const stored = bytes.subarray(at + 4, (at += 4 + bytes.readUInt32LE(at)));
      demand(at > blocksAt && at <= bytes.length);
      const stream = stored.length === size ? stored : await expand(stored, size);
      demand(stream.length === size);
      block.set(stream, filled);
    }
    if (flags & SHUFFLED && valueSize > 1) block.set(unshuffle(block, valueSize));
    else if (flags & BIT_SHUFFLED) unshuffleBits(block, valueSize);
  }
  return output;
}

/** Distances up to this take 13 bits, and longer ones two more bytes. */
const NEAR = 8191;

/** A control byte starts either a run of plain bytes, or a copy of earlier output with its length and distance. */
function expandBloscLz(input: Buffer, size: number): Uint8Array {
  const output = new Uint8Array(size);
  let at = 0;
  for (let next = 0; next < input.length;) {
    const control = next === 0 ? input[next++] & 31 : input[next++];
    if (control < 32) {
      demand(next + control < input.length && at + control < size);
      for (const end = at + control + 1; at < end;) output[at++] = input[next++];
      continue;
    }
    let length = (control >> 5) + 2;
    for (let more = length === 9; more; more = input[next++] === 255) length += input[next];
    let distance = ((control & 31) << 8) + input[next++];
    if (distance === NEAR) distance += 256 * input[next++] + input[next++];
    demand(distance < at && at + length <= size);
    for (let from = at - distance - 1, end = at + length; at < end;) output[at++] = output[from++];
  }
  return output.subarray(0, at);
}

/** Each row holds one bit of all values. A block whose values do not fill whole bytes of a row is left as it is. */
function unshuffleBits(block: Uint8Array, valueSize: number): void {
  const rowSize = Math.floor(block.length / valueSize) / 8;
  if (!Number.isInteger(rowSize)) return;
  const planes = new Uint32Array(2 * rowSize * valueSize);
  for (let plane = 0, to = 0; plane < valueSize; plane++) {
    for (let column = 0; column < rowSize; column++, to += 2) {
      for (let bit = 0, from = 8 * plane * rowSize + column; bit < 8; bit++, from += rowSize) {
        planes[to] |= spreadBits(block[from] & 0xf) << bit;
        planes[to + 1] |= spreadBits(block[from] >> 4) << bit;
      }
    }
  }
  block.set(unshuffle(new Uint8Array(planes.buffer), valueSize));
}

/** Four bits, each to the lowest place of a byte. */
const spreadBits = (bits: number): number => (bits * 0x204081) & 0x1010101;
