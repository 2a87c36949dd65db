import type { Warn } from "../errors.js";
import type { Dataset } from "../formats/dataset.js";
import type { AnyGrid, RegionId } from "../grids/grid.js";

/** How a file spells a grid. It is saved with weights as JSON, so its members must never change meaning. */
export interface GridNames {
  /** The dimensions of a field, in the order of the grid's shape. */
  readonly dimensions: readonly string[];
  /** The variables of the centres and of their bounds. Each name that is absent has a default. */
  readonly x?: string;
  readonly y?: string;
  readonly xBounds?: string;
  readonly yBounds?: string;
  readonly cornerDimension?: string;
  /** The units of planar coordinates. */
  readonly units?: string;
  /** Present if the grid is written as a UGRID mesh. */
  readonly mesh?: MeshNames;
  /** Present if the grid is the product of two axes in a projection. */
  readonly projected?: ProjectedNames;
  /** The grid mapping of any other grid that has one. */
  readonly mapping?: SavedVariable;
  readonly regions?: RegionNames;
}

/** What a table of regions has besides their ids. */
export interface RegionNames {
  /** The name of the column of ids. */
  readonly id: string;
  readonly kept: readonly { readonly name: string; readonly values: readonly RegionId[] }[];
}

interface MeshNames {
  readonly name?: string;
  readonly nodeX?: string;
  readonly nodeY?: string;
  readonly nodeDimension?: string;
  readonly faces?: string;
}

/** A variable without values, as JSON. */
export interface SavedVariable {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | readonly number[]>>;
}

/** An axis in the file's own units. */
export interface SavedAxis extends SavedVariable {
  readonly centres: readonly number[];
  /** Two for each centre. */
  readonly bounds: readonly number[];
}

export interface ProjectedNames {
  readonly mapping: SavedVariable;
  readonly x: SavedAxis;
  readonly y: SavedAxis;
}

/** A grid with what is needed to write it to a file again. */
export interface NamedGrid {
  readonly grid: AnyGrid;
  readonly names: GridNames;
  /** 0 for each cell that a SCRIP or ESMF grid file leaves out. Absent if it leaves out none. */
  readonly mask?: Uint8Array;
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
  /** The flag that gives `crs`, for messages. The default is `--crs`. */
  readonly crsFlag?: string;
  /** Names of variables, where no convention gives them. */
  readonly lon?: string;
  readonly lat?: string;
  readonly connectivity?: string;
  /** Only the centres are wanted, so a list of places need not be given cells. */
  readonly asPoints?: boolean;
  /** The grid will not be written out, so float32 corners need not be widened, and a raster may have any size. */
  readonly transient?: boolean;
  /** A grid that has been surveyed. It stands for the file's if that has the very same cells. */
  readonly known?: AnyGrid;
  /** The grid will only be overlaid with regions, so a projected raster needs no polygons. */
  readonly meetsRegions?: boolean;
  readonly warn: Warn;
}
