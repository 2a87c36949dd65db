import { describingNames, namesReferredTo } from "../conventions/rewrite.js";
import { type FloatType, isNumeric, unpackVariable } from "../conventions/unpack.js";
import { PolyregridError } from "../errors.js";
import type { Attribute, Dataset, Variable } from "../formats/dataset.js";
import { numberAttribute, textAttribute } from "../formats/variables.js";
import { givesDates } from "../time/units.js";
import { slabShape, tileSlabs } from "./slabs.js";

/** How the later files of a series differ from the first, where that is no reason to refuse them. */
export interface Differences {
  /** Variables that cannot be joined, such as those that some file lacks. */
  readonly leftOut: Set<string>;
  /** Variables along time whose type, packing or fill value changes, with a type that holds them all. */
  readonly repacked: Map<string, FloatType>;
  /** Variables without time whose values change. */
  readonly changed: Set<string>;
}

/** Coordinates that went through float32 agree to this share of their size. */
const SAME_COORDINATE = 2 ** -22;
const COMPARED_AT_ONCE = 2 ** 20;

const isSame = (a: number, b: number, tolerance: number): boolean =>
  a === b || Math.abs(a - b) <= tolerance * Math.abs(a) || (Number.isNaN(a) && Number.isNaN(b));

/** The first values of two variables of one shape that differ, in words. */
async function firstDifference(first: Variable, later: Variable): Promise<string | undefined> {
  const isText = !isNumeric(first) || !isNumeric(later);
  const [a, b] = isText ? [first, later] : [unpackVariable(first), unpackVariable(later)];
  const tolerance = first.type.startsWith("float") ? SAME_COORDINATE : 0;
  for (const slab of tileSlabs(a.shape, slabShape(a.shape, a.chunks, COMPARED_AT_ONCE, Infinity))) {
    const [x, y] = [await a.read(slab), await b.read(slab)] as Float64Array[];
    for (let i = 0; i < x.length; i++) {
      if (isText ? x[i] !== y[i] : !isSame(x[i], y[i], tolerance))
        return `the value ${y[i]} in place of ${x[i]}`;
    }
  }
  return undefined;
}

const spell = (attribute: Attribute | undefined): string => String(attribute ?? "").trim();

function projectionDifference(first: Variable, later: Variable): string | undefined {
  const differs = (key: string): boolean => {
    const [a, b] = [numberAttribute(first, key), numberAttribute(later, key)];
    if (a.length > 0) return a.some((value, i) => !isSame(value, b[i], SAME_COORDINATE));
    return (
      /grid_mapping_name|wkt|spatial_ref|proj/.test(key) &&
      spell(first.attributes[key]) !== spell(later.attributes[key])
    );
  };
  const key = Object.keys(first.attributes).find((name) => !name.startsWith("_") && differs(name));
  return key && `${key} "${spell(later.attributes[key])}" in place of "${spell(first.attributes[key])}"`;
}

/** "m s**-1", "m s^-1" and "m s-1" are one unit. */
const unitsOf = (variable: Variable): string =>
  (textAttribute(variable, "units") ?? "").replace(/\*\*|\^/g, "").replace(/\s+/g, " ");

const layoutOf = (variable: Variable, timeDimensions: readonly string[]): string =>
  variable.dimensions
    .map((name, d) => (timeDimensions.includes(name) ? name : `${name}=${variable.shape[d]}`))
    .join(", ");

/** The type, and the attributes that unpacking uses up. */
function storageOf(variable: Variable): string {
  const { attributes } = unpackVariable(variable);
  const used = Object.keys(variable.attributes).filter((key) => !(key in attributes));
  return [variable.type, ...used.sort().map((key) => `${key}=${spell(variable.attributes[key])}`)].join(";");
}

/** The variables that say where the data is: any change in them is a change of grid or levels. */
function placingNames(dataset: Dataset): Set<string> {
  const variables = [...dataset.variables.values()];
  const isAngle = (variable: Variable): boolean =>
    /^(degrees?_?(n|e|north|east)|radians?)$/i.test(unitsOf(variable)) ||
    /^(x|c|nav_)?(lon|lat)/i.test(variable.name);
  const names = [...describingNames(dataset), ...variables.flatMap(namesReferredTo)];
  const placing = new Set([...names, ...variables.filter(isAngle).map((variable) => variable.name)]);
  for (const variable of variables) {
    const isLeadTime = textAttribute(variable, "standard_name") === "forecast_period";
    if (variable.shape.length === 0 && (isLeadTime || givesDates(unitsOf(variable))))
      placing.delete(variable.name);
  }
  return placing;
}

/** Refuses a file whose grid, levels or units are not those of the first, and notes its other differences. */
export async function matchFile(
  first: Dataset,
  later: Dataset,
  time: { readonly dimensions: readonly string[]; readonly names: readonly string[] },
  { leftOut, repacked, changed }: Differences,
): Promise<void> {
  const placing = placingNames(first);
  const projections = [...first.variables.values()].map((variable) =>
    textAttribute(variable, "grid_mapping"),
  );
  for (const name of later.variables.keys())
    if (!first.variables.has(name) && !time.names.includes(name)) leftOut.add(name);

  for (const [name, variable] of first.variables) {
    const refuse = (difference: string): PolyregridError =>
      new PolyregridError(
        "grid-mismatch",
        `${later.path} does not continue ${first.path}: ${name} has ${difference}. ` +
          "The files of a series must share their grid, levels and units.",
      );
    const other = later.variables.get(name);
    const isTimed = variable.dimensions.some((dimension) => time.dimensions.includes(dimension));
    if (time.names.includes(name) || leftOut.has(name)) continue;
    if (!other) {
      if (placing.has(name) && !isTimed && variable.shape.length > 0) throw refuse("no counterpart there");
      if (isTimed) leftOut.add(name);
      continue;
    }
    const [layout, otherLayout] = [variable, other].map((v) => layoutOf(v, time.dimensions));
    const isText = !isNumeric(variable) || !isNumeric(other);
    if (
      isText
        ? layout !== otherLayout || variable.type !== other.type
        : givesDates(unitsOf(variable)) && unitsOf(variable) !== unitsOf(other)
    ) {
      leftOut.add(name);
      continue;
    }
    if (layout !== otherLayout) throw refuse(`the dimensions (${otherLayout}) in place of (${layout})`);
    if (unitsOf(variable) !== unitsOf(other))
      throw refuse(`the units "${unitsOf(other)}" in place of "${unitsOf(variable)}"`);
    if (isTimed) {
      if (isText || storageOf(variable) === storageOf(other)) continue;
      const types = [repacked.get(name), unpackVariable(variable).type, unpackVariable(other).type];
      repacked.set(name, types.includes("float64") ? "float64" : "float32");
    } else if (!changed.has(name)) {
      const difference = projections.includes(name)
        ? projectionDifference(variable, other)
        : await firstDifference(variable, other);
      if (difference && placing.has(name)) throw refuse(difference);
      if (difference) changed.add(name);
    }
  }
}
