import { readOptions } from "../arguments.js";
import { defaultNames } from "../conventions/describe-grid.js";
import { discreetly, requireChoice } from "../errors.js";
import type { AnyGrid, Grid } from "../grids/grid.js";
import { type RuntimeOptions, withRuntime } from "../pipeline/runtime.js";
import { buildOnThreads } from "../pipeline/weights/build.js";
import {
  BETWEEN_OPTIONS,
  FROM_WEIGHTS,
  readPair,
  Regridder,
  type RegridderOptions,
  WEIGHTS,
} from "../regridder.js";
import { warnOfDoubleCover } from "../weights/double-cover.js";
import { type FileInput, outputPath, withLoans } from "./inputs.js";
import { THREADS, type WarningOptions, WARNINGS } from "./options.js";
import { regridderFrom } from "./origins.js";

export interface BuildRegridderOptions extends RegridderOptions, Pick<RuntimeOptions, "threads" | "signal"> {}

/**
 * The same as `Regridder.between`, to the bit, but on several threads. The event loop turns between
 * pieces of the work.
 *
 * @example
 * const regridder = await buildRegridder(mesh, namedGrid("0.25deg"), { signal: AbortSignal.timeout(60_000) });
 */
export async function buildRegridder(
  source: Grid,
  target: Grid,
  given: BuildRegridderOptions = {},
): Promise<Regridder> {
  const options = readPair(source, target, readOptions(given, { ...BETWEEN_OPTIONS, ...THREADS }));
  const { threads, signal, onProgress } = options;
  const weights = await withRuntime(
    { threads, signal, onProgress: ({ fraction }) => onProgress?.(fraction) },
    (runtime) => buildOnThreads(source as AnyGrid, target as AnyGrid, options, runtime),
  );
  if (options.onWarning) warnOfDoubleCover(weights, options.onWarning);
  return Regridder[FROM_WEIGHTS](weights);
}

export interface SaveWeightsOptions {
  /** `map` (the default) is for NCO, ESMF and xESMF, and `scrip` for CDO. polyregrid reads both. */
  readonly format?: "map" | "scrip";
  /** The deflate level, from 1 to 9. */
  readonly compress?: number;
}

/**
 * Writes a regridder to a netCDF file, as `polyregrid weights` does.
 *
 * @example
 * await saveWeights(regridder, "for_cdo.nc", { format: "scrip" });
 */
export async function saveWeights(
  regridder: Regridder,
  path: string | URL,
  given: SaveWeightsOptions = {},
): Promise<void> {
  const output = outputPath(path, "The output");
  const options = readOptions(given, { format: "text", compress: "checked where used" });
  const format = requireChoice("format", options.format ?? "map", ["map", "scrip"]);
  const weights = Regridder[WEIGHTS](regridder);
  const [sourceNames, targetNames] = [weights.source.grid, weights.target.grid].map(defaultNames);
  const { saveWeightsFile } = await import("../pipeline/commands/weights.js");
  const destination = { ...options, format, output, inputs: [], history: "polyregrid saveWeights" };
  await saveWeightsFile({ weights, sourceNames, targetNames }, destination);
}

export interface LoadWeightsOptions extends WarningOptions {
  /** Needed only for a file that holds nothing but entries, as xESMF writes. */
  readonly sourceShape?: readonly number[];
  readonly targetShape?: readonly number[];
}

/**
 * Reads weights that polyregrid or another tool has saved.
 *
 * @example
 * const means = (await loadWeights("map_from_esmf.nc")).apply(rain);
 */
export function loadWeights(input: FileInput, given: LoadWeightsOptions = {}): Promise<Regridder> {
  return withLoans(async (loans) => {
    const shape = "a list of whole numbers";
    const options = readOptions(given, { sourceShape: shape, targetShape: shape, ...WARNINGS });
    const [sourceShape, targetShape] = [options.sourceShape, options.targetShape].map(
      (list) => list && Array.from(list),
    );
    const path = await loans.pathOf(input, "input", "file");
    const { readWholeWeights } = await import("../pipeline/weights/saved.js");
    return regridderFrom(
      await readWholeWeights(path, { sourceShape, targetShape, warn: discreetly(options.onWarning) }),
    );
  });
}
