/** What the visitor asks for, and its two forms: options for the pipeline, and words for the command line. */
import { commandLine } from "../../src/cli/command-line.js";
import { isGridName } from "../../src/grids/generate/names.js";

export type Role = "data" | "regions" | "grid";

/** The files that have one role. */
export interface Input {
  /** Differs whenever the files do. */
  readonly id: number;
  /** Those that a command names. */
  readonly files: readonly File[];
  /** Those that are found beside them, such as a Shapefile's .dbf. */
  readonly sidecars: readonly File[];
}

/** Each has the name of the pipeline's option, but for the first three, which are lists there. */
export interface Choices {
  readonly variable?: string;
  readonly stat?: string;
  readonly missing?: string;
  readonly id?: string;
  readonly layer?: string;
  readonly dissolve?: boolean;
  readonly crs?: string;
  readonly toCrs?: string;
}

export interface Job extends Choices, Partial<Record<Role, Input>> {}

export const FLAGS: Record<keyof Choices | "regions" | "grid", string> = {
  regions: "--regions",
  layer: "--layer",
  id: "--id",
  dissolve: "--dissolve",
  variable: "--var",
  stat: "--stat",
  grid: "--grid",
  crs: "--crs",
  toCrs: "--to-crs",
  missing: "--missing",
};

/** A bare name could be taken for a flag, or for a generated grid. */
export const pathOf = ({ name }: File): string =>
  name.startsWith("-") || isGridName(name) ? `./${name}` : name;

export const pathsOf = (input?: Input): string[] => input?.files.map(pathOf) ?? [];

type Options = Pick<Choices, "id" | "layer" | "dissolve" | "crs" | "toCrs"> &
  Partial<Record<"regions" | "grid", string> & Record<"variables" | "stats" | "missing", string[]>>;

export function optionsOf({
  regions,
  grid,
  variable,
  stat,
  missing,
  id,
  layer,
  dissolve,
  crs,
  toCrs,
}: Job): Options {
  const [variables, stats, missingValues] = [variable, stat, missing].map((one) => (one ? [one] : undefined));
  const files = { regions: pathsOf(regions)[0], grid: pathsOf(grid)[0] };
  return { ...files, variables, stats, missing: missingValues, id, layer, dissolve, crs, toCrs };
}

/** The name of the table's file, which is never that of an input. */
export function tableNameOf(job: Job): string {
  const stem = `${job.variable}_${job.stat}`.replace(/[^\p{L}\p{N}_]+/gu, "_");
  const isTaken = pathsOf(job.regions)[0]?.toLowerCase() === `${stem.toLowerCase()}.csv`;
  return `${stem}${isTaken ? "_table" : ""}.csv`;
}

export function commandOf(job: Job): string {
  const variable = job.variable?.replaceAll(",", "\\,");
  const values = { ...job, variable, regions: pathsOf(job.regions)[0], grid: pathsOf(job.grid)[0] };
  const flags = Object.entries(FLAGS).flatMap(([name, flag]) => {
    const value = values[name as keyof typeof FLAGS];
    return value === true ? [flag] : value ? [flag, value] : [];
  });
  return commandLine(["aggregate", ...pathsOf(job.data), ...flags, "-o", tableNameOf(job)]);
}
