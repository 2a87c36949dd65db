import { product } from "../../../../arrays.js";
import type { Attributes, DataType } from "../../../dataset.js";
import { bytesOf, fixedStrings, swapBytes } from "../../../bytes.js";
import { toHalf } from "../../../codecs/half.js";
import { fillValueOf } from "../../../fill-values.js";
import { MESSAGE, UNDEFINED } from "../codes.js";
import { type Hdf5Array, type Hdf5Object, objectOf, type ParsedArray } from "../model.js";
import { type Cursor, expect } from "./cursor.js";
import { parseType, type StoredType } from "./datatype.js";
import { externalReader } from "./external.js";
import type { GlobalHeaps } from "./global-heap.js";
import { parseStorage } from "./storage.js";
import { type Fill, parseFill, parseFilters, parseSpace } from "./messages.js";
import { findMessage, type Message, readObjectHeader } from "./object-header.js";
import type { ReadBytes, StoredArray } from "./stored-array.js";
import { bytesReader } from "./stored-bytes.js";
import { openVirtual } from "./virtual.js";
import type { Place, Volume } from "./volume.js";

/** Virtual arrays may be made of others, but not of themselves. */
const MAX_VIRTUAL_DEPTH = 4;

/** Undefined if a dataset cannot hold its type. `depth` counts the virtual arrays that it is a source of. */
export function parseArray(
  volume: Volume,
  object: Hdf5Object,
  messages: readonly Message[],
  depth = 0,
): ParsedArray | undefined {
  const { source, decoded } = volume;
  const what = `variable ${object.path.slice(1)}`;
  const optional = (type: number): Cursor | undefined => findMessage(messages, type);
  const required = (type: number): Cursor => {
    const message = optional(type);
    expect(source, message, `no message ${type} for ${what}`);
    return message;
  };
  const [stored, space] = [parseType(required(MESSAGE.datatype)), parseSpace(required(MESSAGE.dataspace))];
  const { type, size } = stored;
  if (!type || !space) return undefined;

  const storage = parseStorage(required(MESSAGE.layout));
  const [pipeline, external] = [optional(MESSAGE.filters), optional(MESSAGE.externalFiles)];
  const filters = pipeline ? parseFilters(pipeline) : [];
  const given = parseFill(optional(MESSAGE.fillValue), optional(MESSAGE.oldFillValue));
  const fill = fillBytes(given, type, stored, object.attributes);
  const array = { source, decoded, what, ...space, size, storage, filters, fill };
  expect(source, external || isConsistent(array), `a shape for ${what} that does not suit its storage`);
  const readBytes = external ? externalReader(volume, external, array) : bytesReader(array);
  const read = valuesReader(readBytes, stored, volume.heaps);
  const unlimited = space.limits.map((limit) => limit === UNDEFINED);
  const parsed = {
    ...object,
    attributes: { ...stored.attributes, ...object.attributes },
    shape: space.shape,
    unlimited,
    type,
    chunks: chunksWorthFollowing(array),
    isFiltered: filters.length > 0,
    read,
  };
  if (storage.kind !== "virtual") return parsed;

  expect(source, depth < MAX_VIRTUAL_DEPTH, "a virtual array that is made of itself");
  const openSource = ({ volume, address }: Place, path: string): ParsedArray | undefined =>
    parseArray(volume, objectOf(path, []), readObjectHeader(volume.source, address), depth + 1);
  return {
    ...parsed,
    ...openVirtual(volume, volume.heaps.object(storage.heap, storage.index), parsed, openSource),
  };
}

/** Headers of version 1 have no checksum, so damage shows only where they contradict themselves. */
function isConsistent({ source, storage, shape, size }: StoredArray): boolean {
  const length = product(shape) * size;
  if (storage.kind === "compact") return storage.bytes.length === length;
  if (storage.kind === "virtual") return true;
  if (storage.kind === "contiguous") {
    return storage.address === UNDEFINED || length <= Math.min(storage.length ?? length, source.file.size);
  }
  return storage.chunk.length === shape.length && !storage.chunk.includes(0) && storage.valueSize === size;
}

/** Plain HDF5 means 0 by an unwritten value. netCDF never does, even where it set no fill value. */
function fillBytes(fill: Fill, type: DataType, stored: StoredType, attributes: Attributes): Uint8Array {
  if (fill.value?.length === stored.size) return fill.value;
  if (type === "string" || !(fill.never || "_FillValue" in attributes)) return new Uint8Array(1);
  const value = fillValueOf(type, attributes);
  const bytes = bytesOf(
    value instanceof Float32Array && stored.size === 2 ? Uint16Array.of(toHalf(value[0])) : value,
  );
  if (stored.bigEndian) swapBytes(bytes, stored.size);
  return bytes;
}

/** Any slab is cheap where chunks are not compressed and hold whole rows. */
function chunksWorthFollowing({ storage, filters, shape }: StoredArray): number[] | undefined {
  if (storage.kind !== "chunked") return undefined;
  const last = shape.length - 1;
  return filters.length > 0 || (last > 0 && storage.chunk[last] < shape[last]) ? storage.chunk : undefined;
}

function valuesReader(
  readBytes: ReadBytes,
  { size, ragged, toNative }: StoredType,
  heaps: GlobalHeaps,
): Hdf5Array["read"] {
  return async (slab, into) => {
    const isInPlace = !Array.isArray(into) && into.BYTES_PER_ELEMENT === size;
    const bytes = isInPlace ? bytesOf(into) : Buffer.alloc(into.length * size);
    await readBytes(slab, bytes);
    const native = toNative(bytes);
    if (isInPlace) return;
    if (!Array.isArray(into)) return bytesOf(into).set(native);
    (ragged ? heaps.strings(bytes) : fixedStrings(bytes, size)).forEach((text, i) => (into[i] = text));
  };
}
