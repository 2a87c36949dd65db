import { product } from "../arrays.js";
import { PolyregridError } from "../errors.js";
import {
  ARRAY_CLASSES,
  type Attributes,
  type Dataset,
  type DataType,
  type Dimension,
  type Slab,
  type Values,
  type Variable,
  type VariableSchema,
} from "./dataset.js";
import { forEachRun } from "./runs.js";

export function createValues(type: DataType, length: number): Values {
  return type === "string" ? new Array<string>(length).fill("") : new ARRAY_CLASSES[type](length);
}

/** The `_FillValue` of floats whose missing values are NaN. */
export const nanFill = (type: "float32" | "float64"): Values => new ARRAY_CLASSES[type](1).fill(NaN);

export function typeOfValues(values: Values): DataType {
  const match = Object.entries(ARRAY_CLASSES).find(([, arrayClass]) => values instanceof arrayClass);
  return (match?.[0] ?? "string") as DataType;
}

/** Characters are held as bytes. */
export const holdsType = (values: Values, type: DataType): boolean =>
  typeOfValues(values) === (type === "char" ? "uint8" : type);

/** Text counts as 8 bytes, the size of a reference to it. */
export const bytesPerValue = (type: DataType): number =>
  type === "string" ? 8 : ARRAY_CLASSES[type].BYTES_PER_ELEMENT;

export const wholeSlab = (shape: readonly number[]): Slab => ({ start: shape.map(() => 0), count: shape });

/** Refuses a slab that leaves its variable, which some libraries would clamp in silence. */
export function requireInside(slab: Slab, shape: readonly number[], name: string): void {
  const { start, count } = slab;
  const fits = (size: number, d: number): boolean =>
    start[d] >= 0 && count[d] >= 0 && start[d] + count[d] <= size;
  if (start.length === shape.length && count.length === shape.length && shape.every(fits)) return;
  throw new PolyregridError(
    "bad-shape",
    `[${count}] values from [${start}] do not lie within ${name}, whose shape is [${shape}].`,
  );
}

/** An array in memory that stands for one slab of a variable. */
export interface Block extends Slab {
  readonly values: Values;
}

/** Copies the values that two blocks of one variable have in common. */
export function copyCommon(from: Block, to: Block): void {
  forEachRun(from, to, (start, at, length) => copyRun(from.values, start, to.values, at, length));
}

/** Below this length a loop beats making a view. */
const SHORT_RUN = 32;

export function copyRun(from: Values, start: number, to: Values, at: number, length: number): void {
  if (length < SHORT_RUN || Array.isArray(from)) {
    for (let i = 0; i < length; i++) to[at + i] = from[start + i];
  } else {
    (to as Float64Array).set((from as Float64Array).subarray(start, start + length), at);
  }
}

/** A variable on these dimensions. `read` is given only slabs that lie within it. */
export function defineVariable(
  schema: Omit<VariableSchema, "dimensions" | "shape">,
  dimensions: readonly Dimension[],
  read: (slab: Slab, into?: Values) => Values | Promise<Values>,
): Variable {
  const shape = dimensions.map((dimension) => dimension.size);
  return {
    ...schema,
    dimensions: dimensions.map((dimension) => dimension.name),
    shape,
    async read(slab = wholeSlab(shape), into) {
      requireInside(slab, shape, schema.name);
      return read(slab, into);
    },
  };
}

export const sizedDimensions = ({ dimensions, shape }: VariableSchema): Dimension[] =>
  dimensions.map((name, d) => ({ name, size: shape[d] }));

/** The same values, with a dimension of length 1 put in at `d`. */
export const withUnitDimension = (variable: Variable, d: number, name: string): Variable => ({
  ...variable,
  dimensions: variable.dimensions.toSpliced(d, 0, name),
  shape: variable.shape.toSpliced(d, 0, 1),
  chunks: variable.chunks?.toSpliced(d, 0, 1),
  read: (slab, into) =>
    variable.read(slab && { start: slab.start.toSpliced(d, 1), count: slab.count.toSpliced(d, 1) }, into),
});

/** A variable whose values are already in memory. */
export function memoryVariable(
  name: string,
  dimensions: readonly Dimension[],
  values: Values,
  attributes: Attributes = {},
  type: DataType = typeOfValues(values),
): Variable {
  const whole = wholeSlab(dimensions.map((dimension) => dimension.size));
  return defineVariable({ name, type, attributes }, dimensions, (slab, into) => {
    into ??= createValues(type, product(slab.count));
    copyCommon({ ...whole, values }, { ...slab, values: into });
    return into;
  });
}

/** A variable that is there only for its attributes, as a grid mapping or a mesh's topology is. */
export const containerVariable = (name: string, attributes: Attributes): Variable =>
  memoryVariable(name, [], Int32Array.of(0), attributes);

/** A dataset of these variables, with the dimensions that they use. */
export function datasetOf(
  variables: readonly Variable[],
  options: Partial<Pick<Dataset, "path" | "format" | "attributes" | "close">> & {
    readonly unlimited?: readonly string[];
  } = {},
): Dataset {
  const { path = "memory", format = "memory", attributes = {}, close = () => {}, unlimited = [] } = options;
  const dimensions = new Map<string, Dimension>();
  for (const variable of variables) {
    variable.dimensions.forEach((name, d) => {
      const size = variable.shape[d];
      const known = dimensions.get(name)?.size ?? size;
      if (known !== size) {
        const problem = `dimension ${name} has length ${size} in ${variable.name} but ${known} elsewhere`;
        throw new PolyregridError("bad-shape", `${path}: ${problem}.`);
      }
      dimensions.set(name, { name, size, unlimited: unlimited.includes(name) });
    });
  }
  const byName = new Map(variables.map((variable) => [variable.name, variable]));
  return { path, format, dimensions, variables: byName, attributes, close };
}

/** A text attribute without surrounding blanks, or undefined if it is absent or not text. */
export function textAttribute(owner: { readonly attributes: Attributes }, name: string): string | undefined {
  const value = owner.attributes[name];
  const text = Array.isArray(value) ? value.join(" ") : value;
  return typeof text === "string" ? text.replaceAll("\0", "").trim() : undefined;
}

/** A numeric attribute, also where it was stored as text. Empty if it is absent or not numeric. */
export function numberAttribute(owner: { readonly attributes: Attributes }, name: string): number[] {
  const value = owner.attributes[name];
  if (ArrayBuffer.isView(value)) return Array.from<number | bigint, number>(value, Number);
  const words = textAttribute(owner, name)?.split(/[\s,]+/) ?? [];
  const numeric = words.every((word) => word !== "" && (word === "NaN" || !Number.isNaN(Number(word))));
  return numeric ? words.map(Number) : [];
}

/** The numbers that a variable declares to mean missing, as they are given. */
export const declaredFills = (owner: { readonly attributes: Attributes }): number[] =>
  ["_FillValue", "missing_value"].flatMap((name) => numberAttribute(owner, name));

/** Attributes as JSON can hold them. */
export function plainAttributes(owner: {
  readonly attributes: Attributes;
}): Record<string, string | number[]> {
  const plain = (name: string): string | number[] =>
    textAttribute(owner, name) ?? numberAttribute(owner, name);
  return Object.fromEntries(Object.keys(owner.attributes).map((name) => [name, plain(name)]));
}

/** The name, with a number added if it is taken. */
export function firstFree(wanted: string, isTaken: (name: string) => boolean): string {
  let name = wanted;
  for (let number = 2; isTaken(name); number++) name = `${wanted}_${number}`;
  return name;
}
