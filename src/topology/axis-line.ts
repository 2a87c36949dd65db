import { modulo } from "../geometry/angles.js";
import { type Axis, copiesOf } from "../grids/grid.js";

/** A point within this share of a cell's size from its edge lies on that edge. */
export const ON_EDGE = 1e-9;
/** So does one within this share of its coordinates' size, which is more in a cell of a metre or less. */
export const LAST_DIGITS = 8 * Number.EPSILON;

/** Intervals are neighbours across a gap of up to this share of the narrower one. */
const WIDEST_GAP = 0.5;

/** The intervals of an axis in the order of their centres, without repeats. A rank is a place in that order. */
export class AxisLine {
  readonly cells: Int32Array;
  readonly centres: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly period: number | undefined;
  /** The ranks that {@link locate} found, highest first. */
  readonly found: Int32Array;
  /** The most that an interval reaches from its centre, with room for rounding. */
  private readonly reach: number = 0;

  constructor(axis: Axis, period = axis.period) {
    const turns = (distance: number, round: (turns: number) => number): number =>
      period ? period * round(distance / period) : 0;
    const near = axis.centres.map(
      (centre, i) => centre - turns(centre - axis.lower[i] / 2 - axis.upper[i] / 2, Math.round),
    );
    const least = near.reduce((a, b) => Math.min(a, b));
    const shifts = near.map((centre) => turns(centre - least, Math.floor));
    const copies = new Set(copiesOf(axis.repeats));
    this.cells = Int32Array.from(near.keys())
      .filter((i) => !copies.has(i))
      .sort((a, b) => near[a] - shifts[a] - (near[b] - shifts[b]));
    [this.centres, this.lower, this.upper] = [near, axis.lower, axis.upper].map((values) =>
      Float64Array.from(this.cells, (i) => values[i] - shifts[i]),
    );
    this.period = period;
    this.found = new Int32Array(this.cells.length);
    for (const [rank, centre] of this.centres.entries())
      this.reach = Math.max(
        this.reach,
        1.01 * (centre - this.lower[rank]),
        1.01 * (this.upper[rank] - centre),
      );
  }

  /** The value on the turn of the circle that is nearest to an interval. */
  near(value: number, rank: number): number {
    const { period } = this;
    return period ? value - period * Math.round((value - this.centres[rank]) / period) : value;
  }

  /** The number of centres that lie below a value, within the turn that begins at the first. */
  countBelow(value: number): number {
    const { centres, period } = this;
    const place = period ? centres[0] + modulo(value - centres[0], period) : value;
    let low = 0;
    for (let high = centres.length; low < high;) {
      const middle = (low + high) >> 1;
      if (centres[middle] < place) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Counts the intervals that hold a value, their ends included. */
  locate(value: number): number {
    const { centres, lower, upper, period, reach } = this;
    const size = centres.length;
    const whole = period !== undefined && 4 * reach >= period;
    let count = 0;
    let rank = (whole ? size : this.countBelow(value + reach)) - 1;
    for (let left = size; left > 0 && (rank >= 0 || period); left--, rank--) {
      if (rank < 0) rank += size;
      let place = this.near(value, rank);
      if (!whole && !(place - centres[rank] <= reach)) break;
      const slack = Math.max(ON_EDGE * (upper[rank] - lower[rank]), LAST_DIGITS * Math.abs(place));
      if (whole) place = lower[rank] - slack + modulo(value - lower[rank] + slack, period);
      if (place >= lower[rank] - slack && place <= upper[rank] + slack) this.found[count++] = rank;
    }
    return count;
  }

  /** The rank of the neighbour above (`step` 1) or below (-1), or -1 at an end or a gap. */
  neighbour(rank: number, step: number): number {
    const { centres, lower, upper, period } = this;
    const wraps = rank + step < 0 || rank + step >= centres.length;
    if (wraps && !period) return -1;
    const other = modulo(rank + step, centres.length);
    const a = step > 0 ? rank : other;
    const b = step > 0 ? other : rank;
    const gap = lower[b] + (wraps ? period! : 0) - upper[a];
    const isNear = gap <= WIDEST_GAP * Math.min(upper[a] - lower[a], upper[b] - lower[b]);
    return isNear && (wraps || centres[a] < centres[b]) ? other : -1;
  }
}
