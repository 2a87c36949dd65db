import { damagedFile } from "../../../file-errors.js";
import type { Slab } from "../../../dataset.js";
import { copyBytes, forEachRun } from "../../../runs.js";
import type { ChunkEntry } from "./chunks/chunk-tree.js";
import type { Source } from "./cursor.js";
import type { Filter, Space } from "./messages.js";
import type { Storage } from "./storage.js";
import type { DecodedChunks } from "./volume.js";

/** All that says where an array's bytes are. */
export interface StoredArray extends Space {
  readonly source: Source;
  /** For messages. */
  readonly what: string;
  readonly size: number;
  readonly storage: Storage;
  readonly filters: readonly Filter[];
  /** The one value that stands wherever nothing was written. */
  readonly fill: Uint8Array;
  readonly decoded: DecodedChunks;
}

export type ReadBytes = (slab: Slab, bytes: Buffer) => Promise<void> | void;

export const brokenChunk = (
  { source, what }: StoredArray,
  { start }: Slab,
  { address }: ChunkEntry,
  cause: string,
): Error =>
  damagedFile(
    source.file.path,
    `the chunk of ${what} from [${start}], at byte ${address}, cannot be read (${cause})`,
  );

export function copyBlock(block: Slab, values: Buffer, slab: Slab, bytes: Buffer, size: number): void {
  forEachRun(block, slab, (from, to, length) =>
    copyBytes(values, from * size, bytes, to * size, length * size),
  );
}

export function fillBlock({ fill, size }: StoredArray, block: Slab, slab: Slab, bytes: Buffer): void {
  forEachRun(block, slab, (_, to, length) => bytes.fill(fill, to * size, (to + length) * size));
}
