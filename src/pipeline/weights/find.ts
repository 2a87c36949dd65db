import type { NamedGrid } from "../../conventions/named-grid.js";
import type { Weights } from "../../weights/weights.js";
import { openTargetGrid } from "../open/open-grid.js";
import { regionHelp } from "../open/regions/threads.js";
import type { Source } from "../open/source.js";
import type { OverlayOptions, RegridOptions } from "../options.js";
import type { Runtime } from "../runtime.js";
import {
  buildOptionsOf,
  buildPair,
  type GridWeights,
  type SourceWeights,
  streamPair,
  warnOfCoverage,
} from "./pair.js";
import { FEW_PIXELS } from "./streamed.js";

/** Loads or builds weights for the data's grids. */
export async function findWeights(
  source: Source,
  options: RegridOptions,
  runtime: Runtime,
  isTable = false,
): Promise<SourceWeights> {
  const { weights, to } = options;
  if (weights !== undefined) {
    const { matchSavedWeights } = await import("./saved.js");
    const saved = await runtime.stopwatch.time("reading", () =>
      matchSavedWeights(weights, source, options, runtime),
    );
    await warnOfCoverage(
      saved.byGrid[0].weights as Weights,
      { from: source.job.dataset.path, to: `the target of ${weights}` },
      runtime.warn,
      !!options.fill,
    );
    return saved;
  }
  const early = await source.earlyTarget?.();
  for (const warning of early?.warnings ?? []) runtime.warn(warning);
  const [{ grid }] = source.grids;
  const target = await runtime.stopwatch.time("reading", () =>
    openTargetGrid(
      to!,
      { ...options, help: regionHelp(runtime, isTable && grid.size > FEW_PIXELS ? grid : undefined) },
      grid,
      runtime.warn,
      early && (async () => early.named),
    ),
  );
  return buildSourceWeights(source, { target, to: to! }, options, runtime);
}

export async function buildSourceWeights(
  { job, grids }: Source,
  { target, to }: { readonly target: NamedGrid; readonly to: string },
  options: OverlayOptions & Pick<RegridOptions, "weightBy" | "fill" | "stats">,
  runtime: Runtime,
): Promise<SourceWeights> {
  const byGrid: GridWeights[] = [];
  const findsClasses = options.stats?.some((stat) => stat.includes("fractions"));
  for (const found of grids.filter(({ fields }) => fields.length > 0)) {
    const pair = { source: found, target, from: job.paths[0], to };
    const method = await buildOptionsOf(pair, options, runtime);
    const weights =
      (options.weightBy === undefined &&
        !options.fill &&
        (await streamPair(pair, method, runtime, findsClasses))) ||
      (await buildPair(pair, method, runtime));
    if (weights.kind !== "streamed") await warnOfCoverage(weights, pair, runtime.warn, !!options.fill);
    byGrid.push({ found, weights });
  }
  return { target, byGrid, all: grids };
}
