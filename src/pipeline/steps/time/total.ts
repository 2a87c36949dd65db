/** The total of a rate is the sum of its amounts: the rate times each step's length, in the rate's own unit of time. */
import { type Meaning, meaningOf } from "../../../conventions/meanings.js";
import { type TimeUnit, unitsOfTotal } from "../../../conventions/units.js";
import { unpackVariable, withoutAttributes } from "../../../conventions/unpack.js";
import { PolyregridError } from "../../../errors.js";
import type { Variable, VariableSchema } from "../../../formats/dataset.js";
import { nanFill, textAttribute, wholeSlab } from "../../../formats/variables.js";
import type { Calendar } from "../../../time/calendar.js";
import { monthOf, startOfMonth } from "../../../time/instants.js";
import type { Intervals } from "../../../time/intervals.js";
import { outerAndInner } from "../../slabs/slabs.js";

function lengthsIn(unit: TimeUnit, { lower, upper }: Intervals, calendar: Calendar): Float64Array {
  if (unit.kind === "fixed") return upper.map((end, i) => (end - lower[i]) / unit.seconds);
  const { months } = unit;
  // The whole units and the share of one are kept apart, so that a day keeps its digits.
  const place = (instant: number): [number, number] => {
    const index = Math.floor(monthOf(instant, calendar) / months);
    const [start, end] = [index, index + 1].map((each) => startOfMonth(each * months, calendar));
    return [index, (instant - start) / (end - start)];
  };
  return upper.map((end, i) => {
    const [from, to] = [place(lower[i]), place(end)];
    return to[0] - from[0] + (to[1] - from[1]);
  });
}

/** Whether a field is a rate whose unit of time is not the length of each step. Daily values in mm/day do add up to millimetres. */
export const isOffItsUnit = ({ per }: Meaning, steps: Intervals, calendar: Calendar): boolean =>
  per !== undefined &&
  lengthsIn(per, steps, calendar).some((length) => length > 0 && Math.abs(length - 1) > 1e-9);

export function requireRate(path: string, field: VariableSchema): void {
  const { per, inTime } = meaningOf(field);
  if (per || inTime === "amount") return;
  const { name } = field;
  const units = textAttribute(field, "units");
  const problem = `${path}: total needs a rate, but ${name} has ${units ? `the units "${units}", with no time in them` : "no units"}`;
  const remedy = `If it holds the total of each step, use ${name}=sum. If it is a rate, give its units, as in --derive "${name}[mm/day]=${name}".`;
  throw new PolyregridError("bad-option", `${problem}. ${remedy}`);
}

/** A field whose steps along dimension `d` are each multiplied by a factor. */
export function scaledAlong(stored: Variable, d: number, factors: Float64Array): Variable {
  const variable = unpackVariable(stored);
  return {
    ...stored,
    ...variable,
    attributes: { ...variable.attributes, _FillValue: nanFill(variable.type) },
    async read(slab = wholeSlab(variable.shape), into) {
      const values = await variable.read(slab, into);
      const { inner } = outerAndInner(slab, d);
      for (let at = 0, row = 0; at < values.length; row++) {
        const factor = factors[slab.start[d] + (row % slab.count[d])];
        for (const end = at + inner; at < end; at++) values[at] *= factor;
      }
      return values;
    },
  };
}

/** A rate as the amount of each step. Any other field is that already. */
export function asAmounts(field: Variable, d: number, steps: Intervals, calendar: Calendar): Variable {
  const { per } = meaningOf(field);
  if (!per) return field;
  const amounts = scaledAlong(field, d, lengthsIn(per, steps, calendar));
  const text = (name: string): string | undefined => textAttribute(field, name);
  const attributes = {
    ...withoutAttributes(amounts.attributes, ["standard_name", "GRIB_units"]),
    long_name: `total of ${text("long_name") ?? text("standard_name") ?? field.name}`,
    units: unitsOfTotal(text("units") ?? ""),
  };
  return { ...amounts, attributes };
}
