/** The options of the functions that do a command's job. Each is a flag's name in camel case. */
import type { OptionTypes } from "../arguments.js";
import type { Numbers } from "../arrays.js";
import type { Grid } from "../grids/grid.js";
import type { AxisMethod, MethodChoice } from "../methods/names.js";
import type { Choices } from "../pipeline/by-variable.js";
import type { RuntimeOptions } from "../pipeline/runtime.js";
import type { TimeChoice } from "../pipeline/steps/time/options.js";
import type { VectorOptions } from "../pipeline/steps/vectors/options.js";
import type { FillOptions } from "../reduce/fill/options.js";
import type { MissingRules, StatisticName } from "../reduce/statistics.js";
import { BETWEEN_OPTIONS, type Regridder, type RegridderOptions } from "../regridder.js";
import type { FileInput } from "./inputs.js";
import {
  LOCATION,
  type LocationChoice,
  type RegionChoice,
  REGIONS,
  THREADS,
  type VariableChoice,
  VARIABLES,
  WARNINGS,
} from "./options.js";

/** How to run a job that writes a file. */
export interface WriteOptions extends RuntimeOptions {
  /** The deflate level, from 1 to 9. */
  readonly compress?: number;
}

export const WRITING: OptionTypes = {
  ...THREADS,
  ...WARNINGS,
  onProgress: "a function",
  memory: "checked where used",
  compress: "checked where used",
};

interface Output {
  /** Its extension chooses the format. */
  readonly output: string | URL;
}

const JOB: OptionTypes = {
  ...WRITING,
  ...VARIABLES,
  output: "checked where used",
  from: "text",
  until: "text",
};

/** What to compute from the values. */
interface ValueChoice extends VariableChoice, MissingRules, Omit<TimeChoice, "timeFirst"> {
  /** `"rain=sum"` is for one variable. */
  readonly stat?: Choices<StatisticName>;
  readonly timeStat?: Choices<StatisticName | "total">;
  /** Each is `NAME[UNITS]=FORMULA`. */
  readonly derive?: string | readonly string[];
  readonly deaccumulate?: string | readonly string[];
  readonly restart?: string;
}

const VALUES: OptionTypes = {
  stat: "text or a list of texts",
  normalize: "text",
  minCoverage: "a number",
  maxMissing: "a number",
  derive: "text or a list of texts",
  deaccumulate: "text or a list of texts",
  restart: "text",
  period: "text",
  window: "text",
  step: "text",
  timeStat: "text or a list of texts",
  timeStamp: "text or a list of texts",
  climatology: "true or false",
  minTimeCoverage: "a number",
  weekStart: "text",
  utcOffset: "checked where used",
  periodLabels: "text",
  smooth: "true or false",
  nonNegative: "true or false",
};

/** What regridding and aggregating share. */
interface SpaceChoice
  extends
    LocationChoice,
    RegionChoice,
    ValueChoice,
    FillOptions,
    MethodChoice,
    VectorOptions,
    WriteOptions,
    Pick<RegridderOptions, "geometry" | "engine"> {
  /** Saved or built weights, in place of a target. */
  readonly weights?: FileInput | Regridder;
  readonly transpose?: boolean;
  readonly toCrs?: string;
  readonly toLon?: string;
  readonly toLat?: string;
  readonly bin?: boolean;
  /** Fields of the regions to carry into the output. */
  readonly keep?: readonly string[];
  /** The source's layer, if the target is a file of regions too. */
  readonly sourceLayer?: string;
  /** Each of these is `FILE:VAR`, or a file that has one field. */
  readonly sourceMask?: string | URL;
  readonly targetMask?: string | URL;
  readonly weightBy?: FileInput;
  readonly weightKind?: "amount" | "density";
  readonly timeFirst?: boolean;
}

const SPACE: OptionTypes = {
  ...JOB,
  ...LOCATION,
  ...REGIONS,
  ...VALUES,
  ...BETWEEN_OPTIONS,
  weights: "checked where used",
  transpose: "true or false",
  toCrs: "text",
  toLon: "text",
  toLat: "text",
  bin: "true or false",
  keep: "text or a list of texts",
  sourceLayer: "text",
  weightBy: "checked where used",
  weightKind: "text",
  timeFirst: "true or false",
  fill: "text",
  maxDistance: "checked where used",
  vector: "a list of texts",
  vectorFrame: "text",
};

/** Each option means what the flag of the same name does for `polyregrid regrid`. */
export interface RegridOptions extends SpaceChoice, Output {
  /** A grid, a file of cells or regions, or a name such as `1deg`. Give this or `weights`. */
  readonly to?: FileInput | Grid;
  /** West, south, east and north of a part of a generated grid. */
  readonly bbox?: Numbers;
  readonly toPoints?: boolean;
}

/** {@link RegridOptions} in which every file is a path, as in a configuration. */
export interface RegridFileOptions extends RegridOptions {
  readonly output: string;
  readonly to?: string;
  readonly grid?: string;
  readonly weights?: string;
  readonly sourceMask?: string;
  readonly targetMask?: string;
  readonly weightBy?: string;
}

export const REGRID: OptionTypes = {
  ...SPACE,
  to: "checked where used",
  bbox: "checked where used",
  toPoints: "true or false",
};

/** Each option means what the flag of the same name does for `polyregrid aggregate`. */
export interface AggregateOptions extends SpaceChoice {
  /** Regions or points, or a file of them. Give this or `weights`. */
  readonly regions?: FileInput | Grid;
}

export const AGGREGATE: OptionTypes = { ...SPACE, regions: "checked where used" };

/** Each option means what the flag of the same name does for `polyregrid resample`. */
export interface ResampleOptions extends ValueChoice, WriteOptions, Output {
  /** The edges of layers: numbers in the file's units, or text such as `"1000,850,500hPa"`. */
  readonly levels?: string | Numbers;
  /** The levels to interpolate to, in the same forms. */
  readonly at?: string | Numbers;
  readonly method?: AxisMethod;
  readonly unbounded?: boolean;
}

export const RESAMPLE: OptionTypes = {
  ...JOB,
  ...VALUES,
  levels: "text or a list of numbers",
  at: "text or a list of numbers",
  method: "text",
  unbounded: "true or false",
};

/** Each option means what the flag of the same name does for `polyregrid subset`. */
export interface SubsetOptions
  extends
    LocationChoice,
    VariableChoice,
    WriteOptions,
    Output,
    Pick<RegionChoice, "layer" | "antimeridian">,
    Pick<TimeChoice, "from" | "until">,
    Pick<RegridderOptions, "geometry"> {
  /** West, south, east and north, in degrees or in the units of `toCrs`. Give this or `regions`. */
  readonly bbox?: Numbers;
  /** Regions, or a file of them. */
  readonly regions?: FileInput | Grid;
  readonly toCrs?: string;
}

export const SUBSET: OptionTypes = {
  ...JOB,
  ...LOCATION,
  bbox: "a list of numbers",
  regions: "checked where used",
  toCrs: "text",
  layer: "text",
  antimeridian: "text",
  geometry: "text",
};
