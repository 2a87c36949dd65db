import { once } from "node:events";
import { writeFile } from "node:fs/promises";
import { product } from "../../../arrays.js";
import { Namer } from "../../../conventions/describe/namer.js";
import { regionColumns } from "../../../conventions/describe/regions.js";
import type { NamedGrid } from "../../../conventions/named-grid.js";
import { unpackVariable } from "../../../conventions/unpack.js";
import { PolyregridError, type Warn } from "../../../errors.js";
import type { Dataset } from "../../../formats/dataset.js";
import { withStagedOutput } from "../../../formats/output/staged-output.js";
import { encodeCsv } from "../../../formats/tables/csv.js";
import {
  type Batch,
  type Column,
  STANDARD_OUTPUT,
  type TableEncoding,
  tableFormatOf,
  type ValueColumn,
} from "../../../formats/tables/table.js";
import type { PointGrid, RegionGrid } from "../../../grids/grid.js";
import type { Runtime } from "../../runtime.js";
import { planAlignment } from "../../steps/align.js";
import { addStep, type Job } from "../../steps/job.js";
import { shardRange } from "../shards/part.js";
import { selectShard } from "../shards/shard.js";
import type { OutputOptions } from "../write.js";
import { compatibleFields, coordinateColumn, rowDimensions, type TableField } from "./dimensions.js";
import { batchesOf, computeSteps } from "./rows.js";

/** The output `-` is CSV on standard output. */
export interface TableOptions extends Pick<OutputOptions, "output" | "inputs" | "shard"> {
  /** The variables that were asked for by name, if any were. */
  readonly variables?: readonly string[];
  /** Takes the rows in place of the output. It is told how many there will be. */
  readonly takeRows?: (
    columns: readonly Column[],
    batches: AsyncIterable<Batch>,
    count: number,
  ) => Promise<void>;
}

/** The variables of a job that are on its target, and the statistic that each holds. */
export interface TableContent {
  readonly target: NamedGrid;
  readonly fields: readonly { readonly name: string; readonly stat?: string }[];
}

/** Only a CSV file can say whose part it is and still be joined end to end. */
export function requireTableShardable({ output, shard }: Pick<TableOptions, "output" | "shard">): void {
  if (!shard || (tableFormatOf(output) === "csv" && output !== STANDARD_OUTPUT)) return;
  throw new PolyregridError(
    "bad-option",
    "A part of a sharded table must be a file. Give -o with a .csv or .nc name.",
  );
}

/** Computes a job whose target is regions, or one shard of it, as a row for each region and step. */
export async function writeTable(
  computed: Job,
  content: TableContent,
  options: TableOptions,
  runtime: Runtime,
): Promise<void> {
  const { output } = options;
  const { grid, names } = content.target;
  if (grid.kind !== "regions" && grid.kind !== "points") {
    const problem = `A table needs regions or points as its target, and this target is a ${grid.kind} grid`;
    throw new PolyregridError(
      "unsupported",
      `${problem}. Give a file of those, add --to-points for stations, or write netCDF.`,
    );
  }
  const whole = await withAlignedTimes(computed, content);
  const { part, ...job } = await selectShard(whole, options.shard);
  const firstStep = part?.dimension
    ? shardRange(part, whole.dataset.dimensions.get(part.dimension)!.size, "time steps")[0]
    : 0;
  const { dataset } = job;
  const all = content.fields.map(({ name, stat }): TableField => {
    const variable = dataset.variables.get(name)!;
    return { variable, classes: stat === "fractions" ? variable.dimensions.at(-2) : undefined };
  });
  const { fields, widest } = compatibleFields(all, { dataset, wereNamed: !!options.variables }, runtime.warn);
  const dimensions = rowDimensions(dataset, widest, part?.dimension);

  const labels = regionColumns(grid, names);
  const columns: Column[] = [...labels];
  for (const [d, name] of dimensions.entries()) {
    // A part spells its dates as the whole does, with the time of day if any step has one.
    const { labels } = await coordinateColumn(whole.dataset, name, runtime.warn);
    columns.push({ kind: "labels", name, labels: labels.slice(d === 0 ? firstStep : 0) });
  }
  for (const field of fields) columns.push(...(await valueColumns(dataset, field, runtime.warn)));

  const steps = computeSteps(job, { fields, widest, dimensions, regions: grid.size }, runtime);
  const batches = batchesOf(steps, grid.size, labels.length);
  if (options.takeRows) {
    const count = grid.size * product(dimensions.map((name) => dataset.dimensions.get(name)!.size));
    return options.takeRows(withUniqueNames(columns), batches, count);
  }
  const pieces = await encode(output, withUniqueNames(columns), batches, grid);
  await runtime.stopwatch.time("writing", async () => {
    if (output === STANDARD_OUTPUT) return print(pieces);
    await withStagedOutput(output, [...job.paths, ...options.inputs], async (path) => {
      await writeFile(path, pieces);
      if (part) await (await import("../shards/csv-part.js")).sealCsvPart(path, part);
    });
  });
}

async function withAlignedTimes(job: Job, { fields }: TableContent): Promise<Job> {
  const names = fields.map(({ name }) => name);
  for (const step of await planAlignment(job.dataset, names)) job = await addStep(job, step);
  return job;
}

async function valueColumns(
  dataset: Dataset,
  { variable, classes }: TableField,
  warn: Warn,
): Promise<ValueColumn[]> {
  const { name, type } = unpackVariable(variable);
  if (classes === undefined) return [{ kind: "values", name, type }];
  const { labels } = await coordinateColumn(dataset, classes, warn);
  return labels.map((label) => ({ kind: "values", name: `${name}_${label}`, type }));
}

/** A field of the regions may be called `time` too. The later column gets a number. */
function withUniqueNames(columns: readonly Column[]): Column[] {
  const namer = new Namer();
  return columns.map((column) => ({ ...column, name: namer.variable(column.name) }));
}

async function encode(
  output: string,
  columns: readonly Column[],
  batches: AsyncIterable<Batch>,
  grid: RegionGrid | PointGrid,
): Promise<TableEncoding> {
  const format = tableFormatOf(output);
  if (format === "parquet")
    return (await import("../../../formats/tables/parquet.js")).encodeParquet(columns, batches);
  if (format !== "geojson") return encodeCsv(columns, batches);
  const { encodeGeoJson } = await import("../../../formats/tables/geojson.js");
  const { geometryOfRegion } = await import("../../../grids/regions/to-geojson.js");
  return encodeGeoJson(
    columns,
    batches,
    grid.ids.map((_, cell) =>
      JSON.stringify(
        grid.kind === "points"
          ? { type: "Point", coordinates: [grid.centreX[cell], grid.centreY[cell]] }
          : geometryOfRegion(grid, cell),
      ),
    ),
  );
}

async function print(pieces: TableEncoding): Promise<void> {
  for await (const piece of pieces) if (!process.stdout.write(piece)) await once(process.stdout, "drain");
}
