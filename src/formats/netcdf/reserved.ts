/** The names by which netCDF-4 keeps its own structure in HDF5. */
import type { Attributes } from "../dataset.js";

/** Starts the `NAME` of a scale that has no values. */
export const BARE_DIMENSION = "This is a netCDF dimension but not a netCDF variable.";
/** Starts the name of a variable that is named like a dimension, but is not its coordinate. */
export const NOT_COORDINATE = "_nc4_non_coord_";

export const isBookkeeping = (name: string): boolean =>
  /^(DIMENSION_(LIST|LABELS)|REFERENCE_LIST|_Netcdf4(Dimid|Coordinates)|_NCProperties|_nc3_strict)$/.test(
    name,
  );

export const isScale = (owner: { readonly attributes: Attributes }): boolean =>
  owner.attributes.CLASS === "DIMENSION_SCALE";

export function userAttributes(owner: { readonly attributes: Attributes }): Attributes {
  const hidden = (name: string): boolean =>
    isBookkeeping(name) || (isScale(owner) && (name === "CLASS" || name === "NAME"));
  return Object.fromEntries(Object.entries(owner.attributes).filter(([name]) => !hidden(name)));
}
