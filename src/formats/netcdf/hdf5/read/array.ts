import { product } from "../../../../arrays.js";
import type { Attributes, DataType } from "../../../dataset.js";
import type { FileReader } from "../../../file-reader.js";
import { bytesOf, swapBytes } from "../../../bytes.js";
import type { ChunkCache } from "../../../chunk-cache.js";
import { fillValueOf } from "../../../fill-values.js";
import { MESSAGE } from "../codes.js";
import type { Hdf5Array, Hdf5Object } from "../model.js";
import { fixedStrings } from "../types.js";
import { type Cursor, expect } from "./cursor.js";
import { canUndo } from "./filters.js";
import type { GlobalHeaps } from "./global-heap.js";
import {
  type Fill,
  parseFill,
  parseFilters,
  parseLayout,
  parseSpace,
  parseType,
  type StoredType,
} from "./messages.js";
import { findMessage, type Message } from "./object-header.js";
import { bytesReader, type StoredArray } from "./stored-bytes.js";

/** What the arrays of one file share. */
export interface Context {
  readonly file: FileReader;
  readonly heaps: GlobalHeaps;
  readonly cache: ChunkCache<Promise<Buffer>>;
  /** The same array through the HDF5 library, for filters that only it has. */
  libraryArray(path: string): Promise<Hdf5Array>;
}

/** Undefined if a dataset cannot hold its type. */
export function parseArray(
  context: Context,
  object: Hdf5Object,
  messages: readonly Message[],
): Omit<Hdf5Array, "scales"> | undefined {
  const required = (type: number): Cursor => {
    const message = findMessage(messages, type);
    expect(message, `an array without message ${type}`);
    return message;
  };
  const [stored, space] = [parseType(required(MESSAGE.datatype)), parseSpace(required(MESSAGE.dataspace))];
  const { type, size } = stored;
  if (!type || !space) return undefined;

  expect(!findMessage(messages, MESSAGE.externalFiles), "values in other files");
  const layout = parseLayout(required(MESSAGE.layout));
  const { shape } = space;
  if (layout.kind === "compact") expect(layout.bytes.length === product(shape) * size, "a wrong length");
  if (layout.kind === "chunked")
    expect(layout.chunk.length === shape.length && !layout.chunk.includes(0), "bad chunks");
  const pipeline = findMessage(messages, MESSAGE.filters);
  const filters = pipeline ? parseFilters(pipeline) : [];
  const fill = fillBytes(parseFill(required(MESSAGE.fillValue)), type, stored, object.attributes);
  const what = `variable ${object.path.slice(1)}`;
  const array = { file: context.file, cache: context.cache, what, shape, size, layout, filters, fill };
  const read: Hdf5Array["read"] = filters.every(canUndo)
    ? valuesReader(array, stored, context.heaps)
    : async (slab, into) => (await context.libraryArray(object.path)).read(slab, into);
  return { ...object, ...space, type, chunks: chunksWorthFollowing(array), read };
}

/** Plain HDF5 means 0 by an unwritten value. netCDF never does, even where it set no fill value. */
function fillBytes(
  fill: Fill,
  type: DataType,
  { size, bigEndian }: StoredType,
  attributes: Attributes,
): Uint8Array {
  if (fill.value?.length === size) return fill.value;
  if (type === "string" || !(fill.never || "_FillValue" in attributes)) return new Uint8Array(1);
  const bytes = bytesOf(fillValueOf(type, attributes));
  if (bigEndian) swapBytes(bytes, size);
  return bytes;
}

/** Any slab is cheap where chunks are not compressed and hold whole rows. */
function chunksWorthFollowing({ layout, filters, shape }: StoredArray): number[] | undefined {
  if (layout.kind !== "chunked") return undefined;
  const last = shape.length - 1;
  return filters.length > 0 || (last > 0 && layout.chunk[last] < shape[last]) ? layout.chunk : undefined;
}

function valuesReader(
  array: StoredArray,
  { size, bigEndian, ragged }: StoredType,
  heaps: GlobalHeaps,
): Hdf5Array["read"] {
  const readBytes = bytesReader(array);
  return async (slab, into) => {
    const bytes = Array.isArray(into) ? Buffer.alloc(into.length * size) : bytesOf(into);
    await readBytes(slab, bytes);
    if (bigEndian) swapBytes(bytes, size);
    if (!Array.isArray(into)) return;
    (ragged ? heaps.strings(bytes) : fixedStrings(bytes, size)).forEach((text, i) => (into[i] = text));
  };
}
