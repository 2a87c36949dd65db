/** LZ4 and Zstandard, whose decoders believe the lengths in a header, and so are not given wrong ones. */
import { bytesOf } from "../bytes.js";

const CODECS = {
  lz4: () => import("numcodecs/lz4"),
  zstd: () => import("numcodecs/zstd"),
};

type Compression = keyof typeof CODECS;

/** Importing again costs more than decoding a small block. */
const loaded: { [name in Compression]?: ReturnType<(typeof CODECS)[Compression]> } = {};

/** Throws a plain error with the cause if the bytes are damaged, or hold more than `limit` bytes. */
export async function decompress(name: Compression, bytes: Uint8Array, limit: number): Promise<Uint8Array> {
  const header = bytesOf(bytes);
  const claimed = name === "zstd" ? zstdContentSize(header) : header.readUInt32LE(0);
  if (claimed > limit) throw new Error(`it claims ${claimed} bytes, which is too many`);
  const codec = (await (loaded[name] ??= CODECS[name]())).default.fromConfig({ id: name });
  try {
    return await codec.decode(bytes);
  } catch (cause) {
    throw new Error(`it is not sound ${name}`, { cause });
  }
}

const ZSTD_MAGIC = 0xfd2fb528;

/** RFC 8878, section 3.1.1.1. It is 0 for a frame that does not say, which is decoded piece by piece. */
function zstdContentSize(bytes: Buffer): number {
  if (bytes.readUInt32LE(0) !== ZSTD_MAGIC) return 0;
  const flags = bytes[4];
  const isOneSegment = (flags >> 5) & 1;
  const [at, width] = [6 - isOneSegment + [0, 1, 2, 4][flags & 0b11], [isOneSegment, 2, 4, 8][flags >> 6]];
  return bytes.subarray(at, at + width).reduceRight((size, byte) => 256 * size + byte, 0);
}
