import { requireVariable } from "../../../conventions/layouts/pairs.js";
import { meaningOf } from "../../../conventions/meanings.js";
import {
  findTimeCoordinates,
  readTimes,
  type TimeCoordinate,
  type Times,
} from "../../../conventions/time/axis.js";
import { readForecastStarts } from "../../../conventions/time/forecasts.js";
import { placedCoordinate } from "../../../conventions/time/placement.js";
import { isNumeric } from "../../../conventions/unpack.js";
import { PolyregridError, type Warn } from "../../../errors.js";
import type { Dataset, Variable } from "../../../formats/dataset.js";
import { formatInstant } from "../../../time/instants.js";
import type { Intervals } from "../../../time/intervals.js";
import { firstOverlap, intervalsOfBounds } from "../../../time/steps.js";
import type { BoundsStep } from "../time/bounds.js";
import { scaledAlong } from "../time/total.js";
import { CONTINUED, type DeaccumulateStep, FRESH, UNKNOWN } from "./apply.js";
import { type Change, falls, noiseOf, quantumOf, readChanges } from "./changes.js";
import { continues, inferOrigins, originsOf, type Restart } from "./restarts.js";

/** Reading stops at this many falls, which show a rhythm; and where the restarts are known, at this many steps. */
const FALLS_SEEN = 4;
const STEPS_SEEN = 100;

/** No steps, where the variable holds the total of each step already. */
export async function planDeaccumulate(
  dataset: Dataset,
  name: string,
  restart: Restart | undefined,
  warn: Warn,
): Promise<(DeaccumulateStep | BoundsStep)[]> {
  const variable = requireVariable(dataset, name, "--deaccumulate");
  const coordinate = timeOf(dataset, variable);
  const { dimension } = coordinate;
  const times = await readTimes(dataset, placedCoordinate(dataset, coordinate, variable));
  const { calendar } = times;
  const stated = times.bounds && intervalsOfBounds(times.bounds);
  const stamps = stated?.upper ?? times.stamps;
  if (stamps.length === 0 || stamps.some((stamp, i) => stamp <= stamps[i - 1]))
    throw badTotals(dataset, name, "needs times that rise. Sort the steps by time.");

  const given = restart && originsOf(restart, stamps, calendar);
  const overlapping = stated && firstOverlap(stated) >= 0 ? stated : undefined;
  if (overlapping && !given) requireRuns(dataset, variable, overlapping);
  const known = given ?? overlapping?.lower;
  // A mean since a restart, as GFS has of fluxes, is a running total once it is multiplied by its time.
  const { inTime, stamp } = meaningOf(variable);
  const isMean = inTime === "mean" && (overlapping !== undefined || stamp === "end");
  if (isMean && !(known && Number.isFinite(known[0]))) {
    if (stated && !restart) return refuseIrregular(dataset, name, times, [], warn);
    throw badTotals(
      dataset,
      name,
      "needs to know when these means start again. Say it as in --restart 6hour.",
    );
  }
  const running = isMean ? stamps.map((end, i) => end - known![i]) : undefined;
  const d = variable.dimensions.indexOf(dimension);
  const ofForecasts = await readForecastStarts(dataset, coordinate, times);
  const quantum = quantumOf(variable) * (running?.reduce((a, b) => Math.max(a, b)) ?? 1);
  const changes = await readChanges(running ? scaledAlong(variable, d, running) : variable, d, (seen) =>
    known || ofForecasts ? seen.length >= STEPS_SEEN : showsRhythm(seen, quantum),
  );
  const noise = noiseOf(changes, quantum);
  const fell = changes.map((change, i) =>
    i > 0 && Math.abs(changes[i - 1].extreme) > noise ? falls(change, noise) : undefined,
  );
  const inferred = inferOrigins(stamps, fell);
  const misses = (origins: Float64Array): number =>
    inferred ? fell.findIndex((does, i) => does && continues(origins, stamps, i)) : -1;
  const origins = known ?? (ofForecasts && misses(ofForecasts) < 0 ? ofForecasts : inferred);
  if (!origins) return refuseIrregular(dataset, name, { ...times, stamps }, fell, warn);
  if (misses(origins) >= 0) {
    const date = formatInstant(stamps[misses(origins)], calendar);
    const message = `${dataset.path}: ${name} falls at ${date} and regularly after it, where it should run on. Check --restart.`;
    warn({ code: "unexpected-restarts", message });
  }

  const isUnknown = origins[0] === -Infinity && !(stated && stated.lower[0] < stamps[0]);
  if (isUnknown && Math.abs(changes[0].extreme) > noise) {
    const message = `${dataset.path}: nothing tells when the first total of ${name} began, so that step is missing. Say it with --restart, such as day.`;
    warn({ code: "unknown-first-total", message });
  }
  const roles = Uint8Array.from(stamps, (_, i) =>
    continues(origins, stamps, i) ? CONTINUED : i === 0 && isUnknown ? UNKNOWN : FRESH,
  );
  const start = origins[0] > -Infinity ? origins[0] : (stated?.lower[0] ?? stamps[0]);
  const lower = stamps.map((_, i) => (i === 0 ? start : Math.max(origins[i], stamps[i - 1])));
  const sign = signOf(changes, roles, noise);
  if (!overlapping && goesUpAndDown(changes, roles, noise)) {
    const message = `${dataset.path}: ${name} keeps one sign but shrinks about as much as it grows between restarts, as the totals of single steps do. If it holds those, as ERA5 does, leave out --deaccumulate.`;
    warn({ code: "not-accumulated", message });
  }
  const seconds = running && { running, own: stamps.map((end, i) => end - lower[i]) };
  const guard = restart ? undefined : { stamps, calendar };
  return [
    { kind: "deaccumulate", variable: name, dimension, roles, sign, noise, seconds, times: guard },
    { kind: "bounds", dimension, variable: name, intervals: { lower, upper: stamps }, calendar },
  ];
}

