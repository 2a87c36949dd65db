import { boundsDimension, unusedName, withChanged } from "../../../conventions/rewrite.js";
import { findTimeCoordinates } from "../../../conventions/time/axis.js";
import { STEP_BOUNDS } from "../../../conventions/time/placement.js";
import { isNumeric } from "../../../conventions/unpack.js";
import type { Dataset } from "../../../formats/dataset.js";
import { memoryVariable, textAttribute } from "../../../formats/variables.js";
import type { Calendar } from "../../../time/calendar.js";
import type { Intervals } from "../../../time/intervals.js";
import { boundsOfIntervals } from "../../../time/steps.js";
import { encodeTimes, writableUnits } from "../../../time/units.js";
import { fieldsInTime } from "./source.js";

/** Says which interval each step stands for, in one variable or in all along a dimension. */
export interface BoundsStep {
  readonly kind: "bounds";
  readonly dimension: string;
  readonly variable?: string;
  readonly intervals: Intervals;
  readonly calendar: Calendar;
}

/** They become the coordinate's own bounds, which every tool reads, unless other fields would then take them too. */
export function applyBounds(
  dataset: Dataset,
  { dimension, variable, intervals, calendar }: BoundsStep,
): Dataset {
  const coordinate = findTimeCoordinates(dataset).find((found) => found.dimension === dimension)!;
  const time = coordinate.variable;
  const fields = fieldsInTime(dataset, coordinate);
  const placed = fields.filter(({ name }) => name === (variable ?? name));
  const given = textAttribute(time, "units");
  const units = writableUnits(isNumeric(time) ? given : undefined, calendar, intervals.lower[0]);
  const isForAll = placed.length === fields.length && units === given;
  const name =
    (isForAll && coordinate.bounds?.name) ||
    unusedName(dataset, `${isForAll ? time.name : (variable ?? time.name)}_bnds`);
  const values = encodeTimes(boundsOfIntervals(intervals), units, calendar);
  const dimensions = [dataset.dimensions.get(dimension)!, boundsDimension(dataset)];
  const bounds = memoryVariable(name, dimensions, values, isForAll ? {} : { units, calendar });
  const pointers = (isForAll ? [time] : placed).map((one) => ({
    ...one,
    attributes: { ...one.attributes, [isForAll ? "bounds" : STEP_BOUNDS]: name },
  }));
  return withChanged(dataset, [bounds, ...pointers]);
}
