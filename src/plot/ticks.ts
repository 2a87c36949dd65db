/** Round numbers along a map's sides and a colour bar, with their labels. */
import { range, ticks, tickStep } from "d3-array";
import { eastward } from "../geometry/angles.js";
import type { View } from "./view.js";

export interface Tick {
  /** Pixels from the start of the side. */
  readonly at: number;
  readonly label: string;
}

/** The pixels that a label needs along the bottom, and along the left side. */
const ROOM = [110, 70];
/** Steps above 5° that divide a right angle or a circle. */
const WIDE_STEPS = [10, 15, 30, 60, 90];

/** Enough digits to tell ticks apart, with an exponent where there would be many zeros. */
export function formatNumber(value: number, largest = Math.abs(value)): string {
  const rounded = Number(value.toPrecision(12));
  const plain = rounded === 0 || (largest >= 1e-3 && largest < 1e7);
  return (plain ? String(rounded) : rounded.toExponential().replace("+", "")).replaceAll("-", "−");
}

export function numberTicks(first: number, last: number, pixels: number, room = ROOM[0]): Tick[] {
  const largest = Math.max(Math.abs(first), Math.abs(last));
  return ticks(first, last, Math.max(2, Math.floor(pixels / room))).map((value) => ({
    at: (pixels * (value - first)) / (last - first),
    label: formatNumber(value, largest),
  }));
}

function formatDegrees(value: number, axis: number): string {
  const angle = Number((axis === 0 ? eastward(0, value) : value).toFixed(9));
  const letter = angle % 180 === 0 ? "" : ["WE", "SN"][axis][Number(angle > 0)];
  return `${Math.abs(angle)}°${letter}`;
}

/** About `count` round angles between two values. */
function roundDegrees(low: number, high: number, count: number): number[] {
  const fine = tickStep(low, high, count);
  if (fine <= 5) return ticks(low, high, count);
  const step = WIDE_STEPS.find((wide) => wide >= (0.8 * (high - low)) / count) ?? 90;
  return range(Math.ceil(low / step) * step, high + step / 1e6, step);
}

/** The ticks along the bottom (axis 0) or the left side (axis 1) of a map that is not polar. */
export function sideTicks(view: View, axis: number): Tick[] {
  const [start, end] = [new Float64Array(2), new Float64Array(2)];
  view.fromPixel(0, 0, start);
  view.fromPixel(view.width, view.height, end);
  const [first, last, pixels] = [start[axis], end[axis], axis === 0 ? view.width : view.height];
  if (view.kind === "plane") return numberTicks(first, last, pixels, ROOM[axis]);
  const count = Math.max(2, Math.floor(pixels / ROOM[axis]));
  return roundDegrees(Math.min(first, last), Math.max(first, last), count).map((value) => ({
    at: (pixels * (value - first)) / (last - first),
    label: formatDegrees(value, axis),
  }));
}

/** Degrees between the meridians of a polar map. */
export const POLAR_STEP = 30;

/** The parallels of a polar map, and where they and its meridians meet the bottom and the left side. */
export function polarTicks(view: View): { parallels: number[]; bottom: Tick[]; left: Tick[] } {
  const [pole, rim, pixel] = [new Float64Array(2), new Float64Array(2), new Float64Array(2)];
  const middle = view.width / 2;
  view.fromPixel(middle, middle, pole);
  view.fromPixel(middle, view.height, rim);
  const parallels = roundDegrees(Math.min(pole[1], rim[1]), Math.max(pole[1], rim[1]), 4);
  const bottom = [-POLAR_STEP, 0, POLAR_STEP].map((turn) => {
    view.toPixel(rim[0] + turn, rim[1], pixel);
    const at = middle + (middle * (pixel[0] - middle)) / (pixel[1] - middle);
    return { at, label: formatDegrees(rim[0] + turn, 0) };
  });
  // Each parallel is named level with its lowest point.
  const left = parallels.map((lat) => {
    view.toPixel(rim[0], lat, pixel);
    return { at: pixel[1], label: formatDegrees(lat, 1) };
  });
  return { parallels, bottom, left };
}
