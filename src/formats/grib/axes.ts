/** The dimensions along which a variable's fields are stacked: forecast, time, member and level. */
import { groupBy } from "../../arrays.js";
import { coordinate } from "../coordinates.js";
import type { Attributes, Dimension, Variable } from "../dataset.js";
import type { Field } from "./field.js";
import { kindOfLevel } from "./levels.js";
import { type Quantity, suffixOf } from "./parameters/quantities.js";

export interface Axis {
  readonly dimension: Dimension;
  readonly variables: readonly Variable[];
  readonly ticks: readonly Tick[];
  indexOf(field: Field): number;
}

/** A place on an axis: a coordinate, and for an interval its two ends. */
export type Tick = readonly [value: number, from?: number, to?: number];

interface AxisKind {
  /** The axis's name for this quantity, or nothing if it does without one. */
  nameFor(quantity: Quantity, tickCount: number): string | undefined;
  tickOf(field: Field): Tick;
  describe(name: string, ticks: readonly Tick[], first: Field): Variable[];
}

const column = (ticks: readonly Tick[], map = (value: number) => value): Float64Array =>
  Float64Array.from(ticks, ([value]) => map(value));

function pairs(ticks: readonly Tick[], map = (value: number) => value): Float64Array | undefined {
  if (ticks.some((tick) => tick.length === 1)) return undefined;
  return Float64Array.from(ticks.flatMap(([, from, to]) => [map(from!), map(to!)]));
}

const isoText = (time: number): string => new Date(time).toISOString().replace(/\.\d+Z$/, "");

/** Labelled as yyyymmddhhmm, so that the valid time stays the only time axis. */
const FORECAST: AxisKind = {
  nameFor: ({ forecastsOverlap }) => (forecastsOverlap ? "run" : undefined),
  tickOf: ({ product }) => [product.time.reference],
  describe: (name, ticks) =>
    coordinate(
      name,
      column(ticks, (time) => Number(isoText(time).replace(/\D/g, "")) / 100),
      { long_name: "start of the forecast as yyyymmddhhmm" },
    ),
};

const TIME_UNITS = [
  ["hours", 3_600_000],
  ["minutes", 60_000],
  ["seconds", 1000],
] as const;

const TIME: AxisKind = {
  nameFor: () => "time",
  tickOf: ({ product: { time } }) =>
    time.start === undefined ? [time.stamp] : [time.stamp, time.start, time.end],
  describe(name, ticks, first) {
    const origin = first.product.time.reference;
    const [unit, length] = TIME_UNITS.find(([, length]) =>
      ticks.flat().every((time) => (time! - origin) % length === 0),
    )!;
    const since = (time: number): number => (time - origin) / length;
    const units = `${unit} since ${isoText(origin).replace("T", " ")}`;
    const attributes = { standard_name: "time", units, calendar: "proleptic_gregorian", axis: "T" };
    return coordinate(name, column(ticks, since), attributes, pairs(ticks, since));
  },
};

const MEMBER: AxisKind = {
  nameFor: (_, tickCount) => (tickCount > 1 ? "number" : undefined),
  tickOf: ({ product }) => [product.member ?? -1],
  describe: (name, ticks) =>
    coordinate(name, column(ticks), { standard_name: "realization", long_name: "ensemble member" }),
};

/** One level of these kinds is still a part of a column. Others, such as 2 m, belong to the parameter. */
const COLUMN_LEVELS = ["isobaricInhPa", "hybrid"];

const LEVEL: AxisKind = {
  nameFor({ fields }, tickCount) {
    const { type } = fields[0].product.level;
    return tickCount > 1 || COLUMN_LEVELS.includes(type) ? type : undefined;
  },
  tickOf({
    product: {
      level: { value, second },
    },
  }) {
    return second === undefined
      ? [value]
      : [(value + second) / 2, Math.min(value, second), Math.max(value, second)];
  },
  describe(name, ticks, first) {
    const { type } = first.product.level;
    const kind = kindOfLevel(type);
    const attributes: Attributes = {
      long_name: kind?.longName ?? type,
      ...(kind?.standardName && { standard_name: kind.standardName }),
      ...(kind && { units: kind.units }),
      ...(kind?.positive && { positive: kind.positive }),
      axis: "Z",
    };
    return coordinate(name, column(ticks), attributes, pairs(ticks));
  },
};

/** The axes of each quantity, outermost first. */
export function findAxes(quantities: readonly Quantity[]): Map<Quantity, Axis[]> {
  const axes = new Map<Quantity, Axis[]>(quantities.map((quantity) => [quantity, []]));
  for (const kind of [FORECAST, TIME, MEMBER, LEVEL]) {
    const candidates = quantities.map((quantity) => {
      const ticks = new Map(quantity.fields.map(kind.tickOf).map((tick) => [tick.join(), tick]));
      return { quantity, ticks, name: kind.nameFor(quantity, ticks.size) };
    });
    for (const rivals of groupBy(
      candidates.filter(({ name }) => name),
      ({ name }) => name,
    ).values()) {
      const made: { axis: Axis; keys: ReadonlyMap<string, Tick> }[] = [];
      for (const { quantity, ticks, name } of rivals.sort((a, b) => b.ticks.size - a.ticks.size)) {
        let host = made.find(({ keys }) => fitsOn(ticks, keys));
        host ??= {
          keys: ticks,
          axis: buildAxis(kind, name + suffixOf(made.length), [...ticks.values()], quantity),
        };
        if (!made.includes(host)) made.push(host);
        axes.get(quantity)!.push(host.axis);
      }
    }
  }
  return axes;
}

/** A quantity shares a longer axis if it fills over half of it. The fields that it lacks are then missing. */
const fitsOn = (ticks: ReadonlyMap<string, Tick>, axis: ReadonlyMap<string, Tick>): boolean =>
  2 * ticks.size > axis.size && [...ticks.keys()].every((key) => axis.has(key));

function buildAxis(kind: AxisKind, name: string, ticks: Tick[], quantity: Quantity): Axis {
  ticks.sort((a, b) => a[0] - b[0] || (a[1] ?? 0) - (b[1] ?? 0));
  const indices = new Map(ticks.map((tick, index) => [tick.join(), index]));
  return {
    dimension: { name, size: ticks.length },
    variables: kind.describe(name, ticks, quantity.fields[0]),
    ticks,
    indexOf: (field) => indices.get(kind.tickOf(field).join())!,
  };
}
