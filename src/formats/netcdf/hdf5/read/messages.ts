/** The messages that describe an array: its type, shape, fill value, filters and layout. */
import type { DataType } from "../../../dataset.js";
import { LAYOUT, UNDEFINED } from "../codes.js";
import { CLASS, dataTypeOf } from "../types.js";
import { type Cursor, expect } from "./cursor.js";

export interface StoredType {
  /** Absent if we have no such type. */
  readonly type?: DataType;
  readonly size: number;
  readonly bigEndian: boolean;
  /** Whether the values are references to a global heap. */
  readonly ragged: boolean;
}

/** By size: the places and widths of IEEE 754's exponent and mantissa, and the bias. */
const IEEE_FIELDS: Readonly<Record<number, string>> = { 4: "170800177f000000", 8: "340b0034ff030000" };
const VAX_ORDER = 0b100_0000;

export function parseType(fields: Cursor): StoredType {
  const [typeClass, bits, size] = [fields.integer(1) & 0xf, fields.integer(3), fields.integer(4)];
  if (typeClass === CLASS.ragged) {
    return { type: (bits & 0xf) === 1 ? "string" : undefined, size, bigEndian: false, ragged: true };
  }
  const type = dataTypeOf(typeClass, size, (bits & 0b1000) !== 0);
  const isNumber = type !== undefined && typeClass !== CLASS.string;
  if (isNumber) expect(fields.integer(2) === 0 && fields.integer(2) === 8 * size, "unused bits in a number");
  if (isNumber && typeClass === CLASS.float) {
    expect(!(bits & VAX_ORDER) && fields.take(8).toString("hex") === IEEE_FIELDS[size], "an unusual float");
  }
  expect(size > 0, "a type of no size");
  return { type, size, bigEndian: isNumber && (bits & 1) === 1, ragged: false };
}

export interface Space {
  readonly shape: number[];
  readonly unlimited: boolean[];
}

/** Undefined for the space that has no values at all. */
export function parseSpace(fields: Cursor): Space | undefined {
  const [version, rank, flags, kind] = fields.take(4);
  expect(version <= 2, "a newer dataspace");
  if (version === 1) fields.skip(4);
  else if (kind === 2) return undefined;
  const shape = Array.from({ length: rank }, () => fields.long());
  expect(shape.every(Number.isSafeInteger), "an impossible shape");
  return { shape, unlimited: shape.map(() => (flags & 1) === 1 && fields.long() === UNDEFINED) };
}

export interface Fill {
  readonly value?: Buffer;
  /** Whether the writer asked that unwritten values be left undefined. */
  readonly never: boolean;
}

export function parseFill(fields: Cursor): Fill {
  const version = fields.integer(1);
  expect(version === 2 || version === 3, "an unusual fill value");
  const flags = fields.integer(1);
  const [time, isSet] = version === 2 ? fields.take(2) : [(flags >> 2) & 0b11, flags & 0b10_0000];
  const length = isSet ? fields.integer(4) : 0;
  return { value: length > 0 ? fields.take(length) : undefined, never: time === 1 };
}

export interface Filter {
  readonly id: number;
  readonly parameters: readonly number[];
}

/** Filters below this id are the library's own, and have no name in version 2. */
const FIRST_NAMED_FILTER = 256;

export function parseFilters(fields: Cursor): Filter[] {
  const [version, count] = fields.take(2);
  if (version === 1) fields.skip(6);
  return Array.from({ length: count }, () => {
    const id = fields.integer(2);
    const nameLength = version === 1 || id >= FIRST_NAMED_FILTER ? fields.integer(2) : 0;
    const length = fields.skip(2).integer(2);
    fields.skip(nameLength);
    const parameters = Array.from({ length }, () => fields.integer(4));
    if (version === 1 && length % 2 === 1) fields.skip(4);
    return { id, parameters };
  });
}

export type Layout =
  | { readonly kind: "compact"; readonly bytes: Buffer }
  | { readonly kind: "contiguous"; readonly address: number }
  | { readonly kind: "chunked"; readonly tree: number; readonly chunk: number[] };

export function parseLayout(fields: Cursor): Layout {
  const [version, kind] = fields.take(2);
  expect(version === 3 || version === 4, "an unusual layout");
  if (kind === LAYOUT.compact) return { kind: "compact", bytes: fields.take(fields.integer(2)) };
  if (kind === LAYOUT.contiguous) return { kind: "contiguous", address: fields.long() };
  expect(kind === LAYOUT.chunked && version === 3, "a virtual array, or a newer index of chunks");
  const [rank, tree] = [fields.integer(1) - 1, fields.long()];
  return { kind: "chunked", tree, chunk: Array.from({ length: rank }, () => fields.integer(4)) };
}
