/** The HDF5 arrays that hold a schema: one for each variable, and one for each dimension without a coordinate. */
import { product } from "../../arrays.js";
import { PolyregridError } from "../../errors.js";
import type { Attributes, DataType, Dimension, Schema, VariableSchema } from "../dataset.js";
import { bytesPerValue } from "../variables.js";
import { HEAP_REFERENCE_SIZE } from "./hdf5/codes.js";
import type { Output } from "../output/output-file.js";
import {
  chunkedStorage,
  contiguousStorage,
  deflatedStorage,
  noStorage,
  type StorageWriter,
} from "./hdf5/write/storage.js";
import { NOT_COORDINATE } from "./reserved.js";

export interface PlannedArray {
  readonly name: string;
  /** Its name in HDF5. */
  readonly link: string;
  readonly type: DataType;
  readonly shape: readonly number[];
  readonly unlimited: readonly boolean[];
  readonly dimensionIds: readonly number[];
  readonly attributes: Attributes;
  /** Whether it stands for its one dimension, and if so whether it has no values. */
  readonly isScale: boolean;
  readonly isBare: boolean;
  readonly isChunked: boolean;
  readonly storage: StorageWriter;
}

/** The index of chunks takes more room than deflating a variable of this size saves. */
const MIN_DEFLATED_BYTES = 4096;
const MAX_NAME_BYTES = 256;
const MAX_RANK = 32;

/** netCDF has no fixed dimension of length 0. */
const isUnlimited = ({ size, unlimited }: Dimension): boolean => unlimited === true || size === 0;

export function planArrays(schema: Schema, output: Output, level: number): PlannedArray[] {
  const dimensions = [...schema.dimensions.values()];
  const ids = new Map(dimensions.map(({ name }, id) => [name, id]));
  const hasCoordinate = (name: string): boolean => {
    const along = schema.variables.get(name)?.dimensions;
    return along?.length === 1 && along[0] === name;
  };

  function plan(
    { name, type, shape, attributes, dimensions: along }: VariableSchema,
    isBare: boolean,
  ): PlannedArray {
    const dimensionIds = along.map((dimension) => ids.get(dimension)!);
    const unlimited = dimensionIds.map((id) => isUnlimited(dimensions[id]));
    const isScale = isBare || hasCoordinate(name);
    const link = ids.has(name) && !isScale ? NOT_COORDINATE + name : name;
    const stored = isBare
      ? { isChunked: unlimited[0], storage: noStorage(shape[0], unlimited[0], bytesPerValue(type)) }
      : chooseStorage(output, type, shape, unlimited, level);
    return { name, link, type, shape, unlimited, dimensionIds, attributes, isScale, isBare, ...stored };
  }

  const bare = dimensions
    .filter(({ name }) => !hasCoordinate(name))
    .map(({ name, size }) =>
      plan({ name, type: "float32", shape: [size], attributes: {}, dimensions: [name] }, true),
    );
  return [...bare, ...Array.from(schema.variables.values(), (variable) => plan(variable, false))];
}

function chooseStorage(
  output: Output,
  type: DataType,
  shape: readonly number[],
  unlimited: readonly boolean[],
  level: number,
): Pick<PlannedArray, "storage" | "isChunked"> {
  const extent = { shape, size: type === "string" ? HEAP_REFERENCE_SIZE : bytesPerValue(type) };
  if (level > 0 && type !== "string" && product(shape) * extent.size >= MIN_DEFLATED_BYTES) {
    return { isChunked: true, storage: deflatedStorage(output, extent, unlimited, level) };
  }
  if (unlimited.includes(true))
    return { isChunked: true, storage: chunkedStorage(output, extent, unlimited) };
  return { isChunked: false, storage: contiguousStorage(output, extent) };
}

/** Refuses what netCDF cannot hold, before the file is made. */
export function requireStorable({ dimensions, variables }: Schema, path: string): void {
  for (const name of [...dimensions.keys(), ...variables.keys()]) {
    if (/^\.?$|[/\p{Cc}]/u.test(name) || Buffer.byteLength(name) > MAX_NAME_BYTES) {
      const rule = `has 1 to ${MAX_NAME_BYTES} bytes, and no slash or control character`;
      throw new PolyregridError(
        "unsupported",
        `Cannot write "${name}" to ${path}: a netCDF name ${rule}. Rename it.`,
      );
    }
  }
  for (const { name, shape, dimensions: along } of variables.values()) {
    const sizes = along.map((dimension) => dimensions.get(dimension)?.size);
    if (shape.length <= MAX_RANK && String(sizes) === String(shape)) continue;
    const problem = `its shape [${shape}] does not fit its dimensions (${along.join(", ")}), which are [${sizes}]`;
    throw new PolyregridError("bad-shape", `Cannot write ${name} to ${path}: ${problem}.`);
  }
}
