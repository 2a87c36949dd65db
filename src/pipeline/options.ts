/** What the commands may be asked to do. Each option is a flag's name in camel case. */
import type { Numbers } from "../arrays.js";
import type { GridHints } from "../conventions/named-grid.js";
import { PolyregridError, requireChoice } from "../errors.js";
import { isFeatureFile } from "../formats/features/detect.js";
import { isPointTable } from "../formats/tables/detect.js";
import { isGridName } from "../grids/generate/names.js";
import { type MethodChoice, readMethod } from "../methods/names.js";
import { ENGINES } from "../methods/plan.js";
import {
  type MissingRules,
  parseStatistic,
  readRules,
  type StatisticName,
  type Statistics,
} from "../reduce/statistics.js";
import type { FillOptions } from "../reduce/fill/options.js";
import { GEOMETRIES, type Geometry } from "../methods/geometry.js";
import { type ByVariable, choicesFor, readByVariable } from "./by-variable.js";
import { parseFieldPath } from "./open/field-path.js";
import { heldGrids } from "./open/held.js";
import type { RegionOptions } from "./open/regions/file.js";

/** Where the source's cells are. */
export interface SourceHints extends Pick<GridHints, "variables" | "crs" | "lon" | "lat" | "connectivity"> {
  readonly grid?: string;
  /** Takes the source as points, each of which falls whole into one cell. */
  readonly bin?: boolean;
  /** Values that mean missing, as `--missing` takes them. */
  readonly missing?: readonly (string | number)[];
}

/** How to make or read the target's cells. */
export interface TargetOptions extends RegionOptions {
  readonly sourceLayer?: string;
  readonly bbox?: Numbers;
  readonly toCrs?: string;
  /** Takes the stations or centres of a dataset as points. */
  readonly toPoints?: boolean;
  /** The names of the points' coordinates. */
  readonly toLon?: string;
  readonly toLat?: string;
  readonly geometry?: Geometry;
}

export interface GridOptions extends SourceHints, TargetOptions {
  readonly to?: string;
}

/** How to overlay two grids. */
export interface OverlayOptions extends MethodChoice {
  readonly geometry?: Geometry;
  readonly sourceMask?: string;
  readonly targetMask?: string;
  readonly engine?: (typeof ENGINES)[number];
}

export interface WeightsOptions extends GridOptions, OverlayOptions {}

export interface StatisticOptions extends MissingRules {
  /** Each is a name or `VAR=NAME`. The default is the mean. */
  readonly stats?: readonly string[];
}

const WEIGHT_KINDS = ["amount", "density"] as const;
export type WeightKind = (typeof WEIGHT_KINDS)[number];

export interface RegridOptions extends WeightsOptions, StatisticOptions, FillOptions {
  readonly weights?: string;
  readonly transpose?: boolean;
  readonly weightBy?: string;
  readonly weightKind?: WeightKind;
  /** Set by `aggregate`, whose results are always named for their statistic. */
  readonly suffixAlways?: boolean;
}

const flagOf = (option: string): string =>
  `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** Refuses any of these options, which would otherwise be ignored in silence. */
export function forbid<T extends object>(
  options: T,
  names: readonly (keyof T & string)[],
  reason: string,
): void {
  const given = names.find((name) => options[name] !== undefined && options[name] !== false);
  if (given) throw new PolyregridError("bad-option", `${flagOf(given)} ${reason}.`);
}

/** A file of features or a table of points, or such a grid in place of one. */
export function isRegionFile(path: string | undefined): boolean {
  if (path === undefined || isGridName(path)) return false;
  const kind = heldGrids.get(path)?.grid.kind;
  return kind ? kind === "regions" || kind === "points" : isFeatureFile(path) || isPointTable(path);
}

/** Refuses options that contradict each other. `source` is a path or a grid's name. */
export function requireConsistent(source: string, options: RegridOptions): void {
  const { to, weights, geometry, engine } = options;
  if (to === undefined && weights === undefined) {
    throw new PolyregridError("bad-option", "Give the target with --to, or saved weights with --weights.");
  }
  readMethod(options);
  if (geometry !== undefined) requireChoice("geometry", geometry, GEOMETRIES);
  if (engine !== undefined) requireChoice("engine", engine, ENGINES);
  if (options.weightKind !== undefined) requireChoice("weightKind", options.weightKind, WEIGHT_KINDS);
  if (options.weightBy === undefined) forbid(options, ["weightKind"], "needs --weight-by");
  if (weights === undefined) forbid(options, ["transpose"], "needs --weights");
  else
    forbid(
      options,
      ["sourceMask", "targetMask", "engine"],
      "applies when weights are built, so give it to the weights command",
    );
  if (to === undefined) forbid(options, ["toCrs", "toPoints", "toLon", "toLat"], "needs --to");
  if (![source, to ?? ""].some(isGridName))
    forbid(options, ["bbox"], "cuts only a generated grid, such as --to 1deg");
}

/** The statistics of each variable, and the rules for all. */
export interface StatisticChoice {
  readonly stats: ByVariable<StatisticName>;
  readonly rules: Required<MissingRules>;
}

export function readStatistics(options: StatisticOptions, parse = parseAreaStatistic): StatisticChoice {
  return { stats: readByVariable(options.stats ?? [], parse, ["mean"]), rules: readRules(options) };
}

export const statisticsFor = ({ stats, rules }: StatisticChoice, variable: string): Statistics => ({
  ...rules,
  stats: choicesFor(stats, variable),
});

function parseAreaStatistic(name: string): StatisticName {
  if (name !== "total") return parseStatistic(name);
  throw new PolyregridError(
    "bad-option",
    "total is for --time-stat. Over space or height, use sum or integral.",
  );
}

export function parseAxisStatistic(name: string): StatisticName {
  if (name !== "fractions") return parseAreaStatistic(name);
  throw new PolyregridError("bad-option", "fractions is for areas only. In time or height, use majority.");
}

/** Every file that a job reads. */
export async function inputsOf(paths: readonly string[], options: RegridOptions): Promise<string[]> {
  const fields = [options.sourceMask, options.targetMask, options.weightBy];
  const others = [
    options.grid,
    options.weights,
    ...fields.map((field) => field && parseFieldPath(field).path),
  ];
  const inputs: string[] = [];
  for (const path of [...paths, options.to, ...others]) {
    if (!path || (path === options.to && isGridName(path))) continue;
    if (!isRegionFile(path)) inputs.push(path);
    else inputs.push(...(await import("../formats/features/read.js")).featureFilePaths(path));
  }
  return inputs;
}
