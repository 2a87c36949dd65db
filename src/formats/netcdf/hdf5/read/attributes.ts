import { product } from "../../../../arrays.js";
import type { Attribute } from "../../../dataset.js";
import { fixedStrings, unpaddedText, valuesFromBytes } from "../../../bytes.js";
import { MESSAGE, padToEight } from "../codes.js";
import { attributeOf } from "../types.js";
import { type Cursor, expect } from "./cursor.js";
import { parseType, type StoredType } from "./datatype.js";
import type { GlobalHeaps } from "./global-heap.js";
import { inOrder, type Member, readDense } from "./members.js";
import { parseSpace } from "./messages.js";
import { bodyOf, findMessage, IS_SHARED, type Message, sharedInHeap } from "./object-header.js";

export interface RawAttribute extends Member {
  readonly stored: StoredType;
  readonly bytes: Buffer;
}

export function readAttributes(messages: readonly Message[]): RawAttribute[] {
  const compact = messages
    .filter(({ type }) => type === MESSAGE.attribute)
    .map((message) => parseAttribute(bodyOf(message), message.order));
  const info = findMessage(messages, MESSAGE.attributeInfo);
  const isOrdered = ((info?.bytes[1] ?? 0) & 1) === 1;
  const dense = readDense(info, 2, (record, heap) => {
    const [id, flags, order] = [record.take(8), record.integer(1), record.integer(4)];
    const body = flags & IS_SHARED ? sharedInHeap(record.source, MESSAGE.attribute, id) : heap(id);
    return parseAttribute(body, isOrdered ? order : 0);
  });
  return [...compact, ...dense].sort(inOrder);
}

function parseAttribute(fields: Cursor, order: number): RawAttribute {
  const [version, flags] = fields.take(2);
  expect(fields.source, version >= 1 && version <= 3, "an attribute of no known kind");
  const lengths = [fields.integer(2), fields.integer(2), fields.integer(2)];
  if (version === 3) fields.skip(1);
  const [name, type, space] = lengths.map((length) =>
    fields.part(version === 1 ? padToEight(length) : length),
  );
  const body = (message: number, part: Cursor, sharedBit: number): Cursor =>
    bodyOf({ type: message, fields: part, flags: version > 1 && flags & sharedBit ? IS_SHARED : 0 });
  const stored = parseType(body(MESSAGE.datatype, type, 0b01));
  const shape = parseSpace(body(MESSAGE.dataspace, space, 0b10))?.shape;
  return {
    name: unpaddedText(name.bytes.subarray(0, lengths[0])),
    order,
    stored,
    bytes: fields.take(shape ? product(shape) * stored.size : 0),
  };
}

/** Undefined if a dataset cannot hold its type. */
export function decodeAttribute({ stored, bytes }: RawAttribute, heaps: GlobalHeaps): Attribute | undefined {
  const { type, size, ragged } = stored;
  if (type === undefined) return undefined;
  if (type !== "string")
    return attributeOf(type, valuesFromBytes(type, stored.toNative(Buffer.from(bytes)), false));
  if (ragged) return attributeOf(type, heaps.strings(bytes));
  return bytes.length === size ? unpaddedText(bytes) : attributeOf(type, fixedStrings(bytes, size));
}
