import { describe, expect, it } from "vitest";
import { findGrids } from "../../src/conventions/find-grids.js";
import { unpackVariable } from "../../src/conventions/unpack.js";
import { openDataset } from "../../src/formats/open.js";
import { namedGrid, Regridder } from "../../src/index.js";
import { sum } from "../support/grids.js";
import { dataFile, output, polyregrid, run, scratchFolder } from "../support/run.js";

const scratch = scratchFolder();
const ncarg = (name) => `/usr/share/ncarg/data/${name}`;
const ferret = (name) => `/usr/share/ferret-vis/data/${name}`;

async function open(path, gridPath) {
  const dataset = await openDataset(dataFile(path));
  const gridDataset = gridPath && (await openDataset(dataFile(gridPath)));
  const codes = [];
  const [found] = await findGrids(dataset, { gridDataset, warn: ({ code }) => codes.push(code) });
  gridDataset?.close();
  return { ...found, dataset, codes };
}

/** The files, their shapes, the faults that they are known to have, and whether they cover the globe. */
const FILES = [
  ["grids/era5_2t_2p5deg.nc", [73, 144], [], true],
  ["grids/oisst_2deg_packed.nc", [90, 180], [], true],
  ["grids/stage4_precip.nc", [118, 87], []],
  ["grids/cordex_eur22_tas.nc", [201, 225], ["broken-bounds"]],
  ["grids/cordex_arc44_tas.nc", [133, 116], ["broken-bounds"]],
  ["grids/uk_tmean_osgb.nc", [290, 180], []],
  ["grids/europe_laea_air_temp.nc", [15, 15], ["assumed-earth"]],
  ["meshes/ugrid_lfric_c12_rain.nc", [864], [], true],
  ["meshes/ugrid_mixed_overlap.ug", [856], [], true],
  ["meshes/fesom_pi_mesh.nc", [5839], ["edge-variables"]],
  ["meshes/icon_esm_tas.nc", [20480], [], true],
  ["meshes/scrip_ne8.nc", [384], [], true],
  ["meshes/esmf_mesh_ne30pg3.nc", [48600], [], true],
  ["meshes/exodus_ne8.g", [384], [], true],
  ["meshes/healpix_nside32_tas.nc", [12288], [], true],
  ["meshes/geos_c12_cubed_sphere.nc4", [6, 12, 12], [], true],
  ["axes/mpi_esm_o3_hybrid_pressure.nc", [96, 192], ["polar-gap"]],
  ["axes/um_theta_hybrid_height.nc", [100, 100], []],
  ["axes/e3sm_ne4_aerosol_noleap_hybrid.nc", [866], ["broken-bounds", "voronoi-cells"], true],
  [ncarg("nug/camse_unstructured_grid.nc"), [48602], ["voronoi-cells"], true],
  [ncarg("cdf/seam.nc"), [150, 64], ["assumed-units", "voronoi-cells", "repeated-cells"], true],
  [ncarg("nug/triangular_grid_ICON.nc"), [20480], [], true],
  [ncarg("cdf/ctnccl.nc"), [32218], []],
  [ncarg("cdf/vinth2p.nc"), [64, 128], [], true],
  [ncarg("nug/tas_rotated_grid_EUR11.nc"), [412, 424], []],
  [ncarg("nug/rectilinear_grid_3D.nc"), [96, 192], [], true],
  [ferret("etopo5.cdf"), [2161, 4320], [], true],
  [ferret("etopo20.cdf"), [540, 1081], ["repeated-cells"], true],
  [ferret("coads_climatology.cdf"), [90, 180], [], true],
];

it.each(FILES)("%s opens as it is", async (path, shape, faults, global) => {
  const { grid, codes, dataset } = await open(path);
  dataset.close();
  expect([grid.shape, codes]).toEqual([shape, faults]);
  const coarse = namedGrid("10deg");
  const coverage = Regridder.between(grid, coarse).apply(new Float64Array(grid.size).fill(1), {
    stat: "coverage",
  });
  expect(Math.max(...coverage)).toBeLessThan(1 + 1e-6);
  expect(Math.min(...coverage) > 1 - 1e-6).toBe(global === true);
});

