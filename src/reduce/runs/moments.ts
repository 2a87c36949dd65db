/** What a part of a row adds to its statistics, in a few numbers that can be joined with the other parts'. */
import type { Floats } from "../../arrays.js";
import { sinCos } from "../../geometry/angles.js";
import type { RowAreas } from "../../grids/row-areas.js";
import { PLACE, type RunRows, SLIVER } from "../../sparse/runs.js";
import type { Sample } from "../summaries.js";

/** With overlap a, share s of its cell and value x: Σa over valid values, over missing ones, and over all. */
export const VALID = 0;
export const MISSING = 1;
export const TOTAL = 2;
/** Σax, Σsx and Σs over valid values. */
export const INTEGRAL = 3;
export const AMOUNT = 4;
export const CELLS = 5;
/** The rest leave out slivers: Σa, Σa sin x and Σa cos x, the extremes, the mean and Σa(x − mean)². */
export const SOLID = 6;
export const SINES = 7;
export const COSINES = 8;
export const MIN = 9;
export const MAX = 10;
const MEAN = 11;
export const SQUARES = 12;
export const MOMENTS = 13;

export type StoredValues =
  Floats | Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array;

/** One slice of one block of a raster. */
export interface Pixels {
  readonly values: StoredValues;
  /** Where the slice starts among the values, and the length of its rows. */
  readonly offset: number;
  readonly width: number;
  /** A value that is missing, as NaN always is. */
  readonly missing: number;
  readonly areas: RowAreas;
}

/** Writes the moments of the k-th row, but for the spread and the directions. */
export function putMoments(pixels: Pixels, runs: RunRows, k: number, out: Float64Array): void {
  const { values, offset, width, missing, areas } = pixels;
  const { places, shares } = runs;
  let min = Infinity;
  let max = -Infinity;
  for (let run = runs.starts[k], last = runs.starts[k + 1]; run < last; run++) {
    const row = places[PLACE * run];
    const from = places[PLACE * run + 1];
    const isSliver = places[PLACE * run + 2] === SLIVER;
    const to = from + (isSliver ? 1 : places[PLACE * run + 2]);
    const widths = areas.widthsIn(row, from, to);
    const base = offset + row * width;
    let valid = 0;
    let lost = 0;
    let integral = 0;
    let amount = 0;
    let cells = to - from;
    let low = min;
    let high = max;
    for (let column = from; column < to; column++) {
      const value = values[base + column];
      if (value !== value || value === missing) {
        lost += widths[column];
        cells--;
        continue;
      }
      valid += widths[column];
      integral += widths[column] * value;
      amount += value;
      if (value < low) low = value;
      if (value > high) high = value;
    }
    const height = shares[run] * areas.heights[row];
    out[VALID] += height * valid;
    out[TOTAL] += height * (valid + lost);
    out[INTEGRAL] += height * integral;
    out[AMOUNT] += shares[run] * amount;
    out[CELLS] += shares[run] * cells;
    if (isSliver) continue;
    out[MISSING] += height * lost;
    out[SOLID] += height * valid;
    min = low;
    max = high;
  }
  out[MIN] = min;
  out[MAX] = max;
}

/** Adds the spread, from near the mean, so that a small one keeps its digits and a constant has none. */
export function putSpread({ values, overlaps, count }: Sample, out: Float64Array): void {
  const centre = Math.min(Math.max(out[INTEGRAL] / out[VALID], out[MIN]), out[MAX]);
  let first = 0;
  let second = 0;
  for (let k = 0; k < count; k++) {
    const moment = overlaps[k] * (values[k] - centre);
    first += moment;
    second += moment * (values[k] - centre);
  }
  out[MEAN] = centre + first / out[SOLID];
  out[SQUARES] = Math.max(0, second - (first * first) / out[SOLID]);
}

export function putDirections({ values, overlaps, count }: Sample, out: Float64Array): void {
  const both = new Float64Array(2);
  for (let k = 0; k < count; k++) {
    sinCos(values[k], both, 0);
    out[SINES] += overlaps[k] * both[0];
    out[COSINES] += overlaps[k] * both[1];
  }
}

/** As if every overlap were so many times as large. The other moments only serve in ratios. */
export function scaleTotals(moments: Float64Array, factor: number): void {
  for (let moment = VALID; moment <= CELLS; moment++) moments[moment] *= factor;
}

/** Adds the moments of one more part. The spread joins as in `partial-results.ts`. */
export function joinMoments(totals: Float64Array, part: Float64Array): void {
  if (part[SOLID] > 0) {
    const share = part[SOLID] / (totals[SOLID] + part[SOLID]);
    const apart = part[MEAN] - totals[MEAN];
    totals[SQUARES] += part[SQUARES] + apart * apart * totals[SOLID] * share;
    totals[MEAN] += apart * share;
  }
  for (let moment = VALID; moment <= COSINES; moment++) totals[moment] += part[moment];
  totals[MIN] = Math.min(totals[MIN], part[MIN]);
  totals[MAX] = Math.max(totals[MAX], part[MAX]);
}
