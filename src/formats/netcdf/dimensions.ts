/** The dimensions of a netCDF-4 file, named here by their paths. */
import type { Dimension } from "../dataset.js";
import { damagedFile } from "../file-errors.js";
import { numberAttribute, textAttribute } from "../variables.js";
import type { Hdf5Array } from "./hdf5/model.js";
import { BARE_DIMENSION, isScale } from "./reserved.js";

interface Growing extends Dimension {
  size: number;
}

export interface Dimensions {
  readonly all: readonly Dimension[];
  readonly byArray: ReadonlyMap<Hdf5Array, readonly Dimension[]>;
}

export const isBareDimension = (array: Hdf5Array): boolean =>
  isScale(array) && (textAttribute(array, "NAME") ?? "").startsWith(BARE_DIMENSION.slice(0, -1));

export function findDimensions(arrays: readonly Hdf5Array[], path: string): Dimensions {
  const idOf = (scale: Hdf5Array): number =>
    numberAttribute(scale, "_Netcdf4Dimid")[0] ?? scales.indexOf(scale);
  const scales = arrays.filter((array) => isScale(array) && array.shape.length > 0);
  const byPath = new Map(
    scales.toSorted((a, b) => idOf(a) - idOf(b)).map((scale) => [scale.path, dimensionOf(scale)]),
  );
  const byId = new Map(scales.map((scale) => [idOf(scale), byPath.get(scale.path)]));
  const unnamed: Growing[] = [];
  const byArray = new Map<Hdf5Array, Dimension[]>();

  for (const array of arrays.filter((array) => !isBareDimension(array))) {
    // A scale cannot have scales, so a coordinate of several dimensions lists them by number.
    const ids = numberAttribute(array, "_Netcdf4Coordinates");
    const own: Growing[] = [];
    array.shape.forEach((size, d) => {
      const scale = d === 0 && isScale(array) ? array.path : array.scales[d];
      const dimension =
        byPath.get(scale ?? "") ?? byId.get(ids[d]) ?? unnamedDimension(array, d, own, unnamed);
      if (dimension.unlimited) dimension.size = Math.max(dimension.size, size);
      else if (dimension.size !== size) {
        const name = dimension.name.slice(1);
        throw damagedFile(
          path,
          `${array.path.slice(1)} has ${size} values along ${name}, not ${dimension.size}`,
        );
      }
      own.push(dimension);
    });
    byArray.set(array, own);
  }
  return { all: [...byPath.values(), ...unnamed], byArray };
}

/** An unlimited dimension is as long as the longest variable on it. */
function dimensionOf({ path, shape, unlimited }: Hdf5Array): Growing {
  return { name: path, size: unlimited[0] ? 0 : shape[0], unlimited: unlimited[0] };
}

/** Plain HDF5 has no dimensions. As in netCDF's library, arrays share one for each length. */
function unnamedDimension(array: Hdf5Array, d: number, taken: Growing[], unnamed: Growing[]): Growing {
  const [size, unlimited] = [array.shape[d], array.unlimited[d]];
  const known = unnamed.find(
    (one) => one.size === size && one.unlimited === unlimited && !taken.includes(one),
  );
  if (known) return known;
  unnamed.push({ name: `/phony_dim_${unnamed.length}`, size, unlimited });
  return unnamed[unnamed.length - 1];
}
