/** An HDF5 file as netCDF needs to see it. */
import type { Attribute, Attributes, DataType, Slab, Values } from "../../dataset.js";

export interface Hdf5Object {
  /** From the root, which is "": `/group/name`. */
  readonly path: string;
  readonly attributes: Attributes;
  /** The names of attributes whose type a dataset cannot hold. */
  readonly skippedAttributes: readonly string[];
}

/** What HDF5 calls a dataset. */
export interface Hdf5Array extends Hdf5Object {
  readonly type: DataType;
  readonly shape: readonly number[];
  readonly unlimited: readonly boolean[];
  /** See `Variable.chunks`. */
  readonly chunks?: readonly number[];
  /** Whether its chunks are decoded whole. */
  readonly isFiltered?: boolean;
  /** For each dimension, the path of the array that is its scale. */
  readonly scales: readonly (string | undefined)[];
  /** Sets every value of `into`. The slab is not empty and lies within the array. */
  read(slab: Slab, into: Values): Promise<void>;
}

/** An array as its own header describes it, before its scales are found. */
export type ParsedArray = Omit<Hdf5Array, "scales">;

export interface Hdf5Content {
  /** The root comes first. */
  readonly groups: Hdf5Object[];
  readonly arrays: Hdf5Array[];
  /** The paths of arrays of compound, opaque or ragged values, and of links that lead nowhere. */
  readonly skipped: string[];
}

export interface Hdf5File extends Hdf5Content {
  close(): void;
}

/** An attribute without a value is one that could not be read. */
export function objectOf(path: string, entries: readonly [string, Attribute | undefined][]): Hdf5Object {
  const read = entries.filter((entry): entry is [string, Attribute] => entry[1] !== undefined);
  const skippedAttributes = entries.filter(([, value]) => value === undefined).map(([name]) => name);
  return { path, attributes: Object.fromEntries(read), skippedAttributes };
}
