/** Rotated and sheared GeoTIFFs, as GDAL writes them, against zones whose pixels are known. */
import { expect, test } from "vitest";
import { output, polyregrid, scratchFolder } from "../support/run.js";

const scratch = scratchFolder();

/** Ones in rows and columns 10 to 29, amid thousands. One zone is those pixels, and one half of them, cut aslant. */
const SCRIPT = `
import json, sys, numpy as np
from osgeo import gdal, ogr, osr
raster, zones, crs, zoneCrs, transform = sys.argv[1:]; transform = json.loads(transform)
def system(text):
    made = osr.SpatialReference(); made.SetFromUserInput(text); made.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER); return made
values = np.full((40, 50), 1000.); values[10:30, 10:30] = 1
file = gdal.GetDriverByName("GTiff").Create(raster, 50, 40, 1, gdal.GDT_Float64)
file.SetGeoTransform(transform); file.SetSpatialRef(system(crs)); file.GetRasterBand(1).WriteArray(values); file = None
file = ogr.GetDriverByName("GPKG").CreateDataSource(zones); layer = file.CreateLayer("zones", system(zoneCrs))
for corners in [(10, 10), (30, 10), (30, 30), (10, 30)], [(10, 10), (30, 10), (30, 30)]:
    points = ",".join("%r %r" % tuple(gdal.ApplyGeoTransform(transform, *corner)) for corner in corners + corners[:1])
    outline = ogr.CreateGeometryFromWkt(f"POLYGON(({points}))"); outline.AssignSpatialReference(system(crs))
    if zoneCrs != crs: outline.Segmentize(abs(transform[1]) / 4); outline.TransformTo(system(zoneCrs))
    feature = ogr.Feature(layer.GetLayerDefn()); feature.SetGeometry(outline); layer.CreateFeature(feature)
file = None`;

let count = 0;
function aggregated(crs, zoneCrs, transform, ...flags) {
  const [raster, zones] = ["tif", "gpkg"].map((extension) => scratch(`${count++}.${extension}`));
  output("/usr/bin/python3", "-c", SCRIPT, raster, zones, crs, zoneCrs, JSON.stringify(transform));
  const { status, stdout, stderr } = polyregrid("aggregate", raster, "--regions", zones, ...flags, "-o", "-");
  expect(status, stderr).toBe(0);
  const rows = stdout.trim().split(/\r?\n/).slice(1);
  return rows.map((row) => row.split(",").slice(1).map(Number));
}

const ROTATED = [400000.3, 25.980762113533157, 15, 5600000.7, 15, -25.980762113533157];

test.each([
  ["rotated", "EPSG:32632", ROTATED],
  ["sheared and mirrored", "EPSG:27700", [400000.1, 10, 7.3, 300000.9, 0.4, 12]],
  ["turned a quarter", "EPSG:3857", [1e6, 0, 100.1, 6e6, -100.1, 0]],
  ["in degrees", "EPSG:4326", [10.1, 0.008, 0.006, 50.3, 0.006, -0.008]],
  ["in degrees on an old datum", "EPSG:4277", [-2.1, 0.008, 0.006, 52.3, 0.006, -0.008]],
  ["across the antimeridian", "EPSG:4326", [179.7, 0.008, 0.006, -17.3, 0.006, -0.008]],
])("zones along the pixels of a raster that is %s take in no others", (_, crs, transform) => {
  const [square, half] = aggregated(crs, crs, transform, "--stat", "max,coverage,sum");
  expect([...square.slice(0, 2), ...half.slice(0, 2)]).toEqual([1, 1, 1, 1]);
  expect(square[2]).toBeCloseTo(400, 9);
  // The halves of a pixel differ a little in their true areas.
  expect(half[2]).toBeCloseTo(200, 2);
});

test("the plane of a rotated raster and zones in its CRS has that CRS's areas", () => {
  const rows = aggregated("EPSG:32632", "EPSG:32632", ROTATED, "--stat", "integral", "--geometry", "plane");
  [400, 200].forEach((pixels, k) => expect(rows[k][0] / 900).toBeCloseTo(pixels, 7));
});

test.each([
  ["EPSG:32632", "EPSG:4326", ROTATED],
  ["EPSG:4326", "EPSG:32632", [10.1, 0.0008, 0.0006, 50.3, 0.0006, -0.0008]],
])("a rotated raster in %s meets zones in %s", (crs, zoneCrs, transform) => {
  const rows = aggregated(crs, zoneCrs, transform, "--stat", "count");
  [400, 200].forEach((pixels, k) => expect(rows[k][0]).toBeCloseTo(pixels, 3));
});
