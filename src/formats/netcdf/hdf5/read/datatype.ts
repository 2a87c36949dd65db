/** The type of stored values, and how its numbers become the machine's. */
import { bytesOf, unpaddedText, swapBytes, valuesFromBytes } from "../../../bytes.js";
import type { Attributes, DataType } from "../../../dataset.js";
import { padToEight } from "../codes.js";
import { CLASS, dataTypeOf } from "../types.js";
import { type Cursor, expect } from "./cursor.js";

export interface StoredType {
  /** Absent if we have no such type. */
  readonly type?: DataType;
  readonly size: number;
  readonly bigEndian?: boolean;
  /** Whether the values are references to a global heap. */
  readonly ragged: boolean;
  /** What the type says about its values, in CF's terms. */
  readonly attributes?: Attributes;
  /** Turns stored values into little-endian ones of `type`, in place unless they are halves. */
  toNative(bytes: Buffer): Buffer;
}

/** By size: the places and widths of IEEE 754's exponent and mantissa, and the bias. */
const IEEE_FIELDS: Readonly<Record<number, string>> = { 4: "170800177f000000", 8: "340b0034ff030000" };
const [BIG_ENDIAN, SIGNED, IMPLIED_ONE, VAX_ORDER] = [0b1, 0b1000, 0b10_0000, 0b100_0000];

/** Rewrites the value at a position, given its bits. */
type Convert = (bits: bigint, bytes: Buffer, at: number) => void;

export function parseType(fields: Cursor): StoredType {
  const { source } = fields;
  const [kind, flags, size] = [fields.integer(1), fields.integer(3), fields.integer(4)];
  const typeClass = kind & 0xf;
  if (typeClass === CLASS.enumerated) return parseEnumeration(fields, kind >> 4, flags & 0xffff);
  const ragged = typeClass === CLASS.ragged;
  expect(source, ragged ? size === 8 + source.addressSize : size > 0, "a type of impossible size");
  const type = ragged && (flags & 0xf) === 1 ? "string" : dataTypeOf(typeClass, size, (flags & SIGNED) !== 0);
  if (!type || type === "string" || type === "char")
    return { type, size, ragged, toNative: (bytes) => bytes };

  const isFloat = typeClass === CLASS.float;
  const convert = (isFloat ? floatConverter : integerConverter)(fields, flags, size);
  const bigEndian = (flags & BIG_ENDIAN) !== 0;
  const widen = widener(convert);
  function toNative(bytes: Buffer): Buffer {
    if (bigEndian) swapBytes(bytes, size);
    if (isFloat && flags & VAX_ORDER) bytes.swap16();
    if (isFloat && size === 2) return widen(bytes);
    for (let at = 0; convert && at < bytes.length; at += size) {
      convert(size === 8 ? bytes.readBigUInt64LE(at) : BigInt(bytes.readUIntLE(at, size)), bytes, at);
    }
    return bytes;
  }
  return { type, size, ragged, bigEndian, toNative };
}

/** Integers, whose names become flags. */
function parseEnumeration(fields: Cursor, version: number, count: number): StoredType {
  expect(
    fields.source,
    (fields.bytes[fields.position] & 0xf) === CLASS.integer,
    "an enumeration of no integers",
  );
  const base = parseType(fields);
  if (!base.type) return base;
  const names = Array.from({ length: count }, () => {
    const name = fields.terminated();
    if (version < 3) fields.skip(padToEight(name.length + 1) - name.length - 1);
    return unpaddedText(name).trim().replace(/\s+/g, "_");
  });
  const values = valuesFromBytes(
    base.type,
    base.toNative(Buffer.from(fields.take(count * base.size))),
    false,
  );
  return { ...base, attributes: { flag_values: values, flag_meanings: names.join(" ") } };
}

/** Floats of 16 bits come in several layouts, and are few enough that each need be converted only once. */
function widener(convert: Convert | undefined): (bytes: Buffer) => Buffer {
  let known: Float32Array | undefined;
  return (bytes) => {
    // A 0 is not yet known, unless its bits are 0.
    const table = (known ??= new Float32Array(2 ** 16));
    const values = new Float32Array(bytes.length / 2);
    for (let i = 0; i < values.length; i++) {
      const bits = bytes[2 * i] | (bytes[2 * i + 1] << 8);
      if (table[bits] === 0 && bits !== 0) convert!(BigInt(bits), bytesOf(table), 4 * bits);
      values[i] = table[bits];
    }
    return bytesOf(values);
  };
}

/** Nothing if the integer uses all its bits. */
function integerConverter(fields: Cursor, flags: number, size: number): Convert | undefined {
  const [offset, precision] = [fields.integer(2), fields.integer(2)];
  expect(fields.source, precision > 0 && offset + precision <= 8 * size, "a number wider than its type");
  if (precision === 8 * size) return undefined;
  return (bits, bytes, at) => {
    const value = (flags & SIGNED ? BigInt.asIntN : BigInt.asUintN)(precision, bits >> BigInt(offset));
    if (size === 8) bytes.writeBigInt64LE(value, at);
    else bytes.writeIntLE(Number(value), at, size);
  };
}

/** Nothing for IEEE 754's own floats. */
function floatConverter(fields: Cursor, flags: number, size: number): Convert | undefined {
  const [signAt, bitFields] = [(flags >> 8) & 0xff, fields.skip(4).take(8)];
  if (bitFields.toString("hex") === IEEE_FIELDS[size] && signAt === 8 * size - 1) return undefined;
  const [exponentAt, exponentBits, mantissaAt, mantissaBits] = bitFields;
  const bias = bitFields.readUInt32LE(4);
  const fits = Math.max(signAt + 1, exponentAt + exponentBits, mantissaAt + mantissaBits) <= 8 * size;
  expect(fields.source, fits && exponentBits > 0 && mantissaBits > 0, "a number wider than its type");
  return (bits, bytes, at) => {
    const field = (from: number, width: number): number =>
      Number(BigInt.asUintN(width, bits >> BigInt(from)));
    const [exponent, fraction] = [
      field(exponentAt, exponentBits),
      field(mantissaAt, mantissaBits) / 2 ** mantissaBits,
    ];
    const mantissa = flags & IMPLIED_ONE && exponent > 0 ? 1 + fraction : 2 * fraction;
    const isSpecial = exponent === 2 ** exponentBits - 1;
    const magnitude = isSpecial ? (fraction === 0 ? Infinity : NaN) : mantissa * 2 ** (exponent - bias);
    bytes[size === 8 ? "writeDoubleLE" : "writeFloatLE"](field(signAt, 1) ? -magnitude : magnitude, at);
  };
}
