/** A program's own arrays as a dataset. */
import { isList, isSameOrder, readOptions, requireType, shown } from "../arguments.js";
import { type Numbers, product } from "../arrays.js";
import { boundPairsOf } from "../conventions/describe/axes.js";
import type { NamedGrid } from "../conventions/named-grid.js";
import { withoutAttributes } from "../conventions/unpack.js";
import { PolyregridError } from "../errors.js";
import { coordinate } from "../formats/coordinates.js";
import {
  ARRAY_CLASSES,
  type Attributes,
  type Dataset,
  type Values,
  type Variable,
} from "../formats/dataset.js";
import { memoryVariable, typeOfValues } from "../formats/variables.js";
import type { Axis, Grid } from "../grids/grid.js";
import { requireGrid } from "../grids/public/cells.js";
import { datasetOnGrid } from "../pipeline/output/on-grid.js";
import { STALE_OVER_AREA } from "../pipeline/steps/attributes.js";
import { type Field, flatten } from "../reduce/field.js";
import type { TimeAxis } from "../time/builders.js";
import { type Calendar, parseCalendar } from "../time/calendar.js";
import { parseDate } from "../time/parse-date.js";
import { encodeTimes, writableUnits } from "../time/units.js";

type GivenAttributes = Readonly<Record<string, string | number | Numbers | undefined>>;

/**
 * An axis, as from `periods` or `axis`, or a number, a name or a date for each step. A date is a `Date` or text such as
 * "2024-01-31T06:00". Times are stored in the `units` of their attributes, or else in seconds since 1970.
 */
type Steps = Grid | Numbers | readonly string[] | readonly Date[];

interface DescribedSteps {
  readonly values: Steps;
  readonly attributes?: GivenAttributes;
}

interface DescribedField {
  readonly values: Field;
  /** The names of the coordinates that come before the grid's dimensions, slowest first. */
  readonly dimensions?: readonly string[];
  /**
   * Those that tie a field to a grid or give the range of its values are left out, so the attributes of a field that
   * was read may be given as they are. With a `_FillValue`, NaN is stored as that. Nothing is packed, so
   * `scale_factor` and `add_offset` are only for a typed array of integers that are packed already.
   */
  readonly attributes?: GivenAttributes;
}

/** Arrays on one grid. */
export interface DatasetContent {
  readonly grid: Grid;
  /**
   * Each is flat or nested, with the grid's dimensions last. A typed array keeps its type, and others become float64.
   * Unless it names its `dimensions`, it has those of all the coordinates, or else only the grid's.
   */
  readonly variables: Readonly<Record<string, Field | DescribedField>>;
  /** The dimensions besides the grid's, slowest first. */
  readonly coordinates?: Readonly<Record<string, Steps | DescribedSteps>>;
  /** Those of the file itself. Any that describe a grid, such as `geospatial_lat_min`, are left out. */
  readonly attributes?: GivenAttributes;
}

export function datasetOfContent(named: NamedGrid, content: Omit<DatasetContent, "grid">): Dataset {
  const steps = entriesOf(content.coordinates ?? {}, "coordinates").map(([name, given]) => {
    if (named.names.dimensions.includes(name))
      refuse(`${name} is a dimension of the grid. Leave it out of coordinates`);
    return coordinateVariables(name, given);
  });
  const sizes = new Map(steps.map(([{ name, shape }]) => [name, shape[0]]));
  const coordinates = steps.flat();
  const fields = entriesOf(content.variables, "variables").map(([name, given]) =>
    fieldVariable(name, given, sizes, named),
  );
  if (fields.length === 0) refuse("variables must hold at least one array");
  const names = [...coordinates, ...fields].map(({ name }) => name);
  const twice = names.find((name, k) => names.indexOf(name) < k);
  if (twice) refuse(`Two variables, coordinates or bounds would be named ${twice}. Give one another name`);
  return datasetOnGrid(named, fields, coordinates, attributesOf(content.attributes, "the file"));
}

function refuse(problem: string): never {
  throw new PolyregridError("bad-option", `${problem}.`);
}

/** Names that netCDF, Zarr and the attributes that list names can all hold. */
const LEGAL_NAME = /^[\p{L}\p{N}_]([^/\\\p{Cc}]*[^/\\\p{Cc}\s])?$/u;

function entriesOf<T>(record: Readonly<Record<string, T>>, what: string): [string, T][] {
  if (Object.prototype.toString.call(record) !== "[object Object]")
    refuse(`${what} must be a plain object, not ${shown(record)}`);
  const illegal = Object.keys(record).find((name) => !LEGAL_NAME.test(name));
  if (illegal !== undefined)
    refuse(`"${illegal}" in ${what} is no name for a file. Start with a letter, and use no slash`);
  return Object.entries(record);
}

/** Whether values come in an object with their attributes. */
const isDescribed = (given: unknown): given is object => !isList(given) && "values" in Object(given);

function coordinateVariables(name: string, given: Steps | DescribedSteps): Variable[] {
  const { values, attributes: own } = isDescribed(given)
    ? readOptions(given as DescribedSteps, { values: "checked where used", attributes: "checked where used" })
    : { values: given };
  // These would name variables that are not written.
  const attributes = withoutAttributes(attributesOf(own, name), ["bounds", "climatology", "formula_terms"]);
  if ((values as Grid | undefined)?.kind === "axis") {
    const axis = requireGrid(values as Grid, name) as Axis | TimeAxis;
    if (!("calendar" in axis)) return coordinate(name, axis.centres, attributes, boundPairsOf(axis));
    return timeVariables(name, axis.lower, axis.calendar, attributes, boundPairsOf(axis));
  }
  const list = isList(values) ? Array.from<unknown>(values) : [];
  const texts = list.map((step) => (step instanceof Date ? step.toJSON() : step));
  if (list.length > 0 && texts.every(isDate)) {
    const calendar = parseCalendar(attributes.calendar as string | undefined);
    const instants = Float64Array.from(texts, (text) => parseDate(text, calendar));
    return timeVariables(name, instants, calendar, attributes);
  }
  const dimensions = [{ name, size: list.length }];
  if (list.length > 0 && list.every((step) => typeof step === "string"))
    return [memoryVariable(name, dimensions, list, attributes)];
  if (list.length > 0 && list.every(Number.isFinite))
    return [memoryVariable(name, dimensions, storedValues(values as Numbers, name).values, attributes)];
  refuse(
    `The coordinate ${name} must be an axis, as from periods() or timeAxis(), or a list of numbers, dates or texts, not ${shown(values)}`,
  );
}

