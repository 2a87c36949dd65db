import type { Floats, Numbers } from "./arrays.js";
import { PolyregridError, requireChoice, requireKnown } from "./errors.js";
import type { AnyGrid, Grid } from "./grids/grid.js";
import { runPlan } from "./matrix/build.js";
import { weightsFromBytes, weightsToBytes } from "./matrix/bytes.js";
import { arrangementOf, classesIn, type Field, flatten, type Layout } from "./matrix/field.js";
import { cellsWithin } from "./matrix/cells-within.js";
import { createReducer, type Reducer } from "./matrix/reducer.js";
import type { Mask } from "./matrix/settle.js";
import { columnSums, expandOverlaps, rowSums } from "./matrix/sparse.js";
import type { MissingRules, Statistic } from "./matrix/statistics.js";
import { transposeWeights } from "./matrix/transpose.js";
import type { Side, Weights } from "./matrix/weights.js";
import { expandAreas } from "./overlap/areas.js";
import { planWithJsts } from "./overlap/jsts-engine.js";
import type { Geometry, SparseMatrix } from "./overlap/overlaps.js";
import { type Plan, planOverlaps } from "./overlap/plan.js";
import { planProjected } from "./overlap/projected.js";
import { requireSameCalendar } from "./time/same-calendar.js";

export interface RegridderOptions {
  /** Where edges are straight. The default is `sphere` for longitude and latitude, and otherwise `plane`. */
  readonly geometry?: Geometry;
  /** `jsts` is the slow reference, for the geometries `plane` and `equal-area`. */
  readonly engine?: "fast" | "jsts";
  /** One value for each cell: 0 or false leaves the cell out. */
  readonly sourceMask?: Mask;
  readonly targetMask?: Mask;
  /** Called with the share of the work that is done, from 0 to 1. */
  readonly onProgress?: (done: number) => void;
}

export interface ApplyOptions extends MissingRules, Layout {
  /** The default is `mean`. */
  readonly stat?: Statistic;
  /** A value that is missing, as NaN always is. */
  readonly missing?: number;
  /** An amount in each source cell, such as its population, by which to weight instead of by area. */
  readonly weightBy?: Field;
  /** For `fractions`, which gives a field for each. By default the distinct values, rising. */
  readonly classes?: Numbers;
}

type SeveralOptions = Omit<ApplyOptions, "stat"> & { readonly stat: readonly Statistic[] };

const OPTION_NAMES = {
  between: ["geometry", "engine", "sourceMask", "targetMask", "onProgress"],
  apply: [
    "stat",
    "normalize",
    "minCoverage",
    "maxMissing",
    "missing",
    "weightBy",
    "classes",
    "shape",
    "axes",
  ],
};
const GRID_KINDS = ["axis", "rectilinear", "curvilinear", "mesh", "regions", "projected", "opaque"];

/** Bridges for `polyregrid/node`. They are set below, where the private members can be reached. */
export let wrapWeights: (weights: Weights) => Regridder;
export let weightsOf: (regridder: Regridder) => Weights;

/**
 * The overlaps of two grids, to be applied to any number of fields. It is immutable.
 *
 * @example
 * const regridder = Regridder.between(rectilinear({ lon, lat }), namedGrid("cs24"));
 * const means = regridder.apply(rain);
 * const totals = regridder.apply(people, { stat: "sum" });
 */
export class Regridder {
  readonly #weights: Weights;
  /** The last reducer, which holds what it worked out for its options. */
  #cached?: { key: readonly unknown[]; reducer: Reducer };
  readonly #views = new Map<string, unknown>();

  static {
    wrapWeights = (weights) => new Regridder(weights);
    weightsOf = (regridder) => regridder.#weights;
  }

  private constructor(weights: Weights) {
    if (!weights?.overlaps) throw new PolyregridError("bad-option", "Use Regridder.between(source, target).");
    this.#weights = weights;
  }

  /** Finds the overlaps. This is the costly step. */
  static between(source: Grid, target: Grid, options: RegridderOptions = {}): Regridder {
    requireKnown(options, OPTION_NAMES.between);
    return new Regridder(runPlan(planFor(source, target, options), options));
  }

  /** The regridder that {@link toBytes} saved, in this or any earlier release. */
  static fromBytes(bytes: Uint8Array | ArrayBuffer): Regridder {
    return new Regridder(weightsFromBytes(bytes));
  }

  get source(): Grid {
    return this.#weights.source.grid;
  }

  get target(): Grid {
    return this.#weights.target.grid;
  }

  get geometry(): Geometry {
    return this.#weights.geometry;
  }

