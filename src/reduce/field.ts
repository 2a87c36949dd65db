/** A caller's array as a batch, whatever its nesting and wherever in it the grid's dimensions are. */
import { isList, isSameOrder, requireType, shown } from "../arguments.js";
import { type Floats, type Numbers, product } from "../arrays.js";
import { PolyregridError } from "../errors.js";
import { permute } from "./permute.js";
import { MAX_CLASSES } from "./statistics.js";

/** Numbers in a typed array, or in plain arrays nested to any depth. NaN and null are missing. */
export type Field = Numbers | readonly (number | null | undefined | Field)[];

/** How a field's values are laid out. */
export interface Shaping {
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
  /** The one fill value that is still among the values. All others have become NaN. */
  readonly missing?: number;
}

/**
 * The numbers by which fill values or classes show in a list. Float32 holds them rounded, and so does a wider array
 * that was copied from it; but there the neighbour of a whole number, or 0, may be a true value.
 */
function formsOf(fills: readonly number[], list: unknown): readonly number[] {
  if (list instanceof Float32Array) return fills.map(Math.fround);
  const inexact = fills.filter((fill) => !Number.isSafeInteger(fill) && Math.fround(fill) !== fill);
  return [...fills, ...inexact.map(Math.fround).filter((form) => form !== 0 && Number.isFinite(form))];
}

export function flatten(field: Field, name: string, fills: readonly number[] = []): FlatField {
  if (!isList(field)) {
    throw new PolyregridError("bad-shape", `${name} must be an array or a typed array, not ${shown(field)}.`);
  }
  if (ArrayBuffer.isView(field)) {
    const isFloats = field instanceof Float32Array || field instanceof Float64Array;
    const values = isFloats ? field : Float64Array.from(field as Numbers, Number);
    // The reducers leave out one fill value as they go, which spares a copy.
    const [missing, ...others] = formsOf(fills, field);
    if (!others.some((fill) => values.includes(fill))) return { values, missing };
    return { values: values.map((value) => (others.includes(value) ? NaN : value)), missing };
  }
  const shape: number[] = [];
  for (let item: unknown = field; isList(item); item = item[0]) shape.push(item.length);
  const values = new Float64Array(product(shape));
  let at = 0;
  const copy = (list: unknown, depth: number): void => {
    if (!isList(list) || list.length !== shape[depth]) {
      throw new PolyregridError("bad-shape", `${name} has rows of different lengths, near value ${at}.`);
    }
    const forms = fills.length > 0 ? formsOf(fills, list) : undefined;
    for (let i = 0; i < list.length; i++) {
      const item = list[i] ?? NaN;
      if (depth + 1 < shape.length) copy(item, depth + 1);
      else if (typeof item === "number" || typeof item === "boolean" || typeof item === "bigint")
        values[at++] = forms?.includes(Number(item)) ? NaN : Number(item);
      else
        throw new PolyregridError(
          "bad-shape",
          `${name} has ${shown(item)} as value ${at}, which is not a number.`,
        );
    }
  };
  copy(field, 0);
  return { values, shape: shape.length > 1 ? shape : undefined };
}

/** Refuses values that are not one for each cell of a grid, or of each of its batches, in the order of its cells. */
export function requireOnGrid(
  { values, shape }: FlatField,
  gridShape: readonly number[],
  name: string,
  batches = 1,
): void {
  const size = product(gridShape);
  const isFull = values.length === batches * size;
  if (isFull && (!shape || isSameOrder(shape, [batches, ...gridShape], batches))) return;
  const problem = isFull
    ? `has the shape [${shape?.join(", ")}], but its grid has [${gridShape.join(", ")}]. Put its dimensions in that order`
    : `has ${values.length} values, but its grid has ${size} cells`;
  throw new PolyregridError("bad-shape", `${name} ${problem}.`);
}

/** Amounts to weight by: one for each value and arranged as those are, or one for each cell of the grid. */
export function amountsOf(
  weightBy: Field,
  shaping: Shaping,
  { outer, inner, arrange }: Arrangement,
  gridShape: readonly number[],
): Floats {
  const amounts = flatten(weightBy, "weightBy");
  const { values, shape = [values.length] } = amounts;
  const isForEachValue = values.length === outer * product(gridShape) * inner;
  if (isForEachValue && shaping.axes && isSameOrder(shape, shaping.shape ?? [])) return arrange(values);
  requireOnGrid(amounts, gridShape, "weightBy", isForEachValue && !shaping.axes ? outer : 1);
  return values;
}

/** The shaping that a caller states, which must not contradict the values' nesting. */
export function shapingOf({ shape: nested }: FlatField, { shape, axes }: Shaping): Shaping {
  if (nested && shape && !isSameOrder(nested, Array.from(shape))) {
    const problem = `The values are nested as [${nested.join(", ")}], but shape is [${shape.join(", ")}]`;
    throw new PolyregridError("bad-shape", `${problem}. Leave shape out, and give axes for another order.`);
  }
  return { shape: shape ? Array.from(shape) : nested, axes: axes && Array.from(axes) };
}

/** The order of dimensions that brings the grid's together, and what then lies outside and inside them. */
export interface Arrangement {
  readonly outer: number;
  readonly inner: number;
  readonly arrange: (values: Floats) => Floats;
}

export function arrangementOf(
  length: number,
  { shape, axes }: Shaping,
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
  if (product(shape) !== length || shape.some((extent) => extent < 0))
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

/** The classes that a caller names, in a list or a set, each in the form that it has among the values. */
export function classesOf(given: Numbers, values: Floats): number[] {
  const classes = typeof given === "object" && Symbol.iterator in given ? Array.from(given) : given;
  requireType("classes", classes, "a list of numbers");
  return Array.from(classes, Number).map((named) => {
    const forms = formsOf([named], values);
    return forms.length > 1 && !values.includes(named) ? forms[1] : forms[0];
  });
}

/** The distinct values, rising. */
export function classesIn(values: Floats, missing?: number): number[] {
  const classes = new Set<number>();
  for (let i = 0; i < values.length; i++) {
    if (values[i] === values[i - 1] || values[i] !== values[i] || values[i] === missing) continue;
    if (classes.add(values[i]).size <= MAX_CLASSES) continue;
    throw new PolyregridError(
      "too-large",
      `fractions needs classes, but there are over ${MAX_CLASSES} distinct values.`,
    );
  }
  return [...classes].sort((a, b) => a - b);
}
