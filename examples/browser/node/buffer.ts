import { Buffer } from "buffer/index.js";

export { Buffer };

/** V8's limit, which is the lowest among browsers. */
export const constants = { MAX_STRING_LENGTH: 2 ** 29 - 24 };

export function isAscii(bytes: Uint8Array): boolean {
  for (let at = 0; at < bytes.length; at++) if (bytes[at] > 127) return false;
  return true;
}

export function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

// The package builds Latin-1 text letter by letter, which a large GeoJSON file does not survive.
const { toString } = Buffer.prototype;
Buffer.prototype.toString = function (this: Buffer, encoding, start, end) {
  const isWholeAscii = encoding === "latin1" && (start ?? end) === undefined && isAscii(this);
  return isWholeAscii ? new TextDecoder().decode(this) : toString.call(this, encoding, start, end);
};

// Node copies into any array of bytes, and the package only into its own.
const { copy } = Buffer.prototype;
Buffer.prototype.copy = function (this: Buffer, { buffer, byteOffset, length }, ...places) {
  return copy.call(this, Buffer.from(buffer as ArrayBuffer, byteOffset, length), ...places);
};
