import { readFileSync, writeFileSync } from "node:fs";
import { beforeAll, expect, it } from "vitest";
import { readGrid, regridFile, saveWeights } from "../../../src/node.js";
import { Regridder } from "../../../src/index.js";
import { globe, lonLat, regridded, series, variable, writeBoxes, writeNetcdf } from "../../support/files.js";
import { scratchFolder } from "../../support/run.js";

const at = scratchFolder();
const data = at("data.nc");
/** Each cell of 10 degrees holds its own number. The two stations lie in these. */
const CELLS = [14 * 36 + 1, 8 * 36 + 25];
beforeAll(() =>
  writeNetcdf(data, [...globe(36, 18), variable("f", { lat: 18, lon: 36 }, series(648, Number))]),
);

const save = (content, name = "points.csv") => (writeFileSync(at(name), content), at(name));

async function table(input, options) {
  const warnings = [];
  await regridFile(input, {
    output: at("out.csv"),
    threads: 1,
    onWarning: ({ code }) => warnings.push(code),
    ...options,
  });
  return { rows: readFileSync(at("out.csv"), "utf8").trim().split(/\r?\n/).slice(1), warnings };
}

const PLAIN = "name,lon,lat\n1.50,12.5,52.5\n007,-108,-7.5\n";
const point = (name, coordinates) => ({
  type: "Feature",
  properties: { name },
  geometry: { type: "Point", coordinates },
});

it.each([
  ["plain", PLAIN],
  ["UTF-16", Buffer.from(`\ufeff${PLAIN.replaceAll(",", "\t")}`, "utf16le")],
  [
    "a title and decimal commas",
    "Stations, with lon and lat\n\nName;Breite (°N);Länge\n1.50;52,5;12,5\n;;\n007;-7,5;-108\n",
  ],
  [
    "longer headings and units",
    "ID,decimalLatitude,STATION_LON\n,degrees_north,degrees_east\n1.50,52.5,12.5\n007,-7.5,252\n",
  ],
  ["minutes and letters", "name,lat,lng\n1.50,52°30'N,12.5 E\n007,7°30'S,108W\n"],
  ["letters in columns of their own", "Stations_id,lat,N/S,lon,\n1.50,52.5,N,12.5,E\n007,7.5,S,108,W\n"],
  ["a column of regions", "name,lat,zone,lon\n1.50,52.5,South,12.5\n007,-7.5,North,-108\n"],
  ["degrees west and south", "name,Lat (S),Lon (°W)\n1.50,-52.5,12.5E\n007,7.5,108\n"],
  ["well-known text", "name,WKT\n1.50,POINT (12.5 52.5)\n007,POINT(-108 -7.5)\n", { toCrs: "EPSG:4326" }],
  ["named columns", "name,a,b,lon,lat\n1.50,12.5,52.5,0,0\n007,-108,-7.5,0,0\n", { toLon: "a", toLat: "b" }],
  [
    "GeoJSON",
    JSON.stringify({
      type: "FeatureCollection",
      features: [point("1.50", [12.5, 52.5]), point("007", [-108, -7.5])],
    }),
    { id: "name" },
  ],
])("reads points as a target: %s", async (_, content, options = {}) => {
  expect(await table(data, { to: save(content), ...options })).toEqual({
    rows: [`1.50,${CELLS[0]}`, `007,${CELLS[1]}`],
    warnings: [],
  });
});

it("places x and y by --to-crs", async () => {
  const to = save("id,x,y\na,4400000,3300000\n");
  expect((await table(data, { to, toCrs: "EPSG:3035" })).rows).toEqual([`a,${CELLS[0]}`]);
  await expect(table(data, { to })).rejects.toThrow(/Row 2 has the latitude 3300000.*--to-crs/);
});

it.each([
  ["name,lon,lat\na,1,2\n\nb,1,200\n", /Row 4 has the latitude 200/],
  ["name,lon,lat\na,1,\n", /Row 2 has no latitude/],
  ["name,lon,lat\na,1,2\nb,east,2\n", /Row 3 of .* "east" under lon/],
  ["name,a,b\na,1,2\n", /--to-lon and --to-lat/],
  ["from_lon,from_lat,to_lon,to_lat\n1,2,3,4\n", /several columns/],
  ["name,lon_w,lat\na,105,40\n", /whether 105 under "lon_w" is east or west/],
  ["name,lon,Lat (°S)\na,18,-34\n", /whether -34 under "Lat \(°S\)" is north or south/],
  ["name,lon,lat\n", /no points/],
])("refuses %j", (content, message) => expect(table(data, { to: save(content) })).rejects.toThrow(message));

