/** Reading through h5wasm, the HDF5 library itself, against which our reader and writer are held. */
import * as h5 from "h5wasm/node";
import { product } from "../../../src/arrays.js";
import { PolyregridError } from "../../../src/errors.js";
import type { Attribute, Attributes, DataType, Slab, Values } from "../../../src/formats/dataset.js";
import { damagedFile } from "../../../src/formats/file-errors.js";
import { bytesPerValue, copyCommon, createValues } from "../../../src/formats/variables.js";
import { bytesOf, fixedStrings, unpaddedText, valuesFromBytes } from "../../../src/formats/bytes.js";
import { fillValueOf } from "../../../src/formats/fill-values.js";
import { chunksTouched, commonSlab } from "../../../src/formats/runs.js";
import {
  type Hdf5Array,
  type Hdf5Content,
  type Hdf5File,
  type Hdf5Object,
  objectOf,
} from "../../../src/formats/netcdf/hdf5/model.js";
import { attributeOf, CLASS, dataTypeOf } from "../../../src/formats/netcdf/hdf5/types.js";

type Metadata = h5.Dataset["metadata"];

/** Values pass through the library's heap, which never shrinks and ends at 2 GiB. */
const PIECE_BYTES = 2 ** 25;
/** The largest size of an unlimited dimension is 2^64 - 1. */
const UNLIMITED = 2 ** 63;
/** Links can form a circle. */
const MAX_DEPTH = 32;

export async function loadLibrary(): Promise<typeof h5> {
  // Without this, a failed read returns zeros.
  (await h5.ready).activate_throwing_error_handler();
  return h5;
}

export async function openWithLibrary(path: string): Promise<Hdf5File> {
  await loadLibrary();
  const root = guarded(path, "its structure", () => new h5.File(path, "r"));
  const content: Hdf5Content = { groups: [], arrays: [], skipped: [] };
  let open = true;
  const close = (): void => {
    if (open) root.close();
    open = false;
  };
  try {
    guarded(path, "its structure", () => collect(root, "", content, path));
  } catch (error) {
    close();
    throw error;
  }
  return { ...content, close };
}

/** The library reports a stack of errors, of which the last is the cause. */
function libraryCause(error: unknown): string {
  const text = error instanceof Error ? error.message : String(error);
  return [...text.matchAll(/\(\): (.*)/g)].at(-1)?.[1] ?? text.split("\n")[0];
}

function guarded<T>(path: string, what: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof PolyregridError) throw error;
    throw damagedFile(path, `${what} cannot be read (${libraryCause(error)})`);
  }
}

function collect(group: h5.Group, path: string, content: Hdf5Content, file: string): void {
  if (path.split("/").length > MAX_DEPTH) throw damagedFile(file, "its groups hold one another");
  content.groups.push(describe(group, path));
  for (const name of group.keys()) {
    const [member, memberPath] = [group.get(name), `${path}/${name}`];
    const array = member instanceof h5.Dataset ? arrayOf(member, memberPath, file) : undefined;
    if (array) content.arrays.push(array);
    else if (member instanceof h5.Group) collect(member, memberPath, content, file);
    else if (!(member instanceof h5.Datatype)) content.skipped.push(memberPath);
  }
}

const typeOf = ({ type, size, signed, vlen }: Metadata): DataType | undefined =>
  dataTypeOf(type === CLASS.enumerated ? CLASS.integer : type, vlen ? Infinity : size, signed);

function describe(owner: h5.Group | h5.Dataset, path: string): Hdf5Object {
  return objectOf(
    path,
    Object.keys(owner.attrs).map((name) => [name, readAttribute(owner, name)]),
  );
}

function readAttribute({ file_id: id, path }: h5.Group | h5.Dataset, name: string): Attribute | undefined {
  const metadata = h5.Module.get_attribute_metadata(id, path, name);
  const type = typeOf(metadata);
  if (!type) return undefined;
  if (!metadata.shape || metadata.total_size === 0) return attributeOf(type, createValues(type, 0));
  return throughHeap(metadata.size * metadata.total_size, (pointer, heap) => {
    h5.Module.get_attribute_data(id, path, name, pointer);
    if (type === "string" && !metadata.vlen && metadata.total_size === 1) return unpaddedText(heap());
    const values = decode(type, metadata, heap());
    if (metadata.vlen) h5.Module.reclaim_vlen_memory(id, path, name, pointer);
    return attributeOf(type, values);
  });
}

