/** What a variable's attributes say about how its values are stored. */
import type { DataType, VariableSchema } from "../formats/dataset.js";
import { fillValueOf } from "../formats/fill-values.js";
import { shortFloat32 } from "../formats/tables/table.js";
import { bytesPerValue, numberAttribute, textAttribute, typeOfValues } from "../formats/variables.js";

/** What netCDF leaves in values that were never written. Bytes have too few values to spare one. */
export const DEFAULT_FILL: Readonly<Partial<Record<DataType, number>>> = Object.fromEntries(
  (["int16", "uint16", "int32", "uint32", "int64", "uint64", "float32", "float64"] as const).map((type) => [
    type,
    Number(fillValueOf(type, {})[0]),
  ]),
);

export const isFloat = (type: DataType): boolean => type === "float32" || type === "float64";

export const isPacked = (variable: VariableSchema): boolean =>
  (storageNumbers(variable, "scale_factor")[0] ?? 1) !== 1 ||
  (storageNumbers(variable, "add_offset")[0] ?? 0) !== 0;

export function typeOfAttribute(variable: VariableSchema, name: string): DataType | undefined {
  const value = variable.attributes[name];
  return ArrayBuffer.isView(value) ? typeOfValues(value) : undefined;
}

/** Fills and limits are in stored units, after any change of sign. */
export interface Encoding {
  readonly fills: readonly number[];
  readonly low: number;
  readonly high: number;
  /** What is added to a negative integer that stands for an unsigned one. */
  readonly wrap: number;
  readonly scale: number;
  readonly offset: number;
  readonly onlyFills: boolean;
}

export function encodingOf(variable: VariableSchema): Encoding {
  const { type } = variable;
  const unsigned = type.startsWith("int") && textAttribute(variable, "_Unsigned")?.toLowerCase() === "true";
  const wrap = unsigned ? 2 ** (8 * bytesPerValue(type)) : 0;
  // A float64 attribute of 1e20 or 0.1 means the float32 nearest to it.
  const inStoredType = (value: number): number =>
    type === "float32" ? Math.fround(value) : value < 0 ? value + wrap : value;
  const scale = storageNumbers(variable, "scale_factor")[0] ?? 1;
  const offset = storageNumbers(variable, "add_offset")[0] ?? 0;

  const fills = [...new Set(fillsOf(variable, unsigned).map(inStoredType))].filter(
    (fill) => !Number.isNaN(fill),
  );
  const [low, high] = validRange(variable, scale, offset, inStoredType);
  const onlyFills = !isPacked(variable) && low === -Infinity && high === Infinity;
  return { fills, low, high, wrap, scale, offset, onlyFills };
}

function fillsOf(variable: VariableSchema, unsigned: boolean): number[] {
  const declared = storageNumbers(variable, "_FillValue");
  const stated = storageNumbers(variable, "missing_value");
  const missing = declared.length + stated.length > 0 ? stated : misspeltFills(variable);
  const fallback = declared.length > 0 || unsigned ? undefined : DEFAULT_FILL[variable.type];
  const fills = [...declared, ...missing, ...(fallback === undefined ? [] : [fallback])];
  // Doubles with a float32 attribute hold either that float, or the decimal that it was written as.
  const narrow = ["_FillValue", "missing_value"].filter(
    (name) => typeOfAttribute(variable, name) === "float32",
  );
  if (variable.type !== "float64") return fills;
  const decimals = narrow.flatMap((name) => numberAttribute(variable, name)).map(shortFloat32);
  // Data that were widened from float32 hold the rounded fill value, under an attribute that may be exact.
  return [
    ...fills,
    ...decimals,
    ...fills.map(Math.fround).filter((fill) => Number.isFinite(fill) && fill !== 0),
  ];
}

/** As in `FillValue`, `fill_value`, `MissingValue`, `fmissing_value` or `missing`. */
export const MISSPELT_FILL = /^_?(fill_?value|(f|code)?missing(_?value)?)$/i;

const misspeltFills = (variable: VariableSchema): number[] =>
  Object.keys(variable.attributes)
    .filter((name) => MISSPELT_FILL.test(name))
    .flatMap((name) => storageNumbers(variable, name))
    // A 0 there is as likely a count or a library's default.
    .filter((fill) => fill !== 0);

/** Numbers, also where they were pasted as text from CDL or Fortran, as in "-999.f" or "1.d20". */
function storageNumbers(variable: VariableSchema, name: string): number[] {
  const text = textAttribute(variable, name);
  if (text === undefined) return numberAttribute(variable, name);
  const plain = text.replace(/(?<=[\d.])d(?=[+-]?\d)/gi, "e").replace(/(?<=[\d.])[fdsbl]\b/gi, "");
  return numberAttribute({ attributes: { plain } }, "plain");
}

function validRange(
  variable: VariableSchema,
  scale: number,
  offset: number,
  inStoredType: (value: number) => number,
): [number, number] {
  const range = [-Infinity, Infinity];
  const limits = [
    ["valid_min", 0, 0],
    ["valid_max", 0, 1],
    ["valid_range", 0, 0],
    ["valid_range", 1, 1],
  ] as const;
  for (const [name, index, end] of limits) {
    const numbers = storageNumbers(variable, name);
    if (numbers.length !== (name === "valid_range" ? 2 : 1) || Number.isNaN(numbers[index])) continue;
    // Against CF, many archives give the range of packed integers in physical units, and so as floats.
    const physical =
      isPacked(variable) && !isFloat(variable.type) && isFloat(typeOfAttribute(variable, name) ?? "int32");
    if (physical) range[scale < 0 ? 1 - end : end] = Math.round((numbers[index] - offset) / scale);
    else range[end] = inStoredType(numbers[index]);
  }
  return [range[0], range[1]];
}
