import { describe, expect, test } from "vitest";
import { unpackVariable } from "../../src/conventions/unpack.js";
import { openDataset } from "../../src/formats/open.js";
import { dataFile, output, polyregrid, run, scratchFolder } from "../support/run.js";

const scratch = scratchFolder();
const [era5, icon, oisst] = [
  "grids/era5_2t_2p5deg.nc",
  "meshes/icon_esm_tas.nc",
  "grids/oisst_2deg_packed.nc",
].map(dataFile);
const [ours, theirs, weights] = ["ours.nc", "theirs.nc", "weights.nc"].map(scratch);

function succeed(...words) {
  const done = polyregrid(...words);
  expect(done.status, done.stdout + done.stderr).toBe(0);
  return done;
}

async function field(path, name) {
  const dataset = await openDataset(path);
  const values = await unpackVariable(dataset.variables.get(name)).read();
  dataset.close();
  return values;
}

/** The same missing cells, and values that agree as far as float32 can. */
function expectClose(got, expected) {
  expect(got.length).toBe(expected.length);
  const scale = expected.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0);
  const differs = (value, i) =>
    Number.isNaN(expected[i]) ? !Number.isNaN(value) : !(Math.abs(value - expected[i]) <= 3e-7 * scale);
  expect([scale > 0, got.filter(differs).length]).toEqual([true, 0]);
}

const expectSame = async (name) => expectClose(await field(ours, name), await field(theirs, name));

describe.each([
  ["grid to grid", era5, "2t", "n8"],
  ["mesh to grid", icon, "tas", "r36x18"],
  ["grid to mesh", era5, "2t", icon],
])("our weights from %s", (_, source, name, target) => {
  test("are applied by ncks without complaint", async () => {
    succeed("weights", source, "--to", target, "-o", weights);
    succeed("regrid", source, "--weights", weights, "-o", ours);
    const mesh = source === icon ? ["--rgr", "col_nm=i"] : [];
    expect(run("ncks", "-O", ...mesh, `--map=${weights}`, source, theirs)).toMatchObject({
      status: 0,
      stderr: "",
    });
    await expectSame(name);
  });

  test("are applied by cdo, whose result doubles when they are doubled", async () => {
    succeed("weights", source, "--to", target, "--format", "scrip", "-o", weights);
    succeed("regrid", source, "--weights", weights, "-o", ours);
    expect(run("cdo", "-s", `remap,${target},${weights}`, source, theirs)).toMatchObject({
      status: 0,
      stderr: "",
    });
    await expectSame(name);
    output("ncap2", "-O", "-s", "remap_matrix*=2", weights, scratch("doubled.nc"));
    output("cdo", "-s", `remap,${target},${scratch("doubled.nc")}`, source, theirs);
    expectClose(
      (await field(ours, name)).map((value) => 2 * value),
      await field(theirs, name),
    );
  });
});

test("cdo uses our weights on data with missing values, given their mask", async () => {
  output("cdo", "-s", "-b", "F32", "selname,sst", oisst, scratch("sst.nc"));
  const source = scratch("sst.nc");
  succeed(
    "weights",
    source,
    "--to",
    "r36x18",
    "--source-mask",
    `${source}:sst`,
    "--format",
    "scrip",
    "-o",
    weights,
  );
  succeed("regrid", source, "--weights", weights, "-o", ours);
  output("ncap2", "-O", "-s", "remap_matrix*=2", weights, scratch("doubled.nc"));
  const done = run("cdo", "-s", `remap,r36x18,${scratch("doubled.nc")}`, source, theirs);
  expect(done).toMatchObject({ status: 0, stderr: "" });
  expectClose(
    (await field(ours, "sst")).map((value) => 2 * value),
    await field(theirs, "sst"),
  );
});

test("our file gives the same bits after NCO has made it classic netCDF", async () => {
  succeed("weights", icon, "--to", "r36x18", "-o", weights);
  output("ncks", "-O", "-3", weights, scratch("classic.nc"));
  succeed("regrid", icon, "--weights", scratch("classic.nc"), "-o", theirs);
  succeed("regrid", icon, "--to", "r36x18", "-o", ours);
  expect(await field(ours, "tas")).toEqual(await field(theirs, "tas"));
});

test.each([
  ...["gencon", "gencon2", "genbil", "genbic", "gendis", "gennn"].map((method) => [
    method,
    "r50x23",
    era5,
    "2t",
  ]),
  ["gencon", icon, era5, "2t"],
  ["gencon", "n8", icon, "tas"],
])("CDO's %s weights give CDO's result (%#)", async (method, target, source, name) => {
  output("cdo", "-s", `${method},${target}`, source, weights);
  output("cdo", "-s", `remap,${target},${weights}`, source, theirs);
  succeed("regrid", source, "--weights", weights, "-o", ours);
  await expectSame(name);
  succeed("check", weights);
});

