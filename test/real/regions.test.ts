import { readFileSync, writeFileSync } from "node:fs";
import { feature as topologyFeatures } from "topojson-client";
import { beforeAll, describe, expect, test } from "vitest";
import { regions } from "../../src/grids/regions/regions.js";
import { geometryOfRegion } from "../../src/grids/regions/to-geojson.js";
import { parseCsv, readAtlas } from "../support/regions.js";
import { dataFile, output, polyregrid, scratchFolder } from "../support/run.js";

const scratch = scratchFolder();
const PROVINCES = dataFile("regions/nl_provinces.geojson");

function aggregate(...words) {
  const { status, stdout, stderr } = polyregrid("aggregate", ...words);
  expect(status, stderr).toBe(0);
  return parseCsv(stdout);
}

const python = (script, ...words) => JSON.parse(output("/usr/bin/python3", "-c", script, ...words));

describe.each([
  ["naturalearth_lowres.shp", "name", 177, "Côte d'Ivoire"],
  ["nl_provinces.geojson", "name", 12, "Friesland (Fryslân)"],
  ["sao_miguel_concelhos.gpkg", "name", 6, "Povoação"],
  ["era5_test_areas.parquet", "boundary_id", 4, "geom1"],
])("%s", (file, id, count, name) => {
  test.each([
    ["grids/era5_2t_2p5deg.nc", "2t", 200, 320],
    ["meshes/icon_esm_tas.nc", "tas", 200, 320],
    ["meshes/geos_c12_cubed_sphere.nc4", "PHIS", -1e3, 5e4],
  ])("is covered in full by %s", (data, variable, low, high) => {
    const flags = ["--id", id, "--var", variable, "--stat", "mean,coverage"];
    const rows = aggregate(dataFile(data), "--regions", dataFile(`regions/${file}`), ...flags).slice(
      0,
      count,
    );
    expect(new Set(rows.map((row) => row[id])).size).toBe(count);
    expect(rows.map((row) => row[id])).toContain(name);
    for (const row of rows) {
      expect(Number(row[`${variable}_coverage`]), row[id]).toBeCloseTo(1, 5);
      expect(Number(row[`${variable}_mean`])).toBeGreaterThan(low);
      expect(Number(row[`${variable}_mean`])).toBeLessThan(high);
    }
  });
});

const MAKE_VALID = `
import json, sys
from shapely.geometry import Polygon, shape
from shapely.ops import unary_union
from shapely.validation import make_valid
def error(given, repaired):
    polygons = [given["coordinates"]] if given["type"] == "Polygon" else given["coordinates"]
    polygons = [[ring for ring in rings if len(ring) > 3] for rings in polygons]
    area = unary_union([make_valid(Polygon(rings[0], rings[1:])) for rings in polygons if rings]).area
    return area if not repaired else abs(shape(repaired).area / area - 1) if shape(repaired).is_valid else 1
print(max(error(*pair) for pair in json.load(open(sys.argv[1]))))`;

test.each([
  ["us-atlas/counties-10m.json", "counties"],
  ["world-atlas/countries-10m.json", "countries"],
])("the repaired regions of %s are valid, and have the areas of GEOS's MakeValid", (name, layer) => {
  const topology = readAtlas(name);
  const given = topologyFeatures(topology, topology.objects[layer]);
  // GEOS knows nothing of the antimeridian, so both take the coordinates as they are.
  const grid = regions(given, { planar: true });
  const pairs = given.features.map(({ geometry }, cell) => [geometry, geometryOfRegion(grid, cell)]);
  writeFileSync(scratch("pairs.json"), JSON.stringify(pairs));
  expect(python(MAKE_VALID, scratch("pairs.json"))).toBeLessThan(1e-9);
});