function arrayOf(dataset: h5.Dataset, path: string, file: string): Hdf5Array | undefined {
  const { shape, maxshape, chunks } = dataset.metadata;
  const type = typeOf(dataset.metadata);
  if (!type || !shape) return undefined;
  const object = describe(dataset, path);
  const hasScales = object.skippedAttributes.includes("DIMENSION_LIST");
  return {
    ...object,
    type,
    shape,
    unlimited: shape.map((_, d) => (maxshape?.[d] ?? 0) >= UNLIMITED),
    chunks: chunks ?? undefined,
    scales: shape.map((_, d) => (hasScales ? dataset.get_attached_scales(d)[0] : undefined)),
    async read(slab, into) {
      guarded(file, `variable ${path.slice(1)}`, () =>
        readInPieces(dataset, type, object.attributes, slab, into),
      );
    },
  };
}

function readInPieces(
  dataset: h5.Dataset,
  type: DataType,
  attributes: Attributes,
  slab: Slab,
  into: Values,
): void {
  const { file_id: id, path, metadata } = dataset;
  for (const piece of chunksTouched(slab, pieceShape(metadata, type))) {
    const part = commonSlab(piece, slab);
    const [start, count] = [part.start.map(BigInt), part.count.map(BigInt)];
    throughHeap(product(part.count) * metadata.size, (pointer, heap) => {
      // The library leaves unwritten values as it finds them, if the writer turned filling off.
      if (type !== "string") heap().fill(bytesOf(fillValueOf(type, attributes)));
      if (count.length === 0) h5.Module.get_dataset_data(id, path, null, null, null, pointer);
      else
        h5.Module.get_dataset_data(
          id,
          path,
          count,
          start,
          count.map(() => 1n),
          pointer,
        );
      if (type !== "string" && product(part.count) === into.length) return bytesOf(into).set(heap());
      copyCommon({ ...part, values: decode(type, metadata, heap()) }, { ...slab, values: into });
      if (metadata.vlen)
        h5.Module.reclaim_vlen_memory_count(id, path, "", pointer, count.length ? count : [1n]);
    });
  }
}

/** Whole chunks, since the library keeps none between calls, and as many as fit in a piece. */
function pieceShape({ shape, chunks }: Metadata, type: DataType): number[] {
  const sizes = shape ?? [];
  const piece = sizes.map((_, d) => chunks?.[d] ?? 1);
  for (let d = piece.length - 1; d >= 0; d--) {
    const room = Math.floor(PIECE_BYTES / (product(piece) * bytesPerValue(type)));
    piece[d] *= Math.max(1, Math.min(room, Math.ceil(sizes[d] / piece[d])));
  }
  return piece;
}

/** `heap` gives the bytes anew each time, because a heap that grows moves. */
function throughHeap<T>(length: number, use: (pointer: bigint, heap: () => Buffer) => T): T {
  const pointer = h5.Module._malloc(length);
  if (pointer === 0) throw new Error(`no room for ${length} bytes`);
  try {
    const heap = (): Buffer => Buffer.from(h5.Module.HEAPU8.buffer, pointer, length);
    heap().fill(0);
    return use(BigInt(pointer), heap);
  } finally {
    h5.Module._free(pointer);
  }
}

function decode(type: DataType, metadata: Metadata, bytes: Buffer): Values {
  if (type !== "string") return valuesFromBytes(type, bytes, false);
  if (!metadata.vlen) return fixedStrings(bytes, metadata.size);
  const heap = Buffer.from(h5.Module.HEAPU8.buffer);
  return Array.from(valuesFromBytes("uint32", bytes, false) as Uint32Array, (pointer) =>
    pointer === 0 ? "" : unpaddedText(heap.subarray(pointer, heap.indexOf(0, pointer))),
  );
}
