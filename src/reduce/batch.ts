import type { Floats } from "../arrays.js";
import type { Repeats } from "../grids/grid.js";

/** Values of shape [outer, source cells, inner]. */
export interface Batch {
  readonly values: Floats;
  /** Both default to 1. */
  readonly outer?: number;
  readonly inner?: number;
  /** A value that is missing, as NaN always is. */
  readonly missing?: number;
  /**
   * An amount in each source cell, such as its population, by which to weight instead of by area: one
   * for each cell, or one for each value. An overlap takes its share of its cell's amount.
   */
  readonly weightBy?: Floats;
  /** Set for a field from a file, with which a target that has no amounts at all is missing. `isShare` makes the amounts areas. */
  readonly weighting?: { readonly isShare: boolean; readonly parts?: Parts };
}

/** The overlaps that have amounts of their own, in place of a share of their cell's: by row, with their columns rising. */
export interface Parts {
  readonly rowStarts: Int32Array;
  readonly columns: Int32Array;
  /** Which of a slice's amounts is each one's. */
  readonly pieces: Int32Array;
  readonly amounts: Floats;
  /** How many amounts each slice has, or 0 if all share them. */
  readonly perSlice: number;
}

export type FullBatch = Batch & Required<Pick<Batch, "outer" | "inner" | "missing">>;

/** Fills in the defaults, and gives `missing` the form that it has among the values. */
export function fullBatch(batch: Batch): FullBatch {
  const { values, outer = 1, inner = 1, missing = NaN } = batch;
  return { ...batch, outer, inner, missing: values instanceof Float32Array ? Math.fround(missing) : missing };
}

/** Where an original is missing and its repeat is not, as in some halos, the repeat's value stands in. */
export function fillFromRepeats(batch: FullBatch, repeats: Repeats, cells: number): FullBatch {
  const { outer, inner, missing } = batch;
  let { values } = batch;
  const isMissing = (value: number): boolean => value !== value || value === missing;
  for (let slice = 0; slice < outer; slice++) {
    for (let k = 0; k < repeats.length; k += 2) {
      const repeat = (slice * cells + repeats[k]) * inner;
      const original = (slice * cells + repeats[k + 1]) * inner;
      for (let field = 0; field < inner; field++) {
        if (!isMissing(values[original + field]) || isMissing(values[repeat + field])) continue;
        if (values === batch.values) values = values.slice();
        values[original + field] = values[repeat + field];
      }
    }
  }
  return { ...batch, values };
}
