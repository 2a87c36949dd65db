/** `nearest` only copies values, so it moves them as they are stored, and they keep their type and packing. */
import { encodingOf, isFloat, isPacked } from "../../../conventions/encoding.js";
import { asNumbers, unpackVariable } from "../../../conventions/unpack.js";
import { PolyregridError } from "../../../errors.js";
import type { Values, Variable } from "../../../formats/dataset.js";
import { fillValueOf } from "../../../formats/fill-values.js";
import { bytesPerValue, createValues, numberAttribute } from "../../../formats/variables.js";
import type { ComputedVariable } from "../../slabs/driver.js";

/** How a result is stored like its variable. */
export interface Storage {
  /** Its `_FillValue`, in an array of one. Absent if no target can be missing that was not so in the source. */
  readonly fill?: Values;
}

/** A variable's stored numbers as floats, with NaN where they are missing. */
export function storedNumbers(stored: ComputedVariable): ComputedVariable {
  if (isFloat(stored.type) && !isPacked(stored)) return stored;
  const FloatArray =
    bytesPerValue(stored.type) <= 2 || stored.type === "float32" ? Float32Array : Float64Array;
  return {
    ...stored,
    type: FloatArray === Float32Array ? "float32" : "float64",
    attributes: {},
    async read(slab) {
      const raw = await stored.read(slab);
      const numbers = new FloatArray(asNumbers(raw));
      const unpacked = await unpackVariable({ ...stored, read: async () => raw }).read();
      for (let i = 0; i < numbers.length; i++) if (unpacked[i] !== unpacked[i]) numbers[i] = NaN;
      if (
        stored.type.endsWith("int64") &&
        numbers.some((value) => Math.abs(value) > Number.MAX_SAFE_INTEGER)
      ) {
        const message = `${stored.name} has whole numbers beyond 2^53, whose last digits would be lost. Leave it out with --var.`;
        throw new PolyregridError("unsupported", message);
      }
      return numbers;
    },
  };
}

/** The way back, for the result of moving {@link storedNumbers}. */
export function inStoredType(
  result: ComputedVariable,
  stored: Variable,
  { fill }: Storage,
): ComputedVariable {
  const [blank] = numberAttribute(result, "_FillValue");
  const code = (fill ?? fillValueOf(stored.type, {}))[0] as number;
  const convert = (typeof code === "bigint" ? BigInt : Number) as NumberConstructor;
  const attributes = { ...result.attributes, _FillValue: fill! };
  if (!fill) delete (attributes as { _FillValue?: unknown })._FillValue;
  return {
    ...result,
    type: stored.type,
    attributes,
    async read(slab, into) {
      if (result.type === stored.type && Object.is(blank, code)) return result.read(slab, into);
      const numbers = (await result.read(slab)) as Float64Array;
      const values = (into ?? createValues(stored.type, numbers.length)) as Float64Array;
      for (let i = 0; i < numbers.length; i++) values[i] = numbers[i] === blank ? code : convert(numbers[i]);
      return values;
    },
  };
}

/**
 * Chooses what marks a missing target: what the variable has for that, or else a number that the result does
 * not use. Undefined if it uses all, as an image may, and so must become floats.
 */
export async function storageOf(
  stored: Variable,
  hasGaps: boolean,
  results: () => AsyncIterable<ArrayLike<number>>,
): Promise<Storage | undefined> {
  const { type, attributes } = stored;
  const { low, high, wrap, fills: stated } = encodingOf(stored);
  const asFill = (value: number): Values => fillValueOf(type, { _FillValue: Float64Array.of(value) });
  // A mark that the type cannot hold would become some other number, such as 0. Pixels without nodata declare NaN.
  const isHeld = (value: number): boolean =>
    isFloat(type) || [value, value - wrap].includes(Number(asFill(value)[0]));
  const fills = stated.filter(isHeld);
  const declared = attributes._FillValue;
  const isDeclared = ArrayBuffer.isView(declared) && declared.length > 0;
  if (isDeclared && isHeld(Number(declared[0]))) return { fill: fillValueOf(type, attributes) };
  const isDefault = fills.length === 0 || fills[0] === Number(fillValueOf(type, {})[0]);
  // With no attribute, readers would take netCDF's default fill for missing, though here it may be data.
  const needsNone = bytesPerValue(type) === 1 || !isDeclared;
  if (!isFloat(type) && isDefault && needsNone && !hasGaps && low === -Infinity && high === Infinity)
    return {};
  if (fills.length > 0) return { fill: isDefault ? fillValueOf(type, {}) : asFill(fills[0]) };

  // Integers wrap round, so these go through every byte.
  const first = Number(fillValueOf(type, {})[0]);
  const spare = new Set(Array.from({ length: 256 }, (_, k) => Number(asFill(first - k)[0])));
  for await (const values of results())
    for (let i = 0; i < values.length; i++) if (values[i] !== values[i - 1]) spare.delete(values[i]);
  const [code] = spare;
  return code === undefined ? undefined : { fill: code === first ? fillValueOf(type, {}) : asFill(code) };
}
