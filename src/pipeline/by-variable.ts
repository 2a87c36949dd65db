/** A flag whose words may each be for one variable, as in `rain=sum,wind=mean`. */
import { requireVariable } from "../conventions/layouts/pairs.js";
import { PolyregridError } from "../errors.js";
import type { Dataset } from "../formats/dataset.js";

export type Choices<T extends string> = T | `${string}=${T}` | readonly (T | `${string}=${T}`)[];

export interface ByVariable<T> {
  /** For the variables that are not named. */
  readonly others: readonly T[];
  readonly named: ReadonlyMap<string, readonly T[]>;
}

export function readByVariable<T>(
  words: readonly string[],
  parse: (word: string) => T,
  fallback: readonly T[],
): ByVariable<T> {
  const others: T[] = [];
  const named = new Map<string, T[]>();
  for (const word of new Set(words)) {
    const at = word.lastIndexOf("=");
    const [name, choice] = [word.slice(0, at).trim(), parse(word.slice(at + 1).trim())];
    if (at < 0) others.push(choice);
    else named.set(name, [...new Set([...(named.get(name) ?? []), choice])]);
  }
  return { others: others.length > 0 ? others : fallback, named };
}

export const choicesFor = <T>({ others, named }: ByVariable<T>, variable: string): readonly T[] =>
  named.get(variable) ?? others;

export const allChoices = <T>({ others, named }: ByVariable<T>): T[] => [
  ...new Set([others, ...named.values()].flat()),
];

/** Whether any variable has more than one choice. */
export const hasSeveral = ({ others, named }: ByVariable<unknown>): boolean =>
  [others, ...named.values()].some(({ length }) => length > 1);

/** A choice for a variable that the job lacks would leave the variable that was meant with the default. */
export function requireNamed(
  { named }: Pick<ByVariable<unknown>, "named">,
  flag: string,
  dataset: Dataset,
  wanted: readonly string[] | undefined,
): void {
  for (const name of named.keys()) {
    requireVariable(dataset, name, flag);
    if (wanted && !wanted.includes(name))
      throw new PolyregridError("bad-option", `${flag} names ${name}, which --var leaves out. Add it there.`);
  }
}