  /**
   * A row for each target cell and a column for each source cell. Areas here and below are in steradians
   * on the sphere, and otherwise in the coordinates' units. They are copies, made when first read.
   */
  get overlaps(): SparseMatrix {
    return this.#view("overlaps", () => {
      const { rowStarts, columns, values, ...counts } = expandOverlaps(this.#weights.overlaps);
      return { ...counts, rowStarts: rowStarts.slice(), columns: columns.slice(), values: values.slice() };
    });
  }

  /** The whole area of each cell. */
  get sourceAreas(): Float64Array {
    return this.#view("sourceAreas", () => areasOf(this.#weights.source));
  }

  get targetAreas(): Float64Array {
    return this.#view("targetAreas", () => areasOf(this.#weights.target));
  }

  /** The sum of each cell's overlaps. */
  get sourceCovered(): Float64Array {
    return this.#view("sourceCovered", () => columnSums(this.#weights.overlaps));
  }

  get targetCovered(): Float64Array {
    return this.#view("targetCovered", () => rowSums(this.#weights.overlaps));
  }

  /**
   * Regrids one field, or many: by default the grid's dimensions come last, and the others are batches.
   * The result is flat, with NaN where it is missing. A list of statistics gives a list of results.
   */
  apply(values: Float32Array, options?: ApplyOptions): Float32Array;
  apply(values: Field, options?: ApplyOptions): Float64Array;
  apply(values: Float32Array, options: SeveralOptions): Float32Array[];
  apply(values: Field, options: SeveralOptions): Float64Array[];
  apply(field: Field, options: ApplyOptions | SeveralOptions = {}): Floats | Floats[] {
    requireKnown(options, OPTION_NAMES.apply);
    const { stat = "mean", missing, normalize, minCoverage, maxMissing } = options;
    const stats: readonly Statistic[] = Array.isArray(stat) ? stat : [stat];
    const { values, shape } = flatten(field, "The field");
    const layout = { shape: options.shape ?? shape, axes: options.axes };
    const { outer, inner, arrange } = arrangementOf(values.length, layout, this.source.shape);
    const classes = stats.includes("fractions")
      ? Array.from(options.classes ?? classesIn(values, missing))
      : [];

    const key = [normalize, minCoverage, maxMissing, classes.join(), ...stats];
    if (this.#cached?.key.length !== key.length || key.some((part, k) => part !== this.#cached?.key[k])) {
      this.#cached = {
        key,
        reducer: createReducer(this.#weights, { stats, classes, normalize, minCoverage, maxMissing }),
      };
    }
    const arrayClass = values instanceof Float32Array ? Float32Array : Float64Array;
    const length = outer * this.target.size * inner;
    const outputs = stats.map((each) => new arrayClass(length * (each === "fractions" ? classes.length : 1)));
    const weightBy = options.weightBy && this.#amounts(options.weightBy, values.length, arrange);
    // A custom statistic may call this method in turn, and must then get a reducer of its own.
    const cached = this.#cached;
    this.#cached = undefined;
    cached.reducer.reduce({ values: arrange(values), outer, inner, missing, weightBy }, outputs);
    this.#cached = cached;
    return Array.isArray(stat) ? outputs : outputs[0];
  }

  /** The regridder for the way back, from the same overlaps. */
  transpose(): Regridder {
    return new Regridder(transposeWeights(this.#weights));
  }

  /**
   * The source cells of a target cell, such as a region: 1 for each that has at least `minCoverage` of
   * its area within it. By default any overlap counts that is more than rounding.
   */
  maskOf(target: number, options: { readonly minCoverage?: number } = {}): Uint8Array {
    requireKnown(options, ["minCoverage"]);
    return cellsWithin(this.#weights, target, options.minCoverage);
  }

  toBytes(): Uint8Array {
    return weightsToBytes(this.#weights);
  }

  #view<T>(name: string, make: () => T): T {
    if (!this.#views.has(name)) this.#views.set(name, make());
    return this.#views.get(name) as T;
  }

  #amounts(weightBy: Field, valueCount: number, arrange: (values: Floats) => Floats): Floats {
    const { values } = flatten(weightBy, "weightBy");
    if (values.length === valueCount) return arrange(values);
    if (values.length === this.source.size) return values;
    const message = `weightBy has ${values.length} values, but the source grid has ${this.source.size} cells.`;
    throw new PolyregridError("bad-shape", message);
  }
}

/** Checks two grids from a caller, and plans their overlaps on the engine that suits them. */
export function planFor(source: Grid, target: Grid, { engine = "fast", geometry }: RegridderOptions): Plan {
  for (const [name, grid] of Object.entries({ source, target })) {
    if (GRID_KINDS.includes(grid?.kind)) continue;
    throw new PolyregridError(
      "bad-option",
      `The ${name} must be a grid, as from rectilinear(), mesh() or regions().`,
    );
  }
  requireSameCalendar(source, target);
  const jsts = requireChoice("engine", engine, ["fast", "jsts"]) === "jsts";
  const plan = jsts
    ? planWithJsts
    : [source.kind, target.kind].includes("projected")
      ? planProjected
      : planOverlaps;
  return plan(source as AnyGrid, target as AnyGrid, { geometry });
}

function areasOf({ areas }: Side): Float64Array {
  if (areas) return new Float64Array(expandAreas(areas));
  throw new PolyregridError("needs-areas", "These weights came from a file without cell areas.");
}