/** Copies of a float32 corner differ by up to 3e-5 degrees, and a cell of one degree is cos(latitude) wide. */
const overfull = (coverage) =>
  coverage.filter(
    (value, cell) => (value - 1) * Math.sin(((Math.floor(cell / 360) + 0.5) * Math.PI) / 180) > 3e-5,
  ).length;

it.each([
  ["grids/nemo_orca2_votemper.nc"],
  ["grids/mpiom_tos.nc"],
  ["grids/cesm2_pop_tos.nc"],
  [ncarg("cdf/pop.nc")],
  [ncarg("nug/tos_ocean_bipolar_grid.nc")],
  ["meshes/fesom_pi_temp3d_bounds.nc"],
  ["meshes/fesom_pi_sst.nc", "meshes/fesom_pi_mesh.nc"],
  ["meshes/mpas_ocean_ssh.nc", "meshes/mpas_ocean_mesh.nc"],
])("ones stay ones from the ocean of %s, and cover nothing twice", async (path, gridPath) => {
  const { grid, dataset, fields } = await open(path, gridPath);
  const values = await unpackVariable(dataset.variables.get(fields[0])).read();
  dataset.close();
  const ones = Float64Array.from(values.subarray(0, grid.size), (value) => 1 + 0 * value);
  const regridder = Regridder.between(grid, namedGrid("1deg"));
  const [means, coverage] = regridder.apply(ones, { stat: ["mean", "coverage"] });
  expect(means.filter((mean) => Math.abs(mean - 1) > 1e-12).length).toBe(0);
  expect(overfull(coverage)).toBe(0);
  // The oceans are 71 percent of the Earth, and coarse models lose some seas.
  const share = sum(coverage.map((value, cell) => value * regridder.targetAreas[cell])) / (4 * Math.PI);
  expect(Math.abs(share - 0.7)).toBeLessThan(0.04);
  // In ORCA2, the land at the rim of the inset seas truly overlaps the land round it.
  expect(overfull(regridder.apply(ones.fill(1), { stat: "coverage" }))).toBe(0);
});

it("gives MPAS cells the areas that the model has for them", async () => {
  const { grid, dataset } = await open("meshes/mpas_ocean_mesh.nc");
  const areas = await dataset.variables.get("areaCell").read();
  dataset.close();
  const worst = Math.max(
    ...areas.map((area, cell) => Math.abs((Math.abs(grid.signedAreas[cell]) * 6371229 ** 2) / area - 1)),
  );
  expect(worst).toBeLessThan(1e-6);
});

describe("as a target, with an output that CDO takes", () => {
  const source = dataFile("grids/era5_2t_2p5deg.nc");
  const integral = (...operators) =>
    Number(output("cdo", "-s", "outputf,%.10g", "-fldmean", "-seltimestep,1", ...operators));

  it.each([
    "meshes/ugrid_mixed_overlap.ug",
    "meshes/exodus_ne8.g",
    "meshes/scrip_ne8.nc",
    ncarg("cdf/vinth2p.nc"),
  ])("%s keeps the global mean", (target) => {
    const out = scratch("global.nc");
    expect(polyregrid("regrid", source, "--to", dataFile(target), "-o", out).status).toBe(0);
    expect(run("cdo", "-s", "sinfo", out).stderr).toBe("");
    // CDO's areas of lon/lat cells have great circles for edges.
    expect(Math.abs(integral(out) / integral(source) - 1)).toBeLessThan(1e-4);
  });

  it.each(["grids/cordex_arc44_tas.nc", "grids/europe_laea_air_temp.nc"])(
    "%s has the values of CDO's remapcon",
    (target) => {
      const out = scratch("regional.nc");
      expect(polyregrid("regrid", source, "--to", dataFile(target), "-o", out).status).toBe(0);
      output("cdo", "-s", `remapcon,${out}`, source, scratch("cdo.nc"));
      const worst = output(
        "cdo",
        "-s",
        "outputf,%g",
        "-timmax",
        "-fldmax",
        "-abs",
        "-sub",
        out,
        scratch("cdo.nc"),
      );
      expect(Number(worst)).toBeLessThan(1e-3);
    },
  );
});
