import { describe, expect, it } from "vitest";
import { unpackVariable, withFillValue } from "../../src/conventions/unpack.js";
import { memoryVariable } from "../../src/formats/variables.js";

const variable = (values, attributes = {}) =>
  memoryVariable("v", [{ name: "n", size: values.length }], values, attributes);
const unpacked = async (values, attributes = {}) => [
  ...(await unpackVariable(variable(values, attributes)).read()),
];

describe("unpacking", () => {
  it("masks stored values before it scales them", async () => {
    const attributes = {
      scale_factor: Float32Array.of(0.5),
      add_offset: Float32Array.of(10),
      _FillValue: Int16Array.of(-999),
      missing_value: Int16Array.of(7, 8),
      valid_range: Int16Array.of(-1000, 100),
    };
    expect(await unpacked(Int16Array.of(2, -999, 7, 8, 100, 101, -1001), attributes)).toEqual([
      11,
      NaN,
      NaN,
      NaN,
      60,
      NaN,
      NaN,
    ]);
    expect(unpackVariable(variable(Int16Array.of(1), attributes))).toMatchObject({
      type: "float32",
      attributes: {},
    });
  });

  it("reads a range given as floats for packed integers in physical units", async () => {
    const attributes = {
      scale_factor: Float32Array.of(0.01),
      add_offset: Float32Array.of(477.65),
      valid_range: Float32Array.of(150, 400),
    };
    const [inside, outside] = await unpacked(Int16Array.of(-20000, 200), attributes);
    expect(inside).toBeCloseTo(277.65, 3);
    expect(outside).toBeNaN();
  });

  it("honours valid_min and valid_max alone", async () => {
    expect(await unpacked(Float32Array.of(-1, 0, 5), { valid_min: Float32Array.of(0) })).toEqual([NaN, 0, 5]);
    expect(await unpacked(Float32Array.of(0.1, 1), { valid_max: Float64Array.of(0.1) })).toEqual([
      Math.fround(0.1),
      NaN,
    ]);
  });

  it("reads _Unsigned values, fills and ranges as unsigned", async () => {
    const attributes = { _Unsigned: "true", _FillValue: Int8Array.of(-1), valid_range: Int8Array.of(0, -6) };
    expect(await unpacked(Int8Array.of(1, -128, -6, -5, -1), attributes)).toEqual([1, 128, 250, NaN, NaN]);
    expect(await unpacked(Int16Array.of(-32767), { _Unsigned: "true" })).toEqual([32769]);
  });

  it("masks netCDF's default fill unless another is declared, and never in bytes", async () => {
    expect(await unpacked(Float32Array.of(1, 9.96921e36))).toEqual([1, NaN]);
    expect(await unpacked(Int16Array.of(1, -32767))).toEqual([1, NaN]);
    expect(await unpacked(BigInt64Array.of(1n, -9223372036854775806n))).toEqual([1, NaN]);
    expect(await unpacked(Int16Array.of(-32767), { _FillValue: Int16Array.of(0) })).toEqual([-32767]);
    expect(await unpacked(Uint8Array.of(255))).toEqual([255]);
  });

  it("matches a fill value of another precision, or given as text", async () => {
    expect(await unpacked(Float32Array.of(1, 1e20), { missing_value: Float64Array.of(1e20) })).toEqual([
      1,
      NaN,
    ]);
    expect(await unpacked(Float64Array.of(1, 1e20), { missing_value: Float32Array.of(1e20) })).toEqual([
      1,
      NaN,
    ]);
    expect(await unpacked(Float32Array.of(1, -99.9), { missing_value: "-99.9" })).toEqual([1, NaN]);
  });

  it.each([Int8Array, Uint8Array, Int16Array, Uint16Array])(
    "unpacks many values of %o by the same rules",
    async (Stored) => {
      const stored = new Stored(70_000).map((_, i) => i);
      const values = await unpacked(stored, { scale_factor: Float32Array.of(0.5), _FillValue: Stored.of(3) });
      expect(values).toEqual(Array.from(stored, (value) => (value === 3 ? NaN : value / 2)));
    },
  );

  it("keeps every digit of 32-bit integers", async () => {
    expect(await unpacked(Int32Array.of(2 ** 24 + 1))).toEqual([2 ** 24 + 1]);
  });
});

describe("the fill value of a result", () => {
  const fillFor = (fill) => {
    const original = variable(Float32Array.of(fill, 1), { _FillValue: Float32Array.of(fill) });
    return withFillValue(unpackVariable(original), original);
  };

  it("is the source's if no result could equal it", async () => {
    expect(await fillFor(1e20).read()).toEqual(Float32Array.of(1e20, 1));
  });

  it("is netCDF's default in place of one that a mean could equal", async () => {
    expect(await fillFor(-999).read()).toEqual(Float32Array.of(9.96921e36, 1));
    expect(fillFor(0).attributes._FillValue).toEqual(Float32Array.of(9.96921e36));
  });
});