const isDate = (step: unknown): step is string =>
  typeof step === "string" && /^\d{4}-\d\d-\d\d($|[T ]\d\d:\d\d)/.test(step);

function timeVariables(
  name: string,
  instants: Float64Array,
  calendar: Calendar,
  attributes: Attributes,
  pairs?: Float64Array,
): Variable[] {
  const units = writableUnits(String(attributes.units ?? "seconds since 1970-01-01"), calendar, instants[0]);
  const time = { ...attributes, standard_name: "time", units, calendar, axis: "T" };
  return coordinate(
    name,
    encodeTimes(instants, units, calendar),
    time,
    pairs && encodeTimes(pairs, units, calendar),
  );
}

function fieldVariable(
  name: string,
  given: Field | DescribedField,
  sizes: ReadonlyMap<string, number>,
  { grid, names }: NamedGrid,
): Variable {
  const field: DescribedField = isDescribed(given)
    ? readOptions(given as DescribedField, {
        values: "checked where used",
        dimensions: "a list of texts",
        attributes: "checked where used",
      })
    : { values: given };
  const { values, shape: nested = [values.length] } = storedValues(field.values, name);
  const isOneField = values.length === grid.size && product([...sizes.values()]) > 1;
  const leading = field.dimensions ?? (isOneField ? [] : [...sizes.keys()]);
  const stray = leading.find((dimension, d) => !sizes.has(dimension) || leading.indexOf(dimension) < d);
  if (stray !== undefined)
    refuse(
      `The dimensions of ${name} must be names in coordinates, each once and without the grid's, and ${stray} is not`,
    );

  const dimensions = [
    ...leading.map((dimension) => ({ name: dimension, size: sizes.get(dimension)! })),
    ...names.dimensions.map((dimension, d) => ({ name: dimension, size: grid.shape[d] })),
  ];
  if (
    !isSameOrder(
      nested,
      dimensions.map(({ size }) => size),
    )
  ) {
    const needed = dimensions.map((dimension) => `${dimension.name} ${dimension.size}`).join(" × ");
    const remedy = "Put the grid's dimensions last, and give each other one in coordinates";
    throw new PolyregridError(
      "bad-shape",
      `${name} has ${nested.join(" × ")} values, but needs ${needed}. ${remedy}.`,
    );
  }
  const attributes = withoutAttributes(attributesOf(field.attributes, name, values), STALE_OVER_AREA);
  if (!(values instanceof Float32Array || values instanceof Float64Array))
    return memoryVariable(name, dimensions, values, attributes);
  // Every reader would scale the values, which is seldom what was meant.
  const { scale_factor = [1], add_offset = [0] } = attributes;
  if (Number(scale_factor[0]) !== 1 || Number(add_offset[0]) !== 0)
    refuse(
      `${name} is not packed, but has a scale_factor or an add_offset. Leave them out, or give packed integers in a typed array such as an Int16Array`,
    );
  const _FillValue = (attributes._FillValue ?? inTypeOf(values, [NaN])) as typeof values;
  const [fill] = _FillValue;
  const filled = Number.isNaN(fill) ? values : values.map((value) => (Number.isNaN(value) ? fill : value));
  return memoryVariable(name, dimensions, filled, { ...attributes, _FillValue });
}

type StoredNumbers = Exclude<Values, string[] | BigInt64Array | BigUint64Array>;

function storedValues(given: Field, name: string): { values: StoredNumbers; shape?: readonly number[] } {
  const isStorable = /^(float|u?int(8|16|32))/.test(typeOfValues(given as Values));
  return isStorable ? { values: given as StoredNumbers } : flatten(given, name);
}

const inTypeOf = (values: StoredNumbers, numbers: readonly number[]): StoredNumbers =>
  new ARRAY_CLASSES[typeOfValues(values) as "float64"](numbers);

/** CF asks that these have the type of their variable. */
const LIKE_VALUES = /^(_FillValue|missing_value|valid_(min|max|range)|flag_(values|masks))$/;

function attributesOf(given: GivenAttributes | undefined, owner: string, values?: StoredNumbers): Attributes {
  const entries = entriesOf(given ?? {}, `the attributes of ${owner}`).filter(
    ([, value]) => value !== undefined,
  );
  return Object.fromEntries(
    entries.map(([name, value]) => {
      const like = LIKE_VALUES.test(name) ? values : undefined;
      if (typeof value === "string" && !like) return [name, value];
      requireType(`The attribute ${name} of ${owner}`, value, "a number or a list of numbers");
      const numbers = Array.from(isList(value) ? value : [value], Number);
      const stored = like ? inTypeOf(like, numbers) : Float64Array.from(numbers);
      if (
        !(stored instanceof Float32Array) &&
        numbers.some((number, k) => !Object.is(number + 0, stored[k] + 0))
      )
        refuse(`${owner} holds ${typeOfValues(stored)}, so its ${name} cannot be ${numbers}`);
      return [name, stored];
    }),
  );
}
