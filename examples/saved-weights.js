// Finding the overlaps is the costly step. Save them once, and load them wherever they are needed.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { cellCentres, namedGrid, Regridder } from "polyregrid";
import { loadWeights, saveWeights } from "polyregrid/node";

const source = namedGrid("2deg");
const regridder = Regridder.between(source, namedGrid("cs12"));

// As a netCDF map file, which `polyregrid regrid --weights` and NCO apply too...
const folder = mkdtempSync(join(tmpdir(), "weights-"));
await saveWeights(regridder, join(folder, "weights.nc"));
const fromFile = await loadWeights(join(folder, "weights.nc"));
rmSync(folder, { recursive: true });

// ...or as bytes, which needs no files and so works in a browser.
const fromBytes = Regridder.fromBytes(regridder.toBytes());

// One in each cell north of 30° N, which is a quarter of the globe.
const field = cellCentres(source).y.map((lat) => (lat > 30 ? 1 : 0));
const expected = regridder.apply(field);
for (const [name, loaded] of Object.entries({ file: fromFile, bytes: fromBytes })) {
  const means = loaded.apply(field);
  const changed = means.filter((mean, cell) => mean !== expected[cell]).length;
  const share = means.reduce((sum, mean, cell) => sum + mean * loaded.targetAreas[cell], 0) / (4 * Math.PI);
  console.log(`From ${name}: ${changed} values changed, and the global mean is ${share.toFixed(12)}`);
}
