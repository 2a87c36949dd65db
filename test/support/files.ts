import { writeFileSync } from "node:fs";
import { createDataset } from "../../src/formats/create.js";
import { datasetOf, memoryVariable, wholeSlab } from "../../src/formats/variables.js";
import { regridFile } from "../../src/node.js";
import { readWhole } from "./datasets.js";
import { box, collection, feature } from "./regions.js";

export const series = (length, value) => Array.from({ length }, (_, i) => value(i));

/** A variable on dimensions such as `{ lat: 2, lon: 3 }`. Plain arrays are stored as doubles. */
export function variable(name, sizes, values, attributes = {}) {
  const typed = (list) => (Array.isArray(list) ? Float64Array.from(list) : list);
  const dimensions = Object.entries<number>(sizes).map(([name, size]) => ({ name, size }));
  const stored = Object.entries(attributes).map(([key, value]) => [key, typed(value)]);
  return memoryVariable(name, dimensions, typed(values), Object.fromEntries(stored));
}

function axis(name, edges, units) {
  const size = edges.length - 1;
  const bounds = series(2 * size, (k) => edges[(k + 1) >> 1]);
  return [
    variable(
      name,
      { [name]: size },
      series(size, (i) => (edges[i] + edges[i + 1]) / 2),
      { units, bounds: `${name}_bnds` },
    ),
    variable(`${name}_bnds`, { [name]: size, bnds: 2 }, bounds),
  ];
}

/** The coordinates and bounds of a grid with these edges. */
export const lonLat = (lon, lat, suffix = "") => [
  ...axis(`lon${suffix}`, lon, "degrees_east"),
  ...axis(`lat${suffix}`, lat, "degrees_north"),
];

export const globe = (nx, ny) =>
  lonLat(
    series(nx + 1, (i) => (360 * i) / nx),
    series(ny + 1, (j) => (180 * j) / ny - 90),
  );

export const days = (count) =>
  variable(
    "time",
    { time: count },
    series(count, (day) => day + 0.5),
    { units: "days since 2001-01-01" },
  );

export async function writeNetcdf(path, variables, { attributes = {}, compress = 0, unlimited = [] } = {}) {
  const writer = await createDataset(path, datasetOf(variables, { attributes, unlimited }), { compress });
  for (const one of variables) await writer.write(one.name, wholeSlab(one.shape), await one.read());
  await writer.finish();
  return path;
}

/** Writes regions given as `[properties, west, south, east, north]`. */
export function writeBoxes(path, ...boxes) {
  writeFileSync(
    path,
    JSON.stringify(
      collection(...boxes.map(([properties, ...sides]) => feature(properties, [box(...sides)]))),
    ),
  );
  return path;
}

/** The values of a file's variables by name, with NaN for missing. */
export async function valuesIn(path) {
  const { variables } = await readWhole(path, { unpack: true });
  return Object.fromEntries(
    Object.entries<{ values: number[] }>(variables).map(([name, { values }]) => [name, values]),
  );
}

/** Regrids on this thread, and returns the output with the codes of the warnings. */
export async function regridded(input, options) {
  const output = `${[input].flat()[0]}.out.nc`;
  const warnings = [];
  await regridFile(input, { output, threads: 1, onWarning: ({ code }) => warnings.push(code), ...options });
  return {
    path: output,
    warnings,
    values: await valuesIn(output),
    variables: (await readWhole(output)).variables,
  };
}
