// Regrids a year's precipitation from a 1° grid onto hexagons, and draws both.
// Run it with `npm start`, or give another folder for the output: node examples/demo.js FOLDER
import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { EARTH_RADIUS, Regridder } from "polyregrid";
import { openDataset, regridFile } from "polyregrid/node";

const MESH = "hex16";
const folder = process.argv[2] ?? "output";
const input = fileURLToPath(new URL("../meshes/precipitation.nc", import.meta.url));
const output = join(folder, `precipitation-${MESH}.nc`);
const picture = join(folder, "before-after.png");

mkdirSync(folder, { recursive: true });
await regridFile(input, { to: MESH, output });

async function readRain(path) {
  const file = await openDataset(path);
  const field = await file.field("precipitation");
  const values = await field.read();
  file.close();
  return [field.grid, values];
}
const [grid, before] = await readRain(input);
const [hexagons, after] = await readRain(output);

// The data stop short of the poles, so a hexagon's mean holds for the part of it that they cover.
const { sourceAreas, targetCovered } = Regridder.between(grid, hexagons);
const cubicKilometres = (millimetres, steradians) =>
  (steradians.reduce((sum, area, cell) => (area > 0 ? sum + area * millimetres[cell] : sum), 0) *
    EARTH_RADIUS ** 2) /
  1e12;

const cli = fileURLToPath(new URL("../dist/cli.js", import.meta.url));
execFileSync(process.execPath, [cli, "plot", input, output, "-o", picture], { stdio: "inherit" });

console.log(
  `Precipitation in 2016, from ${before.length} cells of 1° to the ${after.length} cells of ${MESH}`,
);
console.log(`Integral before: ${cubicKilometres(before, sourceAreas).toFixed(2)} km³`);
console.log(`Integral after:  ${cubicKilometres(after, targetCovered).toFixed(2)} km³`);
console.log(`Wrote ${output} and ${picture}`);
