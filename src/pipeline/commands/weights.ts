import { PolyregridError } from "../../errors.js";
import { outputFormatOf } from "../../formats/create.js";
import type { Attributes } from "../../formats/dataset.js";
import { requireWritable, withStagedOutput } from "../../formats/output/staged-output.js";
import { tableFormatOf } from "../../formats/tables/table.js";
import { writeWeightsFile } from "../../weight-files/write/write.js";
import { asSource, openSourceGrid, openTargetGrid } from "../open/open-grid.js";
import { regionHelp } from "../open/regions/threads.js";
import { inputsOf, requireConsistent, type WeightsOptions } from "../options.js";
import { withHistory } from "../output/history.js";
import { partAttributes, shardRange } from "../output/shards/part.js";
import type { OutputOptions } from "../output/write.js";
import type { Runtime } from "../runtime.js";
import { buildOptionsOf, buildPair, warnOfCoverage } from "../weights/pair.js";

export interface WeightsOutput extends Omit<OutputOptions, "inputs"> {
  readonly format?: "map" | "scrip";
}

export type MakeWeightsOptions = WeightsOptions & WeightsOutput & { readonly to: string };

/** Builds the weights from one grid to another, or one shard of them, into a file. */
export async function makeWeights(
  from: string,
  options: MakeWeightsOptions,
  runtime: Runtime,
): Promise<void> {
  const { to, shard } = options;
  requireConsistent(from, options);
  if (tableFormatOf(options.output) || outputFormatOf(options.output) !== "netcdf") {
    throw new PolyregridError(
      "bad-option",
      `Weights are written as netCDF, not as ${options.output}. Give -o a .nc name.`,
    );
  }
  const inputs = await inputsOf([from], options);
  requireWritable(options.output, inputs);

  const source = await runtime.stopwatch.time("reading", () =>
    openSourceGrid(from, options, runtime.warn).then((named) => asSource(named, from, options, runtime.warn)),
  );
  const target = await runtime.stopwatch.time("reading", () =>
    openTargetGrid(to, { ...options, help: regionHelp(runtime) }, source.grid, runtime.warn),
  );
  const pair = { source, target, from, to };
  const buildOptions = await buildOptionsOf(pair, options, runtime);
  const targetRange = shard && shardRange(shard, target.grid.size, "target cells");
  const weights = await buildPair(pair, { ...buildOptions, targetRange }, runtime);

  let attributes: Attributes = {};
  if (shard) {
    const { fingerprint } = await import("../output/shards/fingerprint.js");
    attributes = partAttributes({
      ...shard,
      job: fingerprint([source, target, buildOptions, options.format ?? "map"]),
    });
  } else {
    await warnOfCoverage(weights, pair, runtime.warn);
  }
  const content = { weights, sourceNames: source.names, targetNames: target.names, isCurrent: true };
  await runtime.stopwatch.time("writing", () => saveWeightsFile(content, { ...options, inputs, attributes }));
}

export async function saveWeightsFile(
  content: Parameters<typeof writeWeightsFile>[1],
  options: WeightsOutput & { readonly inputs: readonly string[]; readonly attributes?: Attributes },
): Promise<void> {
  const { output, inputs, format, compress } = options;
  const attributes = withHistory(options.attributes ?? {}, options.history);
  await withStagedOutput(output, inputs, (path) =>
    writeWeightsFile(path, content, { format, compress, attributes }),
  );
}
