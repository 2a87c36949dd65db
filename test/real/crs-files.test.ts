/** Rasters that GDAL writes in many CRSs are read where they lie, and outputs on them are found there again. */
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { cellCentres } from "../../src/grids/cells.js";
import { dist, output, scratchFolder } from "../support/run.js";

const CASES = [
  ["EPSG:4326", 10, 50],
  ["EPSG:4258", 10, 50],
  ["EPSG:4277", -2, 53],
  ["+proj=longlat +ellps=intl +towgs84=-87,-98,-121", 20, 35],
  ["EPSG:3035", 10, 50],
  ["EPSG:3857", 10, 50],
  ["EPSG:7855", 147, -37],
  ["EPSG:7755", 80, 22],
  ["EPSG:27700", -2, 53],
  ["EPSG:31370", 4.5, 50.5],
  ["EPSG:28992", 5, 52],
  ["EPSG:2056", 8, 47],
  ["EPSG:27572", 2, 47],
  ["EPSG:2263", -74, 40.7],
  ["EPSG:2222", -110, 33],
  ["EPSG:3375", 102, 4],
  ["EPSG:3413", -40, 75],
  ["EPSG:3031", 30, -75],
  ["EPSG:5041", 30, 85],
  ["EPSG:6933", 20, 35],
  ["EPSG:5070", -100, 40],
  ["EPSG:5514", 15, 50],
  ["EPSG:2048", 19, -33],
  ["EPSG:3994", 170, -41],
  ["EPSG:8857", 20, 35],
  ["ESRI:54017", 20, 35],
  ["ESRI:54009", 20, 35],
  ["ESRI:54052", 20, 50],
  ["ESRI:54030", 20, 35],
  ["ESRI:54003", 120, 55],
  ["ESRI:54029", 120, 55],
  ["ESRI:54008", 120, 55],
  ["ESRI:54010", 120, 55],
  ["ESRI:54027", 20, 55],
  ["EPSG:27200", 173, -41],
  ["EPSG:5880", -50, -15],
  ["+proj=mill +datum=WGS84", 120, 55],
  ["+proj=vandg +ellps=GRS80", 120, 55],
  ["+proj=cass +lat_0=52 +lon_0=13 +datum=WGS84", 13.5, 52.5],
  ["+proj=gnom +lat_0=50 +lon_0=5 +datum=WGS84", 17, 58],
  ["+proj=ortho +lat_0=50 +lon_0=5 +datum=WGS84", 17, 58],
  ["+proj=stere +lat_0=50 +lon_0=5 +datum=WGS84", 17, 58],
  ["ESRI:102022", 20, 5],
  ["+proj=igh +datum=WGS84", -60, -20],
  ["+proj=sinu +R=6371007.181", 20, 35],
  ["+proj=laea +lat_0=40 +lon_0=10 +x_0=50000 +datum=WGS84 +units=km", 12, 42],
  ["+proj=lcc +lat_1=33 +lat_2=45 +lat_0=40 +lon_0=-97 +x_0=600000 +datum=NAD83 +units=us-ft", -95, 38],
  ["+proj=lcc +lat_1=45 +lat_0=45 +lon_0=5 +k_0=0.999 +ellps=GRS80", 7, 47],
  [
    "+proj=tmerc +lon_0=9 +x_0=3500000 +ellps=bessel +towgs84=598.1,73.7,418.2,0.202,0.045,-2.455,6.7",
    9.5,
    50,
  ],
  ["+proj=utm +zone=33 +south +ellps=intl +towgs84=-87,-98,-121 +units=ft", 16, -10],
  ["+proj=stere +lat_0=-90 +lat_ts=-70 +lon_0=20 +R=6371000", 30, -75],
  ["+proj=merc +lat_ts=20 +lon_0=100 +datum=WGS84", 110, 15],
  ["+proj=eqc +lat_ts=30 +datum=WGS84", 20, 35],
  ["+proj=omerc +lat_0=45 +lonc=10 +alpha=30 +gamma=20 +k=0.999 +datum=WGS84", 11, 46],
  ["+proj=aeqd +lat_0=50 +lon_0=5 +datum=WGS84", 7, 52],
  ["+proj=geos +h=35786023 +lon_0=-75 +sweep=x +ellps=GRS80", -90, 30],
];
/** Metres by which the published shifts of one datum differ. */
const DATUM_NOISE = 12;

const at = scratchFolder();
const script = (...words) => JSON.parse(output("/usr/bin/python3", "test/real/crs-files.py", ...words));
const metresApart = ([lon, lat], [x, y]) =>
  111_200 * Math.hypot((x - lon) * Math.cos((lat * Math.PI) / 180), y - lat);
let library, inputs;

async function faultsOfReading(path, crs, place) {
  const faults = [];
  const grid = await library
    .readGrid(path, { onWarning: ({ message }) => faults.push(message) })
    .catch((error) => void faults.push(error.message));
  if (!grid) return faults;
  const { x, y } = cellCentres(grid);
  const miss = metresApart(place, [(x[0] + x[15]) / 2, (y[0] + y[15]) / 2]);
  return miss < DATUM_NOISE ? faults : [...faults, `${crs} in ${path}: ${miss} m`];
}

beforeAll(async () => {
  library = await import(join(dist, "node.js"));
  inputs = script("make", at(), JSON.stringify(CASES)).flatMap((paths, k) =>
    paths.map((path) => ({ path, crs: CASES[k][0], place: CASES[k].slice(1) })),
  );
  output("cdo", "-s", "-f", "nc", "setname,v", "-const,1,r36x18", at("ones.nc"));
});

it("reads each where it lies", async () => {
  const faults = [];
  for (const { path, crs, place } of inputs) {
    faults.push(...(await faultsOfReading(path, crs, place)));
  }
  expect(faults).toEqual([]);
});

it("writes netCDF, Zarr and GeoTIFF that GDAL, pyproj and we place there", async () => {
  const outputs = inputs
    .filter(({ path }) => !path.endsWith("esri.tif"))
    .flatMap((input) =>
      ["nc", "zarr", "tif"].map((ending) => ({ ...input, out: `${input.path}.${ending}` })),
    );
  const faults = [];
  for (const { path, out, crs, place } of outputs) {
    await library
      .regridFile(at("ones.nc"), { to: path, output: out, threads: 1 })
      .catch((error) => faults.push(`${crs}: ${error.message}`));
    faults.push(...(await faultsOfReading(out, crs, place)));
  }
  script("locate", ...outputs.map(({ out }) => out)).forEach((places, k) => {
    const { crs, out, place } = outputs[k];
    for (const [reader, found] of Object.entries(places)) {
      if (!(metresApart(place, found) < DATUM_NOISE)) faults.push(`${crs} in ${out}, by ${reader}: ${found}`);
    }
  });
  expect(faults).toEqual([]);
}, 600_000);