it("writes a time series whose stations serve as a target again, and saves their weights", async () => {
  const to = save(PLAIN);
  const { variables, path } = await regridded(data, { to });
  expect(variables.name).toMatchObject({ values: ["1.50", "007"], attributes: { cf_role: "timeseries_id" } });
  const direct = await table(data, { to });
  expect(await table(data, { to: path, toPoints: true })).toEqual(direct);
  await saveWeights(Regridder.between(await readGrid(data), await readGrid(to)), at("weights.nc"));
  expect(await table(data, { weights: at("weights.nc") })).toEqual(direct);
});

it("takes the one station of a file whose coordinates are scalars", async () => {
  const to = await writeNetcdf(at("one.nc"), [
    variable("lon", {}, [12.5], { units: "degrees_east" }),
    variable("lat", {}, [52.5], { units: "degrees_north" }),
    variable("wmo", {}, [10385], { cf_role: "timeseries_id" }),
    variable("observed", { time: 2 }, [1, 2]),
  ]);
  expect(await table(data, { to, toPoints: true })).toEqual({ rows: [`10385,${CELLS[0]}`], warnings: [] });
});

it("does not call a point missing that --fill reaches", async () => {
  const axes = lonLat([0, 5, 10], [0, 5, 10]);
  const input = await writeNetcdf(at("small.nc"), [...axes, variable("f", { lat: 2, lon: 2 }, [1, 2, 3, 4])]);
  const messages = [];
  const onWarning = ({ message }) => messages.push(message);
  const { rows } = await table(input, { to: save("id,lon,lat\na,20,20\n"), fill: "nearest", onWarning });
  expect(rows).toEqual(["a,4"]);
  expect(messages[0]).toMatch(/outside the data, and take the nearest value/);
});

it("adds up the points of a table or of a station file in each region", async () => {
  const to = writeBoxes(at("boxes.geojson"), [{}, 0, 0, 1, 1], [{}, 1, 0, 2, 1], [{}, 5, 5, 6, 6]);
  const cases = save("lon,lat,cases\n0.5,0.5,2\n1,0.5,3\n1.5,0.5,4\n9,9,5\n");
  const expected = { rows: ["0,2,1", "1,7,2", "2,0,0"], warnings: ["points-outside"] };
  expect(await table(cases, { to, stat: ["sum", "count"] })).toEqual(expected);
  await expect(table(cases, { to, stat: ["sum", "mean"] })).rejects.toThrow(/--bin/);
  await expect(table(cases, { to, stat: "sum", period: "month" })).rejects.toThrow(/no time axis/);
  const stations = await writeNetcdf(at("stations.nc"), [
    variable("lon", { station: 4 }, [0.5, 1, 1.5, 9], { units: "degrees_east" }),
    variable("lat", { station: 4 }, [0.5, 0.5, 0.5, 9], { units: "degrees_north" }),
    variable("cases", { station: 4 }, [2, 3, 4, 5]),
  ]);
  expect(await table(stations, { to, bin: true, stat: ["sum", "count"] })).toEqual(expected);
});

it.each(["<5", "1,234", "1 234"])(
  "does not drop a column of numbers in silence for the cell %s",
  async (cell) => {
    const to = writeBoxes(at("boxes.geojson"), [{}, 0, 0, 2, 2]);
    const cases = save(
      `lon,lat,cases,deaths,zip,date\n1,1,"${cell}",1,01234,1.2.2020\n1,1.5,7,2,12345,2.2.2020\n`,
    );
    expect(await table(cases, { to, stat: "sum" })).toEqual({
      rows: ["0,3"],
      warnings: ["skipped-variables"],
    });
    expect((await table(cases, { to, stat: "sum", variables: ["deaths"] })).warnings).toEqual([]);
    await expect(table(cases, { to, stat: "sum", variables: ["cases"] })).rejects.toThrow(
      `"${cell}" under cases`,
    );
  },
);

it.each([
  ["observed", "2020-01-01", "2020-01-02"],
  ["Tag", "1.2.2020", "2.2.2020"],
  ["year", "2019", "2020"],
])("does not pool or drop the dates under %s in silence", async (heading, first, second) => {
  const to = writeBoxes(at("boxes.geojson"), [{}, 0, 0, 4, 4]);
  const rows = `lon,lat,${heading},rain\n1,1,${first},1\n3,1,${first},2\n2,3,${second},4\n`;
  const options = { to, variables: ["rain"], stat: "sum" };
  expect(await table(save(rows), options)).toEqual({ rows: ["0,7"], warnings: [] });
  const repeated = save(`${rows}1,1,${second},8\n`);
  expect(await table(repeated, options)).toEqual({ rows: ["0,15"], warnings: ["pooled-dates"] });
  await expect(table(repeated, { ...options, stat: "mean" })).rejects.toThrow(`differ under ${heading}`);
});
