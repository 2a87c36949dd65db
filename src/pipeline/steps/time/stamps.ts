/** What `--time-stamp`, `--from` and `--until` do to the steps before anything is resampled. */
import { groupBy } from "../../../arrays.js";
import {
  findTimeCoordinates,
  hasDates,
  inVariable,
  readTimes,
  type TimeCoordinate,
} from "../../../conventions/time/axis.js";
import { hasLostBounds, placedCoordinate, placementKey } from "../../../conventions/time/placement.js";
import { ignoreWarning, PolyregridError, unless, type Warn } from "../../../errors.js";
import type { Dataset, Variable } from "../../../formats/dataset.js";
import type { Calendar } from "../../../time/calendar.js";
import { LATE_STAMPS, type TimeStamp } from "../../../time/infer-bounds.js";
import { formatInstant, monthOf, startOfMonth } from "../../../time/instants.js";
import {
  type DateRange,
  meets,
  outsideData,
  resolveRange,
  type StampedIntervals,
} from "../../../time/range.js";
import { intervalsOfSteps } from "../../../time/steps.js";
import type { SelectStep } from "../select.js";
import type { BoundsStep } from "./bounds.js";
import { coordinatesInUse, fieldsInTime, readSteps, warnAboutTime } from "./source.js";

/** Bounds for the steps that have none, of one variable or else of all. */
export async function planStamps(
  dataset: Dataset,
  position: TimeStamp,
  name: string | undefined,
  warn: Warn,
): Promise<BoundsStep[]> {
  const field = name === undefined ? undefined : dataset.variables.get(name);
  const coordinates = coordinatesInUse(dataset).filter(
    ({ dimension }) => field?.dimensions.includes(dimension) ?? true,
  );
  if (coordinates.length === 0)
    throw new PolyregridError("bad-option", `--time-stamp names ${name}, which does not change with time.`);
  const steps: BoundsStep[] = [];
  for (const coordinate of coordinates) {
    const placed = field ? placedCoordinate(dataset, coordinate, field) : coordinate;
    const times = await readTimes(dataset, placed);
    const { lower, upper } = inVariable(dataset, coordinate.variable.name, () =>
      intervalsOfSteps(times, position, warnAboutTime(dataset, coordinate, warn)),
    );
    const { dimension } = coordinate;
    if (!times.bounds)
      steps.push({
        kind: "bounds",
        dimension,
        variable: name,
        intervals: { lower, upper },
        calendar: times.calendar,
      });
  }
  return steps;
}

/** Gives monthly means that are stamped at their end their lost bounds back, so that a table dates them rightly. */
export async function planLostBounds(dataset: Dataset, warn: Warn): Promise<BoundsStep[]> {
  const steps: BoundsStep[] = [];
  for (const coordinate of findTimeCoordinates(dataset).filter(
    (found) => hasDates(found) && hasLostBounds(dataset, found),
  )) {
    const onlyLate: Warn = (warning) => void (warning.code === LATE_STAMPS && warn(warning));
    const read = await readSteps(dataset, coordinate, undefined, {}, onlyLate).catch(unless("bad-time"));
    if (!read) await warnOfLoneMonth(dataset, coordinate, warn).catch(unless("bad-time"));
    if (!read?.upper.every((end, i) => end === read.stamps[i])) continue;
    const { lower, upper, calendar } = read;
    steps.push({ kind: "bounds", dimension: coordinate.dimension, intervals: { lower, upper }, calendar });
  }
  return steps;
}

/** CESM writes a file for each month, whose one stamp cannot show whether it starts or ends it. */
async function warnOfLoneMonth(dataset: Dataset, coordinate: TimeCoordinate, warn: Warn): Promise<void> {
  const { stamps, calendar } = await readTimes(dataset, coordinate);
  if (stamps.length !== 1 || stamps[0] !== startOfMonth(monthOf(stamps[0], calendar), calendar)) return;
  const message = `The one step, at ${formatInstant(stamps[0], calendar)}, has lost its bounds. If it is the mean of the month that ends then, as in CESM, give --period month --time-stamp end.`;
  warnAboutTime(dataset, coordinate, warn)({ code: LATE_STAMPS, message });
}

/** Times that tell no intervals, such as a lone one, are instants. */
async function stepsOrInstants(
  dataset: Dataset,
  coordinate: TimeCoordinate,
  field: Variable,
): Promise<StampedIntervals & { readonly calendar: Calendar }> {
  const steps = await readSteps(dataset, coordinate, field, {}, ignoreWarning).catch(unless("bad-time"));
  if (steps) return steps;
  const { stamps, calendar } = await readTimes(dataset, coordinate);
  return { stamps, lower: stamps, upper: stamps, calendar };
}

/** Keeps the steps of which any wanted field has a part in the range. */
export async function planRange(
  dataset: Dataset,
  range: DateRange,
  wanted: readonly string[] | undefined,
): Promise<SelectStep[]> {
  const steps: SelectStep[] = [];
  for (const coordinate of coordinatesInUse(dataset)) {
    const fields = fieldsInTime(dataset, coordinate).filter(({ name }) => wanted?.includes(name) ?? true);
    const kept = new Set<number>();
    let refusal: PolyregridError | undefined;
    for (const [field] of groupBy(fields, placementKey).values()) {
      const own = await stepsOrInstants(dataset, coordinate, field);
      const extent = resolveRange(range, own, own.calendar);
      for (const i of own.stamps.keys()) if (meets(own, i, extent)) kept.add(i);
      refusal = outsideData(dataset.path, range, own, own.calendar);
    }
    if (!refusal) continue;
    if (kept.size === 0) throw refusal;
    const sorted = Int32Array.from(kept).sort();
    if (sorted.at(-1)! - sorted[0] >= kept.size)
      throw new PolyregridError(
        "bad-time",
        `${dataset.path} has times out of order, so --from and --until cannot cut them. Sort the steps by time.`,
      );
    steps.push({ kind: "select", dimension: coordinate.dimension, start: sorted[0], count: kept.size });
  }
  return steps;
}
