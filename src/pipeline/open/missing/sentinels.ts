/** Notices values that look like a fill which nobody declared. It looks at a sample of what a job reads anyway. */
import { type Encoding, encodingOf } from "../../../conventions/encoding.js";
import { dataVariables } from "../../../conventions/rewrite.js";
import type { Warn } from "../../../errors.js";
import type { Dataset, Variable } from "../../../formats/dataset.js";
import { shortFloat32 } from "../../../formats/tables/table.js";

const NINES = [
  -99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999, -999999, -9999999,
];
const FLAGS = [-9.99e8, -9998, -8888, -7777, 999.9, 9999, 9999.9, 99999, 999999];
const INTEGER_ENDS = [
  -(2 ** 15),
  1 - 2 ** 15,
  2 ** 15 - 1,
  2 ** 16 - 1,
  -(2 ** 31),
  1 - 2 ** 31,
  2 ** 31 - 1,
  2 ** 32 - 1,
];
const SENTINELS = new Set([...NINES, ...FLAGS, ...INTEGER_ENDS].map(Math.fround));
const HUGE = 1e19;

/** So many values of a variable are all looked at, and after them one in `STRIDE`: fills come in patches. */
const [IN_FULL, STRIDE] = [2 ** 16, 127];
/** Beyond so many variables, as in a stack of bands, one warning speaks for all. */
const MAX_NAMED = 8;

const spell = (value: number): string => (Math.abs(value) > HUGE ? value.toExponential() : String(value));

const isUsual = (value: number): boolean => SENTINELS.has(Math.fround(value));

const isDeclared = (value: number, { fills, low, high }: Encoding): boolean =>
  value === fills[0] || value < low || value > high || fills.includes(value);

function extremesOf(values: ArrayLike<number>, stride: number, encoding: Encoding): number[] {
  let [least, most] = [0, 0];
  for (let i = 0; i < values.length; i += stride) {
    const value = values[i];
    if (!(value < least || value > most) || isDeclared(value, encoding)) continue;
    if (value < least) least = value;
    else most = value;
  }
  return [least, most];
}

/** A true depth of -999 m, or a true 1e22 J, has others of its size around it. A fill stands apart. */
function verdictOn(
  suspect: number,
  values: ArrayLike<number>,
  encoding: Encoding,
): "fill" | "data" | "unsure" {
  const near = Math.abs(suspect) > HUGE ? 1e-3 : 0.5;
  let [same, others] = [0, 0];
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value === suspect) same++;
    else if (Number.isNaN(value) || isDeclared(value, encoding)) continue;
    else if (value / suspect > near && Number.isFinite(value) && !isUsual(value)) return "data";
    else others++;
  }
  // A count may well peak at 9999, and a pressure be 99999 throughout.
  return suspect < 0 || suspect > HUGE || (same > 1 && others > 0) ? "fill" : "unsure";
}

function watch(variable: Variable, tell: (shown: string) => void): Variable {
  const encoding = encodingOf(variable);
  // Packing with an offset spreads data over all that the type holds, and flags declare their own values.
  const isExempt = encoding.offset !== 0 || encoding.wrap !== 0 || "flag_values" in variable.attributes;
  if (isExempt || /int(8|64)/.test(variable.type)) return variable;
  const decided = new Set<number>();
  let seen = 0;
  return {
    ...variable,
    async read(slab, into) {
      const values = (await variable.read(slab, into)) as Float64Array;
      seen += values.length;
      for (const value of extremesOf(values, seen <= IN_FULL ? 1 : STRIDE, encoding)) {
        // Huge data have another extreme in each slab, so all of one magnitude are decided together.
        const key =
          Math.abs(value) > HUGE ? Math.sign(value) * Math.round(Math.log10(Math.abs(value))) : value;
        if (decided.has(key) || !(isUsual(value) || Math.abs(value) > HUGE)) continue;
        const verdict = verdictOn(value, values, encoding);
        if (verdict !== "unsure") decided.add(key);
        if (verdict === "fill") tell(spell(variable.type === "float32" ? shortFloat32(value) : value));
      }
      return values;
    },
  };
}

/** The same dataset, which warns when a read comes upon such a value. */
export function watchForFills(dataset: Dataset, warn: Warn): Dataset {
  const fields = dataVariables(dataset);
  const variables = new Map(dataset.variables);
  for (const field of fields) {
    const holder = fields.length > MAX_NAMED ? dataset.path : `${dataset.path}: ${field.name}`;
    const tell = (shown: string): void =>
      warn({
        code: "undeclared-missing",
        message:
          `${holder} holds ${shown}, which looks like a mark for missing values but is not declared as one, ` +
          `and so counts as data. To leave it out, add --missing ${shown}.`,
      });
    variables.set(field.name, watch(field, tell));
  }
  return { ...dataset, variables };
}
