/** Checks of what a caller of the library passes, which JavaScript would otherwise coerce in silence. */
import { PolyregridError, requireKnown } from "./errors.js";

export const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);

const isText = (value: unknown): boolean => typeof value === "string";
const isNumber = (value: unknown): boolean => typeof value === "number" || typeof value === "bigint";
const isIndex = (value: unknown): boolean => Number.isInteger(value) && (value as number) >= 0;
const isListOf = (value: unknown, test: (item: unknown) => boolean): boolean =>
  isList(value) && Array.from(value).every(test);

const TYPES = {
  "a path": (value) => isText(value) && value !== "",
  text: isText,
  "text or a list of texts": (value) => isText(value) || isListOf(value, isText),
  "a list of texts": (value) => isListOf(value, isText),
  "text or a list of numbers": (value) => isText(value) || isListOf(value, isNumber),
  "an index or text": (value) => isIndex(value) || isText(value),
  "an index or a list of them": (value) => [value].flat().every(isIndex),
  "a number": (value) => typeof value === "number",
  "a number from 0 to 1": (value) => typeof value === "number" && value >= 0 && value <= 1,
  "a list of numbers": (value) => isListOf(value, isNumber),
  "a number or a list of numbers": (value) => isNumber(value) || isListOf(value, isNumber),
  "a list of whole numbers": (value) => isListOf(value, Number.isInteger),
  "true or false": (value) => typeof value === "boolean" || value === 0 || value === 1,
  "a function": (value) => typeof value === "function",
  "an AbortSignal": (value) => "aborted" in Object(value),
  "checked where used": () => true,
} satisfies Record<string, (value: unknown) => boolean>;

export type OptionTypes = Readonly<Record<string, keyof typeof TYPES>>;

/** A value as a message shows it: short, whatever it is. */
export function shown(value: unknown): string {
  if (typeof value === "string") return `the text "${value}"`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if (value instanceof Promise) return "a promise that was not awaited";
  if (!isList(value)) return "an object";
  const isShort = value.length <= 4 && !Array.from(value).some(isList);
  return isShort ? `[${Array.from(value, shown).join(", ")}]` : "a list";
}

export function requireType(name: string, value: unknown, type: keyof typeof TYPES): void {
  if (!TYPES[type](value))
    throw new PolyregridError("bad-option", `${name} must be ${type}, not ${shown(value)}.`);
}

/**
 * The options that are given, each of its type. `null` leaves one out, as does `false`. Other names are ignored only
 * where a release took them, since programs may rely on that.
 */
export function readOptions<T extends object>(
  options: T,
  types: OptionTypes,
  others: "refused" | "ignored" = "refused",
): T {
  if (options instanceof Promise || options instanceof Map)
    throw new PolyregridError("bad-option", "Options must be a plain object, not a promise or a Map.");
  requireKnown(options, Object.keys(others === "refused" ? types : Object(options)));
  const given = Object.keys(types)
    .map((name) => [name, options[name as keyof T]] as const)
    .filter(([, value]) => value !== undefined && value !== null && value !== false);
  for (const [name, value] of given) requireType(name, value, types[name]);
  return Object.fromEntries(given) as T;
}

/**
 * Whether two shapes number their values alike: one only joins neighbouring dimensions of the other, as
 * [6] and [1, 2, 3] do for [2, 3]. A transposed shape does not. The dimensions that only count `batches`
 * may be split in any way.
 */
export function isSameOrder(one: readonly number[], other: readonly number[], batches = 1): boolean {
  const [a, b] = [one, other].map((shape) => {
    let count = 1;
    return [batches, ...shape.map((length) => (count *= length)).filter((n) => batches % n !== 0)];
  });
  return a.at(-1) === b.at(-1) && (a.every((n) => b.includes(n)) || b.every((n) => a.includes(n)));
}
