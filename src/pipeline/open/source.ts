import { findGrids } from "../../conventions/find-grids.js";
import { requireVariable } from "../../conventions/layouts/pairs.js";
import type { FoundGrid, GridHints } from "../../conventions/named-grid.js";
import { hasCode, PolyregridError, type Warn } from "../../errors.js";
import type { Dataset } from "../../formats/dataset.js";
import { isGridName } from "../../grids/generate/names.js";
import type { WeightsFile } from "../../weight-files/weights-file.js";
import { isRegionFile, type RegridOptions, type GridOptions, type SourceHints } from "../options.js";
import type { Runtime } from "../runtime.js";
import { openJob, type Job } from "../steps/job.js";
import type { Pool } from "../threads/pool.js";
import { expectWork } from "../threads/start.js";
import { countCorners, type EarlyTarget } from "./early-target.js";
import { readMissing, withMissing } from "./missing/declare.js";
import { asSource, withHints } from "./open-grid.js";

/** Data, and the grids that they lie on. */
export interface Source {
  readonly job: Job;
  /** Empty only with saved weights, which can do without. */
  readonly grids: readonly FoundGrid[];
  /** Saved weights, where they were read first. */
  readonly saved?: WeightsFile;
  /** Waits for the target, where a worker has been opening it meanwhile. */
  readonly earlyTarget?: () => Promise<EarlyTarget>;
}

export interface SourceOptions
  extends GridOptions, Pick<RegridOptions, "engine" | "weights" | "transpose" | "stats"> {
  /** Steps to take before the grids are found, since they may add variables. */
  readonly prepare?: (job: Job) => Promise<Job>;
  readonly derive?: readonly string[];
  readonly vector?: readonly string[];
  readonly time?: object;
}

/** Opens data files or a file of regions for the length of one action. */
export async function withSource<T>(
  paths: readonly string[],
  options: SourceOptions,
  runtime: Runtime,
  action: (source: Source) => Promise<T>,
): Promise<T> {
  if (paths.some(isRegionFile)) return action(await openRegions(paths, options, runtime));
  const isSaved = options.weights !== undefined;
  let job = await openJob(paths, runtime, readMissing(options.missing), options.variables, options.vector);
  try {
    job = (await options.prepare?.(job)) ?? job;
    const earlyTarget =
      isSaved || options.toPoints ? undefined : sendForTarget(job.dataset, options, runtime.pool);
    const found = await runtime.stopwatch.time("reading", async () => {
      const { weights, transpose } = options;
      const saved = isSaved
        ? await (await import("../weights/saved-file.js")).readIfCurrent(weights!, transpose, runtime.pool)
        : undefined;
      const known = saved?.weights[transpose ? "target" : "source"].grid;
      const more = { known, meetsRegions: meetsRegions(options) };
      return { saved, grids: await gridsOf(job.dataset, options, isSaved, more, runtime.warn) };
    });
    return await action({ job, earlyTarget, ...found });
  } finally {
    job.dataset.close();
  }
}

/** Whether the source's cells serve for nothing but a plain overlay with regions. */
function meetsRegions(options: RegridOptions): boolean {
  const {
    to,
    method = "conservative",
    engine = "fast",
    weights,
    sourceMask,
    weightBy,
    fill,
    toPoints,
  } = options;
  const isPlain =
    method === "conservative" && engine === "fast" && !(weights || sourceMask || weightBy || fill);
  return isPlain && !toPoints && isRegionFile(to);
}

/** Undefined where sending a worker for the target would gain nothing. */
function sendForTarget(
  source: Dataset,
  { to, toCrs }: Pick<RegridOptions, "to" | "toCrs">,
  pool: Pool,
): Source["earlyTarget"] {
  if (to === undefined || isGridName(to) || isRegionFile(to)) return undefined;
  const sourceCorners = countCorners(source);
  if (expectWork(pool, { kind: "target", path: to, sourceCorners }) < 2) return undefined;
  return pool.delegate({ kind: "target", order: { to, toCrs } });
}

async function openRegions(
  paths: readonly string[],
  options: SourceOptions,
  { warn, slabBytes }: Runtime,
): Promise<Source> {
  if (paths.length > 1) {
    const problem = `${paths.find(isRegionFile)} holds regions or points, which cannot be joined to other files.`;
    throw new PolyregridError("bad-option", `${problem} Give it alone, or as the target.`);
  }
  if (options.time) {
    const problem = `${paths[0]} has one value for each row or feature, and a column of dates makes no time axis`;
    throw new PolyregridError("bad-time", `${problem}. Give the rows of each period in a run of their own.`);
  }
  const { openRegionSource } = await import("./regions/source.js");
  const { variables, derive, prepare } = options;
  const {
    dataset,
    found: own,
    fields,
  } = await openRegionSource(paths[0], { ...options, variables: derive ? undefined : variables }, warn);
  const found = { ...own, ...(await asSource(own, paths[0], options, warn)) };
  if (own.grid.kind === "points") {
    const { checkDates } = await import("./points/dates.js");
    checkDates(paths[0], fields, own.grid, found.grid.kind === "points", warn);
  }
  const missing = readMissing(options.missing);
  const opened = { paths, steps: [], dataset: withMissing(dataset, missing), slabBytes };
  const job = (await prepare?.(opened)) ?? opened;
  for (const name of variables ?? []) requireVariable(job.dataset, name, "--var");
  return { job, grids: [{ ...found, fields: [...job.dataset.variables.keys()] }] };
}

const ABOUT_VARIABLES = ["edge-variables", "ambiguous-grid", "coordinates-disagree"];

async function gridsOf(
  dataset: Dataset,
  given: SourceHints,
  isSaved: boolean,
  more: Pick<GridHints, "known" | "meetsRegions">,
  warn: Warn,
): Promise<FoundGrid[]> {
  // Saved weights bring their own cells, so how the data's were made or mended no longer matters.
  const warnIfRelevant: Warn = (warning) => {
    if (!isSaved || ABOUT_VARIABLES.includes(warning.code)) warn(warning);
  };
  try {
    const grids = await withHints(given, warnIfRelevant, (hints) =>
      findGrids(dataset, { ...hints, ...more, transient: true }),
    );
    return await Promise.all(
      grids.map(async (found) => ({ ...found, ...(await asSource(found, dataset.path, given, warn)) })),
    );
  } catch (error) {
    if (hasCode(error, "no-grid") && isSaved && given.grid === undefined) return [];
    throw error;
  }
}
