/** Writes the benchmarks' input files, unless they are there already. */
import { existsSync, renameSync } from "node:fs";
import { join } from "node:path";
import { createDataset } from "../src/formats/create.js";
import type { Variable } from "../src/formats/dataset.js";
import { datasetOf, memoryVariable, wholeSlab } from "../src/formats/variables.js";
import { RADIANS } from "../src/geometry/angles.js";
import { cellCentres, cornerArrays } from "../src/grids/cells.js";
import type { AnyGrid } from "../src/grids/grid.js";
import { type Grid, namedGrid } from "../src/index.js";
import { band } from "./shapes.js";

const LON = { standard_name: "longitude", units: "degrees_east" };
const LAT = { standard_name: "latitude", units: "degrees_north" };

export function writeInputs(folder: string, scale: number): Promise<unknown> {
  const n = (size: number): number => Math.max(2, 2 * Math.round((size * scale) / 2));
  const regular = (nx: number) => (): Grid => namedGrid(`r${n(nx)}x${n(nx / 2)}`);
  const inputs: [string, () => Grid, number?, number?][] = [
    ["fine.nc", regular(3600)],
    ["quarter.nc", regular(1440)],
    ["coarse.nc", regular(512)],
    ["hexagons.nc", () => namedGrid(`hex${n(256)}`)],
    ["cube.nc", () => namedGrid(`cs${n(192)}`)],
    ["curvilinear.nc", () => band(n(1440), n(600), 75, 37)],
    ["year.nc", regular(1440), 365],
    ["month.nc", regular(1440), 124, 1],
  ];
  const absent = inputs.filter(([name]) => !existsSync(join(folder, name)));
  return Promise.all(
    absent.map(([name, grid, days, compress]) =>
      writeField(join(folder, name), grid() as AnyGrid, days, compress),
    ),
  );
}

function coordinatesOf(grid: AnyGrid): Variable[] {
  if (grid.kind === "rectilinear") {
    return [
      memoryVariable("lat", [{ name: "lat", size: grid.y.size }], grid.y.centres, LAT),
      memoryVariable("lon", [{ name: "lon", size: grid.x.size }], grid.x.centres, LON),
    ];
  }
  const cells = grid.shape.map((size, d) => ({ name: grid.shape.length === 1 ? "cell" : "yx"[d], size }));
  const [centres, corners] = [cellCentres(grid), cornerArrays(grid)];
  const slots = [...cells, { name: "nv", size: corners.slots }];
  return [
    memoryVariable("lat", cells, centres.y, { ...LAT, bounds: "lat_bnds" }),
    memoryVariable("lon", cells, centres.x, { ...LON, bounds: "lon_bnds" }),
    memoryVariable("lat_bnds", slots, corners.y),
    memoryVariable("lon_bnds", slots, corners.x),
  ];
}

/** A little noise and 16 significant bits, which compress about as a reanalysis does. */
const roughen = (value: number): number => Math.round((value + Math.random() / 25) * 2 ** 14) / 2 ** 14;

/** One smooth field with waves in both directions, which rises a little from day to day. Compressed, it is rough too. */
async function writeField(path: string, grid: AnyGrid, days?: number, compress = 0): Promise<void> {
  const coordinates = coordinatesOf(grid);
  const cells = [...new Set(coordinates.slice(0, 2).flatMap((variable) => variable.dimensions))];
  if (days) {
    const noons = Float64Array.from({ length: days }, (_, day) => day + 0.5);
    const attributes = { standard_name: "time", units: "days since 2021-01-01", calendar: "standard" };
    coordinates.push(memoryVariable("time", [{ name: "time", size: days }], noons, attributes));
  }
  const { x, y } = cellCentres(grid);
  const values = Float32Array.from(
    x,
    (lon, cell) => 2 + Math.sin(2 * y[cell] * RADIANS) ** 16 * Math.cos(16 * lon * RADIANS),
  );
  const dimensions = cells.map((name, d) => ({ name, size: grid.shape[d] }));
  const field = memoryVariable(
    "field",
    days ? [{ name: "time", size: days }, ...dimensions] : dimensions,
    values,
    {
      ...(grid.kind !== "rectilinear" && { coordinates: "lat lon" }),
    },
  );

  const schema = datasetOf([...coordinates, field], { unlimited: ["time"] });
  const writer = await createDataset(`${path}.part`, schema, { compress });
  for (const variable of coordinates)
    await writer.write(variable.name, wholeSlab(variable.shape), await variable.read());
  for (let day = 0; day < (days ?? 1); day++) {
    const slab = days ? { start: [day, 0, 0], count: [1, ...grid.shape] } : wholeSlab(grid.shape);
    await writer.write(
      "field",
      slab,
      values.map((value) => (compress ? roughen(value + day / 100) : value + day / 100)),
    );
  }
  await writer.finish();
  renameSync(`${path}.part`, path);
}
