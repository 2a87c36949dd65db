/** Pairs the dimensions along which weights change with those of the data. */
import { readCoordinate } from "../../../conventions/layouts/read.js";
import { findTimeCoordinates, hasDates, readTimes, type Times } from "../../../conventions/time/axis.js";
import { PolyregridError } from "../../../errors.js";
import type { Dataset } from "../../../formats/dataset.js";
import { agreeFrom } from "../../../time/calendar.js";
import { inferIntervals } from "../../../time/infer-bounds.js";
import { DAY, dayOf, formatInstant } from "../../../time/instants.js";
import type { Intervals } from "../../../time/intervals.js";
import { intervalsOfBounds } from "../../../time/steps.js";
import type { Pairing } from "../../slabs/space/weighting.js";

/** For a dimension of weights that are in another file than the data. `among` are the dimensions of the data's fields. */
export async function pairDimension(
  name: string,
  weights: Dataset,
  data: Dataset,
  among: readonly string[],
  { where, isTimeFirst }: { readonly where: string; readonly isTimeFirst: boolean },
): Promise<Pairing> {
  const refuse = (problem: string, remedy: string): never => {
    throw new PolyregridError(
      "bad-shape",
      `${where} changes along ${name}, but ${problem}. For --weight-by, ${remedy}.`,
    );
  };
  const [ownTime] = findTimeCoordinates(weights).filter((time) => time.dimension === name && hasDates(time));
  const dataTimes = findTimeCoordinates(data).filter(
    (time) => among.includes(time.dimension) && hasDates(time),
  );
  const dataTime = dataTimes.find(({ dimension }) => dimension === name) ?? dataTimes[0];
  if (ownTime && dataTime) {
    const [own, theirs] = [await readTimes(weights, ownTime), await readTimes(data, dataTime)];
    if (!agreeFrom(own.calendar, theirs.calendar, dayOf(Math.min(own.stamps[0], theirs.stamps[0])))) {
      refuse(`has the calendar ${own.calendar}, and the data have ${theirs.calendar}`, "give both the same");
    }
    return { dimension: dataTime.dimension, steps: pairTimes(own, theirs, isTimeFirst, refuse) };
  }

  if (!among.includes(name))
    refuse("the data have no such dimension", `cut out one field, as with ncks -d ${name},0`);
  const [own, theirs] = [await coordinatesOf(weights, name), await coordinatesOf(data, name)];
  if (own && theirs) {
    const stepAt = (value: number): number =>
      own.includes(value)
        ? own.indexOf(value)
        : refuse(`has no ${name} ${value}, as the data do`, "give both the same");
    return { dimension: name, steps: Array.from(theirs, stepAt) };
  }
  const [size, theirSize] = [weights, data].map(({ dimensions }) => dimensions.get(name)!.size);
  return size === theirSize
    ? { dimension: name }
    : refuse(`has ${size} steps to the data's ${theirSize}`, "give both the same");
}

/** The step of the weights that stands for each of the data's. One of many that lie within it cannot. */
function pairTimes(
  own: Times,
  theirs: Times,
  isTimeFirst: boolean,
  refuse: (problem: string, remedy: string) => never,
): number[] {
  const [spans, theirSpans] = [spansOf(own), spansOf(theirs)];
  const byStamp = new Map(Array.from(own.stamps, (stamp, step) => [stamp, step]));
  // Files of one run share their stamps, wherever those sit in a step. Only bounds on both sides say more.
  const goesByStamp = !(own.bounds && theirs.bounds) && theirs.stamps.every((stamp) => byStamp.has(stamp));
  const stamps = own.stamps.toSorted();
  const byStart = [...(spans?.lower.keys() ?? [])].sort((a, b) => spans!.lower[a] - spans!.lower[b]);
  const starts = spans?.lower.toSorted() ?? new Float64Array(0);
  const isTheirs = new Set(theirs.stamps);

  return Array.from(theirs.stamps, (stamp, k) => {
    const [from, to] = theirSpans ? [theirSpans.lower[k], theirSpans.upper[k]] : [stamp, stamp];
    const holds = (step: number | undefined): step is number =>
      spans !== undefined &&
      step !== undefined &&
      spans.lower[step] <= from &&
      from < spans.upper[step] &&
      to <= spans.upper[step];
    const same = byStamp.get(stamp);
    if (holds(same)) return same;
    const latest = byStart[countWhile(starts, (start) => start <= from) - 1];
    if (holds(latest) && !goesByStamp) return latest;

    const date = formatInstant(stamp, theirs.calendar);
    const within = stamps.subarray(...[from, to].map((end) => countWhile(stamps, (one) => one < end)));
    // A daily value with no bounds may be of an instant, and a total since the start spans its own earlier steps.
    const isSpan = theirs.bounds !== undefined || to - from > DAY;
    if (isSpan && within.length > 1 && (isTimeFirst || within.some((one) => !isTheirs.has(one)))) {
      const resample = "bring it to the data's periods with the resample command";
      refuse(
        `has ${within.length} steps within the data's one at ${date}`,
        isTimeFirst ? `leave out --time-first, or ${resample}` : resample,
      );
    }
    const remedy = "give it the data's times, or bounds that hold them";
    return same ?? refuse(`has no step for the data's ${date}`, remedy);
  });
}

/** The bounds, or else the days, months or years that the stamps stand for beyond doubt. */
function spansOf({ bounds, stamps, calendar }: Times): Intervals | undefined {
  if (bounds) return intervalsOfBounds(bounds);
  const isOrdered = [1, -1].some((sign) =>
    stamps.every((at, k) => k === 0 || sign * (at - stamps[k - 1]) > 0),
  );
  if (stamps.length < 2 || !isOrdered) return undefined;
  let isCertain = true;
  const spans = inferIntervals(stamps, calendar, undefined, () => (isCertain = false));
  return isCertain ? spans : undefined;
}

/** How many values pass a test that only the first ones do. */
function countWhile(values: Float64Array, passes: (value: number) => boolean): number {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(values[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** One file may hold as float32 what another has as float64. */
async function coordinatesOf(dataset: Dataset, dimension: string): Promise<Float32Array | undefined> {
  const stored = await readCoordinate(dataset, dimension);
  const values = stored && Float32Array.from(stored);
  return new Set(values).size === values?.length ? values : undefined;
}
