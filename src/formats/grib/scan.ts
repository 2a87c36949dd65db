import type { PolyregridError } from "../../errors.js";
import type { FileReader } from "../file-reader.js";
import { measureEdition1, readEdition1 } from "./editions/edition1.js";
import { readEdition2 } from "./editions/edition2.js";
import { damaged, inMessage, located, type MessagePlace } from "./faults.js";
import type { Field, CheckedGrid } from "./field.js";
import { checkGrid } from "./grids/check-grid.js";
import { type GridOf, Message } from "./message.js";
import { findGribStart, GRIB_SEARCH_BYTES } from "./signature.js";
import { requireSoundHeaders } from "./values.js";

/**
 * Every field of a file, from its headers alone, and why each of its other messages cannot be read.
 * A file that ends within a message is refused, since nothing tells how much of it is lost.
 */
export function scanFields(file: FileReader): { fields: Field[]; refusals: PolyregridError[] } {
  const fields: Field[] = [];
  const refusals: PolyregridError[] = [];
  const gridOf = shareGrids();
  for (let from = 0, number = 1; ; number++) {
    const next = nextMessage(file, from, number === 1);
    if (next === undefined) return { fields, refusals };
    const place = { message: number, offset: next };
    const message = new Message(file, place);
    const { edition, length } = inMessage(file.path, place, () => measure(message));
    const isWhole = edition !== undefined && message.endsAfter(length);
    from = isWhole ? next + length : resume(file, place, length);
    try {
      if (!edition) throw damaged('it does not start with "GRIB" and edition 1 or 2');
      if (!isWhole) throw damaged("it does not end with 7777");
      const own = (edition === 1 ? readEdition1 : readEdition2)(message, gridOf);
      own.forEach(requireSoundHeaders);
      fields.push(...own);
    } catch (error) {
      refusals.push(located(file.path, place, error));
    }
  }
}

/** No edition is given for bytes that are not the start of a message. */
function measure(message: Message): { edition?: 1 | 2; length: number } {
  const { offset } = message.place;
  const start = message.octets({ name: "section 0", offset, length: 16 });
  const edition = String.fromCharCode(...start.bytes.subarray(0, 4)) === "GRIB" && start.unsigned(8);
  if (edition === 1) return { edition, length: measureEdition1(message).length };
  return edition === 2 ? { edition, length: start.unsigned(9, 8) } : { length: 0 };
}

/** Where to go on after a broken message: at the start of another, or else at the file's end. */
function resume(file: FileReader, place: MessagePlace, length: number): number {
  // The stretches overlap by the eight bytes that tell a start.
  for (let at = place.offset; at < file.size; at += GRIB_SEARCH_BYTES - 8) {
    const ahead = file.read(at, Math.min(GRIB_SEARCH_BYTES, file.size - at));
    const start = findGribStart(ahead.fill(0, 0, 1));
    if (start >= 0) return at + start;
  }
  const left = file.size - place.offset;
  if (length <= left) return file.size;
  throw located(file.path, place, damaged(`it should have ${length} bytes, but only ${left} are left`));
}

function shareGrids(): GridOf {
  const bySection = new Map<string, CheckedGrid>();
  const byMeaning = new Map<string, CheckedGrid>();
  return (section, parse) => {
    const key = Buffer.from(section.bytes).toString("latin1");
    if (!bySection.has(key)) {
      const definition = parse(section);
      // One grid is spelt in several ways: in either edition, and with or without vertical coefficients.
      const meaning = JSON.stringify(
        Object.entries(definition)
          .filter(([name, value]) => value !== undefined && !SPELLING.includes(name))
          .sort(([a], [b]) => (a < b ? -1 : 1)),
      );
      if (!byMeaning.has(meaning)) byMeaning.set(meaning, checkGrid(definition));
      bySection.set(key, byMeaning.get(meaning)!);
    }
    return bySection.get(key)!;
  };
}

const SPELLING = ["precision", "lonStep", "latStep"];

/**
 * Skips the padding and bulletin headers that may lie between messages. Anything that looks like the
 * remains of a message counts as one, since skipping it would lose a field in silence.
 */
function nextMessage(file: FileReader, from: number, first: boolean): number | undefined {
  const peek = (at: number, length: number): Buffer =>
    Buffer.from(file.read(at, Math.min(length, file.size - at)));
  if (peek(from, 4).toString("latin1") === "GRIB") return from;
  for (let at = from; at < file.size;) {
    const ahead = peek(at, GRIB_SEARCH_BYTES);
    const padding = ahead.findIndex((byte) => byte !== 0);
    at += padding < 0 ? ahead.length : padding;
    if (padding !== 0) continue;
    const start = first ? findGribStart(ahead) : ahead.indexOf("GRIB");
    const gap = ahead.toString("latin1", 0, start < 0 ? ahead.length : start);
    const isRemains = /7777\0*$|^G(RI?)?$/.test(gap) || (!first && gap.length > MAX_BULLETIN_BYTES);
    if (isRemains) return at;
    return start < 0 ? undefined : at + start;
  }
  return undefined;
}

/** Bulletin headers and record markers take a few dozen bytes. */
const MAX_BULLETIN_BYTES = 512;
