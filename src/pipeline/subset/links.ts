/** Reading the numbers in a mesh's arrays, and writing them for a part of it. */
import { DEFAULT_FILL } from "../../conventions/encoding.js";
import { readIndices } from "../../conventions/layouts/read.js";
import type { Link } from "../../conventions/mesh-links.js";
import { asNumbers } from "../../conventions/unpack.js";
import type { Values, Variable } from "../../formats/dataset.js";
import {
  createValues,
  declaredFills,
  memoryVariable,
  numberAttribute,
  sizedDimensions,
} from "../../formats/variables.js";

/** A link with its values, which number `size` things. */
export interface ReadLink extends Link {
  readonly values: ArrayLike<number>;
  readonly start: number;
  readonly size: number;
  readonly fill?: number;
}

/** `usualStart` holds where neither the file nor the numbers tell. */
export async function readLink(link: Link, size: number, usualStart: number): Promise<ReadLink> {
  const { variable } = link;
  const values = (await readIndices(variable)) as Float64Array;
  const [fill] = declaredFills(variable);
  const holds = (number: number): boolean => number !== fill && values.includes(number);
  const [
    start = link.start ?? (holds(size) || fill === 0 ? 1 : holds(0) && usualStart === 0 ? 0 : usualStart),
  ] = numberAttribute(variable, "start_index");
  return { ...link, values, start, size, fill };
}

/** The number from 0 that a stored value stands for, or -1. */
const indexOf = ({ start, size, fill }: ReadLink, value: number): number =>
  value >= start && value < start + size && value !== fill ? value - start : -1;

/** Visits what each row lists. The rows run along dimension `d`, or follow one another if there is but one. */
export async function forEachRow(
  link: ReadLink,
  d: number,
  visit: (row: number, listed: readonly number[]) => void,
): Promise<void> {
  const { shape } = link.variable;
  const counts = link.counts && (await readIndices(link.counts));
  const isFlat = shape.length === 1;
  const [rows, slots] = isFlat ? [counts!.length, Infinity] : [shape[d], shape[1 - d]];
  const listed: number[] = [];
  for (let row = 0, first = 0; row < rows; row++) {
    const used = Math.min(slots, counts?.[row] ?? slots);
    listed.length = 0;
    for (let slot = 0; slot < used; slot++) {
      const index = indexOf(link, link.values[d === 1 ? slot * rows + row : first + slot]);
      if (index >= 0) listed.push(index);
    }
    first += isFlat ? used : slots;
    visit(row, listed);
  }
}

/** The cut array with the new numbers of what is `kept`, and the mark of none for the rest. */
export async function renumbered(cut: Variable, link: ReadLink, kept: Int32Array): Promise<Variable> {
  const { start, size, fill } = link;
  const numbers = new Int32Array(size).fill(-1);
  kept.forEach((old, k) => (numbers[old] = k));
  const values = await cut.read();
  const stored = asNumbers(values);
  const ownNone = fill ?? link.none ?? (link.values as Float64Array).find((value) => value < start);
  const none = ownNone ?? (cut.type.startsWith("u") ? DEFAULT_FILL[cut.type]! : -1);
  const put = (into: Values, at: number, value: number): void => {
    into[at] = cut.type.endsWith("int64") ? BigInt(value) : value;
  };
  let hasNone = false;
  for (let at = 0; at < values.length; at++) {
    const old = indexOf(link, stored[at]);
    if (old >= 0 && numbers[old] >= 0) put(values, at, start + numbers[old]);
    // MPAS also pads with the number after the last.
    else if (old >= 0 || (stored[at] === start + size && stored[at] !== fill)) {
      put(values, at, none);
      hasNone = true;
    }
  }
  const attributes = { ...cut.attributes };
  if (link.none === undefined) {
    attributes.start_index ??= Int32Array.of(start);
    if (hasNone && fill === undefined) put((attributes._FillValue = createValues(cut.type, 1)), 0, none);
  }
  return memoryVariable(cut.name, sizedDimensions(cut), values, attributes, cut.type);
}
