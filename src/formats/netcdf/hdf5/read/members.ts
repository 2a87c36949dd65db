/** A group's links and any object's attributes, which lie in its header or in a fractal heap. */
import { product } from "../../../../arrays.js";
import type { Attribute } from "../../../dataset.js";
import type { FileReader } from "../../../file-reader.js";
import { decodeText, valuesFromBytes } from "../../../bytes.js";
import { MESSAGE, padToEight, UNDEFINED } from "../codes.js";
import { attributeOf, fixedStrings } from "../types.js";
import { Cursor, expect } from "./cursor.js";
import { openFractalHeap } from "./fractal-heap.js";
import type { GlobalHeaps } from "./global-heap.js";
import { parseSpace, parseType, type StoredType } from "./messages.js";
import { findMessage, IS_SHARED, type Message } from "./object-header.js";
import { readRecords } from "./record-tree.js";

interface Member {
  readonly name: string;
  readonly order: number;
}

export interface Link extends Member {
  readonly address: number;
}

export interface RawAttribute extends Member {
  readonly stored: StoredType;
  readonly bytes: Buffer;
}

/** By creation where that was recorded, and otherwise by name. */
const inOrder = (a: Member, b: Member): number => a.order - b.order || (a.name < b.name ? -1 : 1);

export function readLinks(file: FileReader, messages: readonly Message[]): Link[] {
  const compact = messages.filter(({ type }) => type === MESSAGE.link).map(({ body }) => parseLink(body));
  const info = findMessage(messages, MESSAGE.linkInfo);
  const dense = readDense(file, info, 8, (record, heap) => parseLink(heap(record.skip(4).take(7))));
  return [...compact, ...dense].sort(inOrder);
}

export function readAttributes(file: FileReader, messages: readonly Message[]): RawAttribute[] {
  const compact = messages.filter(({ type }) => type === MESSAGE.attribute);
  const dense = readDense(file, findMessage(messages, MESSAGE.attributeInfo), 2, (record, heap) => {
    const id = record.take(8);
    expect(!(record.integer(1) & IS_SHARED), "a shared attribute");
    return { body: heap(id), order: record.integer(4) };
  });
  return [...compact, ...dense].map(({ body, order }) => parseAttribute(body, order)).sort(inOrder);
}

/** An info message may have a counter, and then gives the heap and the tree of names. */
function readDense<T>(
  file: FileReader,
  info: Cursor | undefined,
  counterWidth: number,
  parse: (record: Cursor, heap: (id: Buffer) => Buffer) => T,
): T[] {
  if (!info) return [];
  if (info.skip(1).integer(1) & 1) info.skip(counterWidth);
  const address = info.long();
  if (address === UNDEFINED) return [];
  const heap = openFractalHeap(file, address);
  return readRecords(file, info.long()).map((record) => parse(record, heap));
}

function parseLink(body: Buffer): Link {
  const fields = new Cursor(body, 1);
  const flags = fields.integer(1);
  expect(!(flags & 0b1000) || fields.integer(1) === 0, "a soft or external link");
  const order = flags & 0b100 ? fields.long() : 0;
  if (flags & 0b1_0000) fields.skip(1);
  const name = decodeText(fields.take(fields.integer(2 ** (flags & 0b11))));
  return { name, order, address: fields.long() };
}

function parseAttribute(body: Buffer, order: number): RawAttribute {
  const fields = new Cursor(body);
  const [version, flags] = fields.take(2);
  expect(version <= 3 && flags === 0, "an attribute of a shared type");
  const lengths = [fields.integer(2), fields.integer(2), fields.integer(2)];
  if (version === 3) fields.skip(1);
  const [name, type, space] = lengths.map((length) =>
    fields.take(version === 1 ? padToEight(length) : length),
  );
  const [stored, shape] = [parseType(new Cursor(type)), parseSpace(new Cursor(space))?.shape];
  return {
    name: decodeText(name),
    order,
    stored,
    bytes: fields.take(shape ? product(shape) * stored.size : 0),
  };
}

/** Undefined if a dataset cannot hold its type. */
export function decodeAttribute({ stored, bytes }: RawAttribute, heaps: GlobalHeaps): Attribute | undefined {
  const { type, size, ragged, bigEndian } = stored;
  if (type === undefined) return undefined;
  if (type !== "string") return attributeOf(type, valuesFromBytes(type, bytes, bigEndian));
  if (ragged) return attributeOf(type, heaps.strings(bytes));
  return bytes.length === size ? decodeText(bytes) : attributeOf(type, fixedStrings(bytes, size));
}
