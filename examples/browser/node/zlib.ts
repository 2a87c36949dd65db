/** Inflation by pako, which is a port of zlib and so verifies the same checksums. */
import { Inflate } from "pako";
import { PolyregridError } from "../../../src/errors.js";

interface Options {
  readonly maxOutputLength?: number;
  readonly chunkSize?: number;
  readonly finishFlush?: number;
}

export const constants = { Z_SYNC_FLUSH: 2, Z_FINISH: 4, Z_MIN_CHUNK: 64 } as const;

/** zlib's `windowBits`, which also say what wraps the stream. */
const WRAPPER = { none: -15, zlib: 15, gzip: 31, either: 47 };

/** Makes a function that takes the next bytes of a stream, and gives what they inflate to. */
function inflater(
  windowBits: number,
  options: Options,
): (bytes: Uint8Array, isLast: boolean) => Uint8Array[] {
  const { chunkSize = 2 ** 16, maxOutputLength = Infinity, finishFlush = constants.Z_FINISH } = options;
  const parts: Uint8Array[] = [];
  let length = 0;
  let stream: Inflate | undefined;
  function start(): Inflate {
    const fresh = new Inflate({ windowBits: Math.abs(windowBits), raw: windowBits < 0, chunkSize });
    fresh.onData = (part: Uint8Array) => {
      if ((length += part.length) > maxOutputLength) throw new Error("it is longer than it should be");
      parts.push(part);
    };
    return fresh;
  }
  return (bytes, isLast) => {
    // Gzip may hold further members, and pako goes on to one only if it starts within the same bytes.
    if (!stream || (bytes[0] && "ended" in stream && stream.ended)) stream = start();
    stream.push(bytes, isLast && (finishFlush as 2 | 4));
    if (stream.err) throw new Error(stream.msg || "unexpected end of file");
    return parts.splice(0);
  };
}

const atOnce =
  (windowBits: number) =>
  (bytes: Uint8Array, options: Options = {}): Buffer => {
    const parts = inflater(windowBits, options)(bytes, true);
    return parts.length === 1 ? Buffer.from(parts[0].buffer, 0, parts[0].length) : Buffer.concat(parts);
  };

export const inflateSync = atOnce(WRAPPER.zlib);
export const inflateRawSync = atOnce(WRAPPER.none);
export const gunzipSync = atOnce(WRAPPER.gzip);
export const unzipSync = atOnce(WRAPPER.either);

/** Only ever called through `promisify`, whose stand-in needs no callback. */
export const inflate = inflateSync;

/** A stage for `pipeline`. */
export const createGunzip = (options: Options) =>
  async function* (blocks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    const push = inflater(WRAPPER.gzip, options);
    for await (const block of blocks) yield* push(block, false);
    yield* push(new Uint8Array(), true);
  };

export function brotliDecompressSync(): never {
  const remedy = "Save it with Snappy or Zstandard, or use the command line";
  throw new PolyregridError("unsupported", `This page cannot read files compressed with Brotli. ${remedy}.`);
}

export default {};
