/** Object headers and their messages, in the forms of HDF5 1.8, which every netCDF-4 reader knows. */
import type { DataType } from "../../../dataset.js";
import { bytesPerValue } from "../../../variables.js";
import { FILTER, HEAP_REFERENCE_SIZE, MESSAGE, UNDEFINED } from "../codes.js";
import { SIGNATURE } from "../signature.js";
import { CLASS } from "../types.js";
import { join, text, u16, u32, u64, u8, withChecksum, zeros } from "./encode.js";

export type EncodedMessage = readonly [type: number, body: Buffer];

export const SUPERBLOCK_SIZE = 48;
/** A message's length has 16 bits. */
const MAX_MESSAGE_SIZE = 2 ** 16 - 1;
/** Flags of link and attribute info: the order of creation is kept and indexed, as netCDF requires. */
const ORDERED = 0b11;
/** The library's defaults for when links or attributes move out of a header, and back into it. */
const [MAX_COMPACT, MIN_DENSE] = [8, 6];

export const superblock = (end: number, root: number): Buffer =>
  withChecksum(Buffer.from(SIGNATURE, "latin1"), u8(2, 8, 8, 0), u64(0, UNDEFINED, end, root));

const NOT_DENSE = [UNDEFINED, UNDEFINED, UNDEFINED];

/**
 * A version 2 header. It holds all of an object's attributes itself, or if one is too large hands them all to
 * `storeDense`. Without that, the header is good only for its length.
 */
export function objectHeader(
  messages: readonly EncodedMessage[],
  attributes: readonly Buffer[],
  storeDense: (attributes: readonly Buffer[]) => number[] = () => NOT_DENSE,
): Buffer {
  const isDense = attributes.some(({ length }) => length > MAX_MESSAGE_SIZE);
  const [compact, dense] = isDense ? [[], storeDense(attributes)] : [attributes, NOT_DENSE];
  const frame = ([type, body]: EncodedMessage, order: number): Buffer =>
    join(u8(type), u16(body.length), u8(0), u16(order), body);
  const info = join(u8(0, ORDERED), u16(attributes.length), u64(...dense));
  const body = Buffer.concat([
    ...messages.map((message) => frame(message, 0)),
    frame([MESSAGE.attributeInfo, info], 0),
    ...compact.map((attribute, order) => frame([MESSAGE.attribute, attribute], order)),
  ]);
  // Flags: a 4-byte length, attributes in order of creation, and limits of our own for compact storage.
  const flags = 0b10 | (ORDERED << 2) | 0b1_0000;
  const limits = u16(Math.max(MAX_COMPACT, compact.length), MIN_DENSE);
  return withChecksum(text("OHDR"), u8(2, flags), limits, u32(body.length), body);
}

export function groupMessages(links: readonly { name: string; address: number }[]): EncodedMessage[] {
  // Flags: a 2-byte name length, an order of creation, and a character set (1 is UTF-8).
  const link = (name: Buffer, address: number, order: number): Buffer =>
    join(u8(1, 0b1_0101), u64(order), u8(1), u16(name.length), name, u64(address));
  return [
    [MESSAGE.linkInfo, join(u8(0, ORDERED), u64(links.length, UNDEFINED, UNDEFINED, UNDEFINED))],
    [MESSAGE.groupInfo, join(u8(0, 1), u16(Math.max(MAX_COMPACT, links.length), MIN_DENSE))],
    ...links.map(({ name, address }, order): EncodedMessage => [
      MESSAGE.link,
      link(text(name), address, order),
    ]),
  ];
}

/** An empty shape is one value. */
export const dataspace = (shape: readonly number[], limits = shape): Buffer =>
  shape.length === 0 ? u8(2, 0, 0, 0) : join(u8(2, shape.length, 1, 1), u64(...shape, ...limits));

export const emptyDataspace = (): Buffer => u8(2, 0, 0, 2);

const typeHeader = (typeClass: number, size: number, ...bits: number[]): Buffer =>
  join(u8(0x10 | typeClass, bits[0] ?? 0, bits[1] ?? 0, 0), u32(size));

export const textType = (length: number): Buffer => typeHeader(CLASS.string, length);

export function datatype(type: DataType): Buffer {
  const size = bytesPerValue(type);
  const bits = u16(0, 8 * size);
  switch (type) {
    case "char":
      return textType(1);
    case "string":
      return join(typeHeader(CLASS.ragged, HEAP_REFERENCE_SIZE, 1, 1), datatype("uint8"));
    // IEEE 754: the sign's place, the exponent's and the mantissa's place and width, and the bias.
    case "float32":
      return join(typeHeader(CLASS.float, size, 0x20, 31), bits, u8(23, 8, 0, 23), u32(127));
    case "float64":
      return join(typeHeader(CLASS.float, size, 0x20, 63), bits, u8(52, 11, 0, 52), u32(1023));
    default:
      return join(typeHeader(CLASS.integer, size, type.startsWith("u") ? 0 : 0b1000), bits);
  }
}

const referenceType = (): Buffer => typeHeader(CLASS.reference, 8);

/** Of `DIMENSION_LIST`: lists of references to objects. */
export const referenceListType = (): Buffer =>
  join(typeHeader(CLASS.ragged, HEAP_REFERENCE_SIZE), referenceType());

/** Of `REFERENCE_LIST`: a reference to an array and the number of one of its dimensions, in 16 bytes. */
export function attachmentType(): Buffer {
  const member = (paddedName: string, offset: number, type: Buffer): Buffer =>
    join(text(paddedName), u32(offset), zeros(28), type);
  return join(
    typeHeader(CLASS.compound, 16, 2),
    member("dataset".padEnd(8, "\0"), 0, referenceType()),
    member("dimension".padEnd(16, "\0"), 8, datatype("int32")),
  );
}

export function attribute(name: string, type: Buffer, space: Buffer, data: Uint8Array): Buffer {
  const label = text(`${name}\0`);
  return join(u8(3, 0), u16(label.length, type.length, space.length), u8(1), label, type, space, data);
}

export function fillValue(chunked: boolean, value?: Uint8Array): EncodedMessage {
  // Space is allocated late (2) or chunk by chunk (3), and filled if a value is set.
  const flags = (chunked ? 3 : 2) | 0b1000;
  return [MESSAGE.fillValue, value ? join(u8(3, flags | 0b10_0000), u32(value.length), value) : u8(3, flags)];
}

/** Each filter is optional and has one parameter. */
export function shuffleAndDeflate(size: number, level: number): EncodedMessage {
  const filter = (id: number, parameter: number): Buffer => join(u16(id, 1, 1), u32(parameter));
  return [MESSAGE.filters, join(u8(2, 2), filter(FILTER.shuffle, size), filter(FILTER.deflate, level))];
}
