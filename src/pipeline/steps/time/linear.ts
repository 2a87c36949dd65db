/** Plans values at times between those of the steps. */
import { groupBy, least, most } from "../../../arrays.js";
import { meaningOf } from "../../../conventions/meanings.js";
import { inVariable, readTimes, type TimeCoordinate } from "../../../conventions/time/axis.js";
import { placedCoordinate, placementKey } from "../../../conventions/time/placement.js";
import { PolyregridError, type Warn } from "../../../errors.js";
import type { Dataset, Variable } from "../../../formats/dataset.js";
import { textAttribute } from "../../../formats/variables.js";
import type { Calendar } from "../../../time/calendar.js";
import { formatInstant, formatInstants } from "../../../time/instants.js";
import { extentOf, type Intervals } from "../../../time/intervals.js";
import { requireOrder } from "../../../time/order.js";
import { meets, resolveRange } from "../../../time/range.js";
import type { Schedule } from "../../../time/schedule.js";
import { emptyRows, mapLinearly } from "../../slabs/axis/linear.js";
import { withTimeDimension } from "./dimension.js";
import { periodsOf, type TimeGroup, type TimeStep } from "./plan.js";
import type { TimeRequest } from "./request.js";
import { coordinatesInUse, fieldsInTime, readSteps, requireOneKind, type SourceSteps } from "./source.js";
import { warnOfCalendar, warnOfTexts } from "./warnings.js";

/** Times are kept to milliseconds. */
const SAME_TIME = 0.0005;

const middlesOf = ({ lower, upper }: Intervals): Float64Array =>
  lower.map((start, i) => (start + upper[i]) / 2);
const areInstants = ({ lower, upper }: Intervals): boolean => lower.every((start, i) => start === upper[i]);

const isOverTime = (field: Variable): boolean => /\btime:/.test(textAttribute(field, "cell_methods") ?? "");

/** A field's steps are instants, unless its `cell_methods`, their bounds or `--time-stamp` say that they last. */
async function readSamples(
  dataset: Dataset,
  coordinate: TimeCoordinate,
  field: Variable,
  request: Pick<TimeRequest, "schedule" | "timeStamp">,
  warn: Warn,
): Promise<SourceSteps> {
  const { variable } = coordinate;
  const times = await readTimes(dataset, placedCoordinate(dataset, coordinate, field));
  const { calendar, units, stamps, bounds } = times;
  if (stamps.length < 2)
    throw new PolyregridError("bad-time", `${dataset.path} needs two times or more to interpolate between.`);
  const { stamp } = meaningOf(field);
  const lasts = bounds?.some((bound, k) => k % 2 === 1 && bound !== bounds[k - 1]) || isOverTime(field);
  if (stamp !== "instant" && (stamp || lasts || request.timeStamp || "modulo" in variable.attributes))
    return readSteps(dataset, coordinate, field, request, warn);
  warnOfCalendar(coordinate, times, request.schedule.usesWeeks, warn);
  inVariable(dataset, variable.name, () => requireOrder(stamps, calendar));
  return { lower: stamps, upper: stamps, stamps, calendar, units };
}

/** Instants give the instants at which periods start. Steps that all last give whole periods. */
function targetOf(sources: readonly SourceSteps[], { schedule, range }: TimeRequest): Intervals {
  const [{ calendar }] = sources;
  const start = Math.min(...sources.map((source) => extentOf(source).start));
  const end = Math.max(...sources.map((source) => extentOf(source).end));
  let { lower, upper } = schedule.intervals({ kind: "until", start, end }, calendar);
  if (sources.some(areInstants)) {
    const edges = new Float64Array([...lower, upper.at(-1)!]);
    lower = upper = schedule.period ? edges.filter((edge) => edge >= start && edge <= end) : edges;
  }
  const steps = { lower, upper: upper.map((edge, i) => Math.max(edge, lower[i] + SAME_TIME)), stamps: lower };
  const wanted = resolveRange(range, steps, calendar);
  const isWanted = (_: number, i: number): boolean => meets(steps, i, wanted);
  return { lower: lower.filter(isWanted), upper: upper.filter(isWanted) };
}

const spacingsOf = (times: Float64Array): Float64Array =>
  times.slice(1).map((time, i) => Math.abs(time - times[i]));

