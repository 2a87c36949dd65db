import { promisify } from "node:util";
import { constants, inflate, inflateSync } from "node:zlib";
import { bytesOf } from "../../../bytes.js";
import { passesFletcher32 } from "../checksums.js";
import { FILTER } from "../codes.js";
import { unshuffle } from "../shuffle.js";
import type { Filter } from "./messages.js";

/** A smaller chunk is inflated sooner than it is handed to another thread. */
const MIN_BACKGROUND_BYTES = 2 ** 16;
const CHECKSUM_SIZE = 4;

export const canUndo = ({ id }: Filter): boolean => Object.values(FILTER).includes(id);

/** Undoes the filters that were applied to a chunk of `length` bytes, last first. */
export async function undoFilters(
  stored: Buffer,
  filters: readonly Filter[],
  length: number,
): Promise<Buffer> {
  let bytes = stored;
  for (const filter of filters.toReversed()) bytes = await undo(filter, bytes, length);
  if (bytes.length !== length) throw new Error(`it holds ${bytes.length} bytes and not ${length}`);
  return bytes;
}

async function undo({ id, parameters }: Filter, bytes: Buffer, length: number): Promise<Buffer> {
  switch (id) {
    case FILTER.shuffle:
      return unshuffle(bytes, parameters[0]);
    case FILTER.fletcher32:
      if (!passesFletcher32(bytes)) throw new Error("incorrect checksum");
      return bytes.subarray(0, -CHECKSUM_SIZE);
    case FILTER.deflate: {
      // With a byte to spare, zlib fills one buffer and neither starts another nor joins them.
      const maxOutputLength = length + CHECKSUM_SIZE;
      const options = { maxOutputLength, chunkSize: Math.max(maxOutputLength + 1, constants.Z_MIN_CHUNK) };
      return length < MIN_BACKGROUND_BYTES ? inflateSync(bytes, options) : promisify(inflate)(bytes, options);
    }
    default: {
      const codec = await (id === FILTER.zstandard ? import("numcodecs/zstd") : import("numcodecs/blosc"));
      return bytesOf(await codec.default.fromConfig({ id: "" }).decode(bytes));
    }
  }
}
