import { copyToInt32, DOUBLE, type Floats, sharedFloat64, sharedUint8, withRoom } from "../../arrays.js";
import { type Loop, runLoop } from "../../loops.js";
import type { Slopes } from "../../methods/second-order/slopes.js";
import type { SparseMatrix } from "../../sparse/matrix.js";
import { invertLists, type Lists } from "../../topology/lists.js";
import { FitTable, Fitter } from "./fits.js";

/** Few enough columns for their table to stay in the processor's cache. */
const TABLE_COLUMNS = 1024;
/** Tables are kept from the second slice on, up to this many bytes. The rest are fitted again each time. */
const KEPT_BYTES = 2 ** 27;

/** Second-order weights column by column, as plain data. */
interface SlopedColumns {
  readonly slopes: Slopes;
  /** The entries of each column. */
  readonly entries: Lists;
  /** 0 for a column that no target divides, and so needs no slope. */
  readonly isSloped: Uint8Array;
}

/** `counting` holds the numbers from 0 to that of the entries. */
export function byColumns(
  { columns, columnCount }: SparseMatrix,
  given: Slopes,
  counting: Int32Array,
): SlopedColumns {
  const [u, v = sharedFloat64(u.length)] = given.offsets!;
  const isSloped = sharedUint8(columnCount);
  markSloped(columns, u, v, isSloped);
  const slopes = { ...given, offsets: [u, v], runs: given.runs && copyToInt32(given.runs) };
  return { slopes, entries: invertLists({ starts: counting, items: columns }, columnCount), isSloped };
}

function markSloped(columns: Int32Array, u: Float64Array, v: Float64Array, isSloped: Uint8Array): void {
  for (let entry = 0; entry < u.length; entry++)
    if (u[entry] !== 0 || v[entry] !== 0) isSloped[columns[entry]] = 1;
}

/** Values of shape [outer, columns, inner], with NaN where missing, and room for [outer, entries, inner]. */
interface Slices {
  readonly values: Float64Array;
  readonly outer: number;
  readonly inner: number;
  readonly means: Floats;
}

const instances = new WeakMap<SlopedColumns, OverlapMeans>();

export const SLOPES: Loop<{ columns: SlopedColumns; slices: Slices }> = {
  name: "slopes",
  run({ columns, slices }, from, to) {
    (instances.get(columns) ?? new OverlapMeans(columns)).fillRange(slices, from, to);
  },
};

/** The mean of a field over each overlap, with slopes fitted to the values at hand. */
export class OverlapMeans {
  private readonly columns: SlopedColumns;
  private readonly fitter: Fitter;
  private readonly bounded: boolean;
  private readonly columnCount: number;
  private readonly u: Float64Array;
  private readonly v: Float64Array;
  private readonly tables: FitTable[] = [];
  private readonly spare = new FitTable();
  private room = 0;
  private valid: Int32Array = new Int32Array(64);
  /** The slope of the latest cell, and the range of its own value and its neighbours'. */
  private slopeU = DOUBLE;
  private slopeV = DOUBLE;
  private low = DOUBLE;
  private high = DOUBLE;

  constructor(columns: SlopedColumns) {
    const { slopes, isSloped } = columns;
    this.columns = columns;
    this.fitter = new Fitter(slopes);
    this.bounded = slopes.bounded;
    this.columnCount = isSloped.length;
    [this.u, this.v] = slopes.offsets!;
    instances.set(columns, this);
  }

  /** The first slices keep no tables, so idle threads can share them. */
  fill(slices: Slices): void {
    if (this.tables.length > 0 || this.room > 0) return this.fillRange(slices, 0, this.columnCount);
    runLoop(SLOPES, { columns: this.columns, slices }, this.columnCount, 8 * TABLE_COLUMNS);
    this.room = KEPT_BYTES;
  }

  fillRange({ values, outer, inner, means }: Slices, first: number, end: number): void {
    for (let from = first; from < end; from += TABLE_COLUMNS) {
      const to = Math.min(from + TABLE_COLUMNS, end);
      const table = this.tableOf(from, to);
      for (let slice = 0; slice < outer; slice++)
        this.fillColumns(table, from, to, values, slice, inner, means);
    }
  }

