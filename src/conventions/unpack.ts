import type { Floats } from "../arrays.js";
import {
  ARRAY_CLASSES,
  type Attributes,
  type DataType,
  type Values,
  type Variable,
  type VariableSchema,
} from "../formats/dataset.js";
import { bytesPerValue, createValues, declaredFills } from "../formats/variables.js";
import {
  DEFAULT_FILL,
  type Encoding,
  encodingOf,
  isFloat,
  isPacked,
  MISSPELT_FILL,
  typeOfAttribute,
} from "./encoding.js";

export type FloatType = "float32" | "float64";

/** A variable whose values are physical, with NaN where they are missing. */
export interface UnpackedVariable extends Variable {
  readonly type: FloatType;
  read(...request: Parameters<Variable["read"]>): Promise<Floats>;
}

const STORAGE_ATTRIBUTES = [
  "scale_factor",
  "add_offset",
  "_FillValue",
  "missing_value",
  "valid_min",
  "valid_max",
  "valid_range",
  "_Unsigned",
];

export const isNumeric = (variable: VariableSchema): boolean =>
  variable.type !== "char" && variable.type !== "string";

export function withoutAttributes(attributes: Attributes, names: readonly string[] | RegExp): Attributes {
  const isNamed = (name: string): boolean =>
    names instanceof RegExp ? names.test(name) : names.includes(name);
  return Object.fromEntries(Object.entries(attributes).filter(([name]) => !isNamed(name)));
}

/** Applies the packing, fill values and valid range of a numeric variable, and drops their attributes. */
export function unpackVariable(variable: Variable): UnpackedVariable {
  const type = unpackedType(variable);
  const encoding = encodingOf(variable);
  const FloatArray = type === "float32" ? Float32Array : Float64Array;
  let table: Floats | undefined;
  let decoded = 0;
  return {
    name: variable.name,
    type,
    dimensions: variable.dimensions,
    shape: variable.shape,
    chunks: variable.chunks,
    attributes: withoutAttributes(withoutAttributes(variable.attributes, STORAGE_ATTRIBUTES), MISSPELT_FILL),
    async read(slab, into) {
      const inPlace = variable.type === type;
      const stored = await variable.read(slab, inPlace ? into : into && endOf(into as Floats, variable.type));
      const values = (inPlace ? stored : (into ?? new FloatArray(stored.length))) as Floats;
      if (inPlace && encoding.onlyFills) for (const fill of encoding.fills) blank(values, fill);
      else if (bytesPerValue(variable.type) <= 2 && (decoded += stored.length) > TABLE_LENGTH) {
        table ??= tableOf(variable.type, encoding, new FloatArray(TABLE_LENGTH));
        lookUp(stored as Int16Array, table, values);
      } else decode(asNumbers(stored), encoding, values);
      return values;
    },
  };
}

/** Fresh memory is slow, so narrower values are read into the end of their result, and widen in place. */
function endOf(values: Floats, type: DataType): Values | undefined {
  const spare = values.byteLength - values.length * bytesPerValue(type);
  if (spare <= 0 || type === "string") return undefined;
  return new ARRAY_CLASSES[type](values.buffer as ArrayBuffer, values.byteOffset + spare, values.length);
}

/** For floats that need no unpacking but to mask one value: that value, which may be NaN. */
export function soleFill(variable: VariableSchema): number | undefined {
  const { onlyFills, fills } = encodingOf(variable);
  return isFloat(variable.type) && onlyFills && fills.length < 2 ? (fills[0] ?? NaN) : undefined;
}

/** The narrowest type that loses nothing, and for packed data the type of the scale, as CF asks. */
function unpackedType(variable: VariableSchema): FloatType {
  if (variable.type === "float32") return "float32";
  if (bytesPerValue(variable.type) > 2) return "float64";
  const wide = ["scale_factor", "add_offset"].some((name) => typeOfAttribute(variable, name) === "float64");
  return wide && isPacked(variable) ? "float64" : "float32";
}

export function asNumbers(stored: Values): ArrayLike<number> {
  const wide = stored instanceof BigInt64Array || stored instanceof BigUint64Array;
  return wide ? Float64Array.from(stored as Iterable<bigint>, Number) : (stored as ArrayLike<number>);
}

function blank(values: Floats, fill: number): void {
  for (let i = 0; i < values.length; i++) if (values[i] === fill) values[i] = NaN;
}

function decode(stored: ArrayLike<number>, encoding: Encoding, values: Floats): void {
  const { fills, low, high, wrap, scale, offset } = encoding;
  const [first = NaN, second = NaN] = fills;
  const many = fills.length > 2;
  for (let i = 0; i < stored.length; i++) {
    const value = stored[i] < 0 ? stored[i] + wrap : stored[i];
    const missing =
      value === first || value === second || value < low || value > high || (many && fills.includes(value));
    if (missing) values[i] = NaN;
    else values[i] = value * scale + offset;
  }
}

/** Integers of up to 16 bits have so few values that each is best decoded once. */
const TABLE_LENGTH = 2 ** 16;

function tableOf(type: DataType, encoding: Encoding, table: Floats): Floats {
  const patterns = createValues(type, TABLE_LENGTH) as Int16Array;
  for (let bits = 0; bits < TABLE_LENGTH; bits++) patterns[bits] = bits;
  decode(patterns, encoding, table);
  return table;
}

function lookUp(stored: ArrayLike<number>, table: Floats, values: Floats): void {
  for (let i = 0; i < stored.length; i++) values[i] = table[stored[i] & (TABLE_LENGTH - 1)];
}

/** No physical mean lands on a fill value this large, while one may well land on 0 or -999. */
const SAFE_FILL = 1e15;

/**
 * The way back, for a computed variable: its NaNs become a declared `_FillValue`, which all tools
 * understand. That is the fill value of the `original` variable, unless a result could equal it.
 */
export function withFillValue(computed: UnpackedVariable, original: VariableSchema): Variable {
  const [declared] = declaredFills(original);
  const FloatArray = computed.type === "float32" ? Float32Array : Float64Array;
  const usable = isFloat(original.type) && Math.abs(declared) >= Math.fround(SAFE_FILL);
  const attribute = FloatArray.of(usable ? declared : DEFAULT_FILL[computed.type]!);
  const [fill] = attribute;
  return {
    ...computed,
    attributes: { ...computed.attributes, _FillValue: attribute },
    async read(slab, into) {
      const values = await computed.read(slab, into);
      replaceNaN(values, fill);
      return values;
    },
  };
}

/** Most results have none, and a sum shows that of four values at once. */
function replaceNaN(values: Floats, fill: number): void {
  const { length } = values;
  for (let i = 0; i < length; i += 4) {
    const sum = i + 4 <= length ? values[i] + values[i + 1] + (values[i + 2] + values[i + 3]) : NaN;
    if (sum === sum) continue;
    for (let k = i; k < i + 4 && k < length; k++) if (Number.isNaN(values[k])) values[k] = fill;
  }
}
