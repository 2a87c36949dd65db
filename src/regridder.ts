import { isList, type OptionTypes, readOptions, requireType, shown } from "./arguments.js";
import type { Bytes, Float32Or64Array, Floats, Numbers } from "./arrays.js";
import { PolyregridError, requireChoice, type Warning } from "./errors.js";
import { type AnyGrid, type Grid, type GridOrRegions, isSpherical } from "./grids/grid.js";
import { requireGrid } from "./grids/public/cells.js";
import { buildWeights } from "./weights/build.js";
import { weightsFromBytes, weightsToBytes } from "./weights/bytes.js";
import {
  amountsOf,
  arrangementOf,
  classesIn,
  classesOf,
  type Field,
  flatten,
  shapingOf,
  type Shaping,
  requireOnGrid,
} from "./reduce/field.js";
import { Filler } from "./reduce/fill/filler.js";
import { type FillOptions, isFilled, inGridUnits, readFill } from "./reduce/fill/options.js";
import { createProjection } from "./crs/crs.js";
import { cellsWithin } from "./reduce/cells-within.js";
import { warnOfDoubleCover } from "./weights/double-cover.js";
import { createReducer, type Reducer } from "./reduce/reducer.js";
import { warnOfFaultyWeights } from "./weights/saved-faults.js";
import type { MethodChoice } from "./methods/names.js";
import type { Mask } from "./methods/plan.js";
import { columnSums, expandRows, rowSums } from "./sparse/operations.js";
import type { MissingRules, Statistic } from "./reduce/statistics.js";
import { flattenPair, VectorMover } from "./reduce/vector.js";
import { VECTOR_FRAMES, VECTOR_STATISTICS, type VectorFrame } from "./grids/vectors/frames.js";
import { transposeWeights } from "./weights/transpose.js";
import { wholeMatrix } from "./weights/whole-matrix.js";
import type { Side, Weights } from "./weights/weights.js";
import { expandAreas } from "./grids/areas.js";
import type { Geometry } from "./methods/geometry.js";
import type { SparseMatrix } from "./sparse/matrix.js";
import { requireSameCalendar } from "./time/same-calendar.js";

/** One value for each cell, flat or nested as the grid is: 0, false or NaN leaves the cell out. */
export type NestedMask = Mask | readonly NestedMask[];

export interface RegridderOptions extends MethodChoice {
  /** Where edges are straight. The default is `sphere` for longitude and latitude, and otherwise `plane`. */
  readonly geometry?: Geometry;
  /** `jsts` is the slow reference, for the geometries `plane` and `equal-area`. */
  readonly engine?: "fast" | "jsts";
  /** One value for each cell, flat or nested as the grid is: 0, false or NaN leaves the cell out. */
  readonly sourceMask?: NestedMask;
  readonly targetMask?: NestedMask;
  /** Called with the share of the work that is done, from 0 to 1. */
  readonly onProgress?: (done: number) => void;
  /** Told if a grid covers some ground more than once. */
  readonly onWarning?: (warning: Warning) => void;
}

export interface ApplyOptions extends MissingRules, Shaping, FillOptions {
  /** The default is `mean`. */
  readonly stat?: Statistic;
  /** A value that is missing, as NaN always is, or a list of them. */
  readonly missing?: number | Numbers;
  /**
   * An amount in each source cell, such as its population, by which to weight instead of by area: laid out
   * as the values are, or else as the source grid is.
   */
  readonly weightBy?: Field;
  /** For `fractions`, which gives a field for each. By default the distinct values, rising. */
  readonly classes?: Numbers;
}

export interface VectorOptions extends Omit<ApplyOptions, "stat" | "classes"> {
  /** The default is `mean`. */
  readonly stat?: "mean" | "sum" | "integral";
  /**
   * What the components follow: east and north (`earth`, the default), or the source's `grid`, whose x axis
   * runs along its last dimension and whose y axis points to the left of that.
   */
  readonly frame?: VectorFrame;
}

/** Values that are surely no `Float32Array`. */
type Wide = Float64Array | Exclude<Field, Numbers>;

type SeveralOptions = Omit<ApplyOptions, "stat"> & { readonly stat: readonly Statistic[] };

export const BETWEEN_OPTIONS: OptionTypes = {
  method: "text",
  neighbours: "a number",
  unbounded: "true or false",
  geometry: "text",
  engine: "text",
  sourceMask: "checked where used",
  targetMask: "checked where used",
  onProgress: "a function",
  onWarning: "a function",
};