const badTotals = ({ path }: Dataset, name: string, problem: string): PolyregridError =>
  new PolyregridError("bad-time", `${path}: --deaccumulate ${name} ${problem}`);

function timeOf(dataset: Dataset, variable: Variable): TimeCoordinate {
  const found = findTimeCoordinates(dataset).filter(({ dimension }) =>
    variable.dimensions.includes(dimension),
  );
  if (found.length === 1 && isNumeric(variable)) return found[0];
  throw badTotals(dataset, variable.name, "needs numbers along one dimension of time.");
}

/** Only sums and means that share their start can be taken from one another. */
function requireRuns(dataset: Dataset, variable: Variable, { lower, upper }: Intervals): void {
  if (meaningOf(variable).inTime === "extreme")
    throw badTotals(
      dataset,
      variable.name,
      "cannot take maxima or minima apart. Leave it out, and use --time-stat max or min.",
    );
  if (lower.some((start, i) => start < upper[i - 1] && start !== lower[i - 1]))
    throw badTotals(
      dataset,
      variable.name,
      "needs steps that run on from one start, but its time bounds are windows that move. Select steps that do not overlap.",
    );
}

/** A flux that goes both ways also gives back what it gained, but it has totals of both signs. */
function goesUpAndDown(changes: readonly Change[], roles: Uint8Array, noise: number): boolean {
  if (changes.some(({ lowest }) => lowest < -noise) && changes.some(({ highest }) => highest > noise))
    return false;
  const within = changes.filter((_, i) => roles[i] === CONTINUED);
  const surplus = within.reduce((sum, { gained, lost }) => sum + lost - gained / 2, 0);
  return surplus > 0 && within.filter(({ worstLoss }) => worstLoss > noise).length > within.length / 8;
}

function showsRhythm(seen: readonly Change[], quantum: number): boolean {
  if (!falls(seen.at(-1)!, 0)) return false;
  const noise = noiseOf(seen, quantum);
  return seen.filter((change) => falls(change, noise)).length >= FALLS_SEEN;
}

/** Rain only rises. A flux of heat does both, and its differences stay as they are. */
function signOf(changes: readonly Change[], roles: Uint8Array, noise: number): number {
  if (changes.some(({ worstLoss }, i) => roles[i] === CONTINUED && worstLoss > noise)) return 0;
  const signs = new Set(
    changes.filter(({ extreme }) => Math.abs(extreme) > noise).map(({ extreme }) => Math.sign(extreme)),
  );
  return signs.size === 2 ? 0 : signs.has(-1) ? -1 : 1;
}

function refuseIrregular(
  dataset: Dataset,
  name: string,
  { stamps, bounds, calendar }: Times,
  fell: readonly (boolean | undefined)[],
  warn: Warn,
): [] {
  if (bounds) {
    const message = `${dataset.path}: ${name} is left as it is, since its time bounds and its values say that it holds the total of each step. If it does run on, give --restart.`;
    warn({ code: "not-accumulated", message });
    return [];
  }
  const dates = fell
    .flatMap((does, i) => (does ? [formatInstant(stamps[i], calendar)] : []))
    .slice(0, FALLS_SEEN);
  const remedy = "If these are running totals, give --restart LENGTH, such as day, 12hour@06:00 or never.";
  throw badTotals(
    dataset,
    name,
    `finds no regular restarts: the field falls at ${dates.join(", ")}. ${remedy}`,
  );
}
