import type { Attribute, DataType, Values } from "../../dataset.js";
import { bytesOf, unpaddedText } from "../../bytes.js";

/** HDF5's classes of types. */
export const CLASS = { integer: 0, float: 1, string: 3, compound: 6, reference: 7, enumerated: 8, ragged: 9 };

/** Our name for an HDF5 type, if we have one. Strings of any length have infinite size. Halves are widened. */
export function dataTypeOf(typeClass: number, size: number, signed: boolean): DataType | undefined {
  if (typeClass === CLASS.string) return size === 1 ? "char" : "string";
  if (typeClass === CLASS.float && [2, 4, 8].includes(size))
    return `float${8 * Math.max(size, 4)}` as DataType;
  if (typeClass !== CLASS.integer || ![1, 2, 4, 8].includes(size)) return undefined;
  return `${signed ? "" : "u"}int${8 * size}` as DataType;
}

/** Characters and a lone string both become plain text. */
export function attributeOf(type: DataType, values: Values): Attribute {
  if (type === "char") return unpaddedText(bytesOf(values));
  return Array.isArray(values) && values.length <= 1 ? (values[0] ?? "") : values;
}
