/** What both editions of GRIB say about one horizontal field. */
import type { Floats } from "../../arrays.js";
import type { BitReader } from "../codecs/bits.js";
import type { GridDescription } from "../coordinates.js";
import type { Dimension } from "../dataset.js";
import type { MessagePlace } from "./faults.js";

/** A stretch of the file. */
export interface Extent {
  readonly offset: number;
  readonly length: number;
}

/** The bits of a grid's scanning mode. */
export const SCAN = { westward: 0x80, northward: 0x40, byColumn: 0x20, alternating: 0x10 } as const;

export interface Lattice {
  readonly nx: number;
  readonly ny: number;
  readonly scanning: number;
  /** The first point, in degrees. */
  readonly lon: number;
  readonly lat: number;
  /** Whether vector components follow the grid's axes, and not east and north. */
  readonly gridRelative: boolean;
}

export interface AngularGrid extends Lattice {
  readonly kind: "angular";
  readonly lastLon: number;
  readonly lastLat: number;
  readonly lonStep?: number;
  readonly latStep?: number;
  /** The size in degrees of the last digit of these angles. */
  readonly precision: number;
  /** For a Gaussian grid, the rows between a pole and the equator. */
  readonly gaussian?: number;
  /** For a reduced grid, the points of each row, or if Gaussian of its whole parallel. `nx` is then meaningless. */
  readonly rowLengths?: readonly number[];
  /** For a rotated grid. */
  readonly southPole?: { readonly lon: number; readonly lat: number; readonly angle: number };
}

export interface ProjectedGrid extends Lattice {
  readonly kind: "lambert" | "polar" | "mercator" | "azimuthal";
  readonly dx: number;
  readonly dy: number;
  readonly centralLon: number;
  readonly originLat: number;
  /** Where the scale is true. */
  readonly parallels: readonly [number, number];
  /** The Earth's major and minor semi-axes in metres. */
  readonly earth: readonly [number, number];
}

/** Cells in one list, for which the message gives no place. */
interface CellList {
  readonly count: number;
}

export interface HealpixGrid extends CellList {
  readonly kind: "healpix";
  readonly side: number;
  readonly isNested: boolean;
}

/** The cells are in a file of their own, as for ICON. */
export interface UnstructuredGrid extends CellList {
  readonly kind: "unstructured";
  readonly number: number;
  /** Whether the values are on its faces, nodes or edges. */
  readonly position: number;
  readonly uuid: string;
}

export type LatticeGrid = AngularGrid | ProjectedGrid;
export type GribGrid = LatticeGrid | HealpixGrid | UnstructuredGrid;

export const isLattice = (grid: GribGrid): grid is LatticeGrid =>
  grid.kind !== "healpix" && grid.kind !== "unstructured";

export interface Level {
  /** As ecCodes spells `typeOfLevel`. */
  readonly type: string;
  readonly value: number;
  /** The other side of a layer. */
  readonly second?: number;
}

/** Milliseconds since 1970. */
export interface Validity {
  readonly reference: number;
  /** The field's place on the time axis. */
  readonly stamp: number;
  /** Present if the values are a statistic over an interval. */
  readonly start?: number;
  readonly end?: number;
  /** As ecCodes spells `stepType`: instant, accum, avg, max and so on. */
  readonly process: string;
}

export interface Product {
  readonly edition: 1 | 2;
  readonly centre: number;
  /** Table and number in edition 1; discipline, category and number in edition 2. */
  readonly code: readonly number[];
  /** What else sets the quantity apart, such as a percentile or a chemical species. */
  readonly qualifier?: string;
  readonly level: Level;
  readonly time: Validity;
  readonly member?: number;
  /** Reads the hybrid coefficients at half levels: all of A, then all of B. */
  readonly coefficients?: () => number[];
}

/** A value is (reference + integer × 2^binaryScale) / 10^decimalScale. */
export interface Packing {
  readonly reference: number;
  readonly binaryScale: number;
  readonly decimalScale: number;
  readonly bits: number;
  /** Whether the integers simply follow one another, so that their number fixes the data's length. */
  readonly plain: boolean;
  /** Whether they are floats of that many bits, and not integers. */
  readonly isFloat?: boolean;
  /** How many values are packed, where the file says. */
  readonly count?: number;
  /** Why the values cannot be read, if they cannot. */
  readonly refusal?: Error;
  /** Fills `integers`, with NaN for those that are marked missing. */
  unpack(data: BitReader, integers: Floats): void;
}

export interface Field {
  readonly place: MessagePlace;
  readonly product: Product;
  readonly grid: CheckedGrid;
  readonly packing: Packing;
  readonly bitmap?: Extent;
  readonly data: Extent;
  /** Whether alternate rows were reversed for packing, apart from the scanning mode. */
  readonly zigzag?: boolean;
}

/** A grid that has been checked. Fields on the same grid share one of these. */
export interface CheckedGrid {
  readonly definition: GribGrid;
  readonly pointCount: number;
}

/** A grid in CF terms. */
export interface GridVariables extends Omit<GridDescription, "dimensions"> {
  readonly dimensions: readonly Dimension[];
}
