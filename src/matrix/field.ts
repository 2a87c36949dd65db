/** A caller's array as a batch, whatever its nesting and wherever in it the grid's dimensions are. */
import { type Floats, type Numbers, product } from "../arrays.js";
import { PolyregridError } from "../errors.js";
import { permute } from "./permute.js";

/** Numbers in a typed array, or in plain arrays nested to any depth. NaN and null are missing. */
export type Field = Numbers | readonly (number | null | undefined | Field)[];

/** How a field's values are laid out. */
export interface Layout {
  /** The shape of the values. Nested arrays show their own. */
  readonly shape?: readonly number[];
  /**
   * Which dimensions are the source grid's, in the order of its shape. By default the last ones. In the
   * result, the target's dimensions stand where the first of these stood.
   */
  readonly axes?: readonly number[];
}

export interface FlatField {
  readonly values: Floats;
  readonly shape?: readonly number[];
}

export function flatten(field: Field, name: string): FlatField {
  if (field instanceof Float32Array || field instanceof Float64Array) return { values: field };
  if (ArrayBuffer.isView(field)) return { values: Float64Array.from(field as Numbers, Number) };
  if (!Array.isArray(field))
    throw new PolyregridError("bad-shape", `${name} must be an array or a typed array.`);
  const isList = (item: unknown): item is ArrayLike<unknown> =>
    Array.isArray(item) || ArrayBuffer.isView(item);
  const shape: number[] = [];
  for (let item: unknown = field; isList(item); item = item[0]) shape.push(item.length);
  const values = new Float64Array(product(shape));
  let at = 0;
  const copy = (list: unknown, depth: number): void => {
    if (!isList(list) || list.length !== shape[depth]) {
      throw new PolyregridError("bad-shape", `${name} has rows of different lengths, near value ${at}.`);
    }
    for (let i = 0; i < list.length; i++) {
      const item = list[i] ?? NaN;
      if (depth + 1 < shape.length) copy(item, depth + 1);
      else if (typeof item === "number" || typeof item === "boolean") values[at++] = Number(item);
      else
        throw new PolyregridError("bad-shape", `Value ${at} of ${name} is "${item}", which is not a number.`);
    }
  };
  copy(field, 0);
  return { values, shape: shape.length > 1 ? shape : undefined };
}

/** The order of dimensions that brings the grid's together, and what then lies outside and inside them. */
export interface Arrangement {
  readonly outer: number;
  readonly inner: number;
  readonly arrange: (values: Floats) => Floats;
}

export function arrangementOf(
  length: number,
  { shape, axes }: Layout,
  gridShape: readonly number[],
): Arrangement {
  const size = product(gridShape);
  const mismatch = (what: string): PolyregridError =>
    new PolyregridError("bad-shape", `${what}, but the source grid has the shape [${gridShape.join(", ")}].`);
  if (!shape) {
    if (axes) throw new PolyregridError("bad-option", "axes needs the shape of the values too.");
    if (length === 0 || length % size !== 0) throw mismatch(`There are ${length} values`);
    return { outer: length / size, inner: 1, arrange: (values) => values };
  }
  if (product(shape) !== length)
    throw new PolyregridError("bad-shape", `${length} values do not fill the shape [${shape.join(", ")}].`);

  const rank =
    shape[shape.length - 1] === size && shape.slice(-gridShape.length).join() !== gridShape.join()
      ? 1
      : gridShape.length;
  const own = (axes ?? Array.from({ length: rank }, (_, k) => k - rank)).map((axis) =>
    axis < 0 ? axis + shape.length : axis,
  );
  const lengths = own.map((axis) => shape[axis]).join();
  if (new Set(own).size !== own.length || (lengths !== gridShape.join() && lengths !== `${size}`)) {
    throw mismatch(
      `The values have the shape [${shape.join(", ")}]${axes ? ` and axes [${axes.join(", ")}]` : ""}`,
    );
  }
  const first = Math.min(...own);
  const others = shape.map((_, d) => d).filter((d) => !own.includes(d));
  const order = [...others.slice(0, first), ...own, ...others.slice(first)];
  const outer = product(shape.slice(0, first));
  const inOrder = order.every((d, k) => d === k);
  const inner = product(others.slice(first).map((d) => shape[d]));
  return { outer, inner, arrange: (values) => (inOrder ? values : permute(values, shape, order)) };
}

/** More classes than this are taken to be a continuous field given by mistake. */
const MAX_CLASSES = 1024;

/** The distinct values, rising. */
export function classesIn(values: Floats, missing?: number): number[] {
  const classes = new Set<number>();
  const fill = values instanceof Float32Array && missing !== undefined ? Math.fround(missing) : missing;
  for (let i = 0; i < values.length; i++) {
    if (values[i] === values[i - 1] || values[i] !== values[i] || values[i] === fill) continue;
    if (classes.add(values[i]).size <= MAX_CLASSES) continue;
    throw new PolyregridError(
      "too-large",
      `fractions needs classes, but there are over ${MAX_CLASSES} distinct values.`,
    );
  }
  return [...classes].sort((a, b) => a - b);
}
