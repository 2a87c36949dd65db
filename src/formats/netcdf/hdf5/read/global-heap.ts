/** The heaps that hold strings and other ragged values. */
import { damagedFile } from "../../../file-errors.js";
import type { FileReader } from "../../../file-reader.js";
import { decodeText } from "../../../bytes.js";
import { ChunkCache } from "../../../chunk-cache.js";
import { HEAP_REFERENCE_SIZE, padToEight } from "../codes.js";

/** Of a heap, and of each object in it. Both end with their size. */
const HEADER_SIZE = 16;
const CACHE_BYTES = 2 ** 22;

export class GlobalHeaps {
  private readonly cache = new ChunkCache<Map<number, Buffer>>(CACHE_BYTES);

  constructor(private readonly file: FileReader) {}

  /** What each of a run of references stands for. */
  resolve(references: Buffer, itemSize: number): Buffer[] {
    return Array.from({ length: references.length / HEAP_REFERENCE_SIZE }, (_, i) => {
      const at = i * HEAP_REFERENCE_SIZE;
      const length = references.readUInt32LE(at) * itemSize;
      if (length === 0) return Buffer.alloc(0);
      const address = Number(references.readBigUInt64LE(at + 4));
      const object = (this.cache.get(address) ?? this.load(address)).get(references.readUInt32LE(at + 12));
      return object?.length === length ? object : this.fail(address);
    });
  }

  strings(references: Buffer): string[] {
    return this.resolve(references, 1).map(decodeText);
  }

  private load(address: number): Map<number, Buffer> {
    const header = this.file.read(address, HEADER_SIZE, "a heap of strings");
    if (header.toString("latin1", 0, 4) !== "GCOL") this.fail(address);
    const heap = this.file.read(address, Number(header.readBigUInt64LE(8)), "a heap of strings");
    const objects = new Map<number, Buffer>();
    // Object 0 is the free space at the end.
    for (let at = HEADER_SIZE; at + HEADER_SIZE <= heap.length && heap.readUInt16LE(at) !== 0;) {
      const size = Number(heap.readBigUInt64LE(at + 8));
      objects.set(heap.readUInt16LE(at), heap.subarray(at + HEADER_SIZE, at + HEADER_SIZE + size));
      at += HEADER_SIZE + padToEight(size);
    }
    return this.cache.add(address, objects, heap.length);
  }

  private fail(address: number): never {
    throw damagedFile(this.file.path, `the heap of strings and references at byte ${address} is broken`);
  }
}
