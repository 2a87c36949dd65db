import { describingNames, namesReferredTo } from "../../../conventions/rewrite.js";
import { isNumeric, unpackVariable } from "../../../conventions/unpack.js";
import { PolyregridError } from "../../../errors.js";
import type { Attribute, Dataset, Variable } from "../../../formats/dataset.js";
import { numberAttribute, textAttribute } from "../../../formats/variables.js";
import { givesDates } from "../../../time/units.js";
import { slabShape, tileSlabs } from "../../slabs/slabs.js";
import { footprintOf } from "./places.js";
import type { Fitting } from "./fitting.js";
import type { Surveyed } from "./survey.js";

/** Coordinates that went through float32 agree to this share of their size. */
export const SAME_COORDINATE = 2 ** -22;
const COMPARED_AT_ONCE = 2 ** 20;

const isSame = (a: number, b: number, tolerance: number): boolean =>
  a === b || Math.abs(a - b) <= tolerance * Math.abs(a) || (Number.isNaN(a) && Number.isNaN(b));

/** The first values of two variables that differ within `shape`, in words. */
export async function firstDifference(
  first: Variable,
  later: Variable,
  shape: readonly number[],
): Promise<string | undefined> {
  const isText = !isNumeric(first) || !isNumeric(later);
  const [a, b] = isText ? [first, later] : [unpackVariable(first), unpackVariable(later)];
  const tolerance = first.type.startsWith("float") ? SAME_COORDINATE : 0;
  for (const slab of tileSlabs(shape, slabShape(shape, a.chunks, COMPARED_AT_ONCE, Infinity))) {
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
  const key = Object.keys(first.attributes).find((name) => !/^(_|GeoTransform$)/.test(name) && differs(name));
  return key && `${key} "${spell(later.attributes[key])}" in place of "${spell(first.attributes[key])}"`;
}

/** "m s**-1", "m s^-1" and "m s-1" are one unit. */
const unitsOf = (variable: Variable): string =>
  (textAttribute(variable, "units") ?? "").replace(/\*\*|\^/g, "").replace(/\s+/g, " ");

const dimensionsOf = (variable: Variable, joined: readonly string[]): string =>
  variable.dimensions
    .map((name, d) => (joined.includes(name) ? name : `${name}=${variable.shape[d]}`))
    .join(", ");

/** The type, and the attributes that unpacking uses up. */
function storageKeyOf(variable: Variable): string {
  const { attributes } = unpackVariable(variable);
  const used = Object.keys(variable.attributes).filter((key) => !(key in attributes));
  return [variable.type, ...used.sort().map((key) => `${key}=${spell(variable.attributes[key])}`)].join(";");
}

const isAngle = (variable: Variable): boolean =>
  /^(degrees?_?(n|e|north|east)|radians?)$/i.test(unitsOf(variable));
const PLACE_NAME = /^(x|c|nav_)?(lon|long|longitude|lat|latitude)(_|cell|vertex|edge|$)/i;

/** The variables that say where the data is: any change in them is a change of grid or levels. */
function placingNames(dataset: Dataset, isTimed: (variable: Variable) => boolean): Set<string> {
  const variables = [...dataset.variables.values()];
  const describing = describingNames(dataset);
  const referred = new Set([...describing, ...variables.flatMap(namesReferredTo)]);
  const places = (variable: Variable): boolean => {
    const { name, shape } = variable;
    // WRF repeats its grid at every step.
    if (isTimed(variable)) return shape.length > 2 && describing.has(name) && isAngle(variable);
    const tellsTime =
      textAttribute(variable, "standard_name") === "forecast_period" || givesDates(unitsOf(variable));
    return !tellsTime && (referred.has(name) || isAngle(variable) || PLACE_NAME.test(name));
  };
  return new Set(variables.filter(places).map(({ name }) => name));
}

/** Text of another width, and dates counted from another day, cannot be joined, but show no other grid. */
function isUnjoinable(variable: Variable, other: Variable, joined: readonly string[]): boolean {
  if (isNumeric(variable) && isNumeric(other))
    return givesDates(unitsOf(variable)) && unitsOf(variable) !== unitsOf(other);
  return variable.type !== other.type || dimensionsOf(variable, joined) !== dimensionsOf(other, joined);
}

function formDifference(variable: Variable, other: Variable, joined: readonly string[]): string | undefined {
  const [own, others] = [variable, other].map((one) => dimensionsOf(one, joined));
  if (own !== others) return `the dimensions (${others}) in place of (${own})`;
  const [units, otherUnits] = [variable, other].map(unitsOf);
  return units === otherUnits ? undefined : `the units "${otherUnits}" in place of "${units}"`;
}

export const isStoredAlike = (a: Variable, b: Variable): boolean => storageKeyOf(a) === storageKeyOf(b);

/** How files differ, where that is no reason to refuse them. */
interface Differences {
  /** Variables along time that cannot be joined. */
  readonly unjoinable: string[];
  /** Variables without time whose values change. */
  readonly changed: string[];
}

function mismatch(dataset: Dataset, first: Dataset, difference: string): PolyregridError {
  return new PolyregridError(
    "grid-mismatch",
    `${dataset.path} does not fit ${first.path}: ${difference}. ` +
      "The files of one dataset must share their grid, levels and units, so give each in a run of its own.",
  );
}

/** Refuses files whose grid, levels or units are not those of the earliest with the same variables. */
export async function compareFiles(
  { datasets, times, tiles, levels, holders, fields }: Fitting,
  order: readonly number[],
): Promise<Differences> {
  const [unjoinable, changed] = [new Set<string>(), new Set<string>()];
  const inSpace = [...tiles, ...levels];
  const axes = [...times, ...inSpace];
  const joined = axes.map(({ dimension }) => dimension);
  const isTimed = ({ dimensions }: Variable): boolean =>
    times.some(({ dimension }) => dimensions.includes(dimension));
  const placing = datasets.map((dataset) => placingNames(dataset, isTimed));
  /** The earliest file that has a variable in a place. */
  const models = new Map<string, number>();

  async function valueDifference(name: string, file: number): Promise<[number, string | undefined]> {
    const variable: Surveyed = datasets[file].variables.get(name)!;
    const key = `${name} ${footprintOf(
      inSpace.filter(({ dimension }) => variable.dimensions.includes(dimension)),
      file,
    )}`;
    const model = models.get(key) ?? file;
    models.set(key, model);
    const { variables } = datasets[model];
    const other: Surveyed = variables.get(name)!;
    if (model === file) return [model, undefined];
    if ([...variables.values()].some((one) => textAttribute(one, "grid_mapping") === name))
      return [model, projectionDifference(other, variable)];
    if (other.held && other.held === variable.held) return [model, undefined];
    const shape = variable.shape.map((size, d) =>
      times.some(({ dimension }) => dimension === variable.dimensions[d])
        ? Math.min(1, size, other.shape[d])
        : size,
    );
    return [model, await firstDifference(other, variable, shape)];
  }

  const sizers = new Map<string, Dataset>();
  for (const file of order) {
    const dataset = datasets[file];
    for (const [name, variable] of dataset.variables) {
      const [first] = holders.get(name) ?? [];
      if (first === undefined || unjoinable.has(name)) continue;
      const model = datasets[first].variables.get(name)!;
      if (isUnjoinable(model, variable, joined)) {
        (isTimed(model) ? unjoinable : changed).add(name);
        continue;
      }
      const form = formDifference(model, variable, joined);
      if (form) throw mismatch(dataset, datasets[first], `${name} has ${form}`);
      const places = placing[first].has(name);
      if (!places && (isTimed(variable) || changed.has(name))) continue;
      const [other, values] = await valueDifference(name, file);
      if (values && places) throw mismatch(dataset, datasets[other], `${name} has ${values}`);
      if (values) changed.add(name);
    }
    const [kin = file] =
      holders.get(fields[file].find((name) => isTimed(dataset.variables.get(name)!)) ?? fields[file][0]) ??
      [];
    const isAlike = `${fields[kin]}` === `${fields[file]}`;
    for (const name of isAlike ? placing[kin] : []) {
      if (
        holders.has(name) &&
        !dataset.variables.has(name) &&
        datasets[kin].variables.get(name)!.shape.length > 0
      )
        throw mismatch(dataset, datasets[kin], `it has no ${name}`);
    }
    const used = new Set(
      [...dataset.variables.values()].filter(isNumeric).flatMap(({ dimensions }) => dimensions),
    );
    for (const name of used) {
      const sizer = sizers.get(name) ?? dataset;
      sizers.set(name, sizer);
      const [size, expected] = [dataset, sizer].map(({ dimensions }) => dimensions.get(name)!.size);
      const hasPlace = axes.some((axis) => axis.dimension === name && axis.places[file]);
      if (joined.includes(name) && !hasPlace)
        throw mismatch(
          dataset,
          datasets[order.find((one) => one !== file)!],
          `it has no coordinate for ${name}`,
        );
      if (size !== expected && !hasPlace)
        throw mismatch(dataset, sizer, `${name} has the length ${size} in place of ${expected}`);
    }
  }
  return { unjoinable: [...unjoinable], changed: [...changed] };
}
