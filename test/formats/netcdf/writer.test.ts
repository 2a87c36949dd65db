import { existsSync, statSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createDataset } from "../../../src/formats/create.js";
import { openWithLibrary } from "./library.js";
import { netcdfView } from "../../../src/formats/netcdf/netcdf4.js";
import { chunksTouched, commonSlab } from "../../../src/formats/runs.js";
import { datasetOf, memoryVariable, wholeSlab } from "../../../src/formats/variables.js";
import { contentOf, contentOfFile, saveDataset } from "../../support/dataset-files.js";
import { scratchFolder } from "../../support/run.js";
import { everyKind } from "./every-kind.js";
import { WHOLE } from "../../support/sweep.js";

const scratch = scratchFolder();
const throughLibrary = async (path) => contentOf(netcdfView(await openWithLibrary(path), path, () => {}));

function countingCube(shape, unlimited = []) {
  const dimensions = shape.map((size, d) => ({ name: `d${d}`, size }));
  const values = Int32Array.from({ length: shape.reduce((a, b) => a * b) }, (_, i) => i);
  return datasetOf([memoryVariable("v", dimensions, values)], { unlimited });
}

describe.each([0, 1])("at deflate level %i", (compress) => {
  test("every kind of variable and attribute comes back, through both readers", async () => {
    const path = await saveDataset(scratch("kinds.nc"), everyKind(), { compress });
    const expected = await contentOf(everyKind());
    expect(await contentOfFile(path)).toEqual(expected);
    expect(await throughLibrary(path)).toEqual(expected);
  });

  test.each([
    ...(WHOLE || compress === 0 ? [["a tree of chunks three levels deep", [4200, 1, 513], ["d0"]]] : []),
    ["maps cut into uneven chunks", [2, 1201, 997], ["d0"]],
    ["an unlimited dimension that is not the first", [3, 700], ["d1"]],
  ])("the HDF5 library reads %s", async (_, shape, unlimited) => {
    const path = await saveDataset(scratch("large.nc"), countingCube(shape, unlimited), { compress });
    for (const { variables } of [await throughLibrary(path), await contentOfFile(path)]) {
      expect(variables[0].shape).toEqual(shape);
      expect(variables[0].values.every((value, i) => value === i)).toBe(true);
    }
  });

  test("slabs may have any shape and come in any order", async () => {
    const shape = [5, 19, 61];
    const piece = fc.tuple(...shape.map((size) => fc.integer({ min: Math.ceil(size / 5), max: size })));
    const slabs = piece.chain((count) => {
      const all = Array.from(chunksTouched(wholeSlab(shape), count), (one) =>
        commonSlab(one, wholeSlab(shape)),
      );
      return fc.shuffledSubarray(all, { minLength: all.length });
    });
    const property = fc.asyncProperty(slabs, fc.subarray(["d0", "d2"]), async (order, unlimited) => {
      const cube = countingCube(shape, unlimited);
      const writer = await createDataset(scratch("slabs.nc"), cube, { compress });
      for (const slab of order) {
        const values = await cube.variables.get("v").read(slab);
        await writer.write("v", slab, values);
        values.fill(-1);
      }
      await writer.finish();
      const [{ values }] = (await contentOfFile(scratch("slabs.nc"))).variables;
      expect(values.every((value, i) => value === i)).toBe(true);
    });
    await fc.assert(property, { numRuns: 25 });
  });
});

test("compression makes the file smaller", async () => {
  const path = await saveDataset(scratch("small.nc"), countingCube([500, 500]), { compress: 1 });
  expect(statSync(path).size).toBeLessThan(50_000);
});

test("attributes over 64 kB are kept", async () => {
  const attributes = { history: "é".repeat(50_000), table: new Float64Array(9000).fill(0.5), title: "short" };
  const variable = memoryVariable("v", [], Int8Array.of(1), attributes);
  const path = await saveDataset(scratch("long.nc"), datasetOf([variable], { attributes }));
  for (const content of [await contentOfFile(path), await throughLibrary(path)]) {
    expect([content.attributes, content.variables[0].attributes]).toEqual([attributes, attributes]);
  }
});

test("a fill value takes its variable's type", async () => {
  const variable = memoryVariable("v", [], Float32Array.of(1), { _FillValue: Float64Array.of(1e20) });
  const { variables } = await contentOfFile(await saveDataset(scratch("fill.nc"), datasetOf([variable])));
  expect(variables[0].attributes._FillValue).toEqual(Float32Array.of(1e20));
});

test("values of the wrong type or number, and values left out, are errors", async () => {
  const writer = await createDataset(scratch("wrong.nc"), countingCube([4]));
  const half = { start: [0], count: [2] };
  await expect(writer.write("v", half, new Float32Array(2))).rejects.toThrow(/type int32/);
  await expect(writer.write("v", half, new Int32Array(3))).rejects.toThrow(/takes 2 values/);
  await writer.write("v", half, new Int32Array(2));
  await expect(writer.finish()).rejects.toThrow(/4 values, but 2 were written/);
  writer.abandon();
});

test("a name that netCDF forbids is refused before a file is made", async () => {
  const dataset = datasetOf([memoryVariable("mm/day", [], Int8Array.of(1))]);
  await expect(createDataset(scratch("slash.nc"), dataset)).rejects.toThrow(/"mm\/day".*no slash/);
  expect(existsSync(scratch("slash.nc"))).toBe(false);
});

test.runIf(existsSync("/dev/full"))("a full disk is an error", async () => {
  await expect(saveDataset("/dev/full", countingCube([4]))).rejects.toThrow(/the disk is full/);
});
