import { inflateSync } from "node:zlib";
import { MAX_CHUNK_BYTES } from "../chunked-variable.js";
import { decompress } from "../codecs/compression.js";
import { PackBits } from "./library.js";
import { expandLzw } from "./lzw.js";
import { COMPRESSION } from "./tags.js";

export const REFUSED_COMPRESSION: Readonly<Record<number, string>> = {
  2: "CCITT",
  3: "CCITT",
  4: "CCITT",
  6: "JPEG",
  7: "JPEG",
  34925: "LZMA",
  50001: "WebP",
  50002: "JPEG XL",
};

/** A block's bytes, of which `size` are needed. The rest may be padding. */
export async function expand(compression: number, bytes: Uint8Array, size: number): Promise<Uint8Array> {
  if (compression === COMPRESSION.lzw) return expandLzw(bytes, size);
  if (compression === COMPRESSION.deflate || compression === COMPRESSION.oldDeflate) {
    return inflateSync(bytes, { maxOutputLength: MAX_CHUNK_BYTES, chunkSize: Math.max(size + 1, 64) });
  }
  if (compression === COMPRESSION.zstd) return decompress("zstd", bytes, MAX_CHUNK_BYTES);
  if (compression !== COMPRESSION.packBits) return bytes;
  return new Uint8Array(await new PackBits().decodeBlock(new Uint8Array(bytes).buffer));
}

interface Lerc {
  decode(
    blob: ArrayBufferLike,
    options: object,
  ): { pixels: (Uint8Array | Float32Array | Float64Array)[]; mask?: Uint8Array | null };
}

/** The compression round a LERC blob, by the second of its parameters. */
const LERC_WRAPPERS = [COMPRESSION.none, COMPRESSION.deflate, COMPRESSION.zstd];

/** The decoder takes memory for whatever shape a blob claims, and has no checksum for its version. */
function requireLercShape(blob: Buffer, blockSamples: number): void {
  if (blob.toString("latin1", 0, 6) !== "Lerc2 ") throw new Error("it is not LERC");
  const version = blob.readUInt32LE(6);
  const field = (k: number): number => blob.readUInt32LE((version < 3 ? 10 : 14) + 4 * k);
  const [samples, length] =
    version < 4 ? [field(0) * field(1), field(4)] : [field(0) * field(1) * field(2), field(5)];
  if (samples > blockSamples || length === 0 || length > blob.length) throw new Error("its header is wrong");
}

/** LERC keeps NaN in a mask, which geotiff's own decoder drops. */
export async function expandLerc(
  bytes: Uint8Array,
  wrapper: number,
  size: number,
  blockSamples: number,
): Promise<Uint8Array> {
  // @ts-expect-error The package has no types.
  const lerc = (await import("lerc")).default as Lerc;
  const blob = new Uint8Array(await expand(LERC_WRAPPERS[wrapper], bytes, size));
  requireLercShape(Buffer.from(blob.buffer), blockSamples);
  const { pixels, mask } = lerc.decode(blob.buffer, { returnPixelInterleavedDims: true });
  const [values] = pixels;
  const samples = values.length / (mask?.length ?? 1);
  mask?.forEach((isValid, pixel) => isValid || values.fill(NaN, pixel * samples, (pixel + 1) * samples));
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}