test("CDO's weights with a land mask give CDO's result", async () => {
  const map = dataFile("weights/cdo_oisst_to_r36x18.nc");
  output("cdo", "-s", "-b", "F32", `remap,r36x18,${map}`, "-selname,sst", oisst, theirs);
  succeed("regrid", oisst, "--var", "sst", "--weights", map, "-o", ours);
  await expectSame("sst");
});

test("CDO's second-order weights keep the integral, also where the target is covered in part", async () => {
  output("cdo", "-s", "-b", "F64", "selname,sst", oisst, scratch("sst.nc"));
  output("cdo", "-s", "gencon2,r50x23", scratch("sst.nc"), weights);
  output("cdo", "-s", `remap,r50x23,${weights}`, scratch("sst.nc"), theirs);
  succeed("regrid", scratch("sst.nc"), "--weights", weights, "-o", ours);
  await expectSame("sst");
  succeed("regrid", scratch("sst.nc"), "--weights", weights, "--stat", "integral", "-o", ours);
  succeed("regrid", scratch("sst.nc"), "--to", "r4x2", "--stat", "integral", "-o", theirs);
  const total = async (path) => (await field(path, "sst")).reduce((sum, value) => sum + (value || 0), 0);
  expect((await total(ours)) / (await total(theirs))).toBeCloseTo(1, 6);
});

test("sums through CDO's weights count only the part of a source cell that the target covers", async () => {
  succeed("grid", "1deg", "--bbox", "3,3,24,24", "-o", scratch("box.nc"));
  output("cdo", "-s", `gencon,${scratch("box.nc")}`, era5, weights);
  succeed("regrid", era5, "--weights", weights, "--stat", "sum", "-o", theirs);
  succeed("regrid", era5, "--to", scratch("box.nc"), "--stat", "sum", "-o", ours);
  await expectSame("2t");
});

test("TempestRemap's and NCO's weights give NCO's results", async () => {
  const [tempest, nco] = ["tempest_ne4np4_to_ne2np4.nc", "nco_ne8_to_10deg.nc"].map((name) =>
    dataFile(`weights/${name}`),
  );
  const aerosol = dataFile("axes/e3sm_ne4_aerosol_noleap_hybrid.nc");
  output("ncks", "-O", "-v", "PS", `--map=${tempest}`, aerosol, theirs);
  succeed("regrid", aerosol, "--var", "PS", "--weights", tempest, "-o", ours);
  await expectSame("PS");

  succeed("regrid", era5, "--to", dataFile("meshes/scrip_ne8.nc"), "-o", scratch("ne8.nc"));
  succeed("regrid", scratch("ne8.nc"), "--weights", nco, "-o", ours);
  output("ncks", "-O", "--rgr", "col_nm=grid_size", "-v", "2t", `--map=${nco}`, scratch("ne8.nc"), theirs);
  await expectSame("2t");
});

test("entries alone, saved as xESMF saves them, give the result of the full file", async () => {
  succeed("weights", era5, "--to", "r36x18", "-o", weights);
  const strip = `
import sys, xarray
full = xarray.open_dataset(sys.argv[1])
xarray.Dataset({"S": ("n_s", full.S.values), **{k: ("n_s", full[k].values.astype("i8")) for k in ("col", "row")}}).to_netcdf(sys.argv[2])`;
  output("/usr/bin/python3", "-c", strip, weights, scratch("bare.nc"));
  succeed("regrid", era5, "--weights", weights, "-o", theirs);
  succeed("regrid", era5, "--weights", scratch("bare.nc"), "--to", "r36x18", "-o", ours);
  await expectSame("2t");
  expect(
    polyregrid("regrid", era5, "--weights", scratch("bare.nc"), "--to", "r36x18", "--stat", "sum", "-o", ours)
      .stderr,
  ).toMatch(/needs cell areas/);
});

test("iris-esmf-regrid's cells are renumbered, so that each row of the mesh takes its own latitudes", async () => {
  const map = dataFile("weights/iris_esmf_grid_to_mesh.nc");
  const fill = "regridder_source_field[$latitude,$longitude]=latitude";
  output("ncap2", "-O", "-s", fill, map, scratch("latitudes.nc"));
  succeed("regrid", scratch("latitudes.nc"), "--var", "regridder_source_field", "--weights", map, "-o", ours);
  // The faces between the equator and 30° lie within one row of the grid.
  const tropics = [...(await field(ours, "regridder_source_field")).subarray(10, 20)];
  expect(tropics).toEqual([
    ...Array(5).fill(expect.closeTo(-22.5, 10)),
    ...Array(5).fill(expect.closeTo(22.5, 10)),
  ]);
});

test.each(["cdo_oisst_to_r36x18", "iris_esmf_grid_to_mesh", "nco_ne8_to_10deg", "tempest_ne4np4_to_ne2np4"])(
  "check finds %s sound",
  (name) => {
    expect(succeed("check", dataFile(`weights/${name}.nc`)).stdout).toMatch(/Result +sound/);
  },
);
