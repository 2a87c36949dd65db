/** netCDF-4: variables and dimensions from HDF5's arrays and scales. */
import { product } from "../../arrays.js";
import { listFirst, type Warn } from "../../errors.js";
import type { Attributes, Dataset, Dimension, Variable } from "../dataset.js";
import { type FileReader, takeOver } from "../file-reader.js";
import { copyCommon, createValues, defineVariable, wholeSlab } from "../variables.js";
import { arrayFor } from "../bytes.js";
import { findDimensions, isBareDimension } from "./dimensions.js";
import { fillValueOf } from "../fill-values.js";
import { flatNames, globalAttributes } from "./groups.js";
import type { Hdf5Array, Hdf5File } from "./hdf5/model.js";
import { openHdf5 } from "./hdf5/read/file.js";
import { isBookkeeping, userAttributes } from "./reserved.js";
import { commonSlab } from "../runs.js";

export function openNetcdf4(file: FileReader, warn: Warn): Promise<Dataset> {
  const hdf5 = openHdf5(file);
  return takeOver(hdf5, () => netcdfView(hdf5, file.path, warn));
}

export function netcdfView(hdf5: Hdf5File, path: string, warn: Warn): Dataset {
  const arrays = hdf5.arrays.filter((array) => !isBareDimension(array));
  const { all, byArray } = findDimensions(hdf5.arrays, path);
  const names = flatNames([...all.map((dimension) => dimension.name), ...arrays.map((array) => array.path)]);
  const named = (dimension: Dimension): Dimension => ({ ...dimension, name: names.nameOf(dimension.name) });
  const variables = arrays.map((array) => {
    const attributes = names.relink(userAttributes(array), array.path);
    return lazyVariable(array, names.nameOf(array.path), byArray.get(array)!.map(named), attributes, path);
  });
  warnOfLosses(hdf5, path, warn);
  return {
    path,
    format: "netCDF-4",
    dimensions: new Map(all.map(named).map((dimension) => [dimension.name, dimension])),
    variables: new Map(variables.map((variable) => [variable.name, variable])),
    attributes: globalAttributes(hdf5.groups),
    close: hdf5.close,
  };
}

function lazyVariable(
  array: Hdf5Array,
  name: string,
  dimensions: readonly Dimension[],
  attributes: Attributes,
  path: string,
): Variable {
  const { type } = array;
  const chunks = array.chunks?.map((size, d) => Math.max(1, Math.min(size, dimensions[d].size)));
  return defineVariable(
    { name, type, attributes, chunks, keptChunk: array.isFiltered ? chunks : undefined },
    dimensions,
    async (slab, into) => {
      const values = arrayFor(type, slab, into, `${name} in ${path}`);
      const stored = commonSlab(slab, wholeSlab(array.shape));
      const length = product(stored.count);
      const part = length === values.length ? values : createValues(type, length);
      if (length > 0) await array.read(stored, part);
      if (part === values) return values;

      // The variable ends before its unlimited dimension does.
      (values as unknown[]).fill(fillValueOf(type, attributes)[0]);
      copyCommon({ ...stored, values: part }, { ...slab, values });
      return values;
    },
  );
}

/** A warning lists no more names than this. */
const NAMES_SHOWN = 5;

function warnOfLosses({ groups, arrays, skipped }: Hdf5File, path: string, warn: Warn): void {
  const report = (code: string, paths: readonly string[], what: string): void => {
    const names = paths.map((name) => name.replace(/^\//, ""));
    if (paths.length)
      warn({ code, count: paths.length, message: `${path}: ${what}: ${listFirst(names, NAMES_SHOWN)}.` });
  };
  const attributes = [...groups, ...arrays].flatMap((owner) =>
    owner.skippedAttributes.filter((name) => !isBookkeeping(name)).map((name) => `${owner.path}:${name}`),
  );
  report(
    "unsupported-type",
    [...skipped, ...attributes],
    "compound, opaque and ragged values and links that lead nowhere cannot be read. Left out",
  );
  const inner = groups.slice(1).map((group) => group.path);
  report("groups-flattened", inner, "the contents of these groups are read as if they were at the top level");
}
