import { nice, quantileSorted } from "d3-array";
import { interpolateRdBu, interpolateViridis } from "d3-scale-chromatic";
import type { Colour } from "./canvas.js";

export interface ColourScale {
  readonly low: number;
  readonly high: number;
  /** Whether some values lie below `low`, and above `high`. They have the colours of the ends. */
  readonly beyond: readonly [boolean, boolean];
  colourOf(value: number): Colour;
}

const SHADES = 256;
/** Quantiles come from about this many pixels. */
const SAMPLE_SIZE = 200_000;
/** The share of the map at each end of the values that may be left off the scale... */
const TAIL = 0.005;
/** ...if it would lengthen the scale by more than this share. */
const LONG_TAIL = 0.3;
/** Values are shown as diverging from 0 if the shorter side has this share of the longer. */
const BALANCED = 0.3;
/** Values that differ by less than this share are one value, rounded. */
const ROUNDING = 1e-9;

/** A scale for the values at the pixels of some maps, over a given range or one that suits them. */
export function colourScale(maps: readonly Float64Array[], range?: readonly [number, number]): ColourScale {
  const { least, most, sample } = summarise(maps);
  const [low, high] = range ?? suitableRange(least, most, sample);
  const interpolate = isBalanced(low, high) ? (t: number) => interpolateRdBu(1 - t) : interpolateViridis;
  // In a diverging scale 0 is white, wherever it lies.
  const longer = Math.max(-low, high);
  const [from, to] = isBalanced(low, high) ? [(1 + low / longer) / 2, (1 + high / longer) / 2] : [0, 1];
  const shades = Array.from({ length: SHADES }, (_, i) =>
    parseColour(interpolate(from + ((to - from) * i) / (SHADES - 1))),
  );
  const shadeOf = (value: number): number => Math.floor((SHADES * (value - low)) / (high - low));
  return {
    low,
    high,
    beyond: [least < low, most > high],
    colourOf: (value) => shades[Math.max(0, Math.min(SHADES - 1, shadeOf(value)))],
  };
}

const isBalanced = (low: number, high: number): boolean =>
  Math.min(-low, high) > BALANCED * Math.max(-low, high);

function summarise(maps: readonly Float64Array[]): { least: number; most: number; sample: number[] } {
  let [least, most] = [Infinity, -Infinity];
  const sample: number[] = [];
  for (const values of maps) {
    const stride = Math.ceil(values.length / SAMPLE_SIZE) | 1;
    for (let i = 0, seen = 0; i < values.length; i++) {
      if (!Number.isFinite(values[i])) continue;
      least = Math.min(least, values[i]);
      most = Math.max(most, values[i]);
      if (seen++ % stride === 0) sample.push(values[i]);
    }
  }
  return { least, most, sample: sample.sort((a, b) => a - b) };
}

function suitableRange(least: number, most: number, sample: number[]): [number, number] {
  if (sample.length === 0) return [0, 1];
  if (most - least <= ROUNDING * Math.abs(most)) {
    const room = Math.abs(most) / 10 || 1;
    return most === 0 ? [0, 1] : [most - room, most + room];
  }
  const [lower, upper] = [quantileSorted(sample, TAIL)!, quantileSorted(sample, 1 - TAIL)!];
  const slack = upper > lower ? LONG_TAIL * (upper - lower) : Infinity;
  return nice(lower - least > slack ? lower : least, most - upper > slack ? upper : most, 20);
}

/** d3 gives its colours as "#rrggbb" or as "rgb(r, g, b)". */
function parseColour(text: string): Colour {
  const hex = text.startsWith("#");
  const [red, green, blue] = text.match(hex ? /\w\w/g : /\d+/g)!.map((part) => parseInt(part, hex ? 16 : 10));
  return [red, green, blue];
}
