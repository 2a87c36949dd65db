/** The commands that compute or copy values. */
import { requireChoice } from "../errors.js";
import { STANDARD_OUTPUT } from "../formats/tables/table.js";
import { AXIS_METHODS } from "../methods/names.js";
import { type Runtime, type RuntimeOptions, withRuntime } from "../pipeline/runtime.js";
import { timeOptionsOf } from "../pipeline/steps/time/options.js";
import { type FileInput, type InputKind, type Located, outputPath, withLoans } from "./inputs.js";
import {
  AGGREGATE,
  type AggregateOptions,
  REGRID,
  type RegridOptions,
  RESAMPLE,
  type ResampleOptions,
  SUBSET,
  type SubsetOptions,
} from "./job-options.js";
import { readListed } from "./options.js";
import { type Row, rowsOf } from "./rows.js";

/** A file, or several that make one dataset. */
type DataInput = FileInput | readonly FileInput[];

const SPACE_INPUTS = {
  grid: "grid",
  weights: "weights",
  sourceMask: "path",
  targetMask: "path",
  weightBy: "file",
} as const;

/** Does a command's work, with a path for the input and for each option that `kinds` lists. */
function runJob<T extends RuntimeOptions, K extends keyof T & string>(
  input: DataInput,
  options: T,
  kinds: Readonly<Record<K, InputKind>>,
  work: (paths: string[], options: Located<T, K>, runtime: Runtime) => Promise<void>,
): Promise<void> {
  return withRuntime(options, (runtime) =>
    withLoans(async (loans) => {
      const { paths, located } = await loans.forCall(input, "file", options, kinds);
      await work(paths, located, runtime);
    }, options.signal),
  );
}

/**
 * Regrids a file, or several that make one dataset, as `polyregrid regrid` does.
 *
 * @example
 * await regridFile("tas.nc", { to: "1deg", output: "tas_1deg.nc" });
 * await regridFile(bytes, { weights: regridder, output: "tas_mesh.nc" });
 */
export async function regridFile(input: DataInput, given: RegridOptions): Promise<void> {
  const output = outputPath(given?.output);
  await runJob(
    input,
    readListed(given, REGRID),
    { ...SPACE_INPUTS, to: "grid" },
    async (paths, options, runtime) => {
      const { regrid } = await import("../pipeline/commands/regrid.js");
      const history = `polyregrid regridFile ${paths.join(" ")} to ${options.to ?? `the target of ${options.weights}`}`;
      const time = timeOptionsOf(options);
      await regrid(paths, { ...options, stats: options.stat, time, output, history }, runtime);
    },
  );
}

/**
 * Statistics by region, as `polyregrid aggregate` gives them: a row for each region and time step. A row has the
 * region's id, the fields of `keep`, a label for each other dimension, and a value named `<variable>_<stat>` for
 * each result. A missing value is `null`.
 *
 * @example
 * const rows = await aggregateFile("rain.nc", { regions: "districts.gpkg", id: "code", period: "month" });
 * // [{ code: "D01", time: "2024-01-01", rain_mean: 3.2 }, ...]
 */
export function aggregateFile(
  input: DataInput,
  options: AggregateOptions & { readonly output?: undefined },
): Promise<Row[]>;
/**
 * Writes statistics by region to a `.csv`, `.parquet`, `.geojson`, `.nc` or `.zarr` output, which may have any size.
 *
 * @example
 * await aggregateFile("rain.nc", { regions: "districts.gpkg", stat: ["mean", "max"], output: "rain.parquet" });
 */
export function aggregateFile(
  input: DataInput,
  options: AggregateOptions & { readonly output: string | URL },
): Promise<void>;
/** Gives rows if there is no `output`. */
export function aggregateFile(
  input: DataInput,
  options: AggregateOptions & { readonly output?: string | URL | undefined },
): Promise<Row[] | void>;
export async function aggregateFile(
  input: DataInput,
  given: AggregateOptions & { readonly output?: string | URL },
): Promise<Row[] | void> {
  const listed = readListed(given, AGGREGATE);
  let rows: Row[] | undefined;
  const takeRows = async (...table: Parameters<typeof rowsOf>): Promise<void> => {
    rows = await rowsOf(...table);
  };
  const destination =
    listed.output === undefined
      ? { output: STANDARD_OUTPUT, takeRows }
      : { output: outputPath(listed.output) };
  await runJob(input, listed, { ...SPACE_INPUTS, regions: "grid" }, async (paths, options, runtime) => {
    const { aggregate } = await import("../pipeline/commands/aggregate.js");
    const history = `polyregrid aggregateFile ${paths.join(" ")}`;
    const time = timeOptionsOf(options);
    await aggregate(paths, { ...options, ...destination, stats: options.stat, time, history }, runtime);
  });
  return rows;
}

/**
 * Resamples a file to other periods of time or to other layers, as `polyregrid resample` does.
 *
 * @example
 * await resampleFile("daily.nc", { period: "month", stat: "sum", output: "monthly.nc" });
 * await resampleFile("ocean.nc", { levels: [0, 100, 700], output: "layers.nc" });
 */
export async function resampleFile(input: DataInput, given: ResampleOptions): Promise<void> {
  const output = outputPath(given?.output);
  await runJob(input, readListed(given, RESAMPLE), {}, async (paths, options, runtime) => {
    const { resample } = await import("../pipeline/commands/resample.js");
    if (options.method !== undefined) requireChoice("method", options.method, AXIS_METHODS);
    const [levels, at] = [options.levels, options.at].map((list) => list?.toString());
    const history = `polyregrid resampleFile ${paths.join(" ")}`;
    await resample(paths, { ...options, stats: options.stat, levels, at, output, history }, runtime);
  });
}

/**
 * Cuts out the cells that meet a box or regions, and leaves their values as they are, as `polyregrid subset` does.
 *
 * @example
 * await subsetFile("https://example.org/era5.nc", { bbox: [-10, 35, 30, 60], from: "2020", output: "europe.nc" });
 */
export async function subsetFile(input: DataInput, given: SubsetOptions): Promise<void> {
  const output = outputPath(given?.output);
  await runJob(
    input,
    readListed(given, SUBSET),
    { grid: "grid", regions: "grid" },
    async (paths, options, runtime) => {
      const { subset } = await import("../pipeline/commands/subset.js");
      await subset(
        paths,
        { ...options, output, history: `polyregrid subsetFile ${paths.join(" ")}` },
        runtime,
      );
    },
  );
}
