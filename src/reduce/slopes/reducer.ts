/**
 * The second order makes each overlap a cell of its own, whose value is the field's mean over it. The first order
 * then takes those to the targets, so that both follow the same rules, and leave the same targets missing.
 */
import { type Floats, sharedFloat64 } from "../../arrays.js";
import { expandAreas } from "../../grids/areas.js";
import type { Slopes } from "../../methods/second-order/slopes.js";
import { withOffsets } from "../../weights/slopes.js";
import { bareSide, CONSERVATIVE, type Weights } from "../../weights/weights.js";
import type { FullBatch } from "../batch.js";
import { goesByShares, LinearReducer } from "../linear.js";
import type { LinearStatistic, MissingRules } from "../statistics.js";
import { byColumns, OverlapMeans } from "./overlap-means.js";

/** Small slices are taken together, up to this many overlaps. */
const BATCH_OVERLAPS = 2 ** 18;

export class SlopeReducer {
  /** No product reads the values as they are given. */
  readonly product = undefined;
  private readonly means: OverlapMeans;
  private readonly areas: Float64Array;
  /** The area of each entry's source cell, for the statistics that need it. */
  private readonly entryAreas?: Float64Array;
  private readonly entryCount: number;
  private readonly rowCount: number;
  /** A `sum` is of totals, so its slopes are those of their density. The other statistics share theirs. */
  private readonly passes: { readonly ofTotals: boolean; readonly reducer: LinearReducer }[];
  private readonly stats: readonly LinearStatistic[];
  private densities: Float64Array = new Float64Array(0);
  private room: Float64Array = new Float64Array(0);

  constructor(
    weights: Weights,
    slopes: Slopes,
    stats: readonly LinearStatistic[],
    rules: Required<MissingRules>,
  ) {
    const [overlaps, offsets] = withOffsets(weights, slopes);
    const { columns } = overlaps;
    const size = columns.length;
    const counting = new Int32Array(size + 1);
    const areas = (this.areas = expandAreas(weights.source.areas!));
    for (let entry = 0; entry < size; entry++) counting[entry + 1] = entry + 1;
    const entryAreas = (this.entryAreas = stats.some(goesByShares)
      ? areasOfEntries(columns, areas)
      : undefined);
    this.entryCount = size;
    this.means = new OverlapMeans(byColumns(overlaps, { ...slopes, offsets }, counting));
    this.rowCount = overlaps.rowCount;
    this.stats = stats;
    const ofOverlaps: Weights = {
      ...CONSERVATIVE,
      source: bareSide(size, entryAreas),
      target: weights.target,
      geometry: weights.geometry,
      matrix: { ...overlaps, columnCount: size, columns: counting.subarray(0, size) },
    };
    this.passes = [false, true].flatMap((ofTotals) => {
      const own = stats.filter((stat) => (stat === "sum") === ofTotals);
      return own.length > 0 ? [{ ofTotals, reducer: new LinearReducer(ofOverlaps, own, rules) }] : [];
    });
  }

  reduce(batch: FullBatch, outputs: readonly Floats[]): void {
    const { inner } = batch;
    const { entryAreas, entryCount } = this;
    const atOnce = Math.ceil(BATCH_OVERLAPS / (1 + Math.max(entryCount, this.areas.length) * inner));
    for (const { ofTotals, reducer } of this.passes) {
      const own = outputs.filter((_, s) => (this.stats[s] === "sum") === ofTotals);
      for (let first = 0; first < batch.outer; first += atOnce) {
        const outer = Math.min(atOnce, batch.outer - first);
        const values = this.roomFor(reducer, outer * entryCount * inner);
        this.means.fill({
          values: this.densitiesOf(batch, first, outer, ofTotals),
          outer,
          inner,
          means: values,
        });
        if (ofTotals) scaleCells(values, values.length, entryAreas!, inner, 1);
        const results = own.map((output) => output.subarray(first * this.rowCount * inner));
        reducer.reduce({ values, outer, inner, missing: NaN }, results);
      }
    }
  }

  /** Some slices as doubles, with NaN for what is missing. */
  private densitiesOf(
    { values, inner, missing }: FullBatch,
    first: number,
    outer: number,
    ofTotals: boolean,
  ): Float64Array {
    const slice = this.areas.length * inner;
    const densities = (this.densities = sharedRoom(this.densities, outer * slice));
    densities.set(values.subarray(first * slice, (first + outer) * slice));
    if (missing === missing)
      for (let at = 0; at < outer * slice; at++) if (densities[at] === missing) densities[at] = NaN;
    if (ofTotals) scaleCells(densities, outer * slice, this.areas, inner, -1);
    return densities;
  }

  /** Memory that the reducer reads without a copy, if it has some. */
  private roomFor({ product }: LinearReducer, length: number): Float64Array {
    const own = product.inputRoom(8 * length, length);
    if (own) return new Float64Array(own.buffer, own.byteOffset, length);
    return (this.room = sharedRoom(this.room, length)).subarray(0, length);
  }
}

function areasOfEntries(columns: Int32Array, areas: Float64Array): Float64Array {
  const entryAreas = new Float64Array(columns.length);
  for (let entry = 0; entry < columns.length; entry++) entryAreas[entry] = areas[columns[entry]];
  return entryAreas;
}

const sharedRoom = (room: Float64Array, length: number): Float64Array =>
  length <= room.length ? room : sharedFloat64(length);

/** Multiplies or divides each value by the area of its cell. */
function scaleCells(
  values: Float64Array,
  length: number,
  areas: Float64Array,
  inner: number,
  power: 1 | -1,
): void {
  for (let at = 0, cell = 0; at < length; cell = cell + 1 < areas.length ? cell + 1 : 0) {
    for (const end = at + inner; at < end; at++)
      values[at] = power > 0 ? values[at] * areas[cell] : values[at] / areas[cell];
  }
}
