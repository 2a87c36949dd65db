import { hasCode, unless } from "../../errors.js";
import type { Dataset, Variable } from "../../formats/dataset.js";
import { withContext } from "../../formats/file-errors.js";
import { declaredFills, numberAttribute, textAttribute } from "../../formats/variables.js";
import { type Calendar, parseCalendar } from "../../time/calendar.js";
import { parseDate } from "../../time/parse-date.js";
import type { Steps } from "../../time/steps.js";
import { decodeTimes, givesDates, type TimeNumbers } from "../../time/units.js";
import { variablesNamed } from "../layouts/layout.js";
import { readTexts } from "../read-labels.js";
import { bestByDimension } from "../rewrite.js";
import { isNumeric } from "../unpack.js";

/** The variables that tell the time along one dimension. */
export interface TimeCoordinate {
  readonly dimension: string;
  /** Numbers with CF units, or dates as text. */
  readonly variable: Variable;
  /** Numbers in pairs; or, where `variable` is the text of each step's start, that of its end. */
  readonly bounds?: Variable;
}

/** A time coordinate's values, as instants. It has bounds if the file has them and they are dates. */
export interface Times extends Steps {
  /** Absent for dates held as text. */
  readonly units?: string;
}

const isText = (variable: Variable): boolean => !isNumeric(variable);

/** As MPAS and WRF name dates held as text. */
export const TEXT_TIME_NAME = /^(times?|xtime(_start.*)?)$/i;

/** How sure it is that a variable is its dimension's time, from 0 for not at all. */
function timeScore(variable: Variable): number {
  if (variable.shape.length !== (variable.type === "char" ? 2 : 1)) return 0;
  if (isText(variable))
    return TEXT_TIME_NAME.test(variable.name) ? (/_start/.test(variable.name) ? 3 : 2) : 0;
  const isOwn = variable.name === variable.dimensions[0];
  const standardName = textAttribute(variable, "standard_name");
  const claimsTime = standardName === "time" || textAttribute(variable, "axis") === "T";
  const isNamedTime = /^(valid_|x)?time$/i.test(variable.name);
  if (!givesDates(textAttribute(variable, "units"))) return isOwn && (claimsTime || isNamedTime) ? 1 : 0;
  if (standardName === "forecast_reference_time") return isOwn ? 4 : 0;
  return isOwn ? 6 : claimsTime || isNamedTime ? 5 : 0;
}

function findBounds(dataset: Dataset, variable: Variable): Variable | undefined {
  if (isText(variable)) {
    const end = dataset.variables.get(variable.name.replace("_start", "_end"));
    return end !== variable && end?.dimensions[0] === variable.dimensions[0] ? end : undefined;
  }
  const name = textAttribute(variable, "climatology") ?? textAttribute(variable, "bounds");
  const usualNames = ["_bnds", "_bounds", "_bnd", "_bound"].map((suffix) => variable.name + suffix);
  const candidates = variablesNamed(dataset, [name, ...usualNames]);
  return candidates.find((bounds) => !isText(bounds) && holdsPairs(bounds, variable));
}

const isTransposed = (bounds: Variable, { dimensions }: Variable): boolean =>
  bounds.dimensions[1] === dimensions[0];

const holdsPairs = (bounds: Variable, time: Variable): boolean =>
  (isTransposed(bounds, time) ? bounds.shape.toReversed() : bounds.shape).join() === `${time.shape[0]},2`;

/** One coordinate for each dimension that is time, found without reading any values. */
export function findTimeCoordinates(dataset: Dataset): TimeCoordinate[] {
  return bestByDimension(dataset, timeScore).map((variable) => ({
    dimension: variable.dimensions[0],
    variable,
    bounds: findBounds(dataset, variable),
  }));
}

/** Whether a coordinate claims to give dates, as one in plain "days" or "month" does not. */
export const hasDates = ({ variable }: TimeCoordinate): boolean =>
  isText(variable) || givesDates(textAttribute(variable, "units"));

/** Says which file and variable a fault in times belongs to. */
export function inVariable<T>(dataset: Dataset, name: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!hasCode(error, "bad-time")) throw error;
    throw withContext(error, (message) => `${dataset.path}, variable ${name}: ${message}`);
  }
}

async function readInstants(
  dataset: Dataset,
  variable: Variable,
  calendar: Calendar,
  units = "",
): Promise<Float64Array> {
  if (isText(variable)) {
    const texts = await readTexts(variable);
    return inVariable(dataset, variable.name, () => Float64Array.from(texts, (t) => parseDate(t, calendar)));
  }
  const values = await readTimeNumbers(variable);
  return inVariable(dataset, variable.name, () => decodeTimes(values, units, calendar));
}

/** Plain values stay in their stored type, which tells how exact they are. */
async function readTimeNumbers(variable: Variable): Promise<TimeNumbers> {
  const values = (await variable.read()) as TimeNumbers;
  const [scale = 1] = numberAttribute(variable, "scale_factor");
  const [offset = 0] = numberAttribute(variable, "add_offset");
  const fills = declaredFills(variable);
  // A fill value of 0, which Zarr stores often declare, cannot be told from the reference date.
  const isFill = (value: number): boolean => value !== 0 && fills.includes(value);
  const numbers = Float64Array.from(values as ArrayLike<number>, Number);
  if (scale === 1 && offset === 0 && !numbers.some(isFill)) return values;
  return numbers.map((value) => (isFill(value) ? NaN : value * scale + offset));
}

function calendarOf(dataset: Dataset, variable: Variable): Calendar {
  const name =
    textAttribute(variable, "calendar") ??
    textAttribute(variable, "calendar_type") ??
    textAttribute(dataset, "calendar") ??
    textAttribute(dataset, "config_calendar_type");
  return inVariable(dataset, variable.name, () => parseCalendar(name));
}

async function readBounds(
  dataset: Dataset,
  bounds: Variable,
  time: Variable,
  times: Times,
): Promise<Float64Array> {
  const ownUnits = textAttribute(bounds, "units");
  const units = givesDates(ownUnits) ? ownUnits : times.units;
  const instants = await readInstants(dataset, bounds, times.calendar, units);
  if (isTransposed(bounds, time)) return instants.map((_, i) => instants[(i % 2) * time.shape[0] + (i >> 1)]);
  if (!isText(bounds)) return instants;
  return Float64Array.from(
    { length: 2 * instants.length },
    (_, i) => (i % 2 ? instants : times.stamps)[i >> 1],
  );
}

/** Decodes a time coordinate. Bounds that are no dates, such as fill values, are left out. */
export async function readTimes(dataset: Dataset, { variable, bounds }: TimeCoordinate): Promise<Times> {
  const calendar = calendarOf(dataset, variable);
  const units = isText(variable) ? undefined : (textAttribute(variable, "units") ?? "");
  const times = { calendar, units, stamps: await readInstants(dataset, variable, calendar, units) };
  const pairs = bounds && (await readBounds(dataset, bounds, variable, times).catch(unless("bad-time")));
  return pairs ? { ...times, bounds: pairs } : times;
}
