import type { Warn } from "../errors.js";
import type { Attributes, Dataset, Variable } from "../formats/dataset.js";
import type { AnyGrid } from "../grids/grid.js";

/** How a file spells a grid. It is saved with weights as JSON, so its members must never change meaning. */
export interface GridNames {
  /** The dimensions of a field, in the order of the grid's shape. */
  readonly dimensions: readonly string[];
}

/** A grid with what is needed to write it to a file again. */
export interface NamedGrid {
  readonly grid: AnyGrid;
  readonly names: GridNames;
}

/** A grid as it was found in a dataset. */
export interface FoundGrid extends NamedGrid {
  /** The convention that was recognised, such as "UGRID faces". */
  readonly layout: string;
  /** One sentence on what gave it away. */
  readonly reason: string;
  /** The data variables on the grid. They have its dimensions in any order, among others. */
  readonly fields: readonly string[];
  /** The variables that describe the grid, and so are neither regridded nor carried over. */
  readonly describedBy: readonly string[];
}

/** What the user says about where the grid is. */
export interface GridHints {
  /** Only the grids of these variables are wanted. */
  readonly variables?: readonly string[];
  /** The dataset that holds the mesh, if it is not the data's own. */
  readonly gridDataset?: Dataset;
  readonly crs?: string;
  /** Names of variables, where no convention gives them. */
  readonly lon?: string;
  readonly lat?: string;
  readonly connectivity?: string;
  readonly warn: Warn;
}

/** What an output needs in order to hold fields on a grid. */
export interface GridDescription {
  /** Coordinates, bounds, mesh topology and grid mapping. */
  readonly variables: readonly Variable[];
  /** Attributes that tie a field to them, such as `coordinates`, `mesh` and `grid_mapping`. */
  readonly fieldAttributes: Attributes;
}
