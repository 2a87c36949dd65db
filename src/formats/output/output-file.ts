import { closeSync, openSync, writeSync } from "node:fs";
import type { Slab } from "../dataset.js";
import { onFile } from "../file-errors.js";
import { forEachRun } from "../runs.js";

/** For a longer write Linux takes huge pages, which are slow to fill in some virtual machines. */
const MAX_WRITE = 2 ** 19;

/** A file whose space is handed out from front to back, and may be filled in any order. */
export class Output {
  /** The end of the space that has been handed out. */
  end = 0;
  private descriptor: number;

  /** `shownAs` is the path in messages, for a working file that the user does not know of. */
  constructor(
    readonly path: string,
    private readonly shownAs = path,
    flags: "w" | "r+" = "w",
  ) {
    this.descriptor = onFile("write", shownAs, () => openSync(path, flags));
  }

  reserve(length: number): number {
    this.end += length;
    return this.end - length;
  }

  /** Writes all of `bytes`, which one system call need not do. */
  write(bytes: Uint8Array, position: number): void {
    for (let done = 0; done < bytes.length;) {
      const part = bytes.subarray(done, done + MAX_WRITE);
      done += onFile("write", this.shownAs, () =>
        writeSync(this.descriptor, part, 0, part.length, position + done),
      );
    }
  }

  /** Writes those of a slab's values, of `size` bytes each, that lie in a block which is stored at `address`. */
  writeSlab(slab: Slab, bytes: Uint8Array, size: number, block: Slab, address: number): void {
    forEachRun(slab, block, (from, to, length) =>
      this.write(bytes.subarray(from * size, (from + length) * size), address + to * size),
    );
  }

  append(bytes: Uint8Array): number {
    const address = this.reserve(bytes.length);
    this.write(bytes, address);
    return address;
  }

  /** A network disk may report only now that it is full. Any later write fails. */
  close(): void {
    const { descriptor } = this;
    this.descriptor = -1;
    if (descriptor >= 0) onFile("write", this.shownAs, () => closeSync(descriptor));
  }
}
