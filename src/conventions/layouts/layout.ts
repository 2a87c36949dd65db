import type { Dataset, Variable } from "../../formats/dataset.js";
import { textAttribute } from "../../formats/variables.js";
import type { FoundGrid, GridHints, NamedGrid } from "../named-grid.js";

/** The dataset that holds the coordinates, and what the user said about them. */
export interface Context extends GridHints {
  readonly dataset: Dataset;
}

/** A built grid, with a better account of itself if building it told more. */
export type BuiltGrid = NamedGrid & Partial<Pick<FoundGrid, "layout" | "reason">>;

/** A grid that a dataset's structure offers, before its coordinates are read. */
export interface Layout extends Pick<FoundGrid, "layout" | "reason" | "describedBy"> {
  readonly dimensions: readonly string[];
  readonly shape: readonly number[];
  /** The variables by which a field's `coordinates` or `mesh` attribute would name this grid. */
  readonly keys: readonly string[];
  /** The dimensions that count a mesh's edges. */
  readonly edgeDimensions?: readonly string[];
  /** Cell areas that came with the grid. */
  readonly measures?: readonly string[];
  /** Set for the cells round a mesh's nodes, which come after its faces. */
  readonly onNodes?: boolean;
  /** Set if the file has no dimensions for the cells, so that fields are known by their lengths. */
  readonly byLength?: boolean;
  /** Tells apart grids that have the same lengths, by a field's dimensions. */
  admits?(dimensions: readonly string[], field: Variable): boolean;
  build(): Promise<BuiltGrid>;
}

/** The names that an attribute lists. */
export const namesIn = (owner: Pick<Variable, "attributes">, attribute: string): string[] =>
  textAttribute(owner, attribute)
    ?.split(/[\s,]+/)
    .filter(Boolean) ?? [];

/** Those of the named variables that exist. */
export const variablesNamed = (dataset: Dataset, names: readonly (string | undefined)[]): Variable[] =>
  names.flatMap((name) => dataset.variables.get(name ?? "") ?? []);

export const namesOf = (variables: readonly (Variable | undefined)[]): string[] =>
  variables.flatMap((variable) => variable?.name ?? []);

export const hasDimensions = (variable: Variable, dimensions: readonly string[]): boolean =>
  dimensions.every((name) => variable.dimensions.includes(name));

export const sizeOf = (variable: Variable, dimension: string): number =>
  variable.shape[variable.dimensions.indexOf(dimension)];

export const isInteger = (variable: Variable): boolean => variable.type.includes("int");

export function isTimeDimension(dataset: Dataset, name: string): boolean {
  const coordinate = dataset.variables.get(name);
  return /^time/i.test(name) || (!!coordinate && / since /.test(textAttribute(coordinate, "units") ?? ""));
}

/** Runs `make` on the first call only. */
export function once<T>(make: () => Promise<T>): () => Promise<T> {
  let result: Promise<T> | undefined;
  return () => (result ??= make());
}
