import { readdirSync } from "node:fs";
import fc from "fast-check";
import Blosc from "numcodecs/blosc";
import { expect, test } from "vitest";
import { expandBlosc } from "../../src/formats/codecs/blosc.js";
import { fromHalf, toHalf } from "../../src/formats/codecs/half.js";
import { contentOfFile } from "../support/dataset-files.js";
import { readWhole } from "../support/datasets.js";
import { runsOf } from "../support/sweep.js";

const FOLDER = "test/fixtures/codecs";
const COUNTING = Array.from({ length: 480 }, (_, i) => i);
const ARRAY_COUNTS = {
  "earliest.h5": 8,
  "latest.h5": 8,
  "types.h5": 3,
  "version-2.zip": 10,
  "version-2-filters.zip": 3,
};

test.each(readdirSync(FOLDER).filter((name) => /\.(tif|h5)$|^version/.test(name)))(
  "every array of %s has the values that were written",
  async (name) => {
    const { variables } = await contentOfFile(`${FOLDER}/${name}`);
    const arrays = variables.filter(({ shape }) => String(shape) === "20,24");
    expect(arrays).toHaveLength(ARRAY_COUNTS[name] ?? 1);
    for (const { name, values } of arrays) expect(Array.from(values, Number), name).toEqual(COUNTING);
  },
);

test("the names of an enumeration become flags", async () => {
  const { flag_values, flag_meanings } = (await readWhole(`${FOLDER}/types.h5`)).variables.classes.attributes;
  expect([flag_values, flag_meanings]).toEqual([[0, 1, 479], "bare_rock grass ice"]);
});

test("every half is its own nearest, and a tie goes to the even one", () => {
  const finite = Array.from({ length: 0x7c00 }, (_, half) => half);
  expect(finite.filter((half) => toHalf(fromHalf(half)) !== half)).toEqual([]);
  const rounded = [-9999, 2049, 2051, 1e20, 2 ** -24, NaN].map((value) => fromHalf(toHalf(value)));
  expect(rounded).toEqual([-10000, 2048, 2052, Infinity, 2 ** -24, NaN]);
});

const COMPRESSORS = ["blosclz", "lz4", "lz4hc", "snappy", "zlib", "zstd"];
/** Noise that repeats from far back, with runs between. */
const sample = (length) =>
  Uint8Array.from({ length }, (_, i) =>
    i % 5000 < 900 ? 7 : ((i % 40_000) ** 2 % 251) ^ ((i % 40_000) >> 8),
  );

test.each(COMPRESSORS)("Blosc with %s gives back what its own library packed", async (name) => {
  const settings = [fc.nat(9), fc.nat(2), fc.constantFrom(0, 256, 1000, 4096), fc.noBias(fc.nat(200_000))];
  const property = fc.asyncProperty(...settings, async (level, shuffle, blockSize, length) => {
    const packed = await new Blosc(level, name, shuffle, blockSize).encode(sample(length));
    expect(Buffer.compare(await expandBlosc(packed, length), sample(length))).toBe(0);
  });
  await fc.assert(property, { numRuns: runsOf(20) });
});

test.each(COMPRESSORS)("a broken block of Blosc with %s is an error, and not stale values", async (name) => {
  const packed = await new Blosc(5, name, 0, 0).encode(sample(900));
  await expect(expandBlosc(packed.fill(255, 24), 900)).rejects.toThrow();
});
