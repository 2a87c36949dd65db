import { readFileSync, writeFileSync } from "node:fs";
import { constants, deflateSync, inflateSync } from "node:zlib";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { ChunkCache } from "../../src/formats/chunk-cache.js";
import { createInflater } from "../../src/formats/codecs/inflater.js";
import { shuffle } from "../../src/formats/codecs/shuffle.js";
import { openDataset } from "../../src/formats/open.js";
import { datasetOf, memoryVariable } from "../../src/formats/variables.js";
import { saveDataset } from "../support/dataset-files.js";
import { scratchFolder } from "../support/run.js";

const scratch = scratchFolder();
const inflater = createInflater();

function inflated(stream, length, planes = 1, from = 0, count = length) {
  if (!inflater.inflate(stream.length, (stored) => stored.set(stream), length)) return undefined;
  const bytes = Buffer.alloc(count);
  inflater.copy(planes, from, bytes, 0, count);
  return bytes;
}

/** Noise with rare values, which get long codes, and copies from all distances. */
function bytesFrom(seed, length) {
  const random = () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  const bytes = Buffer.alloc(length);
  const [spread, shareOfCopies] = [60 ** random(), random() ** 3];
  for (let at = 0; at < length;) {
    const distance = Math.ceil(33000 ** random() - 0.5);
    if (distance > at || random() > shareOfCopies) bytes[at++] = -spread * Math.log(random());
    else
      for (let left = 400 ** random(); left > 0 && at < length; left--, at++)
        bytes[at] = bytes[at - distance];
  }
  return bytes;
}

const { Z_DEFAULT_STRATEGY, Z_FIXED, Z_HUFFMAN_ONLY, Z_RLE } = constants;
const settings = fc.record({
  level: fc.integer({ min: 0, max: 9 }),
  memLevel: fc.integer({ min: 1, max: 9 }),
  windowBits: fc.integer({ min: 9, max: 15 }),
  strategy: fc.constantFrom(Z_DEFAULT_STRATEGY, Z_DEFAULT_STRATEGY, Z_FIXED, Z_HUFFMAN_ONLY, Z_RLE),
});

test("whatever zlib deflates comes back, and only at its own length", () => {
  const holds = (seed, length, options) => {
    const bytes = bytesFrom(seed, length);
    const stream = deflateSync(bytes, options);
    expect(inflated(stream, length)?.equals(bytes)).toBe(true);
    expect(inflated(stream, length + 1) ?? inflated(stream, length - 1)).toBeUndefined();
  };
  fc.assert(fc.property(fc.nat(), fc.integer({ min: 1, max: 150_000 }), settings, holds));
});

test("the checksum holds for the largest bytes", () => {
  const bytes = Buffer.alloc(1_000_003, 255);
  expect(inflated(deflateSync(bytes), bytes.length)?.equals(bytes)).toBe(true);
});

test.each([2, 4, 8])("any stretch of values of %i bytes is unshuffled", (size) => {
  const count = 9001;
  const bytes = bytesFrom(size, size * count);
  const stream = deflateSync(shuffle(bytes, size));
  const holds = (a, b) => {
    const [from, to] = [size * Math.min(a, b), size * Math.max(a, b)];
    expect(inflated(stream, bytes.length, size, from, to - from).equals(bytes.subarray(from, to))).toBe(true);
  };
  fc.assert(fc.property(fc.nat(count), fc.nat(count), holds), { numRuns: 30, examples: [[0, count]] });
});

test("a damaged stream is refused unless zlib reads it too", () => {
  const holds = (seed, options, place, bits) => {
    const stream = deflateSync(bytesFrom(seed, 3000), options);
    expect(inflated(stream.subarray(0, place % stream.length), 3000)).toBeUndefined();
    stream[place % stream.length] ^= bits;
    const bytes = inflated(stream, 3000);
    if (bytes) expect(bytes.equals(inflateSync(stream))).toBe(true);
  };
  const place = fc.oneof(fc.integer({ min: 2, max: 80 }), fc.nat());
  fc.assert(fc.property(fc.nat(), settings, place, fc.integer({ min: 1, max: 255 }), holds), {
    numRuns: 500,
  });
});

test("large chunks of a file are read in any order, and a damaged one is named", async () => {
  const [steps, side] = [3, 512];
  const values = Float32Array.from({ length: steps * side * side }, (_, i) => i);
  const dimensions = [steps, side, side].map((size, d) => ({ name: "tyx"[d], size }));
  const path = await saveDataset(scratch("chunks.nc"), datasetOf([memoryVariable("v", dimensions, values)]), {
    compress: 1,
  });
  const rowsOf = async (visits) => {
    const dataset = await openDataset(path);
    try {
      for (const [step, row] of visits) {
        const first = (step * side + row) * side + 7;
        const slab = { start: [step, row, 7], count: [1, 1, 300] };
        expect(await dataset.variables.get("v").read(slab)).toEqual(values.slice(first, first + 300));
      }
    } finally {
      dataset.close();
    }
  };
  const visits = [0, 0, 1, 2, 0, 1, 0, 2, 2].map((step, k) => [step, 50 * k]);
  await rowsOf(visits);

  const bytes = readFileSync(path);
  bytes[bytes.length >> 1] ^= 16;
  writeFileSync(path, bytes);
  await expect(rowsOf(visits)).rejects.toThrow(/the chunk of variable v from \[\d,0,0\].* cannot be read/);
});

test("chunks are kept only for a reader that comes back while the cache would hold them", async () => {
  const [steps, side] = [66, 512];
  const dimensions = [steps, side, side].map((size, d) => ({ name: "tyx"[d], size }));
  const zeros = memoryVariable("v", dimensions, new Float32Array(steps * side * side));
  const dataset = await openDataset(
    await saveDataset(scratch("long.nc"), datasetOf([zeros]), { compress: 1 }),
  );
  const add = vi.spyOn(ChunkCache.prototype, "add");
  onTestFinished(() => (add.mockRestore(), dataset.close()));
  const keptAfter = async (visits) => {
    for (const step of visits)
      await dataset.variables.get("v").read({ start: [step, 0, 0], count: [1, 1, 9] });
    return add.mock.calls.filter(([, value]) => value instanceof Promise).length;
  };
  const all = Array.from({ length: steps }, (_, step) => step);
  expect(await keptAfter([...all, 0, 1])).toBe(0);
  expect(await keptAfter([0, 1, 0, 1])).toBe(2);
});
