export type Quantity = "pressure" | "length";

export interface VerticalUnit {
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
