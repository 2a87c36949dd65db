import { product, type Floats } from "../arrays.js";
import type { UnpackedVariable } from "../conventions/unpack.js";
import type { Slab } from "../formats/dataset.js";
import { cropWeights, type Band, type Crop } from "../matrix/crop.js";
import { createReducer, type Reducer, type ReducerOptions } from "../matrix/reducer.js";
import { gather } from "../matrix/used-cells.js";
import type { Weights } from "../matrix/weights.js";
import { planWindow, readWindow, windowCost, type Window } from "./window.js";

/** A variable as it is read for regridding. */
export interface GridInput {
  /** Its last `rank` dimensions are the grid's. */
  readonly variable: UnpackedVariable;
  readonly rank: number;
  /** A fill value that is still among its values. */
  readonly missing?: number;
}

/** What to compute for each target cell. */
export interface Reduction extends ReducerOptions {
  /** An amount in each source cell. */
  readonly weightBy?: Floats;
}

interface Prepared {
  readonly reduction: Reduction;
  readonly reducer: Reducer;
  readonly weightBy?: Floats;
}

/** Reduces slices of any variable onto one band of the target, with the same buffers every time. */
export class BandReducer {
  readonly band: Band;
  readonly #crop: Crop;
  readonly #windows = new Map<string, Window>();
  #latest: Prepared | undefined;

  constructor(weights: Weights, band: Band) {
    this.band = band;
    this.#crop = cropWeights(weights, band);
  }

  /** The values held for each slice. */
  costOf(input: GridInput): number {
    return windowCost(this.#windowOf(input));
  }

  /** Fills one output for each statistic, from the slices that `slices` picks along the other dimensions. */
  async reduce(
    input: GridInput,
    slices: Slab,
    reduction: Reduction,
    outputs: readonly Floats[],
  ): Promise<void> {
    const { variable, missing } = input;
    const { reducer, weightBy } = this.#prepare(reduction);
    const window = this.#windowOf(input);
    const outer = product(slices.count);
    const readBox = ({ start, count }: Slab, into?: Floats): Promise<Floats> =>
      variable.read({ start: [...slices.start, ...start], count: [...slices.count, ...count] }, into);
    const values = await readWindow(window, readBox, reducer.inputBuffer(variable.type, outer * window.size));
    reducer.reduce({ values, outer, missing, weightBy }, outputs);
  }

  #prepare(reduction: Reduction): Prepared {
    if (this.#latest?.reduction === reduction) return this.#latest;
    const { weights, runs } = this.#crop;
    const { size } = weights.source.grid;
    const all = reduction.weightBy;
    const weightBy =
      all && all.length !== size ? gather(runs, (cell) => all[cell], new Float64Array(size)) : all;
    return (this.#latest = { reduction, reducer: createReducer(weights, reduction), weightBy });
  }

  #windowOf({ variable, rank }: GridInput): Window {
    const [shape, chunks] = [variable.shape.slice(-rank), variable.chunks?.slice(-rank)];
    const key = `${shape} ${chunks}`;
    if (!this.#windows.has(key)) this.#windows.set(key, planWindow(this.#crop.runs, shape, chunks));
    return this.#windows.get(key)!;
  }
}
