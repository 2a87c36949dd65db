// Precipitation by country: the mean and the maximum over each outline, from the exact overlaps of 1° cells.
import { readFileSync } from "node:fs";
import { rectilinear, regions, Regridder } from "polyregrid";

const sample = (name) => JSON.parse(readFileSync(new URL(`../meshes/${name}`, import.meta.url), "utf8"));
const { lon, lat, values, units } = sample("precipitation.json");

const countries = regions(sample("countries.geojson"), { id: "name" });
const regridder = Regridder.between(rectilinear({ lon, lat }), countries);

// The data stop short of the poles, so Antarctica is covered only in part, and gets no value.
const means = regridder.apply(values, { minCoverage: 0.95 });
const maxima = regridder.apply(values, { stat: "max" });

const rows = countries.ids
  .map((name, i) => ({ name, mean: Math.round(means[i]), max: maxima[i] }))
  .filter(({ mean }) => !Number.isNaN(mean))
  .sort((a, b) => b.mean - a.mean);

console.log(`The wettest and the driest of ${rows.length} countries in 2016, in ${units}:`);
console.table([...rows.slice(0, 5), ...rows.slice(-5)]);
