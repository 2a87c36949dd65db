// What the types promise, without Node's own. It is compiled and never run.
import { type Field, type Mask, namedGrid, periods, Regridder } from "polyregrid";
import {
  aggregateFile,
  checkWeights,
  inspectFile,
  loadWeights,
  openDataset,
  plotFile,
  readGrid,
  regridFile,
  type RegridOptions,
  resampleFile,
  type Row,
  subsetFile,
  writeDataset,
} from "polyregrid/node";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** `typeOf(value).is<T>(true)` compiles only if the value has exactly the type T. */
declare function typeOf<A>(value: A): { is<B>(proof: Same<A, B>): void };

const grid = namedGrid("1deg");
const mask: Mask = [
  [true, false],
  [true, true],
];
const nested: Field = [[1, null], Float32Array.of(2, 3)];
const regridder = Regridder.between(grid, grid, { sourceMask: mask });

await aggregateFile("a.nc", { regions: "b.gpkg", output: undefined as string | undefined });
const districts = await readGrid(new Blob([]), { id: "code" });
for (const { ids } of [districts, (await loadWeights("map.nc")).target])
  typeOf(ids).is<readonly (string | number | null)[] | undefined>(true);

const field = await (await openDataset(new Uint8Array(0))).field("t", { grid });
const values = await field.read();
const means = regridder.apply(values);
const [most] = regridder.apply(values, { stat: ["max"] });
const [east] = regridder.applyVector(values, values);
typeOf(means).is<Float64Array>(false);
for (const result of [means, most, east]) {
  if (result instanceof Float32Array) typeOf(result.length).is<number>(true);
  if (!(result instanceof Float64Array)) typeOf(result.length).is<number>(true);
}
typeOf(regridder.transpose().apply(means)).is<typeof means>(true);
typeOf(regridder.apply(new Float32Array(4))).is<Float32Array>(true);
typeOf(regridder.apply(new Float64Array(4))).is<Float64Array>(true);
typeOf(regridder.apply([[1, null]])).is<Float64Array>(true);

new Response(new Blob([regridder.toBytes(), await plotFile([grid, "a.nc"], { time: 3, level: 1 })]));

typeOf(await aggregateFile(new ArrayBuffer(0), { regions: districts })).is<Row[]>(true);
typeOf(await aggregateFile("in.nc", { weights: regridder, output: "out.csv" })).is<void>(true);
typeOf((await checkWeights(regridder)).sound).is<boolean>(true);
typeOf((await inspectFile(grid)).grids[0].cells).is<number>(true);

const options: RegridOptions = { to: grid, grid: districts, output: new URL("file:///out.nc") };
await regridFile([new URL("https://example.org/a.nc"), new Uint8Array(0)], options);
await resampleFile("in.nc", { levels: [0, 10], period: "month", output: "out.nc" });
await subsetFile("in.nc", { regions: districts, output: "out.nc" });
await writeDataset("out.nc", {
  grid,
  coordinates: { time: periods("day", { start: "2024-01-01", count: 1 }), run: ["a"] },
  variables: { nested, means: { values: means, dimensions: ["time"], attributes: field.attributes } },
});

// @ts-expect-error Weights are no grid.
await regridFile("in.nc", { weights: grid, output: "out.nc" });
// @ts-expect-error A regridder is no target.
await regridFile("in.nc", { to: regridder, output: "out.nc" });
// @ts-expect-error There is no such statistic.
await aggregateFile("in.nc", { regions: districts, stat: "average" });
// @ts-expect-error The output is needed.
await resampleFile("in.nc", { period: "month" });
