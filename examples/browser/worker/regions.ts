/** The file of regions, opened as `aggregate` opens it. */
import { isSpherical, type RegionId } from "../../../src/grids/grid.js";
import { namingFields } from "../../../src/pipeline/open/regions/fields.js";
import { openRegionFile, type RegionFile } from "../../../src/pipeline/open/regions/file.js";
import type { Runtime } from "../../../src/pipeline/runtime.js";
import { type Job, pathsOf } from "../job.js";
import { openField } from "./data.js";
import { Latest } from "./latest.js";

export interface RegionsInfo {
  readonly kind: "regions" | "points";
  readonly ids: readonly RegionId[];
  readonly fields: readonly string[];
  /** The field that most likely holds their names. */
  readonly likeliest?: string;
}

export const regionsKey = (job: Job): unknown[] => [
  job.regions?.id,
  job.layer,
  job.toCrs,
  job.id,
  job.dissolve,
];

const regions = new Latest<RegionFile>();

export async function openRegions(job: Job, runtime: Runtime): Promise<RegionFile> {
  const otherIsPlanar =
    job.variable !== undefined && !isSpherical((await openField(job, runtime)).found.grid);
  const place = { crs: job.toCrs, crsFlag: "--to-crs", otherIsPlanar } as const;
  const { id, layer, dissolve } = job;
  return regions.get(
    [regionsKey(job), otherIsPlanar],
    (warn) => openRegionFile(pathsOf(job.regions)[0], { id, layer, dissolve }, place, warn),
    runtime.warn,
  );
}

export async function describeRegions(
  { job }: { readonly job: Job },
  runtime: Runtime,
): Promise<RegionsInfo> {
  const { grid, fields } = await openRegions(job, runtime);
  const naming = namingFields(fields);
  const likeliest = naming.find((field) => /name/i.test(field)) ?? naming[0];
  return { kind: grid.kind, ids: grid.ids, fields: fields.names, likeliest };
}
