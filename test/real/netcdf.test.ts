import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { openDataset } from "../../src/formats/open.js";
import { datasetOf, memoryVariable } from "../../src/formats/variables.js";
import { everyKind } from "../formats/netcdf/every-kind.js";
import { contentOf, contentOfFile, saveDataset } from "../support/dataset-files.js";
import { dataFile, output, run, scratchFolder } from "../support/run.js";

const scratch = scratchFolder();
const python = (program, ...words) => output("/usr/bin/python3", "-c", program, ...words);

const COMPARE = `
import sys, netCDF4, numpy as np
def attributes(owner):
    return [(name, repr(owner.getncattr(name))) for name in owner.ncattrs()]
def content(path):
    with netCDF4.Dataset(path) as nc:
        nc.set_auto_maskandscale(False)
        yield attributes(nc), [(d.name, d.size, d.isunlimited()) for d in nc.dimensions.values()]
        for v in nc.variables.values():
            values = np.asarray(v[...])
            yield v.name, v.dimensions, attributes(v), values.tolist() if v.dtype is str else values.astype(v.dtype.newbyteorder("<")).tobytes()
for original, copy in zip(sys.argv[1::2], sys.argv[2::2]):
    if list(content(original)) != list(content(copy)): print(original)
`;

test("a copy of every real file is the original, in the eyes of netCDF's library", async () => {
  const originals = ["grids", "meshes", "axes", "weights"]
    .map(dataFile)
    .flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)));
  expect(originals.length).toBeGreaterThan(25);
  const pairs = [];
  for (const [i, original] of originals.entries()) {
    const dataset = await openDataset(original);
    pairs.push(original, await saveDataset(scratch(basename(original)), dataset, { compress: i % 2 }));
    dataset.close();
  }
  expect(python(COMPARE, ...pairs)).toBe("");
});

describe.each([0, 1])("at deflate level %i", (compress) => {
  test("nccopy keeps every kind of variable and attribute", async () => {
    output("nccopy", await saveDataset(scratch("kinds.nc"), everyKind(), { compress }), scratch("copy.nc"));
    expect(await contentOfFile(scratch("copy.nc"))).toEqual(await contentOf(everyKind()));
  });

  test("ncdump, CDO, NCO and xarray have no complaint", async () => {
    const original = dataFile("axes/mpi_esm_o3_hybrid_pressure.nc");
    const path = await saveDataset(scratch("ozone.nc"), await openDataset(original), { compress });
    const load = "import sys, xarray; xarray.open_dataset(sys.argv[1]).load()";
    for (const command of [
      ["ncdump"],
      ["cdo", "-s", "diffn", original],
      ["ncks", "-m"],
      ["/usr/bin/python3", "-c", load],
    ]) {
      expect(run(...command, path)).toMatchObject({ status: 0, stderr: "" });
    }
  });

  test("netCDF's library can add records, variables, dimensions and attributes", async () => {
    const dimensions = [
      { name: "time", size: 128 },
      { name: "x", size: 1000 },
    ];
    const counting = (length) => Int32Array.from({ length }, (_, i) => i);
    const dataset = datasetOf([memoryVariable("v", dimensions, counting(128_000))], { unlimited: ["time"] });
    const path = await saveDataset(scratch("grown.nc"), dataset, { compress });
    const grow = `
import sys, netCDF4, numpy as np
with netCDF4.Dataset(sys.argv[1], "a") as nc:
    nc["v"][128:300] = np.arange(128000, 300000).reshape(-1, 1000)
    for i in range(12):
        nc["v"].setncattr(f"a{i}", i)
        nc.createDimension(f"d{i}", 1)
        nc.createVariable(f"w{i}", "i4", ("x", f"d{i}"))[:] = i
    nc.renameDimension("x", "column")`;
    python(grow, path);
    const { variables } = await contentOfFile(path);
    expect(variables.length).toBe(13);
    expect(variables[0]).toMatchObject({
      dimensions: ["time", "column"],
      attributes: { a11: BigInt64Array.of(11n) },
    });
    expect(variables[0].values).toEqual(counting(300_000));
  });
});
