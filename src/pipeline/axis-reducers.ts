import { createReducer, type Reducer, type ReducerOptions } from "../matrix/reducer.js";
import type { Weights } from "../matrix/weights.js";
import type { SparseMatrix } from "../overlap/overlaps.js";

/** Months come in this many lengths. */
const KEPT = 4;

function keyOf({ overlaps, source, target }: Weights, options: ReducerOptions): string {
  const { rowStarts, columns, values } = overlaps as SparseMatrix;
  return [JSON.stringify(options), rowStarts, columns, values, source.areas, target.areas].join(";");
}

/** Most periods have the same weights as an earlier one, and so can use its reducer and its input buffer. */
export class ReducerShelf {
  private readonly idle = new Map<string, Reducer>();

  /** The reducer is the caller's alone until `work` is done. */
  async borrow(
    weights: Weights,
    options: ReducerOptions,
    work: (reducer: Reducer) => Promise<void>,
  ): Promise<void> {
    const key = keyOf(weights, options);
    const reducer = this.idle.get(key) ?? createReducer(weights, options);
    this.idle.delete(key);
    await work(reducer);
    this.idle.set(key, reducer);
    if (this.idle.size > KEPT) this.idle.delete(this.idle.keys().next().value!);
  }
}
