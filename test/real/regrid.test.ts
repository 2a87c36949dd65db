import { expect, it } from "vitest";
import { largestDifference } from "../support/datasets.js";
import { valuesIn } from "../support/files.js";
import { dataFile, output, polyregrid, run, scratchFolder } from "../support/run.js";

const at = scratchFolder();

function regrid(input, ...words) {
  expect(polyregrid("regrid", input, ...words, "--quiet", "-o", at("ours.nc"))).toMatchObject({
    status: 0,
    stderr: "",
  });
  return at("ours.nc");
}

it.each([
  ["grids/oisst_2deg_packed.nc", ["sst", "anom", "ice"]],
  ["grids/era5_2t_2p5deg.nc", ["2t"]],
  ["meshes/icon_esm_tas.nc", ["tas"]],
])("%s agrees with CDO", async (file, names) => {
  const ours = await valuesIn(regrid(dataFile(file), "--to", "r96x48"));
  output("cdo", "-s", "-b", "F64", "remapcon,r96x48", dataFile(file), at("cdo.nc"));
  const theirs = await valuesIn(at("cdo.nc"));
  for (const name of names) {
    const largest = theirs[name].reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0);
    expect(largestDifference(ours[name], theirs[name]) / largest).toBeLessThan(1e-6);
  }
});

it("applies CDO's weights as CDO does", async () => {
  const [input, weights] = ["grids/oisst_2deg_packed.nc", "weights/cdo_oisst_to_r36x18.nc"].map(dataFile);
  const { sst } = await valuesIn(regrid(input, "--var", "sst", "--weights", weights));
  output("cdo", "-s", "-b", "F64", `remap,r36x18,${weights}`, "-selname,sst", input, at("cdo.nc"));
  // One step of float32 near 30 degrees is 2e-6.
  expect(largestDifference(sst, (await valuesIn(at("cdo.nc"))).sst)).toBeLessThan(4e-6);
});

it.each([
  ["axes/mpi_esm_o3_hybrid_pressure.nc", "10deg"],
  ["grids/cesm2_pop_tos.nc", "n16"],
  ["grids/nemo_orca2_votemper.nc", "10deg"],
  ["axes/a1b_air_temp_360day.nc", "cs6"],
])("%s on %s opens in other tools without complaint", (file, to) => {
  const path = regrid(dataFile(file), "--to", to, "--compress");
  const script = "import sys, xarray; xarray.open_dataset(sys.argv[1], decode_coords='all').load()";
  for (const words of [
    ["ncdump", path],
    ["ncks", "-O", path, at("copy.nc")],
    ["/usr/bin/python3", "-c", script, path],
  ]) {
    expect(run(...words)).toMatchObject({ status: 0, stderr: "" });
  }
  expect(run("cdo", "-s", "infon", path).status).toBe(0);
});
