import { groupBy } from "../../../arrays.js";
import { inVariable } from "../../../conventions/time/axis.js";
import { placementKey } from "../../../conventions/time/placement.js";
import type { Warn } from "../../../errors.js";
import type { Dataset, Variable } from "../../../formats/dataset.js";
import type { Axis } from "../../../grids/grid.js";
import type { MethodChoice } from "../../../methods/names.js";
import type { Calendar } from "../../../time/calendar.js";
import { addMonths } from "../../../time/instants.js";
import { joinYears, type Recurrence } from "../../../time/join-years.js";
import { meets, outsideData, resolveRange } from "../../../time/range.js";
import { boundsOfIntervals } from "../../../time/steps.js";
import { choicesFor } from "../../by-variable.js";
import type { AxisMap } from "../../slabs/axis/map.js";
import { withTimeDimension } from "./dimension.js";
import { joinRows, mapSteps, partialPeriods, type Placed, targetOf, type TimeMap } from "./maps.js";
import type { TimeRequest, TimeStatistic } from "./request.js";
import { coordinatesInUse, fieldsInTime, readSteps, requireOneKind } from "./source.js";
import { requireRate } from "./total.js";
import { warnOfCoverage, warnOfFields, warnOfTexts } from "./warnings.js";

/** Fields whose steps stand for the same intervals, with the statistics of each. */
export interface TimeGroup {
  readonly dimension: string;
  readonly map: TimeMap;
  readonly fields: ReadonlyMap<string, readonly TimeStatistic[]>;
  /** The attribute that tells of periods that are not whole. */
  readonly partial?: string;
}

/** The output's time coordinate. */
interface Periods {
  readonly stamps: Float64Array;
  /** Absent for instants. */
  readonly bounds?: Float64Array;
  readonly isClimatology: boolean;
  readonly labels?: readonly string[];
}

/** Resamples every time dimension that has fields to the same periods, which take the first one's name. */
export interface TimeStep extends Pick<TimeRequest, "rules" | "smooth"> {
  readonly kind: "time";
  readonly groups: readonly TimeGroup[];
  readonly periods: Periods;
  /** Set if the maps interpolate between steps. */
  readonly isLinear?: boolean;
  readonly calendar: Calendar;
  readonly units?: string;
  readonly scheduleName: string;
  readonly utcOffset: number;
}

/** `origins` has, for each field that an earlier step made, the variable that the user knows it as. */
export async function planTime(
  given: Dataset,
  request: TimeRequest & MethodChoice,
  warn: Warn,
  origins: ReadonlyMap<string, Variable> = new Map(),
): Promise<TimeStep> {
  const { schedule, range, rules, smooth } = request;
  const dataset = withTimeDimension(given);
  const originOf = (field: Variable): Variable => origins.get(field.name) ?? field;
  const coordinates = coordinatesInUse(dataset);
  const sources: (Placed & { readonly dimension: string; readonly fields: readonly Variable[] })[] = [];
  for (const coordinate of coordinates) {
    warnOfTexts(dataset, coordinate, warn);
    for (const fields of groupBy(fieldsInTime(dataset, coordinate), (field) =>
      placementKey(originOf(field)),
    ).values()) {
      const steps = await readSteps(dataset, coordinate, originOf(fields[0]), request, warn);
      const wanted = resolveRange(range, steps, steps.calendar);
      sources.push({ ...steps, wanted, fields, dimension: coordinate.dimension });
    }
  }
  requireOneKind(dataset, sources);
  const { calendar, units, laterYears } = sources[0];
  const reached = sources.filter((source) => source.lower.some((_, i) => meets(source, i, source.wanted)));
  if (reached.length === 0) throw outsideData(dataset.path, range, sources[0], calendar);
  const target = inVariable(dataset, coordinates[0].variable.name, () => targetOf(reached, schedule));
  const maps = sources.map((source) => mapSteps(source, target, request));
  const years = request.climatology ? joinYears(target, rowsInUse(maps), schedule, calendar) : undefined;

  const groups = sources.map((source, s): TimeGroup => {
    const map = years ? joinRows(maps[s], years) : maps[s];
    const fields = new Map(
      source.fields.map((field) => [field, statisticsOf(dataset.path, originOf(field), request.stats)]),
    );
    const names = sources.length > 1 ? [...new Set(source.fields.map((field) => originOf(field).name))] : [];
    if (reached.includes(source))
      warnOfCoverage(
        dataset,
        map,
        { calendar, utcOffset: schedule.utcOffset, minCoverage: rules.minCoverage, names },
        warn,
      );
    warnOfFields(dataset, fields, source, (field) => originOf(field).name, warn);
    const isOfWhole = years || laterYears !== undefined || rules.normalize === "target";
    const partial = isOfWhole ? undefined : partialPeriods(map, source) || undefined;
    return {
      dimension: source.dimension,
      map,
      partial,
      fields: new Map([...fields].map(([{ name }, stats]) => [name, stats])),
    };
  });
  const periods = years ? yearsOf(target, years) : periodsOf(target, laterYears, calendar);
  // A climatology's periods are named as those of the one year that its stamps lie in.
  const starts = years
    ? periods.stamps.map(
        (start) => schedule.intervals({ kind: "counted", start, count: 1 }, calendar).lower[0],
      )
    : target.lower;
  return {
    kind: "time",
    ...{ groups, calendar, units, rules, smooth },
    periods: { ...periods, labels: schedule.labels?.(starts, calendar) },
    scheduleName: schedule.name,
    utcOffset: schedule.utcOffset,
  };
}

function statisticsOf(path: string, field: Variable, stats: TimeRequest["stats"]): readonly TimeStatistic[] {
  const own = choicesFor(stats, field.name);
  if (own.includes("total")) requireRate(path, field);
  return own;
}

const rowsInUse = (maps: readonly AxisMap[]): number[] =>
  [...maps[0].target.lower.keys()].filter((row) =>
    maps.some(({ overlaps: { rowStarts } }) => rowStarts[row] < rowStarts[row + 1]),
  );

/** Periods are stamped in their middles. Those of a climatology last through its later years. */
export function periodsOf(
  { lower, upper, centres }: Pick<Axis, "lower" | "upper" | "centres">,
  laterYears: number | undefined,
  calendar: Calendar,
): Periods {
  const ends = laterYears ? upper.map((end) => addMonths(end, 12 * laterYears, calendar)) : upper;
  return {
    stamps: centres,
    bounds: boundsOfIntervals({ lower, upper: ends }),
    isClimatology: laterYears !== undefined,
  };
}

const yearsOf = ({ lower, upper }: Axis, years: readonly Recurrence[]): Periods => ({
  stamps: Float64Array.from(years, ({ stamp }) => stamp),
  bounds: Float64Array.from(years.flatMap(({ periods }) => [lower[periods[0]], upper[periods.at(-1)!]])),
  isClimatology: true,
});
