/** Forecasts, whose valid time has two dimensions. */
import { product } from "../../../arrays.js";
import { namesIn } from "../../../conventions/layouts/layout.js";
import { withVariables } from "../../../conventions/rewrite.js";
import { findTimeCoordinates, readTimes, type TimeCoordinate } from "../../../conventions/time/axis.js";
import { timeVariables } from "../../../conventions/time/variables.js";
import { isNumeric, unpackVariable } from "../../../conventions/unpack.js";
import { unless } from "../../../errors.js";
import type { Dataset, Variable } from "../../../formats/dataset.js";
import {
  copyCommon,
  createValues,
  memoryVariable,
  textAttribute,
  wholeSlab,
} from "../../../formats/variables.js";
import { HOUR } from "../../../time/instants.js";
import { givesDates, secondsPerUnit } from "../../../time/units.js";
import { isStandard } from "./dimension.js";

/** The lead time that some variable has as a dimension besides this time of reference. */
export function findLeadTime(
  dataset: Dataset,
  { dimension, variable }: TimeCoordinate,
): Variable | undefined {
  const variables = [...dataset.variables.values()];
  const isLeadTime = (lead: Variable): boolean =>
    lead.shape.length === 1 &&
    lead.dimensions[0] !== dimension &&
    isNumeric(lead) &&
    (isStandard(lead, "forecast_period") || (lead.name === "step" && !isStandard(variable, "time"))) &&
    secondsPerUnit(textAttribute(lead, "units") ?? "") !== undefined &&
    variables.some(
      ({ dimensions }) => dimensions.includes(dimension) && dimensions.includes(lead.dimensions[0]),
    );
  return isStandard(variable, "time") ? undefined : variables.find(isLeadTime);
}

/**
 * Makes one dimension of valid times from `time` and `step`, as cfgrib writes them. Forecasts whose
 * valid times overlap are no series, and stay as they are.
 */
export async function foldLeadTime(dataset: Dataset): Promise<Dataset> {
  const [coordinate] = findTimeCoordinates(dataset).filter((found) => findLeadTime(dataset, found));
  if (!coordinate) return dataset;
  const lead = findLeadTime(dataset, coordinate)!;
  const [time, step] = [coordinate.dimension, lead.dimensions[0]];
  const variables = [...dataset.variables.values()];
  const both = variables.filter(({ dimensions }) => dimensions.includes(time) && dimensions.includes(step));
  if (both.some(({ dimensions }) => dimensions[dimensions.indexOf(time) + 1] !== step)) return dataset;

  const times = await readTimes(dataset, coordinate).catch(unless("bad-time"));
  if (!times) return dataset;
  const unit = secondsPerUnit(textAttribute(lead, "units")!)!;
  const leads = Array.from(await unpackVariable(lead).read(), (value) => Math.round(value * unit));
  const stamps = Float64Array.from([...times.stamps].flatMap((start) => leads.map((after) => start + after)));
  if (stamps.length === 0 || !stamps.every((stamp, i) => stamp > (stamps[i - 1] ?? -Infinity)))
    return dataset;

  const describesTime = (variable: Variable): boolean =>
    variable === lead || variable === coordinate.bounds || givesDates(textAttribute(variable, "units"));
  const timed = variables.filter(({ dimensions }) => dimensions.includes(time) || dimensions.includes(step));
  if (timed.some((variable) => !describesTime(variable) && !both.includes(variable))) return dataset;
  const unnamed = { ...coordinate, variable: { ...coordinate.variable, attributes: {} } };
  return withVariables(dataset, [
    ...timeVariables(dataset, unnamed, { ...times, stamps, bounds: undefined }),
    ...variables.flatMap((variable) => {
      if (!timed.includes(variable)) return [variable];
      if (describesTime(variable)) return [];
      const others = namesIn(variable, "coordinates").filter((name) => name !== lead.name);
      const attributes = { ...variable.attributes, coordinates: [...others, lead.name].join(" ") };
      return [mergeWithNext({ ...variable, attributes }, variable.dimensions.indexOf(time))];
    }),
    // Running totals start again with each forecast.
    memoryVariable(
      lead.name,
      [{ name: time, size: stamps.length }],
      stamps.map((_, i) => leads[i % leads.length] / HOUR),
      {
        standard_name: "forecast_period",
        units: "hours",
      },
    ),
  ]);
}

/** A variable whose dimension `d` has taken in the one after it. */
function mergeWithNext(variable: Variable, d: number): Variable {
  const steps = variable.shape[d + 1];
  const shape = variable.shape.toSpliced(d, 2, variable.shape[d] * steps);
  const { chunks } = variable;
  return {
    ...variable,
    dimensions: variable.dimensions.toSpliced(d + 1, 1),
    shape,
    chunks: chunks?.toSpliced(d, 2, chunks[d] > 1 ? chunks[d] * steps : chunks[d + 1]),
    async read({ start, count } = wholeSlab(shape), into) {
      const first = Math.floor(start[d] / steps);
      const forecasts = Math.ceil((start[d] + count[d]) / steps) - first;
      const [from, length] = forecasts === 1 ? [start[d] % steps, count[d]] : [0, steps];
      const box = {
        start: start.toSpliced(d, 1, first, from),
        count: count.toSpliced(d, 1, forecasts, length),
      };
      if (forecasts * length === count[d]) return variable.read(box, into);
      const whole = { start: start.with(d, first * steps), count: count.with(d, forecasts * steps) };
      const values = into ?? createValues(variable.type, product(count));
      copyCommon({ ...whole, values: await variable.read(box) }, { start, count, values });
      return values;
    },
  };
}
