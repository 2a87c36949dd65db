import type { Attributes, DataType, Values } from "./dataset.js";
import { createValues } from "./variables.js";

/** What netCDF puts where nothing was written, unless `_FillValue` says otherwise. */
const DEFAULT_FILLS = {
  int8: -127,
  uint8: 255,
  int16: -32767,
  uint16: 65535,
  int32: -2147483647,
  uint32: 4294967295,
  int64: -9223372036854775806n,
  uint64: 18446744073709551614n,
  float32: 9.969209968386869e36,
  float64: 9.969209968386869e36,
  char: 0,
  string: "",
};

/** A variable's fill value, as an array of one in the variable's own type. */
export function fillValueOf(type: DataType, { _FillValue: given }: Attributes): Values {
  const fill = createValues(type, 1);
  fill[0] = DEFAULT_FILLS[type];
  if (given === undefined || given.length === 0) return fill;
  if (type === "string") fill[0] = String(typeof given === "string" ? given : given[0]);
  else if (typeof given === "string") fill[0] = type === "char" ? given.charCodeAt(0) : fill[0];
  else if (typeof fill[0] !== "bigint") fill[0] = Number(given[0]);
  else if (Number.isInteger(Number(given[0]))) fill[0] = BigInt(given[0]);
  return fill;
}
