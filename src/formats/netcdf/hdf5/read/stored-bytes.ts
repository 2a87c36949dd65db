/** The bytes of a slab, wherever the array keeps them. */
import { product } from "../../../../arrays.js";
import type { Slab } from "../../../dataset.js";
import { createRunReader, type RunReader } from "../../../run-reader.js";
import { wholeSlab } from "../../../variables.js";
import { chunksTouched, forEachRun } from "../../../runs.js";
import { UNDEFINED } from "../codes.js";
import { openChunkIndex } from "./chunks/chunk-index.js";
import type { FindChunk } from "./chunks/chunk-tree.js";
import { filteredReader } from "./chunks/filtered-chunks.js";
import type { ChunkedStorage } from "./storage.js";
import { brokenChunk, copyBlock, fillBlock, type ReadBytes, type StoredArray } from "./stored-array.js";

export function bytesReader(array: StoredArray): ReadBytes {
  const { source, what, storage, size } = array;
  const whole = wholeSlab(array.shape);
  if (storage.kind === "compact") return (slab, bytes) => copyBlock(whole, storage.bytes, slab, bytes, size);
  if (storage.kind === "chunked") {
    const open = array.filters.length > 0 ? filteredReader : plainReader;
    let read: ReadBytes | undefined;
    return (slab, bytes) =>
      (read ??= open(array, storage, openChunkIndex(source, storage, array.limits, what)))(slab, bytes);
  }
  return (slab, bytes) => {
    if (storage.kind === "virtual" || storage.address === UNDEFINED)
      return fillBlock(array, whole, slab, bytes);
    const reader = createRunReader(source.file, bytes, what);
    addBlock(reader, storage.address, whole, slab, size);
    return reader.flush();
  };
}

/** Only the bytes that are asked for are read, however large the chunks. */
function plainReader(array: StoredArray, { chunk }: ChunkedStorage, find: FindChunk): ReadBytes {
  return (slab, bytes) => {
    const reader = createRunReader(array.source.file, bytes, array.what);
    for (const block of chunksTouched(slab, chunk)) {
      const entry = find(block.start);
      if (!entry) fillBlock(array, block, slab, bytes);
      else if (entry.length !== product(chunk) * array.size)
        throw brokenChunk(array, block, entry, "its length is wrong");
      else addBlock(reader, entry.address, block, slab, array.size);
    }
    return reader.flush();
  };
}

function addBlock(reader: RunReader, address: number, block: Slab, slab: Slab, size: number): void {
  forEachRun(block, slab, (from, to, length) => reader.add(address + from * size, to * size, length * size));
}
