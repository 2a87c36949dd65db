import type { Floats } from "../arrays.js";
import { loadRoutines } from "../sparse/product/simd-loops.js";
import type { PaddedFactor, Weigh } from "./padded-factor.js";

/** `weighLinear` in WebAssembly, with room for the values that it reads. */
export interface SimdBilinear {
  readonly input: Uint8Array;
  /** Whether these values lie in that room, and these results have their type. */
  suits(values: Floats, stride: number, out: Floats): boolean;
  readonly weigh: Weigh;
}

const MAX_INPUT_BYTES = 2 ** 30;

/** With room for what the routine reads and writes past an end. */
const padded = (bytes: number): number => 64 * (Math.ceil(bytes / 64) + 1);

/** Undefined where WebAssembly cannot run, or cannot have that much memory. */
export function createSimdBilinear(across: PaddedFactor, inputBytes: number): SimdBilinear | undefined {
  const [count, length] = [across.columns.length / 2, across.columnCount];
  const shares = padded(8 * count);
  const results = shares + padded(16 * count);
  const line = results + padded(8 * count);
  const input = line + padded(8 * length);
  const loaded = inputBytes <= MAX_INPUT_BYTES ? loadRoutines(input + padded(inputBytes)) : undefined;
  if (!loaded) return undefined;
  const { routines, buffer } = loaded;
  new Int32Array(buffer).set(across.columns);
  new Float64Array(buffer, shares).set(across.values);
  const [singles, doubles] = [
    new Float32Array(buffer, results, count),
    new Float64Array(buffer, results, count),
  ];
  return {
    input: new Uint8Array(buffer, input, inputBytes),
    suits: (values, stride, out) =>
      values.buffer === buffer && stride === 1 && out.BYTES_PER_ELEMENT === values.BYTES_PER_ELEMENT,
    weigh(y, _x, row, values, from, _stride, missing, out, to) {
      const bytes = values.BYTES_PER_ELEMENT;
      const lower = values.byteOffset + bytes * (from + y.columns[2 * row] * length);
      const upper = values.byteOffset + bytes * (from + y.columns[2 * row + 1] * length);
      const weigh = bytes === 4 ? routines.weigh32 : routines.weigh64;
      const isWhole = weigh(
        lower,
        upper,
        y.values[2 * row + 1],
        length,
        missing,
        line,
        0,
        shares,
        count,
        results,
      );
      out.set(bytes === 4 ? singles : doubles, to);
      return isWhole !== 0;
    },
  };
}
