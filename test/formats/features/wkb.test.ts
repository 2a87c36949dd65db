import fc from "fast-check";
import { expect, test } from "vitest";
import { PolyregridError } from "../../../src/errors.js";
import { parseWkb } from "../../../src/formats/features/wkb.js";

/** Writes a geometry from its type code and then its counts, lists of ordinates and members. */
function wkb(littleEndian, code, ...parts) {
  const numbers = (values, ArrayClass, swap) => {
    const bytes = Buffer.from(ArrayClass.from(values).buffer);
    return littleEndian ? bytes : bytes[swap]();
  };
  const encode = (part) => {
    if (Buffer.isBuffer(part)) return part;
    return Array.isArray(part)
      ? numbers(part, Float64Array, "swap64")
      : numbers([part], Uint32Array, "swap32");
  };
  return Buffer.concat([Buffer.of(Number(littleEndian)), ...[code, ...parts].map(encode)]);
}

const FLAT = [0, 0, 2, 0, 0, 1.5, 0, 0];
const padded = (extra) => FLAT.flatMap((value, i) => (i % 2 ? [value, ...extra] : [value]));
const TRIANGLE = { type: "Polygon", coordinates: [Float64Array.from(FLAT)] };
const MIXED = wkb(
  true,
  7,
  2,
  wkb(false, 1, [5, 5]),
  wkb(true, 6, 2, wkb(false, 3, 1, 4, FLAT), wkb(true, 1003, 1, 4, padded([9]))),
);

test.each([
  ["little-endian", wkb(true, 3, 1, 4, FLAT)],
  ["big-endian", wkb(false, 3, 1, 4, FLAT)],
  ["ISO Z", wkb(true, 1003, 1, 4, padded([9]))],
  ["ISO M", wkb(true, 2003, 1, 4, padded([9]))],
  ["ISO ZM", wkb(false, 3003, 1, 4, padded([9, 8]))],
  ["PostGIS Z with an SRID", wkb(true, 0xa0000003, 4326, 1, 4, padded([9]))],
  [
    "a curve of straight pieces",
    wkb(true, 10, 1, wkb(true, 9, 2, wkb(true, 2, 2, FLAT.slice(0, 4)), wkb(true, 2, 2, FLAT.slice(4)))),
  ],
])("a polygon in %s", (_, bytes) => {
  expect(parseWkb(bytes, "x")).toEqual(TRIANGLE);
});

test("each member has its own byte order and dimensions", () => {
  expect(parseWkb(MIXED, "x").geometries[1].coordinates).toEqual([
    TRIANGLE.coordinates,
    TRIANGLE.coordinates,
  ]);
});

test("arcs are refused with the way to convert them", () => {
  expect(() => parseWkb(wkb(true, 10, 1, wkb(true, 8, 4, FLAT)), "x")).toThrow(/CONVERT_TO_LINEAR/);
});

test("huge counts, deep nests and bytes left over are refused", () => {
  expect(() => parseWkb(wkb(true, 3, 1, 0xffffffff), "Feature 3")).toThrow(/Feature 3.*needs/);
  const deep = Buffer.concat(new Array(50_000).fill(wkb(true, 7, 1)));
  expect(() => parseWkb(deep, "x")).toThrow(/nests/);
  expect(() => parseWkb(wkb(true, 3, 1, 3, FLAT), "x")).toThrow(/ends at byte 61 of 77/);
});

test("every cut is refused", () => {
  for (let length = 0; length < MIXED.length; length++) {
    expect(() => parseWkb(MIXED.subarray(0, length), "x")).toThrow(PolyregridError);
  }
});

test("corrupted bytes are parsed or refused in words", () => {
  const changes = fc.array(fc.tuple(fc.nat(MIXED.length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 });
  const check = (list) => {
    const bytes = list.reduce((result, [at, byte]) => result.with(at, byte), Uint8Array.from(MIXED));
    try {
      return typeof parseWkb(bytes, "x").type === "string";
    } catch (error) {
      return error instanceof PolyregridError;
    }
  };
  fc.assert(fc.property(changes, check), { numRuns: 2000 });
});
