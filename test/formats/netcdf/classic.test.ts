import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { openDataset } from "../../../src/formats/open.js";
import { contentOfFile, resultOrRefusal } from "../../support/dataset-files.js";
import { scratchFolder } from "../../support/run.js";
import { anySlab, countingValues, fixture } from "./slabs.js";
import { runsOf } from "../../support/sweep.js";

const scratch = scratchFolder();

function fileOf(bytes) {
  writeFileSync(scratch("changed.nc"), bytes);
  return scratch("changed.nc");
}

describe.each([1, 2, 5])("CDF-%i", (version) => {
  const path = fixture(`cdf${version}.nc`);
  const bytes = readFileSync(path);
  const width = version === 5 ? 8 : 4;

  test("gives signed bytes, characters, scalars and UTF-8 text, without padding", async () => {
    const { variables, dimensions, attributes } = await openDataset(path);
    expect(attributes).toEqual({ title: "Température" });
    expect(dimensions.get("time")).toEqual({ name: "time", size: 4, unlimited: true });
    expect(await variables.get("bytes").read()).toEqual(Int8Array.of(-128, -1, 127));
    expect(await variables.get("letters").read()).toEqual(Uint8Array.of(97, 98, 99));
    expect(await variables.get("scalar").read()).toEqual(Float64Array.of(0.1));
    expect(variables.get("shorts").attributes).toEqual({ valid_range: Int16Array.of(-2, 300) });
  });

  test.each(["shorts", "floats"])("reads any slab of the record variable %s", async (name) => {
    const { shape, read } = (await openDataset(path)).variables.get(name);
    await fc.assert(
      fc.asyncProperty(anySlab(shape), async (slab) => {
        expect([...(await read(slab))]).toEqual(countingValues(shape, slab));
      }),
    );
  });

  test("counts the records of a streamed file, and refuses half a record", async () => {
    const streamed = Buffer.from(bytes).fill(0xff, 4, 4 + width);
    expect(await contentOfFile(fileOf(streamed))).toEqual(await contentOfFile(path));
    await expect(openDataset(fileOf(streamed.subarray(0, -8)))).rejects.toThrow(/truncated/);
  });

  test("refuses a header that claims more than the file holds", async () => {
    const boastful = Buffer.from(bytes);
    boastful.writeUInt32BE(2e9, width);
    await expect(openDataset(fileOf(boastful))).rejects.toThrow(/truncated.*variable shorts needs/);
  });

  test("is refused wherever it is cut", async () => {
    for (let length = 0; length < bytes.length; length++) {
      await expect(openDataset(fileOf(bytes.subarray(0, length)))).rejects.toMatchObject({
        code: "bad-file",
      });
    }
  });

  test("is read or refused whatever is corrupted, and never yields more than it holds", async () => {
    const change = fc.tuple(fc.nat(bytes.length - 1), fc.oneof(fc.nat(255), fc.constantFrom(0, 127, 255)));
    await fc.assert(
      fc.asyncProperty(fc.array(change, { minLength: 1, maxLength: 4 }), async (changes) => {
        const corrupted = Buffer.from(bytes);
        for (const [at, value] of changes) corrupted[at] = value;
        const content = await resultOrRefusal(contentOfFile(fileOf(corrupted)));
        const total = content?.variables.reduce((sum, { values }) => sum + values.byteLength, 0) ?? 0;
        expect(total).toBeLessThan(bytes.length);
      }),
      { numRuns: runsOf(300) },
    );
  });
});

test("keeps every digit of 64-bit integers", async () => {
  const { variables } = await openDataset(fixture("cdf5.nc"));
  expect(await variables.get("large").read()).toEqual(BigUint64Array.of(2n ** 64n - 1n, 2n ** 53n + 1n));
});

test("does not pad the records of a lone record variable", async () => {
  const { variables } = await openDataset(fixture("lone-record.nc"));
  expect(await variables.get("shorts").read()).toEqual(Int16Array.of(0, 1, 2, 3, 4, 5, 6, 7, 8));
});

test("fills the array that it is offered, also in shared memory, and nothing round it", async () => {
  const memory = new Float32Array(new SharedArrayBuffer(20)).fill(-1);
  const { read } = (await openDataset(fixture("cdf1.nc"))).variables.get("floats");
  const into = memory.subarray(1, 4);
  expect(await read({ start: [1, 1, 0], count: [1, 1, 3] }, into)).toBe(into);
  expect([...memory]).toEqual([-1, 9, 10, 11, -1]);
});

test("refuses a slab outside the variable, and a file that shrinks or is closed while in use", async () => {
  const path = fileOf(readFileSync(fixture("cdf1.nc")));
  const dataset = await openDataset(path);
  const { read } = dataset.variables.get("shorts");
  await expect(read({ start: [3, 0], count: [2, 3] })).rejects.toMatchObject({ code: "bad-shape" });
  truncateSync(path, 100);
  await expect(read()).rejects.toThrow(/truncated/);
  dataset.close();
  await expect(read()).rejects.toThrow(/closed/);
});
