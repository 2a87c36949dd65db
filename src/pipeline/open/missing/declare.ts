/** Missing values that a file does not declare, and the user does. */
import { DEFAULT_FILL, encodingOf, isFloat, isPacked } from "../../../conventions/encoding.js";
import { dataVariables } from "../../../conventions/rewrite.js";
import { isNumeric } from "../../../conventions/unpack.js";
import { PolyregridError } from "../../../errors.js";
import type { Dataset, Variable } from "../../../formats/dataset.js";
import { bytesPerValue, createValues } from "../../../formats/variables.js";

/** A value that means missing, in one variable or in all. */
export interface MissingValue {
  readonly variable?: string;
  readonly value: number;
}

/** Reads the words of `--missing`. A `VAR=` holds for the rest of its word, as in `t=-999,-9999`. */
export function readMissing(words: readonly (string | number)[] = []): MissingValue[] {
  return words.flatMap((word) => {
    let variable: string | undefined;
    return String(word)
      .split(",")
      .map((item) => {
        const [, name, text] = /^(?:(.+)=)?(.*)$/s.exec(item.trim())!;
        variable = name?.trim() ?? variable;
        const value = Number(text.replace(/inf(inity)?/i, "Infinity").replace("−", "-"));
        if (text.trim() !== "" && (!Number.isNaN(value) || /^nan$/i.test(text))) return { variable, value };
        const problem = `--missing takes numbers, such as -9999 or rain=-9999, and not "${item}".`;
        throw new PolyregridError("bad-option", problem);
      });
  });
}

/** Fill values whose digits nobody types in full. */
const LONG_FILLS = [3.4028234663852886e38, Number.MAX_VALUE, DEFAULT_FILL.float32!];
/** As much as 1.8e308 is off. */
const TYPED_DIGITS = 0.002;

/** What a variable would store for a value. One that a packed variable cannot hold is taken as unpacked. */
function storedForms(variable: Variable, value: number): number[] {
  const { type } = variable;
  if (isFloat(type)) {
    const meant = LONG_FILLS.filter((fill) => Math.abs(Math.abs(value) / fill - 1) < TYPED_DIGITS);
    return [value, ...meant.map((fill) => Math.sign(value) * fill)];
  }
  const { wrap, scale, offset } = encodingOf(variable);
  const range = 2 ** (8 * bytesPerValue(type));
  const least = type.startsWith("uint") ? 0 : -range / 2;
  const fits = (whole: number): boolean =>
    Number.isInteger(whole) && whole >= least && whole < (wrap || least + range);
  if (fits(value)) return [value];
  return isPacked(variable) ? [Math.round((value - offset) / scale)].filter(fits) : [];
}

function declare(variable: Variable, values: readonly number[]): Variable {
  const added = values.flatMap((value) => storedForms(variable, value));
  if (added.length === 0) return variable;
  const all = new Set([
    ...added,
    ...encodingOf(variable).fills.flatMap((fill) => storedForms(variable, fill)),
  ]);
  const attribute = createValues(variable.type, all.size);
  [...all].forEach((value, i) => (attribute[i] = variable.type.endsWith("int64") ? BigInt(value) : value));
  return { ...variable, attributes: { ...variable.attributes, missing_value: attribute } };
}

/** The dataset as it would be had its maker declared these values. Coordinates get only those that name them. */
export function withMissing(dataset: Dataset, missing: readonly MissingValue[] = []): Dataset {
  if (missing.length === 0) return dataset;
  const fields = new Set(dataVariables(dataset));
  const variables = new Map(dataset.variables);
  for (const [name, variable] of variables) {
    const own = missing.filter((one) =>
      one.variable === undefined ? fields.has(variable) : one.variable === name,
    );
    const values = own.map(({ value }) => value);
    if (isNumeric(variable)) variables.set(name, declare(variable, values));
  }
  return { ...dataset, variables };
}
