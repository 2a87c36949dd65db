/** Named N-D arrays, read lazily. Every reader returns this, every step maps it, every writer takes it. */

export const ARRAY_CLASSES = {
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
  float32: Float32Array,
  float64: Float64Array,
  /** One byte of text a value, as in netCDF. */
  char: Uint8Array,
};

export type DataType = keyof typeof ARRAY_CLASSES | "string";
export type Values = (typeof ARRAY_CLASSES)[Exclude<DataType, "string">]["prototype"] | string[];

/** Text, or an array whose class is the stored type. One number is an array of one. */
export type Attribute = string | Values;
export type Attributes = Readonly<Record<string, Attribute>>;

export interface Dimension {
  readonly name: string;
  readonly size: number;
  readonly unlimited?: boolean;
}

/** A box within a variable: where it starts and how long it is in each dimension. */
export interface Slab {
  readonly start: readonly number[];
  readonly count: readonly number[];
}

export interface Variable {
  readonly name: string;
  readonly type: DataType;
  readonly dimensions: readonly string[];
  readonly shape: readonly number[];
  readonly attributes: Attributes;
  /** The shape of the blocks that are cheapest to read whole. Absent if any slab is as cheap. */
  readonly chunks?: readonly number[];
  /** The shape of the file's own chunks, if its reader keeps the latest, so that one may be read bit by bit. */
  readonly keptChunk?: readonly number[];
  /**
   * The stored values of a slab, or of the whole variable, last dimension fastest: not unpacked and
   * not masked. `into` offers an array of the right type and length, which a reader may fill and return
   * to spare an allocation. The caller owns the result.
   */
  read(slab?: Slab, into?: Values): Promise<Values>;
}

/** A variable without its values. */
export type VariableSchema = Omit<Variable, "read">;

export interface Dataset extends Schema {
  /** The path as the user gave it, for messages. */
  readonly path: string;
  /** Such as "netCDF-4" or "GRIB". */
  readonly format: string;
  readonly variables: ReadonlyMap<string, Variable>;
  close(): void;
}

/** A dataset's structure without its values. */
export interface Schema {
  readonly dimensions: ReadonlyMap<string, Dimension>;
  readonly variables: ReadonlyMap<string, VariableSchema>;
  readonly attributes: Attributes;
}

/** An output being filled. Each value of each variable must be written once, in any order. */
export interface DatasetWriter {
  /** `values` may be reused once the promise settles. */
  write(variable: string, slab: Slab, values: Values): Promise<void>;
  /** Completes the output, and throws if any of it was not stored. */
  finish(): Promise<void>;
  /** Lets go of the output after a failure, and never throws. */
  abandon(): void;
}

export interface WriterOptions {
  /** Deflate level from 1 to 9. Absent or 0 stores values as they are. */
  readonly compress?: number;
  /** Has a GeoTIFF keep the stored type, as the other formats always do. */
  readonly keepsTypes?: boolean;
}
