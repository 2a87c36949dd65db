/** The commands that show what a file holds. */
import { type OptionTypes, readOptions, shown } from "../arguments.js";
import type { Bytes, Numbers } from "../arrays.js";
import { discreetly, PolyregridError, withoutSecrets } from "../errors.js";
import type { Grid } from "../grids/grid.js";
import type { WeightsReport } from "../pipeline/commands/check.js";
import type { FileInfo } from "../pipeline/commands/info.js";
import type { Regridder } from "../regridder.js";
import { type FileInput, outputPath, withLoans } from "./inputs.js";
import {
  LOCATION,
  type LocationChoice,
  readListed,
  type RegionChoice,
  type VariableChoice,
  VARIABLES,
  type WarningOptions,
  WARNINGS,
} from "./options.js";

type InspectOptions = LocationChoice & Omit<RegionChoice, "dissolve"> & Pick<VariableChoice, "variables">;

const INSPECT: OptionTypes = {
  ...LOCATION,
  variables: VARIABLES.variables,
  id: "text",
  layer: "text",
  antimeridian: "text",
};

/**
 * The grids, variables, times and faults of a file, as `polyregrid info --json` gives them. If no grid is found, the
 * variables are still listed, and `error` says why.
 *
 * @example
 * const { grids, times, warnings } = await inspectFile("ocean.nc");
 * console.log(grids[0].cells, grids[0].variables.map(({ name }) => name));
 */
export function inspectFile(input: FileInput | Grid, options: InspectOptions = {}): Promise<FileInfo> {
  return withLoans(async (loans) => {
    const { paths, located } = await loans.forCall([input], "grid", readListed(options, INSPECT), {
      grid: "grid",
    });
    const info = await (await import("../pipeline/commands/info.js")).inspect(paths[0], located);
    const warnings = info.warnings.map((warning) => ({
      ...warning,
      message: withoutSecrets(warning.message),
    }));
    return { ...info, path: withoutSecrets(info.path), warnings };
  });
}

interface CheckOptions extends WarningOptions {
  /** The share of a cell that may be gained or lost. The default is 1e-6, plus what rounded corners explain. */
  readonly tolerance?: number;
}

/**
 * Audits anyone's weights for conservation, coverage and negative entries, as `polyregrid check --json` does. Faults
 * are reported, not thrown.
 *
 * @example
 * const { sound, faults } = await checkWeights("map_from_esmf.nc", { tolerance: 1e-10 });
 */
export function checkWeights(
  weights: FileInput | Regridder,
  options: CheckOptions = {},
): Promise<WeightsReport> {
  return withLoans(async (loans) => {
    const { tolerance, onWarning } = readOptions(options, { tolerance: "a number from 0 to 1", ...WARNINGS });
    const path = await loans.pathOf(weights, "weights", "weights");
    const { check } = await import("../pipeline/commands/check.js");
    return { ...(await check(path, tolerance, discreetly(onWarning))), path: withoutSecrets(path) };
  });
}

/** Each option means what the flag of the same name does for `polyregrid plot`. */
export interface PlotOptions
  extends LocationChoice, VariableChoice, Pick<RegionChoice, "layer">, WarningOptions {
  /** A `.png` file to write too. */
  readonly output?: string | URL;
  /** An index from 0, or a date such as `"2024-07"`. */
  readonly time?: number | string;
  /** An index from 0, or one for each dimension that is neither time nor the grid's. */
  readonly level?: number | readonly number[];
  /** West, south, east and north of the part to show. */
  readonly bbox?: Numbers;
  /** The lowest and the highest value of the colour bar. */
  readonly range?: Numbers;
  /** Draws the edges of the cells. */
  readonly mesh?: boolean;
  readonly title?: string;
}

const PLOT: OptionTypes = {
  ...LOCATION,
  ...VARIABLES,
  ...WARNINGS,
  layer: "text",
  output: "checked where used",
  time: "an index or text",
  level: "an index or a list of them",
  bbox: "a list of numbers",
  range: "a list of numbers",
  mesh: "true or false",
  title: "text",
};

/**
 * Draws a field on its true cells, as `polyregrid plot` does, and gives the bytes of a PNG. Several inputs stand side
 * by side with one colour bar. A bare grid shows the areas of its cells.
 *
 * @example
 * const png = await plotFile("tas.nc", { time: "2024-07", range: [250, 310] });
 * await plotFile(["before.nc", "after.nc"], { mesh: true, output: "both.png" });
 */
export function plotFile(
  input: FileInput | Grid | readonly (FileInput | Grid)[],
  options: PlotOptions = {},
): Promise<Bytes> {
  return withLoans(async (loans) => {
    const { output, time, bbox, range, ...listed } = readListed(options, PLOT);
    const picture = {
      output: output === undefined ? output : outputPath(output),
      time: time?.toString(),
      bbox: bbox && Array.from(bbox),
      range: range && readRange(range),
    };
    const { paths, located } = await loans.forCall(input, "grid", listed, { grid: "grid" });
    const { plotFiles } = await import("../plot/plot.js");
    return plotFiles(paths, { ...located, ...picture }, discreetly(listed.onWarning));
  });
}

function readRange(range: Numbers): [number, number] {
  const [low, high] = Array.from(range, Number);
  if (range.length === 2 && low < high && Number.isFinite(high - low)) return [low, high];
  throw new PolyregridError(
    "bad-option",
    `range must be the lowest and then the highest value, not ${shown(range)}.`,
  );
}