export async function planLinearTime(given: Dataset, request: TimeRequest, warn: Warn): Promise<TimeStep> {
  const { schedule, rules } = request;
  const dataset = withTimeDimension(given);
  const coordinates = coordinatesInUse(dataset);
  const sources = [];
  for (const coordinate of coordinates) {
    warnOfTexts(dataset, coordinate, warn);
    const keyOf = (field: Variable): string => `${placementKey(field)} ${isOverTime(field)}`;
    for (const fields of groupBy(fieldsInTime(dataset, coordinate), keyOf).values()) {
      const steps = await readSamples(dataset, coordinate, fields[0], request, warn);
      sources.push({ ...steps, fields, dimension: coordinate.dimension });
    }
  }
  requireOneKind(dataset, sources);
  const { calendar, units, laterYears } = sources[0];
  const target = targetOf(sources, request);
  const centres = middlesOf(target);

  const groups = sources.map(({ fields, dimension, ...steps }): TimeGroup => {
    const points = middlesOf(steps);
    requireFiner(dataset, points, schedule, calendar);
    const map = centres.length > 0 ? mapLinearly(points, centres, () => SAME_TIME, steps.period) : undefined;
    const beyond = map ? emptyRows(map) : [];
    const span = formatInstants([least(points), most(points)], calendar).join(" to ");
    if (!map || beyond.length === centres.length) {
      const problem = `${dataset.path} has values from ${span}, and none of the times that are asked for lies between`;
      throw new PolyregridError("bad-time", `${problem}. Check --period, --from and --until.`);
    }
    if (beyond.length > 0) {
      const problem = `${beyond.length} of ${centres.length} times, first ${formatInstant(centres[beyond[0]], calendar)}, lie beyond the values, which stand at ${span}, and so are missing`;
      const remedy = areInstants(steps) ? "" : " --smooth in place of --method linear fills whole steps.";
      warn({
        code: "beyond-the-data",
        message: `${problem}.${remedy}`,
        count: beyond.length,
        firstIndex: beyond[0],
      });
    }
    warnOfGaps(points, calendar, warn);
    warnOfTotals(fields, warn);
    return { dimension, map, fields: new Map(fields.map(({ name }) => [name, ["mean"]])) };
  });
  const periods = areInstants(target)
    ? { stamps: centres, isClimatology: false }
    : periodsOf({ ...target, centres }, laterYears, calendar);
  return {
    kind: "time",
    ...{ groups, calendar, units, rules, isLinear: true },
    periods: { ...periods, labels: schedule.labels?.(target.lower, calendar) },
    scheduleName: schedule.name,
    utcOffset: schedule.utcOffset,
  };
}

/** Months differ in length by less than this factor, and a step that is left out doubles a spacing. */
const UNEVEN = 1.5;

/** A value in the middle of a long period would pass for its mean. */
function requireFiner(dataset: Dataset, points: Float64Array, schedule: Schedule, calendar: Calendar): void {
  const { lower, upper } = schedule.intervals(
    { kind: "until", start: least(points), end: most(points) },
    calendar,
  );
  const areDates = !schedule.period && schedule.name !== "all";
  if (areDates || upper[0] - lower[0] < UNEVEN * most(spacingsOf(points))) return;
  const problem = `--method linear is for periods that are no longer than the steps, and those of ${dataset.path} are shorter than --period ${schedule.name}`;
  throw new PolyregridError(
    "bad-option",
    `${problem}. For means over time, leave it out; --at does not need it.`,
  );
}

function warnOfGaps(points: Float64Array, calendar: Calendar, warn: Warn): void {
  const spacings = spacingsOf(points);
  const isGap = (spacing: number, i: number): boolean =>
    spacing > UNEVEN * Math.max(spacings[i - 1] ?? spacings[i + 1], spacings[i + 1] ?? spacing);
  const [firstIndex, count] = [spacings.findIndex(isGap), spacings.filter(isGap).length];
  if (count === 0) return;
  const span = formatInstants([points[firstIndex], points[firstIndex + 1]], calendar).join(" to ");
  const message = `Values are interpolated across ${count === 1 ? "a gap" : `${count} gaps`} in the series, first from ${span}. Without --method linear, gaps stay missing.`;
  warn({ code: "bridged-gaps", message, count, firstIndex });
}

function warnOfTotals(fields: readonly Variable[], warn: Warn): void {
  const names = fields.flatMap((field) => (meaningOf(field).inTime === "amount" ? [field.name] : []));
  if (names.length === 0) return;
  const message = `These are totals of their steps, and interpolation does not share them out: ${names.join(", ")}. Use --time-stat sum in place of --method linear.`;
  warn({ code: "interpolated-totals", message, count: names.length });
}
