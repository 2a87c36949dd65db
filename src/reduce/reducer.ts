import type { Floats, Numbers } from "../arrays.js";
import { PolyregridError } from "../errors.js";
import { isFactored } from "../sparse/matrix.js";
import { type Batch, fillFromRepeats, fullBatch } from "./batch.js";
import { RowReducer } from "./by-row.js";
import { putCircularMeans } from "./circular.js";
import { InterpolationReducer } from "./interpolated.js";
import { LinearReducer } from "./linear.js";
import { countColumns, countRows, expandRows, rowLength } from "../sparse/operations.js";
import {
  isLinear,
  measuresValid,
  type LinearStatistic,
  type MissingRules,
  parseStatistic,
  readRules,
  type Statistic,
} from "./statistics.js";
import { SlopeReducer } from "./slopes/reducer.js";
import { slopesOf } from "../weights/slopes.js";
import type { Weights } from "../weights/weights.js";
import { requireAnswerable, requireFitForPoints, requireWeighable } from "./refusals.js";

export interface ReducerOptions extends MissingRules {
  readonly stats: readonly Statistic[];
  /** The values whose shares `fractions` gives. */
  readonly classes?: Numbers;
}

export interface Reducer {
  /**
   * Fills one output for each statistic, of shape [outer, target cells, inner], or for `fractions`
   * [outer, classes, target cells, inner]. A result depends only on its own row and values, never on
   * how they were batched.
   */
  reduce(batch: Batch, outputs: readonly Floats[]): void;
  /** An array that {@link reduce} reads without a copy. The next call may hand out its memory again. */
  inputBuffer(type: "float32" | "float64", length: number): Floats;
}

export function createReducer(weights: Weights, options: ReducerOptions): Reducer {
  if (options.stats.includes("circular-mean")) return withCircularMean(weights, options);
  const rules = readRules(options);
  const stats = options.stats.map((stat) => (typeof stat === "function" ? stat : parseStatistic(stat)));
  const classes = Array.from(options.classes ?? []);
  for (const stat of stats) requireFitForPoints(stat, weights, rules);
  for (const stat of stats) requireAnswerable(stat, weights, rules);
  const cells = countColumns(weights.matrix);

  // Made when first needed, since each kind of batch needs only some of them.
  const linears = new Map<string, LinearReducer | SlopeReducer>();
  const byRows = new Map<boolean, RowReducer>();
  const isProduct = (stat: Statistic, weighted: boolean): boolean =>
    weighted ? measuresValid(stat) : isLinear(stat);
  const linearFor = (weighted: boolean, inner: number): LinearReducer | SlopeReducer => {
    const slopes = slopesOf(weights);
    const expand = !slopes && inner > 1 && isFactored(weights.matrix);
    return remember(linears, `${weighted} ${expand}`, () => {
      const own = stats.filter((stat) => isProduct(stat, weighted)) as LinearStatistic[];
      if (slopes) return new SlopeReducer(weights, slopes, own, rules);
      return new LinearReducer(
        expand ? { ...weights, matrix: expandRows(weights.matrix) } : weights,
        own,
        rules,
      );
    });
  };
  const byRowFor = (weighted: boolean): RowReducer =>
    remember(
      byRows,
      weighted,
      () =>
        new RowReducer(
          weights,
          stats.filter((stat) => !isProduct(stat, weighted)),
          rules,
          classes,
        ),
    );
  let interpolation: InterpolationReducer | undefined;
  let plainInput = new Uint8Array(0);

  return {
    reduce(given, outputs) {
      const full = fullBatch(given);
      const { outer, inner, values } = full;
      const weighted = given.weightBy !== undefined;
      if (weighted) requireWeighable(stats, weights, rules, given.weighting?.isShare);
      requireLength(values, outer * cells * inner, "values");
      if (given.weightBy && given.weightBy.length !== values.length)
        requireLength(given.weightBy, cells, "amounts to weight by");
      const results = outer * countRows(weights.matrix) * inner;
      stats.forEach((stat, s) =>
        requireLength(outputs[s], results * (stat === "fractions" ? classes.length : 1), "outputs"),
      );

      const batch = weights.source.repeats ? fillFromRepeats(full, weights.source.repeats, cells) : full;
      if (weights.kind === "interpolation") {
        interpolation ??= new InterpolationReducer(weights, rules);
        for (const output of outputs) interpolation.reduce(batch, output);
        return;
      }
      const ofProducts = outputs.filter((_, s) => isProduct(stats[s], weighted));
      const ofRows = outputs.filter((_, s) => !isProduct(stats[s], weighted));
      if (ofProducts.length > 0) linearFor(weighted, inner).reduce(batch, ofProducts);
      if (ofRows.length > 0) byRowFor(weighted).reduce(batch, ofRows);
      if (weights.method === "bin" && stats.includes("sum"))
        zeroEmptyBins(weights, outer, inner, outputs[stats.indexOf("sum")]);
    },

    inputBuffer(type, length) {
      const arrayClass = type === "float32" ? Float32Array : Float64Array;
      const bytes = length * arrayClass.BYTES_PER_ELEMENT;
      const reader =
        weights.kind === "interpolation"
          ? (interpolation ??= new InterpolationReducer(weights, rules))
          : (stats.some(isLinear) ? linearFor(false, 1) : byRowFor(false)).product;
      const room = reader?.inputRoom(bytes, length);
      if (!room && plainInput.length < bytes) plainInput = new Uint8Array(bytes);
      const { buffer, byteOffset } = room ?? plainInput;
      return new arrayClass(buffer as ArrayBuffer, byteOffset, length);
    },
  };
}

function withCircularMean(weights: Weights, options: ReducerOptions): Reducer {
  const isOther = (_: unknown, s: number): boolean => options.stats[s] !== "circular-mean";
  const means = createReducer(weights, { ...options, stats: ["mean"] });
  const others = createReducer(weights, { ...options, stats: options.stats.filter(isOther) });
  return {
    reduce(batch, outputs) {
      const length = (batch.outer ?? 1) * weights.target.grid.size * (batch.inner ?? 1);
      for (const [s, out] of outputs.entries())
        if (!isOther(out, s)) putCircularMeans(means.reduce, batch, length, out);
      if (outputs.some(isOther)) others.reduce(batch, outputs.filter(isOther));
    },
    inputBuffer: (type, length) => new (type === "float32" ? Float32Array : Float64Array)(length),
  };
}

function remember<Key, Value>(cache: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key) as Value;
}

function requireLength(array: Floats, length: number, what: string): void {
  if (array.length >= length) return;
  throw new PolyregridError("bad-shape", `There are ${array.length} ${what}, but ${length} are needed.`);
}

/** No points add up to 0, while ground that no cell covers is unknown. `sums` has the shape [outer, rows, inner]. */
function zeroEmptyBins({ matrix, target }: Weights, outer: number, inner: number, sums: Floats): void {
  const rows = countRows(matrix);
  for (let row = 0; row < rows; row++) {
    if (rowLength(matrix, row) > 0 || target.mask?.[row] === 0) continue;
    for (let at = row * inner; at < outer * rows * inner; at += rows * inner) sums.fill(0, at, at + inner);
  }
}