  private tableOf(from: number, to: number): FitTable {
    const { spare, tables } = this;
    if (from / TABLE_COLUMNS < tables.length) return tables[from / TABLE_COLUMNS];
    this.fitter.fill(spare, from, to, this.columns.isSloped);
    if (this.room <= 0) return spare;
    const starts = spare.starts.slice(0, 2 * (to - from + 1));
    const [end, cornerEnd] = starts.subarray(-2);
    const kept = Object.assign(new FitTable(), {
      starts,
      neighbours: spare.neighbours.slice(0, end),
      factors: spare.factors.slice(0, 2 * end),
      corners: spare.corners.slice(0, cornerEnd),
    });
    for (const array of Object.values(kept)) this.room -= array.byteLength;
    tables.push(kept);
    return kept;
  }

  private fillColumns(
    table: FitTable,
    from: number,
    to: number,
    values: Float64Array,
    slice: number,
    inner: number,
    means: Floats,
  ): void {
    const { u, v, bounded } = this;
    const { starts, items } = this.columns.entries;
    for (let column = from; column < to; column++) {
      if (starts[column] === starts[column + 1]) continue;
      const at = 2 * (column - from);
      for (let field = 0; field < inner; field++) {
        const first = slice * this.columnCount * inner + field;
        const out = slice * u.length * inner + field;
        const value = values[first + column * inner];
        if (!this.fitSlope(table, at, column, values, first, inner)) {
          for (let k = starts[column]; k < starts[column + 1]; k++) means[out + items[k] * inner] = value;
          continue;
        }
        if (bounded) this.limit(table, at, values, first + column * inner);
        const { slopeU, slopeV, low, high } = this;
        for (let k = starts[column]; k < starts[column + 1]; k++) {
          const mean = value + (slopeU * u[items[k]] + slopeV * v[items[k]]);
          // The limited slope passes its bounds only by rounding, but that would make dry ground negative.
          means[out + items[k] * inner] = !bounded ? mean : mean < low ? low : mean > high ? high : mean;
        }
      }
    }
  }

  /** Whether the cell has a slope. An infinite value neither has one nor counts as a neighbour. */
  private fitSlope(
    table: FitTable,
    at: number,
    column: number,
    values: Float64Array,
    first: number,
    inner: number,
  ): boolean {
    const value = values[first + column * inner];
    let start = table.starts[at];
    let end = table.starts[at + 2];
    if (start === end || value - value !== 0) return false;
    let { neighbours, factors } = table;
    for (let whole = true; ; whole = false) {
      let slopeU = 0;
      let slopeV = 0;
      let low = value;
      let high = value;
      for (let k = start; k < end; k++) {
        const other = values[first + neighbours[k] * inner];
        slopeU += factors[2 * k] * (other - value);
        slopeV += factors[2 * k + 1] * (other - value);
        low = other < low ? other : low;
        high = other > high ? other : high;
      }
      this.slopeU = slopeU;
      this.slopeV = slopeV;
      this.low = low;
      this.high = high;
      if (Number.isFinite(slopeU + slopeV)) return true;
      if (!whole) return false;
      const valid = (this.valid = withRoom(this.valid, end - start));
      let count = 0;
      for (let k = start; k < end; k++)
        if (Number.isFinite(values[first + neighbours[k] * inner])) valid[count++] = neighbours[k];
      factors = this.fitter.refit(column, valid, count);
      neighbours = valid;
      start = 0;
      end = count;
    }
  }

  /**
   * Scales the slope until no corner leaves the range: Barth and Jespersen, "The design and application of upwind
   * schemes on unstructured meshes", AIAA paper 89-0366 (1989).
   */
  private limit({ starts, corners }: FitTable, at: number, values: Float64Array, own: number): void {
    const { slopeU, slopeV } = this;
    let fall = 0;
    let rise = 0;
    for (let k = starts[at + 1]; k < starts[at + 3]; k += 2) {
      const change = slopeU * corners[k] + slopeV * corners[k + 1];
      fall = change < fall ? change : fall;
      rise = change > rise ? change : rise;
    }
    const above = this.high - values[own];
    const below = this.low - values[own];
    const scale = Math.min(rise > above ? above / rise : 1, fall < below ? below / fall : 1);
    this.slopeU *= scale;
    this.slopeV *= scale;
  }
}
