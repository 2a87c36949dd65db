/** The steps of several files, as one axis in the order of time. */
import { groupBy } from "../../../arrays.js";
import {
  findTimeCoordinates,
  hasDates,
  inVariable,
  readTimes,
  type TimeCoordinate,
  type Times,
} from "../../../conventions/time/axis.js";
import { timeVariables } from "../../../conventions/time/variables.js";
import { PolyregridError, type Warn } from "../../../errors.js";
import type { Dataset } from "../../../formats/dataset.js";
import { textAttribute } from "../../../formats/variables.js";
import { agreeFrom } from "../../../time/calendar.js";
import { dayOf, formatInstant, formatInstants } from "../../../time/instants.js";
import { requireOrder } from "../../../time/order.js";
import { type JoinedAxis, runsOf } from "./places.js";

export interface JoinedTime extends JoinedAxis {
  dateOf(step: number): string;
}

interface FileTimes extends Times {
  readonly file: number;
  readonly dataset: Dataset;
  readonly coordinate: TimeCoordinate;
}

export async function joinTimes(datasets: readonly Dataset[], warn: Warn): Promise<JoinedTime[]> {
  const all: FileTimes[] = [];
  for (const [file, dataset] of datasets.entries()) {
    for (const coordinate of findTimeCoordinates(dataset).filter(hasDates)) {
      const times = await readTimes(dataset, coordinate);
      inVariable(dataset, coordinate.variable.name, () => requireOrder(times.stamps, times.calendar));
      all.push({ ...times, file, dataset, coordinate });
    }
  }
  const startOf = ({ stamps }: FileTimes): number => stamps[0] ?? Number.MAX_VALUE;
  all.sort((a, b) => startOf(a) - startOf(b));
  const dimensions = groupBy(all, ({ coordinate }) => coordinate.dimension);
  return [...dimensions.values()].map((parts) => joinParts(parts, datasets.length, warn));
}

function joinParts(parts: readonly FileTimes[], fileCount: number, warn: Warn): JoinedTime {
  const [{ dataset, coordinate, calendar, units }] = parts;
  const filled = parts.filter((part) => part.stamps.length > 0);
  const stamps = Float64Array.from(new Set(filled.flatMap((part) => [...part.stamps]))).sort();
  const stranger = filled.find((part) => !agreeFrom(calendar, part.calendar, dayOf(stamps[0])));
  if (stranger) {
    const problem = `${stranger.dataset.path} has the ${stranger.calendar} calendar, but ${dataset.path} has ${calendar}`;
    throw new PolyregridError("bad-time", `${problem}. The files of a series must share one.`);
  }
  const stepOf = new Map(Array.from(stamps, (stamp, step) => [stamp, step]));
  const stepsOf = (part: FileTimes): number[] => Array.from(part.stamps, (stamp) => stepOf.get(stamp)!);
  const dateOf = (step: number): string => formatInstant(stamps[step], calendar);
  const places = new Array<JoinedAxis["places"][number]>(fileCount).fill(undefined);
  for (const part of parts) places[part.file] = runsOf(stepsOf(part));

  function joinBounds(): Float64Array {
    const bounds = new Float64Array(2 * stamps.length);
    const givers: FileTimes[] = [];
    for (const part of filled) {
      stepsOf(part).forEach((step, i) => {
        const pair = part.bounds!.subarray(2 * i, 2 * i + 2).toSorted();
        if (givers[step] && pair.some((end, k) => end !== bounds[2 * step + k])) {
          const [span, other] = [pair, bounds.subarray(2 * step, 2 * step + 2)].map((ends) =>
            formatInstants([...ends], calendar).join(" to "),
          );
          const problem = `The step at ${dateOf(step)} runs from ${span} in ${part.dataset.path}, but from ${other} in ${givers[step].dataset.path}`;
          throw new PolyregridError("bad-time", `${problem}. Give each in a run of its own.`);
        }
        givers[step] = part;
        bounds.set(pair, 2 * step);
      });
    }
    return bounds;
  }

  const unbounded = filled.filter((part) => !part.bounds);
  if (unbounded.length > 0 && unbounded.length < filled.length) {
    warn({
      code: "unusable-time-bounds",
      message: `${unbounded[0].dataset.path} has no time bounds, so those of the other files are not used either.`,
      count: unbounded.length,
    });
  }
  const times = { calendar, units, stamps, bounds: unbounded.length === 0 ? joinBounds() : undefined };
  const climatology = textAttribute(coordinate.variable, "climatology") !== undefined;
  const { dimension } = coordinate;
  return {
    dimension,
    size: stamps.length,
    variables: timeVariables(dataset, coordinate, times, { climatology }),
    replaced: parts.flatMap(({ coordinate: { variable, bounds } }) => [
      dimension,
      variable.name,
      bounds?.name ?? "",
    ]),
    places,
    dateOf,
  };
}
