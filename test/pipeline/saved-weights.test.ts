import { existsSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { cellCentres, cornerArrays } from "../../src/grids/cells.js";
import { namedGrid } from "../../src/grids/generate/named-grid.js";
import { makeWeights } from "../../src/pipeline/commands/weights.js";
import { withRuntime } from "../../src/pipeline/runtime.js";
import { regridded, series, valuesIn, variable, writeNetcdf } from "../support/files.js";
import { polyregrid, scratchFolder } from "../support/run.js";
import { edited } from "../weight-files/samples.js";

const scratch = scratchFolder();
const AS_FOREIGN = { polyregrid_weights_version: undefined };

/** More corners than one block, so that a change to the last of them comes after others have matched. */
const MESH = namedGrid("cs56");

function writeMesh(name, { grid = MESH, Floats = Float32Array, lastShift = 0, units = "degrees" } = {}) {
  const [centres, corners] = [cellCentres(grid), cornerArrays(grid)];
  const stored = (values) =>
    Floats.from(values, (value) => Math.fround(units === "degrees" ? value : (value * Math.PI) / 180));
  const places = (name, standard_name, axis) => {
    const [middles, bounds] = [stored(centres[axis]), stored(corners[axis])];
    middles[grid.size - 1] += lastShift;
    for (let slot = 1; slot <= corners.slots; slot++) bounds[bounds.length - slot] += lastShift;
    return [
      variable(name, { cell: grid.size }, middles, { standard_name, units, bounds: `${name}_bnds` }),
      variable(`${name}_bnds`, { cell: grid.size, nv: corners.slots }, bounds),
    ];
  };
  const values = series(grid.size, (cell) => Math.sin(cell));
  return writeNetcdf(scratch(name), [
    ...places("lon", "longitude", "x"),
    ...places("lat", "latitude", "y"),
    variable("v", { cell: grid.size }, values, { coordinates: "lat lon" }),
  ]);
}

async function weightsOf(data, to = "10deg") {
  const output = `${data}.weights.nc`;
  await withRuntime({ threads: 1 }, (runtime) => makeWeights(data, { to, output, history: "" }, runtime));
  return output;
}

test.each([
  ["float32", {}],
  ["float32 but for the last cell", { Floats: Float64Array, lastShift: 1e-9 }],
  ["radians", { units: "radians" }],
])("saved weights give the bits of fresh ones, from corners in %s", async (name, form) => {
  const data = await writeMesh(`${name}.nc`, form);
  const weights = await weightsOf(data);
  const fresh = await regridded(data, { to: "10deg" });
  expect(await regridded(data, { weights })).toMatchObject({ values: fresh.values, warnings: [] });
});

describe("what differs only at the very end is refused", async () => {
  const data = await writeMesh("mesh.nc");
  const weights = await weightsOf(data);

  test.each([
    ["our weights", {}],
    ["those of an earlier release", { polyregrid_revision: undefined }],
    ["another tool's", AS_FOREIGN],
  ])("a moved cell, under %s", async (_, attributes) => {
    const moved = await writeMesh("moved.nc", { lastShift: 0.5 });
    const copy = await edited(weights, scratch("copy.nc"), {}, attributes);
    await expect(regridded(moved, { weights: copy })).rejects.toThrow(`cell ${MESH.size - 1} lies at`);
    expect(existsSync(`${moved}.out.nc`)).toBe(false);
  });

  test.each(["xv_a", "yc_a", "row", "frac_b", "polyregrid_rounding"])("an edit of %s", async (name) => {
    const change = (value, i, all) => (i === all.length - 1 ? value - 1 : value);
    const copy = await edited(weights, scratch("copy.nc"), { [name]: change });
    await expect(regridded(data, { weights: copy })).rejects.toThrow(`${name} has been edited`);
  });
});

test("a large file is read on two threads, as ours or another tool's, and is checked there too", async () => {
  const data = await writeMesh("small.nc", { grid: namedGrid("cs4") });
  const weights = await weightsOf(data, "r800x400");
  const apply = (path, threads) =>
    polyregrid("regrid", data, "--weights", path, "--threads", threads, "-o", scratch(`${threads}.nc`));
  for (const path of [weights, await edited(weights, scratch("foreign.nc"), {}, AS_FOREIGN)]) {
    expect(apply(path, 2)).toMatchObject({ status: 0, stderr: "" });
    const [shared, alone] = [await valuesIn(scratch("2.nc")), await regridded(data, { weights: path })];
    expect(shared.v.every((value, cell) => value === alone.values.v[cell])).toBe(true);
  }
  const damaged = await edited(weights, scratch("damaged.nc"), {
    mask_b: (flag, cell) => (cell === 7 ? 0 : flag),
  });
  expect(apply(damaged, 3).stderr).toMatch("mask_b has been edited");
  expect(existsSync(scratch("3.nc"))).toBe(false);
});