const APPLY_OPTIONS: OptionTypes = {
  stat: "checked where used",
  normalize: "text",
  minCoverage: "checked where used",
  maxMissing: "checked where used",
  missing: "a number or a list of numbers",
  weightBy: "checked where used",
  classes: "checked where used",
  fill: "text",
  maxDistance: "checked where used",
  shape: "a list of whole numbers",
  axes: "a list of whole numbers",
};

/** Keys by which `polyregrid/node` gets at a regridder's weights. The package does not export them. */
export const WEIGHTS = Symbol("weights");
export const FROM_WEIGHTS = Symbol("fromWeights");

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
  #filler?: Filler;
  readonly #views = new Map<string, unknown>();

  /** @internal */
  static [FROM_WEIGHTS](weights: Weights): Regridder {
    return new Regridder(weights);
  }

  /** @internal */
  static [WEIGHTS](regridder: Regridder): Weights {
    if (#weights in Object(regridder)) return regridder.#weights;
    throw new PolyregridError("bad-option", `A Regridder is needed, not ${shown(regridder)}.`);
  }

  private constructor(weights: Weights) {
    if (!weights?.matrix) throw new PolyregridError("bad-option", "Use Regridder.between(source, target).");
    this.#weights = weights;
  }

  /** Finds the overlaps. This is the costly step. */
  static between(source: Grid, target: Grid, options: RegridderOptions = {}): Regridder {
    const checked = readPair(source, target, readOptions(options, BETWEEN_OPTIONS));
    const weights = buildWeights(source as AnyGrid, target as AnyGrid, checked, checked.onProgress);
    if (checked.onWarning) warnOfDoubleCover(weights, checked.onWarning);
    return new Regridder(weights);
  }

  /** The regridder that {@link toBytes} saved, in this or any earlier release. */
  static fromBytes(
    bytes: Uint8Array | ArrayBuffer,
    options: Pick<RegridderOptions, "onWarning"> = {},
  ): Regridder {
    // As the callback of a list's map, it is given an index.
    const { onWarning } = readOptions(typeof options === "number" ? {} : options, {
      onWarning: "a function",
    });
    const weights = weightsFromBytes(bytes);
    if (onWarning) warnOfFaultyWeights(weights, "These weights", onWarning);
    return new Regridder(weights);
  }

  get source(): GridOrRegions {
    return this.#weights.source.grid;
  }

  get target(): GridOrRegions {
    return this.#weights.target.grid;
  }

  get geometry(): Geometry {
    return this.#weights.geometry;
  }

  /**
   * A row for each target cell and a column for each source cell. Areas here and below are in steradians
   * on the sphere, and otherwise in the coordinates' units. Under an interpolation the entries
   * are coefficients instead. They are copies, made when first read.
   */
  get overlaps(): SparseMatrix {
    return this.#view("overlaps", () => {
      const { rowStarts, columns, values, ...counts } = expandRows(wholeMatrix(this.#weights));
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
    return this.#view("sourceCovered", () => columnSums(wholeMatrix(this.#weights)));
  }

  get targetCovered(): Float64Array {
    return this.#view("targetCovered", () => rowSums(wholeMatrix(this.#weights)));
  }

  /**
   * Regrids one field, or many: by default the grid's dimensions come last, and the others are batches.
   * The result is flat, with NaN where it is missing. A list of statistics gives a list of results.
   */
  apply(values: Float32Array, options?: ApplyOptions): Float32Array;
  apply(values: Wide, options?: ApplyOptions): Float64Array;
  apply(values: Field, options?: ApplyOptions): Float32Or64Array;
  apply(values: Float32Array, options: SeveralOptions): Float32Array[];
  apply(values: Wide, options: SeveralOptions): Float64Array[];
  apply(values: Field, options: SeveralOptions): Float32Or64Array[];
  apply(field: Field, given: ApplyOptions | SeveralOptions = {}): Floats | Floats[] {
    const options = readOptions(given, APPLY_OPTIONS);
    const { stat = "mean", missing: fills = [], normalize, minCoverage, maxMissing } = options;
    const stats: readonly Statistic[] = Array.isArray(stat) ? stat : [stat];
    for (const each of stats) if (typeof each !== "function") requireType("A statistic", each, "text");
    const filler = this.#fillerFor(options, stats);
    const flat = flatten(field, "The field", Array.from(isList(fills) ? fills : [fills], Number));
    const { values, missing } = flat;
    const shaping = shapingOf(flat, options);
    const arrangement = arrangementOf(values.length, shaping, this.source.shape);
    const { outer, inner, arrange } = arrangement;
    const classes = stats.includes("fractions")
      ? classesOf(options.classes ?? classesIn(values, missing), values)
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
    const weightBy =
      options.weightBy === undefined
        ? undefined
        : amountsOf(options.weightBy, shaping, arrangement, this.source.shape);
    // A custom statistic may call this method in turn, and must then get a reducer of its own.
    const cached = this.#cached;
    this.#cached = undefined;
    const batch = { values: arrange(values), outer, inner, missing, weightBy };
    cached.reducer.reduce(batch, outputs);
    this.#cached = cached;
    filler?.fill(
      batch,
      outputs.filter((_, s) => isFilled(stats[s])),
    );
    return Array.isArray(stat) ? outputs : outputs[0];
  }

  /**
   * Regrids two components as one vector in three dimensions, and gives it as east and north at the target's
   * centres. It is missing where either component is.
   *
   * @example
   * const [east, north] = regridder.applyVector(u, v, { frame: "grid" });
   */
  applyVector(u: Float32Array, v: Float32Array, options?: VectorOptions): [Float32Array, Float32Array];
  applyVector(u: Wide, v: Wide, options?: VectorOptions): [Float64Array, Float64Array];
  applyVector(u: Field, v: Field, options?: VectorOptions): [Float32Or64Array, Float32Or64Array];
  applyVector(u: Field, v: Field, given: VectorOptions = {}): Floats[] {
    const options = readOptions(given, { ...APPLY_OPTIONS, frame: "text" });
    const { frame = "earth", stat = "mean", missing = [], shape, axes, weightBy, ...rules } = options;
    requireChoice("frame", frame, VECTOR_FRAMES);
    requireChoice("stat", stat, VECTOR_STATISTICS);
    const { pair, shaping, arrangement } = flattenPair(u, v, missing, { shape, axes }, this.source.shape);
    const { outer, inner } = arrangement;
    const amounts = weightBy && amountsOf(weightBy, shaping, arrangement, this.source.shape);
    const { source, target } = this.#weights;
    const mover = this.#view("vectors", () => new VectorMover(source.grid, target.grid));
    const asFlat = { ...rules, stat, weightBy: amounts, shape: [outer, source.grid.size, inner], axes: [1] };
    return mover.move(pair, inner, frame, (values) => this.apply(values, asFlat));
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
    return cellsWithin(this.#weights, target, readOptions(options, { minCoverage: "a number" }).minCoverage);
  }

  toBytes(): Bytes {
    return weightsToBytes(this.#weights);
  }

  #fillerFor(options: FillOptions, stats: readonly Statistic[]): Filler | undefined {
    const distance = readFill(options, stats);
    if (!distance) return undefined;
    const reach = inGridUnits(distance, isSpherical(this.#weights.source.grid));
    if (this.#filler?.reach !== reach) this.#filler = new Filler(this.#weights, reach, createProjection);
    return this.#filler;
  }

  #view<T>(name: string, make: () => T): T {
    if (!this.#views.has(name)) this.#views.set(name, make());
    return this.#views.get(name) as T;
  }
}

/** Checks two grids from a caller before any work is spent on them, and makes their masks flat. */
export function readPair<T extends RegridderOptions>(
  source: Grid,
  target: Grid,
  options: T,
): Omit<T, "sourceMask" | "targetMask"> & { sourceMask?: Mask; targetMask?: Mask } {
  requireSameCalendar(requireGrid(source, "The source"), requireGrid(target, "The target"));
  const flatMask = (name: "sourceMask" | "targetMask", { shape }: Grid): Mask | undefined => {
    const mask = options[name];
    if (mask === undefined) return undefined;
    // A list of cells has no rows, so its mask may come in pieces of any length.
    const pieces = shape.length === 1 && Array.isArray(mask) ? mask.flat(Infinity) : mask;
    const typed = ArrayBuffer.isView(pieces) && isList(pieces);
    // Typed masks are not widened, since a raster's can be huge.
    const flat = typed ? { values: pieces as Floats } : flatten(pieces as Field, name);
    requireOnGrid(flat, shape, name);
    return flat.values;
  };
  return {
    ...options,
    sourceMask: flatMask("sourceMask", source),
    targetMask: flatMask("targetMask", target),
  };
}

function areasOf({ areas }: Side): Float64Array {
  if (areas) return new Float64Array(expandAreas(areas));
  throw new PolyregridError("needs-areas", "These weights hold no areas for those cells.");
}