test("Fiji, Russia and Antarctica have the areas that geodesics give them", () => {
  const world = readAtlas("world-atlas/countries-10m.json");
  const features = topologyFeatures(world, world.objects.countries).features.filter(({ properties }) =>
    ["Fiji", "Russia", "Antarctica"].includes(properties.name),
  );
  writeFileSync(scratch("three.json"), JSON.stringify({ type: "FeatureCollection", features }));
  const script = `
import json, sys, pyproj
sphere = pyproj.Geod(a=6371007.2, f=0)
def area(rings):
    outer, *holes = [abs(sphere.polygon_area_perimeter(*zip(*ring))[0]) for ring in rings]
    return abs(outer - sum(holes))
print([sum(map(area, f["geometry"]["coordinates"])) for f in json.load(open(sys.argv[1]))["features"]])`;
  output("cdo", "-s", "-f", "nc", "-b", "F64", "setname,one", "-const,1,r360x180", scratch("ones.nc"));
  const rows = aggregate(
    scratch("ones.nc"),
    "--regions",
    scratch("three.json"),
    "--antimeridian",
    "short",
    "--stat",
    "integral",
  );
  // The edges are a few kilometres long, so the two kinds of edge differ by parts in a million.
  python(script, scratch("three.json")).forEach((area, i) =>
    expect(rows[i].one_integral / area).toBeCloseTo(1, 5),
  );
});

describe("the provinces, as GDAL writes them", () => {
  const means = (path) =>
    aggregate(dataFile("grids/cordex_eur22_tas.nc"), "--regions", path, "--id", "name").map(
      ({ name, tas_mean }) => [name, Number(tas_mean)],
    );
  let expected;
  beforeAll(() => void (expected = means(PROVINCES)));

  test.each([
    ["rd.shp", ["-t_srs", "EPSG:28992"]],
    ["laea.gpkg", ["-t_srs", "EPSG:3035", "-dim", "XYZM"]],
    ["polar.shp", ["-t_srs", "EPSG:3413", "-dim", "XYZ", "-lco", "ENCODING=UTF-8"]],
    ["utm.shp.zip", ["-t_srs", "EPSG:32631"]],
    ["mercator.geojson", ["-t_srs", "EPSG:3857"]],
    ["ed50.gpkg", ["-t_srs", "EPSG:4230", "-nlt", "MULTISURFACE"]],
    ["lines.geojsonl", []],
  ])("give the same means from %s", (name, flags) => {
    output("ogr2ogr", ...flags, scratch(name), PROVINCES);
    expect(means(scratch(name))).toEqual(expected.map(([name, mean]) => [name, expect.closeTo(mean, 3)]));
  });
});

test("population by municipality is what shapely's overlaps give", () => {
  const [raster, municipalities] = [
    "rasters/sao_miguel_population_count.tif",
    "regions/sao_miguel_concelhos.gpkg",
  ].map(dataFile);
  output("ogr2ogr", scratch("municipalities.geojson"), municipalities);
  output("gdal_translate", "-q", "-of", "XYZ", raster, scratch("people.xyz"));
  const script = `
import json, sys, numpy
from shapely.geometry import box, shape
from shapely.ops import transform
half = 1 / 240
area = lambda part: transform(lambda x, y: (x, numpy.sin(numpy.radians(y))), part).area
cells = [(box(x - half, y - half, x + half, y + half), n) for x, y, n in (map(float, line.split()) for line in open(sys.argv[2])) if n > 0]
outlines = [shape(f["geometry"]) for f in json.load(open(sys.argv[1]))["features"]]
print([sum(n * area(cell.intersection(outline)) / area(cell) for cell, n in cells) for outline in outlines])`;
  const sums = aggregate(raster, "--regions", municipalities, "--stat", "sum").map((row) =>
    Number(Object.values(row).at(-1)),
  );
  python(script, scratch("municipalities.geojson"), scratch("people.xyz")).forEach((sum, i) =>
    expect(sums[i] / sum).toBeCloseTo(1, 5),
  );
});

test.each(["out.geojson", "out.nc"])("GDAL reads the outlines in %s", (name) => {
  aggregate(dataFile("meshes/icon_esm_tas.nc"), "--regions", PROVINCES, "--id", "name", "-o", scratch(name));
  output("ogr2ogr", scratch(`${name}.json`), scratch(name));
  const outlines = (path) => {
    const grid = regions(JSON.parse(readFileSync(path, "utf8")), { id: "name" });
    return [grid.ids, grid.ringStarts, grid.x.map(Math.fround)];
  };
  expect(outlines(scratch(`${name}.json`))).toEqual(outlines(PROVINCES));
});
