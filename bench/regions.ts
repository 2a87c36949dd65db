/** Real boundaries on a fine grid: the fast kernel against jsts, and the whole command. */
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import type { FeatureCollection } from "geojson";
import { feature } from "topojson-client";
import { regions, Regridder } from "../src/index.js";
import { readGrid } from "../src/node.js";
import { medianUsage, POLYREGRID, printTable, runProcess, showUsage, timeOf } from "./measure.js";

const SETS = [
  { name: "US counties", path: "us-atlas/counties-10m.json", layer: "counties", every: 40 },
  { name: "Countries, 1:10m", path: "world-atlas/countries-10m.json", layer: "countries", every: 16 },
];

export async function benchRegions(folder: string, threads: number, repeats: number): Promise<void> {
  const grid = await readGrid(resolve(folder, "fine.nc"));
  const rows = SETS.map(({ name, path, layer, every }) => {
    const file = resolve("node_modules", path);
    const topology = JSON.parse(readFileSync(file, "utf8"));
    const { features } = feature(topology, topology.objects[layer]) as unknown as FeatureCollection;
    const [all, sample] = [features, features.filter((_, k) => k % every === every - 1)].map((chosen) =>
      regions({ features: chosen }, { antimeridian: "short" }),
    );
    const build = timeOf(() => Regridder.between(grid, all), repeats);
    const fast = timeOf(() => Regridder.between(grid, sample, { geometry: "equal-area" }), repeats);
    const start = performance.now();
    Regridder.between(grid, sample, { geometry: "equal-area", engine: "jsts" });
    const slow = (performance.now() - start) / 1000;
    const words = [
      ...POLYREGRID,
      "aggregate",
      "fine.nc",
      "--regions",
      file,
      "--layer",
      layer,
      "--threads",
      `${threads}`,
      "-o",
      "table.csv",
    ];
    const whole = medianUsage(Array.from({ length: repeats }, () => runProcess(words, folder)));
    return [
      name,
      `${all.size}`,
      showUsage(whole),
      `${build.toFixed(3)} s`,
      `${sample.size}`,
      (slow / fast).toFixed(0),
    ];
  });
  const head = ["Regions", "Count", "Whole run", "Overlaps alone", "Sample", "Times as fast as jsts on it"];
  printTable(`Regions on a grid of ${grid.shape.toReversed().join(" × ")}.`, head, rows);
}
