import type { FoundGrid, NamedGrid } from "../../conventions/named-grid.js";
import type { Warn } from "../../errors.js";
import { readMethod } from "../../methods/names.js";
import type { MethodOptions } from "../../methods/plan.js";
import { countEntries } from "../../sparse/operations.js";
import { warnOfDoubleCover } from "../../weights/double-cover.js";
import type { StreamedWeights } from "../../weights/streamed.js";
import type { Weights } from "../../weights/weights.js";
import { withContext } from "../../formats/file-errors.js";
import type { MaskedSide } from "../open/masks.js";
import type { WeightsOptions } from "../options.js";
import type { Runtime } from "../runtime.js";
import { buildOnThreads } from "./build.js";
import { tryStreaming } from "./streamed.js";

/** Two grids, and the files or names that they came from. */
export interface Pair {
  readonly source: NamedGrid;
  readonly target: NamedGrid;
  readonly from: string;
  readonly to: string;
}

/** The weights from one of the data's grids to the target. */
export interface GridWeights {
  readonly found: FoundGrid;
  readonly weights: Weights | StreamedWeights;
}

/** A target, and the weights to it from each of the data's grids that has some. */
export interface SourceWeights {
  readonly target: NamedGrid;
  readonly byGrid: readonly GridWeights[];
  /** The data's grids, with any that saved weights do not fit. */
  readonly all: readonly FoundGrid[];
}

/** How to build the weights of a pair, with its masks read. */
export async function buildOptionsOf(
  pair: Pair,
  options: WeightsOptions,
  runtime: Runtime,
): Promise<MethodOptions> {
  const { geometry, engine, sourceMask, targetMask, missing } = options;
  const maskOf = async (text: string | undefined, side: MaskedSide): Promise<Uint8Array | undefined> =>
    text === undefined
      ? side.named.mask
      : (await import("../open/masks.js")).readMaskField(text, { ...side, missing }, runtime);
  return {
    ...readMethod(options),
    geometry,
    engine,
    sourceMask: await maskOf(sourceMask, { named: pair.source, origin: pair.from, flag: "--source-mask" }),
    targetMask: await maskOf(targetMask, { named: pair.target, origin: pair.to, flag: "--target-mask" }),
  };
}

export function buildPair(
  { source, target, from, to }: Pair,
  options: MethodOptions,
  runtime: Runtime,
): Promise<Weights> {
  return buildOnThreads(source.grid, target.grid, options, runtime).catch(naming(from, to));
}

/** Undefined unless the source is a raster that is better streamed. */
export function streamPair(
  { source, target, from, to }: Pair,
  options: MethodOptions,
  runtime: Runtime,
  findsClasses?: boolean,
): Promise<StreamedWeights | undefined> {
  return tryStreaming(source.grid, target.grid, options, runtime, findsClasses).catch(naming(from, to));
}

/** The core does not know which files its grids came from, so its errors get their names here. */
const naming =
  (from: string, to: string) =>
  (error: unknown): never => {
    throw withContext(error, (message) => `From ${from} to ${to}: ${message}`);
  };

/** Tells of ground that counts twice, and of targets that will be missing whatever the data. */
export async function warnOfCoverage(
  weights: Weights,
  { from, to }: Pick<Pair, "from" | "to">,
  warn: Warn,
  isFilled = false,
): Promise<void> {
  warnOfDoubleCover(weights, warn, [`The grid of ${from}`, `The grid of ${to}`]);
  const atCentres = weights.kind === "interpolation";
  if ([weights.source, weights.target].some(({ grid }) => grid.kind === "points")) {
    (await import("./point-coverage.js")).warnOfPointsOutside(weights, warn, isFilled);
  } else if (weights.target.grid.kind === "regions") {
    const { reachOf, warnOfRegionsOutside } = await import("./region-coverage.js");
    warnOfRegionsOutside(weights.target, reachOf(weights), warn, { atCentres, isFilled });
  } else if (countEntries(weights.matrix) === 0) warnOfNoOverlap(from, to, warn, { atCentres, isFilled });
}

export function warnOfNoOverlap(
  from: string,
  to: string,
  warn: Warn,
  { atCentres = false, isFilled = false } = {},
): void {
  const outcome = isFilled ? "only --fill gives values" : "every value is missing";
  const message = `No cell of ${from} ${atCentres ? "holds a centre of" : "overlaps"} ${to}, so ${outcome}. Compare their extents with the info command.`;
  warn({ code: "no-overlap", message });
}
