/** Options that several functions share. Each has its type for the compiler, and its check for the door. */
import { type OptionTypes, readOptions } from "../arguments.js";
import { PolyregridError, type Warning } from "../errors.js";
import type { Grid } from "../grids/grid.js";
import type { FileInput } from "./inputs.js";

export interface WarningOptions {
  /** Hears what was mended, skipped or assumed. To fail as `--strict` does, throw. */
  readonly onWarning?: (warning: Warning) => void;
}

export const WARNINGS: OptionTypes = { onWarning: "a function" };

export const THREADS: OptionTypes = { threads: "a number", signal: "an AbortSignal" };

/** Where the cells are, for a file that follows no convention or keeps its mesh elsewhere. */
export interface LocationChoice {
  /** The mesh, or the file that holds it. */
  readonly grid?: FileInput | Grid;
  /** An EPSG code, a PROJ string or WKT. */
  readonly crs?: string;
  /** Names of variables. */
  readonly lon?: string;
  readonly lat?: string;
  readonly connectivity?: string;
}

/** Where the cells are, with the mesh as a path. */
export interface GridLocation extends LocationChoice {
  readonly grid?: string;
}

export const LOCATION: OptionTypes = {
  grid: "checked where used",
  crs: "text",
  lon: "text",
  lat: "text",
  connectivity: "text",
};

/** How to read a file of regions. */
export interface RegionChoice {
  /** The field that names each region. */
  readonly id?: string;
  readonly layer?: string;
  /** Joins the features that share an id. */
  readonly dissolve?: boolean;
  readonly antimeridian?: "auto" | "short" | "literal";
}

export const REGIONS: OptionTypes = {
  id: "text",
  layer: "text",
  dissolve: "true or false",
  antimeridian: "text",
};

/** Which values to read. */
export interface VariableChoice {
  /** Only these variables, as `--var` chooses. */
  readonly variables?: readonly string[];
  /** Values that mean missing, such as `-9999` or `"rain=-9999"`. */
  readonly missing?: number | string | readonly (number | string)[];
}

export const VARIABLES: OptionTypes = { variables: "text or a list of texts", missing: "checked where used" };

const LISTS = [
  "variables",
  "missing",
  "stat",
  "timeStat",
  "keep",
  "derive",
  "deaccumulate",
  "level",
] as const;

type ItemOf<T> = T extends readonly (infer Item)[] ? Item : T;

/** Options as the commands take them. */
export type Listed<T> = {
  [K in keyof T]: K extends (typeof LISTS)[number] ? readonly ItemOf<NonNullable<T[K]>>[] : T[K];
};

/** The options that are given, with a list wherever the flag takes one. */
export function readListed<T extends object>(given: T, types: OptionTypes): Listed<T> {
  const options = readOptions(given, types) as Record<string, unknown>;
  for (const name of LISTS.filter((list) => list in options)) {
    const list = [options[name]].flat();
    // An empty list would be taken for the default.
    if (list.length === 0 && ["variables", "stat", "timeStat"].includes(name))
      throw new PolyregridError("bad-option", `${name} may be left out, but not be empty.`);
    options[name] = list;
  }
  return options as Listed<T>;
}
