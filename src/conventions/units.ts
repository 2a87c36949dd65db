import { secondsPerUnit } from "../time/units.js";

/** A unit of time of a fixed length, or one that follows the calendar. */
export type TimeUnit =
  | { readonly kind: "fixed"; readonly seconds: number }
  | { readonly kind: "calendar"; readonly months: number };

/** One factor of a product of units, such as m-2. */
interface UnitFactor {
  readonly symbol: string;
  readonly power: number;
}

const SUPERSCRIPTS: Readonly<Record<string, string>> = { "⁻": "-", "¹": "1", "²": "2", "³": "3" };
const TOKEN =
  /[/(]|\)(?:(?:\^|\*\*)?([+-]?\d+))?|([\p{L}_%°]+)(?:(?:\^|\*\*)?\(?([+-]?\d+)(?:(?<=\([+-]?\d+)\))?)?/gu;

/** The factors of "kg m-2 s-1", "kg/m^2/s", "kg/(m2 s)" or "mm per day". Plain numbers are left out. */
function unitFactors(units: string): UnitFactor[] {
  const text = units
    .replace(/[⁻¹²³]/g, (sign) => SUPERSCRIPTS[sign])
    .replace(/\bper\b/gi, "/")
    .replace(/\b(?:square|sq\.?) (\w+)/gi, (_, length) => `${length}2`);
  const factors: UnitFactor[] = [];
  const groups = [{ sign: 1, first: 0 }];
  let divides = false;
  for (const [token, groupPower = 1, symbol, power] of text.matchAll(TOKEN)) {
    const sign = groups.at(-1)!.sign * (divides ? -1 : 1);
    if (symbol) factors.push({ symbol, power: sign * Number(power ?? 1) });
    else if (token === "(") groups.push({ sign, first: factors.length });
    else if (token !== "/" && groups.length > 1) {
      const grouped = factors.splice(groups.pop()!.first);
      factors.push(...grouped.map((factor) => ({ ...factor, power: factor.power * Number(groupPower) })));
    }
    divides = token === "/";
  }
  return factors;
}

function timeUnitOf(symbol: string): TimeUnit | undefined {
  if (/^(months?|mon?)$/i.test(symbol)) return { kind: "calendar", months: 1 };
  if (/^(years?|yr|a|annum)$/.test(symbol)) return { kind: "calendar", months: 12 };
  // A capital alone is another unit, as S is the siemens.
  const seconds = /^[A-Z]$/.test(symbol) ? undefined : secondsPerUnit(symbol);
  return seconds === undefined ? undefined : { kind: "fixed", seconds };
}

const isWatts = ({ symbol, power }: UnitFactor): boolean =>
  power === 1 && /^([mkMGTP]?W|[Ww]atts?)$/.test(symbol);

const dividesByArea = ({ symbol, power }: UnitFactor): boolean =>
  power === -1
    ? /^(ha|hectares?|acres?|sqkm)$/i.test(symbol)
    : power === -2 && /^([ck]?m|(kilo)?met(er|re)s?|mi(les?)?)$/i.test(symbol);

const SQUARE_METRES: readonly (readonly [RegExp, number])[] = [
  [/^(km|kilomet|sqkm)/i, 1e6],
  [/^h/i, 1e4],
  [/^a/i, 4046.8564224],
  [/^mi/i, 1609.344 ** 2],
  [/^cm/i, 1e-4],
  [/^m/i, 1],
];

/** The area that the units of a density divide by. */
export function squareMetresPerUnit(units: string): number | undefined {
  const symbol = unitFactors(units).find(dividesByArea)?.symbol ?? "";
  return SQUARE_METRES.find(([pattern]) => pattern.test(symbol))?.[1];
}

/** What units divide by: a unit of time, which makes a rate, and an area, which makes a density. */
export function readUnits(units: string): { readonly per?: TimeUnit; readonly isPerArea: boolean } {
  const factors = unitFactors(units);
  const times = factors.filter(({ symbol }) => timeUnitOf(symbol));
  const divisor = times.find(({ power }) => power === -1)?.symbol;
  // A watt is a joule per second, and a watt hour is no rate.
  const unit = timeUnitOf(divisor ?? (times.length === 0 && factors.some(isWatts) ? "s" : ""));
  const count = Number(divisor && multipleOf(divisor).exec(units)?.[1]) || 1;
  const per =
    unit?.kind === "fixed"
      ? { ...unit, seconds: count * unit.seconds }
      : unit && { ...unit, months: count * unit.months };
  return { per, isPerArea: factors.some(dividesByArea) };
}

/** The 3 of "mm/3hr" or "mm (3 h)-1". */
const multipleOf = (symbol: string): RegExp => new RegExp(`(?:[/(]|per)\\s*(\\d+)[ -]?${symbol}\\b`);

/** The units of a rate times its own unit of time: mm for mm/day, and J m-2 for W m-2. */
export function unitsOfTotal(units: string): string {
  const divisor = unitFactors(units).find(({ symbol, power }) => power === -1 && timeUnitOf(symbol))?.symbol;
  if (!divisor) return units.replace(/\b([mkMGTP]?)(W|[Ww]atts?)\b/, "$1J");
  const time = `(?<![\\p{L}_])(\\d+[ -]?)?${divisor}(?![\\p{L}_])`;
  const dividing = new RegExp(`\\s*(/|\\bper\\b)\\s*(${time}|\\(${time}\\))`, "u");
  const inverse = new RegExp(
    `[\\s.*]*((?<![\\p{L}_])${divisor}|\\(${time}\\))(\\^|\\*\\*)?(-1|\\(-1\\)|⁻¹)(?!\\d)`,
    "u",
  );
  const rest = units.replace(dividing.test(units) ? dividing : inverse, "").trim();
  // Where the time stands within brackets, they stay as they are.
  return rest === units.trim() ? `(${units}) ${divisor}` : rest.replace(/^(?=\/|$)/, "1");
}

/** One spelling for each symbol that has several. */
function canonical(symbol: string): string {
  const time = timeUnitOf(symbol);
  if (time) return JSON.stringify(time);
  return symbol
    .toLowerCase()
    .replace(/met(er|re)s?$/, "m")
    .replace(/^centi/, "c")
    .replace(/^kilo/, "k");
}

/** Whether two texts spell one unit, as "m/s" and "meter second-1" do. */
export function isSameUnit(one: string, other: string): boolean {
  const keyOf = (units: string): string =>
    `${unitFactors(units)
      .map(({ symbol, power }) => canonical(symbol) + power)
      .sort()}`;
  return keyOf(one) === keyOf(other);
}
