import type { Numbers } from "../../arrays.js";
import type { NamedGrid } from "../../conventions/named-grid.js";
import { PolyregridError } from "../../errors.js";
import { outputFormatOf } from "../../formats/create.js";
import { isFeatureFile } from "../../formats/features/detect.js";
import { requireWritable } from "../../formats/output/staged-output.js";
import { tableFormatOf } from "../../formats/tables/table.js";
import { readMissing } from "../open/missing/declare.js";
import { openTargetGrid, withHints } from "../open/open-grid.js";
import { forbid, inputsOf, isRegionFile, type SourceHints, type TargetOptions } from "../options.js";
import { type OutputOptions, writeJob } from "../output/write.js";
import type { Runtime } from "../runtime.js";
import { openJob } from "../steps/job.js";
import { prepareJob, type PrepareOptions, readPrepareOptions } from "../steps/prepare.js";
import { boxRegion, marksOf } from "../subset/meeting.js";
import { type Outline, subsetOf } from "../subset/part.js";
import { forArrays } from "../subset/storage.js";

export interface SubsetOptions
  extends
    SourceHints,
    Pick<TargetOptions, "toCrs" | "layer" | "antimeridian" | "geometry">,
    Pick<PrepareOptions, "from" | "until">,
    Omit<OutputOptions, "inputs" | "shard"> {
  readonly bbox?: Numbers;
  readonly regions?: string;
}

/** Cuts out the cells that meet a box or regions, with their values as they are stored. */
export async function subset(
  paths: readonly string[],
  options: SubsetOptions,
  runtime: Runtime,
): Promise<void> {
  const { bbox, regions, output, variables } = options;
  const refuse = (message: string): never => {
    throw new PolyregridError("bad-option", message);
  };
  if (!bbox === !regions) refuse("Say what to cut out, with either --bbox or --regions.");
  if (bbox) forbid(options, ["layer", "antimeridian"], "needs --regions");
  if (tableFormatOf(output))
    refuse(
      `subset cannot write the table "${output}". End the name in .nc, .zarr or .tif, or use aggregate.`,
    );
  const features = paths.find(isFeatureFile);
  if (features) refuse(`${features} holds regions, and only grids and meshes can be cut.`);
  const isImage = outputFormatOf(output) === "geotiff";
  const preparation = await readPrepareOptions(options);
  const inputs = await inputsOf(paths, { ...options, to: regions });
  requireWritable(output, inputs);
  if (regions && !isRegionFile(regions))
    refuse(`--regions takes a file of polygons, which ${regions} is not.`);

  const opened = await openJob(paths, runtime, readMissing(options.missing), options.variables);
  try {
    const job = await prepareJob(opened, preparation, { hints: options, wanted: variables }, runtime.warn);
    await withHints(options, runtime.warn, async (hints) => {
      const part = await subsetOf(job.dataset, outlineOf(paths[0], options, runtime), hints, isImage);
      const dataset = isImage ? part : forArrays(part, runtime.warn);
      // Copying gains little from workers, so they get no recipe for it.
      await writeJob(
        { ...job, series: undefined, dataset },
        { ...options, inputs, keepsTypes: true },
        runtime,
      );
    });
  } finally {
    opened.dataset.close();
  }
}

function outlineOf(from: string, options: SubsetOptions, runtime: Runtime): Outline {
  const { bbox, regions, toCrs, geometry } = options;
  const name = regions ?? `the box ${bbox}`;
  let outlines: NamedGrid | undefined;
  return {
    name,
    async marksOn(source) {
      const target = bbox
        ? await boxRegion(bbox, toCrs, source.grid)
        : (outlines ??= await openTargetGrid(regions!, options, source.grid, runtime.warn));
      if (target.grid.kind !== "regions")
        throw new PolyregridError("bad-option", `--regions takes polygons, but ${name} holds points.`);
      return marksOf({ source, target, from, to: name }, geometry, runtime);
    },
  };
}
