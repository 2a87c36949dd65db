/** The metadata of an array, in either version, checked and put in one form. */
import { damagedFile } from "../file-errors.js";
import { type StoredType, typeOfVersion2, typeOfVersion3 } from "./data-types.js";
import { ExactNumber, isObject, type Json, readJson } from "./json.js";
import type { Store } from "./store.js";

export interface ArrayNode {
  readonly kind: "array";
  /** What comes before the keys of its files. */
  readonly prefix: string;
  readonly version: 2 | 3;
  readonly document: Json;
  readonly shape: readonly number[];
  /** For a sharded array, the chunks within a shard. */
  readonly chunks: readonly number[];
  readonly stored: StoredType | undefined;
  readonly dimensions: readonly (string | undefined)[];
  readonly attributes: Json;
}

/** An array or a group, or nothing if the prefix is neither. */
export function readNode(
  store: Store,
  prefix: string,
): ArrayNode | { kind: "group"; attributes: Json; version: 2 | 3 } | undefined {
  const node = readJson(store, `${prefix}zarr.json`);
  if (node) {
    const attributes = isObject(node.attributes) ? node.attributes : {};
    return node.node_type === "group"
      ? { kind: "group", attributes, version: 3 }
      : version3(store, prefix, node, attributes);
  }
  const array = readJson(store, `${prefix}.zarray`);
  if (!array && !store.read(`${prefix}.zgroup`)) return undefined;
  const attributes = readJson(store, `${prefix}.zattrs`) ?? {};
  return array ? version2(store, prefix, array, attributes) : { kind: "group", attributes, version: 2 };
}

const member = (json: unknown, ...names: string[]): unknown =>
  names.reduce((at, name) => (isObject(at) ? at[name] : undefined), json);

function version2(store: Store, prefix: string, document: Json, all: Json): ArrayNode {
  const { _ARRAY_DIMENSIONS: named, ...attributes } = all;
  const names =
    named ??
    member(document, "_nczarr_array", "dimrefs") ??
    member(document, "_NCZARR_ARRAY", "dimrefs") ??
    member(attributes, "_nczarr_array", "dimension_references");
  const layout = readShapes(store, `${prefix}.zarray`, document, document.chunks, names);
  return { ...layout, prefix, version: 2, stored: typeOfVersion2(document.dtype), attributes };
}

function version3(store: Store, prefix: string, document: Json, attributes: Json): ArrayNode {
  const key = `${prefix}zarr.json`;
  if (!Array.isArray(document.codecs)) throw damagedFile(store.path, `${key} lists no codecs`);
  const sharding = document.codecs.find((codec) => member(codec, "name") === "sharding_indexed");
  const chunks = member(sharding ?? document.chunk_grid, "configuration", "chunk_shape");
  const names = document.dimension_names ?? attributes._ARRAY_DIMENSIONS;
  const layout = readShapes(store, key, document, chunks, names);
  return { ...layout, prefix, version: 3, stored: typeOfVersion3(document.data_type), attributes };
}

/** What both versions have in common. */
function readShapes(
  store: Store,
  key: string,
  document: Json,
  chunkShape: unknown,
  names: unknown,
): Pick<ArrayNode, "kind" | "document" | "shape" | "chunks" | "dimensions"> {
  const sizes = (list: unknown): unknown =>
    Array.isArray(list) ? list.map((size) => (size instanceof ExactNumber ? Number(size) : size)) : list;
  const [shape, chunks] = [sizes(document.shape), sizes(chunkShape)];
  const areSizes = (list: unknown, least: number): list is number[] =>
    Array.isArray(list) && list.every((size) => Number.isSafeInteger(size) && size >= least);
  if (!areSizes(shape, 0) || !areSizes(chunks, shape.includes(0) ? 0 : 1) || chunks.length !== shape.length) {
    throw damagedFile(
      store.path,
      `${key} gives the shape ${JSON.stringify(shape)} in chunks of ${JSON.stringify(chunks)}`,
    );
  }
  const given: unknown[] = Array.isArray(names) && names.length === shape.length ? names : [];
  const dimensions = shape.map((_, d) =>
    typeof given[d] === "string" ? given[d].replace(/^\//, "") : undefined,
  );
  return { kind: "array", document, shape, chunks, dimensions };
}
