import { isAscii, isUtf8 } from "node:buffer";
import type { Warn } from "../errors.js";
import { bytesOf } from "./bytes.js";

/** The file that a text comes from, and who hears of a guess at its encoding. */
export interface TextOrigin {
  readonly path: string;
  readonly warn: Warn;
}

/** Decodes in a named encoding, without a last character that is cut short. */
export function decodeAs(encoding: string, bytes: Uint8Array): string {
  // Outside a stream, some versions of Node read windows-1252 as if it were Latin-1.
  return new TextDecoder(encoding).decode(bytes, { stream: true });
}

/** The encoding that a byte-order mark gives, or the zero bytes beside a first ASCII character. */
function wideEncodingOf(bytes: Uint8Array): string | undefined {
  const [first, second, third, fourth] = bytes;
  if (first === 0 && second === 0) return "utf-32be";
  if (third === 0 && fourth === 0) return "utf-32le";
  if (first === 0 || (first === 0xfe && second === 0xff)) return "utf-16be";
  return second === 0 || (first === 0xff && second === 0xfe) ? "utf-16le" : undefined;
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = "";
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const code = view.getUint32(at, littleEndian);
    if (code !== 0xfeff) text += code <= 0x10ffff ? String.fromCodePoint(code) : "\ufffd";
  }
  return text;
}

/** The text of a file in any form of Unicode, or else in the Western code page, with a warning. */
export function decodeText(bytes: Uint8Array, origin?: TextOrigin): string {
  const wide = wideEncodingOf(bytes);
  if (wide)
    return wide.startsWith("utf-32") ? decodeUtf32(bytes, wide === "utf-32le") : decodeAs(wide, bytes);
  if (isAscii(bytes)) return bytesOf(bytes).toString("latin1");
  if (isUtf8(bytes)) return new TextDecoder().decode(bytes);
  if (origin) warnOfGuessedEncoding(origin, "is not in UTF-8", "save it as UTF-8");
  return decodeAs("windows-1252", bytes).replace(/^ï»¿/, "");
}

export function warnOfGuessedEncoding({ path, warn }: TextOrigin, problem: string, remedy: string): void {
  const guess = "so its text was read as Latin-1 (Windows-1252)";
  warn({
    code: "guessed-encoding",
    message: `${path} ${problem}, ${guess}. If names look wrong, ${remedy}.`,
  });
}
