import { withoutAttributes } from "../../conventions/unpack.js";
import { PolyregridError, type Warn } from "../../errors.js";
import { outputFormatOf } from "../../formats/create.js";
import type { Dataset, Schema } from "../../formats/dataset.js";
import { withFile } from "../../formats/file-reader.js";
import { requireWritable, withStagedOutput } from "../../formats/output/staged-output.js";
import { STANDARD_OUTPUT, tableFormatOf } from "../../formats/tables/table.js";
import { withDataset } from "../open/open-grid.js";
import { forbid } from "../options.js";
import { joinCsvParts, readSeal } from "../output/shards/csv-part.js";
import { orderParts, PART_ATTRIBUTES, partOf, type Part } from "../output/shards/part.js";
import { type OutputOptions, writeOutput } from "../output/write.js";
import type { Runtime } from "../runtime.js";
import { planDataset } from "../threads/tasks.js";

export type MergeOptions = Omit<OutputOptions, "inputs" | "shard">;

/** A netCDF part, with what is needed before its values are. */
interface PartFile {
  readonly path: string;
  readonly part: Part;
  /** Its length along the dimension that was split. */
  readonly length: number;
}

/** Joins the outputs of all shards of one job, given in any order. */
export async function mergeParts(
  paths: readonly string[],
  options: MergeOptions,
  runtime: Runtime,
): Promise<void> {
  requireWritable(options.output, paths);
  if (!paths.some(isNetcdf4)) return mergeTables(paths, options);
  const files: PartFile[] = [];
  for (const path of paths) files.push(await readPartFile(path, runtime.warn));
  const parts = orderParts(files);
  const { dimension, keepsTypes } = parts[0].part;
  if (
    tableFormatOf(options.output) ||
    (dimension === undefined && outputFormatOf(options.output) !== "netcdf")
  ) {
    throw new PolyregridError(
      "bad-option",
      `These parts cannot be joined as ${options.output}. Give -o a .nc name.`,
    );
  }
  const inputs = parts.map(({ path }) => path);
  if (dimension !== undefined)
    return mergeData(parts, dimension, { ...options, inputs, keepsTypes }, runtime);
  const { mergeWeights } = await import("./merge-weights.js");
  await mergeWeights(inputs, options, runtime);
}

const isNetcdf4 = (path: string): boolean =>
  withFile(path, (file) => file.read(0, Math.min(file.size, 4)).toString("latin1") === "\x89HDF");

const notAPart = (path: string): PolyregridError =>
  new PolyregridError(
    "bad-file",
    `${path} is not the output of --shard, or it was cut short. Leave it out, or run its shard again.`,
  );

async function readPartFile(path: string, warn: Warn): Promise<PartFile> {
  if (!isNetcdf4(path)) throw notAPart(path);
  return withDataset(path, warn, async (dataset) => {
    const part = partOf(dataset);
    if (!part) throw notAPart(path);
    const length = dataset.dimensions.get(part.dimension ?? "")?.size ?? 0;
    if (part.dimension === undefined || length === part.length) return { path, part, length };
    const problem = `${path} has ${length} steps of ${part.dimension}, but was written with ${part.length}`;
    throw new PolyregridError("bad-file", `${problem}. Run its shard again.`);
  });
}

async function mergeTables(paths: readonly string[], options: MergeOptions): Promise<void> {
  const sealed = paths.map((path) => {
    const part = readSeal(path);
    if (!part) throw notAPart(path);
    return part;
  });
  const parts = orderParts(sealed);
  if (tableFormatOf(options.output) !== "csv" || options.output === STANDARD_OUTPUT) {
    throw new PolyregridError(
      "bad-option",
      `CSV parts cannot be joined as ${options.output}. Give -o a .csv name.`,
    );
  }
  forbid(options, ["compress"], "does not apply to CSV");
  await withStagedOutput(options.output, paths, (path) => joinCsvParts(parts, path));
}

/** Opens one part at a time, since there may be thousands. */
async function mergeData(
  parts: readonly PartFile[],
  dimension: string,
  options: OutputOptions,
  runtime: Runtime,
): Promise<void> {
  const size = parts.reduce((sum, part) => sum + part.length, 0);
  const schema = await withDataset(parts[0].path, runtime.warn, async (first) =>
    lengthened(first, dimension, size),
  );
  await writeOutput(schema, options, runtime, async (write) => {
    let offset = 0;
    for (const { path, length } of parts) {
      await withDataset(path, runtime.warn, async (dataset) => {
        for (const {
          variables: [name],
          slab,
        } of planDataset(dataset, runtime)) {
          const variable = dataset.variables.get(name)!;
          // What does not change with time is in every part.
          if (offset > 0 && !variable.dimensions.includes(dimension)) continue;
          const start = slab.start.map((at, d) => (variable.dimensions[d] === dimension ? at + offset : at));
          await write(name, { start, count: slab.count }, await variable.read(slab));
          await runtime.report({ stage: "values", fraction: offset / size });
        }
      });
      offset += length;
    }
  });
}

function lengthened(first: Dataset, dimension: string, size: number): Schema {
  const dimensions = new Map(first.dimensions).set(dimension, { ...first.dimensions.get(dimension)!, size });
  const variables = new Map(first.variables);
  for (const [name, variable] of variables) {
    variables.set(name, { ...variable, shape: variable.dimensions.map((one) => dimensions.get(one)!.size) });
  }
  return { dimensions, variables, attributes: withoutAttributes(first.attributes, PART_ATTRIBUTES) };
}
