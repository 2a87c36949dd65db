import type { FileReader } from "../file-reader.js";
import { damaged, type MessagePlace } from "./faults.js";
import type { Extent, GribGrid, CheckedGrid } from "./field.js";
import { Octets } from "./octets.js";

/** One read of this size holds all the headers of most messages. */
const HEAD_BYTES = 2048;

/** A section of a message. Its offset counts from the start of the file. */
export interface Section extends Extent {
  readonly name: string;
}

/** Gives the one grid of all fields whose grid section is `section`. */
export type GridOf = (section: Octets, parse: (section: Octets) => GribGrid) => CheckedGrid;

/** Reads a message's headers and leaves its values alone. */
export class Message {
  private readonly head: Uint8Array;

  constructor(
    private readonly file: FileReader,
    readonly place: MessagePlace,
  ) {
    this.head = file.read(place.offset, Math.min(HEAD_BYTES, file.size - place.offset));
  }

  /** The first octets of a section, or all of them. */
  octets({ name, offset, length }: Section, limit = length): Octets {
    const wanted = Math.min(length, limit);
    const at = offset - this.place.offset;
    if (at + wanted <= this.head.length) return new Octets(this.head.subarray(at, at + wanted), name);
    if (offset + wanted > this.file.size) throw damaged(`the file ends within ${name}`);
    return new Octets(this.file.read(offset, wanted), name);
  }

  /** Reads a section later, without holding on to the message. */
  later({ name, offset, length }: Section): () => Octets {
    const file = this.file;
    return () => new Octets(file.read(offset, length), name);
  }

  /** Whether a message of this length lies within the file, and closes with 7777. */
  endsAfter(length: number): boolean {
    const offset = this.place.offset + length - 4;
    if (length < 16 || offset + 4 > this.file.size) return false;
    return this.octets({ name: "the end", offset, length: 4 }).unsigned(1, 4) === 0x37373737;
  }
}
