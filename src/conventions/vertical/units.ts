import type { VariableSchema } from "../../formats/dataset.js";
import { textAttribute } from "../../formats/variables.js";

export type Quantity = "pressure" | "length";

interface VerticalUnit {
  readonly quantity: Quantity;
  /** Its size in pascals or metres. */
  readonly size: number;
}

const UNITS: readonly (readonly [RegExp, Quantity, number])[] = [
  [/^(pa|pascals?)$/, "pressure", 1],
  [/^(hpa|hectopascals?|mb|mbars?|millibars?)$/, "pressure", 100],
  [/^(kpa|kilopascals?)$/, "pressure", 1000],
  [/^(dbars?|decibars?)$/, "pressure", 1e4],
  [/^bars?$/, "pressure", 1e5],
  [/^(m|met(er|re)s?|gpm)$/, "length", 1],
  [/^(km|kilomet(er|re)s?)$/, "length", 1000],
  [/^(cm|centimet(er|re)s?)$/, "length", 0.01],
  [/^(mm|millimet(er|re)s?)$/, "length", 0.001],
  [/^(ft|feet|foot)$/, "length", 0.3048],
];

export function verticalUnit(units: string | undefined): VerticalUnit | undefined {
  const match = UNITS.find(([spelling]) => spelling.test(units?.toLowerCase() ?? ""));
  return match && { quantity: match[1], size: match[2] };
}

/** What brings one variable's values to the units of another. Undefined if they measure different things. */
export function scaleToUnitsOf(from: VariableSchema, to: VariableSchema): number | undefined {
  const [text, wanted] = [from, to].map((variable) => textAttribute(variable, "units"));
  if (!text || text === wanted) return 1;
  const [unit, other] = [verticalUnit(text), verticalUnit(wanted)];
  return unit && unit.quantity === other?.quantity ? unit.size / other.size : undefined;
}
