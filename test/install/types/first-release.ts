// This compiled against the first release, and must compile against every later one. It is never run.
import { type Grid, namedGrid, type Regions, Regridder } from "polyregrid";
import {
  type DataField,
  type GridLocation,
  openDataset,
  readGrid,
  type ReadGridOptions,
  regridFile,
  type RegridFileOptions,
} from "polyregrid/node";

declare const regridder: Regridder;
declare const anyBytes: Uint8Array;
declare function draw(values: Float64Array): void;

const file = await openDataset("in.nc");
const field = await file.field("t");
let means = regridder.apply(await field.read());
draw(means);
draw(means.map((value) => 2 * value).filter((value) => value > 0));
draw(means.subarray(1).slice().sort().fill(0));
means.set([means.reduce((sum, value) => sum + value, 0), ...means]);
means = new Float64Array(means);
draw(regridder.transpose().apply(means));
regridder.apply(await field.read(), { stat: ["min", "max"] }).forEach(draw);
draw(regridder.apply(new Int16Array(4)));
export const general = <T extends ArrayLike<number>>(values: T): Float64Array => regridder.apply(values);
export const narrow: Float32Array = regridder.apply(new Float32Array(4));

let bytes = regridder.toBytes();
Regridder.fromBytes(bytes);
bytes = anyBytes;
Regridder.fromBytes(bytes);

let grid = await readGrid("districts.gpkg", { id: "code" });
export const ids = [(grid as Regions).ids, (grid as Grid & { ids: string[] }).ids];
grid = namedGrid("1deg");
export const standIn: DataField = { ...field, grid };

export async function fromConfiguration(
  options: RegridFileOptions & ReadGridOptions,
  location: GridLocation,
) {
  await regridFile(["a.nc", "b.nc"], options);
  await readGrid("in.nc", options);
  await file.field("t", location);
  const { output, to, weights, grid, sourceMask, targetMask, weightBy } = options;
  return [output, to, weights, grid, sourceMask, targetMask, weightBy, location.grid].map((path) =>
    path?.trim(),
  );
}
