import { product, type Floats } from "../../../arrays.js";
import type { FloatType } from "../../../conventions/unpack.js";
import type { Slab } from "../../../formats/dataset.js";
import { createReducer, type Reducer, type ReducerOptions } from "../../../reduce/reducer.js";
import type { Runs } from "../../../sparse/used-cells.js";
import { cropWeights, type Band, type Crop } from "../../../weights/crop.js";
import type { Weights } from "../../../weights/weights.js";
import type { ReducerInput } from "../driver.js";
import { joinSlabs } from "../slabs.js";
import { planCutout, readCutout, cutoutCost, type Cutout } from "./cutout.js";
import { BandWeighting, type Weighting } from "./weighting.js";

export interface GridInput extends ReducerInput {
  /** The variable's last `rank` dimensions are the grid's. */
  readonly rank: number;
}

/** What to compute for each target cell. */
export interface Reduction extends ReducerOptions {
  readonly weightBy?: Weighting;
  /** How far a missing target looks for a valid value, if it does. */
  readonly fillReach?: number;
}

/**
 * Up to this many slices are read straight into a reducer's memory. More go through scratch memory and
 * are copied one by one, since each band has a new reducer, and fresh pages cost more than a copy.
 */
const FEW_SLICES = 4;

/** Memory for input that outlasts the bands. */
export class Scratch {
  readonly #buffers = { cutout: new ArrayBuffer(0), tile: new ArrayBuffer(0) };

  array(use: "cutout" | "tile", type: FloatType, length: number): Floats {
    const FloatArray = type === "float32" ? Float32Array : Float64Array;
    const bytes = length * FloatArray.BYTES_PER_ELEMENT;
    if (this.#buffers[use].byteLength < bytes) this.#buffers[use] = new ArrayBuffer(bytes);
    return new FloatArray(this.#buffers[use], 0, length);
  }
}

interface Prepared {
  readonly reduction: Reduction;
  readonly reducer: Reducer;
  readonly weighting?: BandWeighting;
}

/** Reduces slices of any variable onto one band of the target, with the same buffers every time. */
export class BandReducer {
  readonly band: Band;
  readonly #crop: Crop;
  /** For each row of the crop, that of the job's matrix. */
  readonly #wholeRowOf: (row: number) => number;
  readonly #scratch: Scratch;
  readonly #cutouts = new Map<string, Cutout>();
  #latest: Prepared | undefined;

  /** Where the weights hold only some rows of the job's, or in another order, `rows` lists them. */
  constructor(weights: Weights, band: Band, scratch: Scratch, rows?: Int32Array) {
    this.#scratch = scratch;
    this.band = band;
    const [width, bandWidth] = [weights.target.grid.shape, band.count].map((sizes) =>
      product(sizes.slice(1)),
    );
    const [top, left = 0] = band.start;
    this.#wholeRowOf = (row) => {
      const own = (top + Math.floor(row / bandWidth)) * width + left + (row % bandWidth);
      return rows ? rows[own] : own;
    };
    this.#crop = cropWeights(weights, band);
  }

  /** The values held for each slice: of the source, or the results if those are more. */
  costOf(input: GridInput): number {
    return Math.max(cutoutCost(this.#cutoutOf(input)), product(this.band.count));
  }

  /** The cells of the source that it reads. An input that has just so many cells is taken to hold these. */
  get runs(): Runs {
    return this.#crop.runs;
  }

  /** Fills one output for each statistic, from the slices that `slices` picks along the other dimensions. */
  async reduce(
    input: GridInput,
    slices: Slab,
    reduction: Reduction,
    outputs: readonly Floats[],
  ): Promise<void> {
    const { variable, missing } = input;
    const { reducer, weighting } = this.#prepare(reduction);
    const cutout = this.#cutoutOf(input);
    const outer = product(slices.count);
    const { type } = variable;
    const readBox = (box: Slab, into?: Floats): Promise<Floats> =>
      variable.read(
        joinSlabs([slices, box]),
        into ?? this.#scratch.array("tile", type, outer * product(box.count)),
      );
    const { rank } = input;
    const amounts = await weighting?.forSlices(slices, variable.dimensions.slice(0, -rank), (field) =>
      this.#cutoutOf({ variable: field, rank }),
    );
    const length = outer * cutout.size;
    const room =
      outer <= FEW_SLICES ? reducer.inputBuffer(type, length) : this.#scratch.array("cutout", type, length);
    const values = await readCutout(cutout, readBox, room);
    reducer.reduce({ values, outer, missing, ...amounts }, outputs);
  }

  #prepare(reduction: Reduction): Prepared {
    if (this.#latest?.reduction === reduction) return this.#latest;
    const { weightBy } = reduction;
    const weighting = weightBy && new BandWeighting(weightBy, this.#crop, this.#wholeRowOf);
    return (this.#latest = { reduction, reducer: createReducer(this.#crop.weights, reduction), weighting });
  }

  #cutoutOf({ variable, rank }: GridInput): Cutout {
    const [shape, chunks] = [variable.shape.slice(-rank), variable.chunks?.slice(-rank)];
    const slices = product(variable.chunks?.slice(0, -rank) ?? []);
    const key = `${shape} ${chunks} ${slices}`;
    if (!this.#cutouts.has(key)) this.#cutouts.set(key, planCutout(this.#crop.runs, shape, chunks, slices));
    return this.#cutouts.get(key)!;
  }
}
