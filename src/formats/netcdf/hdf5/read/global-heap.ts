/** The heaps that hold strings and other ragged values. */
import { damagedFile } from "../../../file-errors.js";
import { unpaddedText } from "../../../bytes.js";
import { ChunkCache } from "../../../chunk-cache.js";
import { padToEight } from "../codes.js";
import { Cursor, type Source } from "./cursor.js";

const CACHE_BYTES = 2 ** 22;

export class GlobalHeaps {
  private readonly cache = new ChunkCache<Map<number, Buffer>>(CACHE_BYTES);

  constructor(private readonly source: Source) {}

  object(address: number, index: number): Buffer {
    return (this.cache.get(address) ?? this.load(address)).get(index) ?? this.fail(address);
  }

  /** What each of a run of references stands for. */
  resolve(references: Buffer, itemSize: number): Buffer[] {
    const objects: Buffer[] = [];
    for (const fields = new Cursor(this.source, references); fields.remaining > 0;) {
      const [length, address, index] = [fields.integer(4) * itemSize, fields.address(), fields.integer(4)];
      const object = length === 0 ? Buffer.alloc(0) : this.object(address, index);
      objects.push(object.length === length ? object : this.fail(address));
    }
    return objects;
  }

  strings(references: Buffer): string[] {
    return this.resolve(references, 1).map(unpaddedText);
  }

  private load(address: number): Map<number, Buffer> {
    const { source } = this;
    // Of a heap, and of each object in it. Both have their size after 8 bytes.
    const headerSize = padToEight(8 + source.lengthSize);
    const header = source.file.read(address, headerSize, "a heap of strings");
    if (header.toString("latin1", 0, 4) !== "GCOL") this.fail(address);
    const heap = source.file.read(address, new Cursor(source, header, 8).length(), "a heap of strings");
    const objects = new Map<number, Buffer>();
    // Object 0 is the free space at the end.
    for (let at = headerSize; at + headerSize <= heap.length && heap.readUInt16LE(at) !== 0;) {
      const size = new Cursor(source, heap, at + 8).length();
      objects.set(heap.readUInt16LE(at), heap.subarray(at + headerSize, at + headerSize + size));
      at += headerSize + padToEight(size);
    }
    return this.cache.add(address, objects, heap.length);
  }

  private fail(address: number): never {
    const problem = `the heap of strings and references at byte ${address} is broken`;
    throw damagedFile(this.source.file.path, problem);
  }
}
