// Writes ten days of a 5° field as classic netCDF, and two regions, into the current folder.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";

const series = (length, value) => Array.from({ length }, (_, i) => value(i)).join(", ");

const days = `netcdf days {
dimensions: time = 10 ; lat = 36 ; lon = 72 ;
variables:
  double time(time) ; time:units = "days since 2000-01-01" ;
  double lat(lat) ; lat:units = "degrees_north" ;
  double lon(lon) ; lon:units = "degrees_east" ;
  double rain(time, lat, lon) ;
data:
  time = ${series(10, (day) => day)} ;
  lat = ${series(36, (j) => -87.5 + 5 * j)} ;
  lon = ${series(72, (i) => 2.5 + 5 * i)} ;
  rain = ${series(10 * 36 * 72, (i) => 2 + Math.sin(i))} ;
}`;
execFileSync("ncgen", ["-o", "days.nc"], { input: days });

const box = (name, west, south, east, north) => ({
  type: "Feature",
  properties: { name },
  geometry: {
    type: "Polygon",
    coordinates: [
      [
        [west, south],
        [east, south],
        [east, north],
        [west, north],
        [west, south],
      ],
    ],
  },
});
const features = [box("west", -31, 2, 8, 41), box("east", 101, -33, 152, -9)];
writeFileSync("boxes.geojson", JSON.stringify({ type: "FeatureCollection", features }));
