/**
 * Regrids a large raster with no matrix. A slab is computed on the calling thread, which shares the raster's
 * blocks out among all threads.
 */
import { type Floats, groupBy, product } from "../../../arrays.js";
import type { Slab, Variable } from "../../../formats/dataset.js";
import { chunksTouched, commonSlab } from "../../../formats/runs.js";
import { copyCommon, wholeSlab } from "../../../formats/variables.js";
import { needsTally } from "../../../reduce/runs/parts.js";
import { readRules, type StatisticName, type Statistics } from "../../../reduce/statistics.js";
import type { ClassSearch } from "../../steps/space/classes.js";
import { type Computation, createQueue, type Queue } from "../driver.js";
import { joinSlabs, slabAlong } from "../slabs.js";
import type { Reduction } from "../space/band-reducer.js";
import { rasterInput } from "./block-reader.js";
import { RasterPass, type Streaming } from "./pass.js";
import type { Results } from "./results.js";

/** The most results that bands which are read together may hold. */
const SHARED_RESULTS = 2 ** 25;
/** The most bands whose distinct values are held at once. */
const TALLIED_BANDS = 16;

export class RasterStream {
  readonly #streaming: Streaming;
  readonly #passes: RasterPass[] = [];
  /** The streams of a step share the pool, so each piece waits for the one before. They count their results together. */
  readonly #shared: { readonly queue: Queue; total: number; done: number };

  /** `data` are the variables that get the statistics. Others may be asked for later. `earlier` is of the same step. */
  constructor(
    given: Omit<Streaming, "advance">,
    data: readonly Variable[],
    statistics: Statistics,
    earlier?: RasterStream,
  ) {
    this.#shared = earlier ? earlier.#shared : { queue: createQueue(), total: 0, done: 0 };
    this.#streaming = { ...given, advance: (results) => this.#advance(results) };
    for (const bands of this.#readTogether(data, statistics.stats)) this.#addPass(bands, statistics);
  }

  /** As `overSpace` gives it. */
  readonly computationOf = (stored: Variable, reduction: Reduction): Computation => {
    const pass = this.#passFor(stored, reduction);
    const { shape, chunks, rank } = pass;
    const classes = Array.from(reduction.classes ?? []);
    const withClasses = (list: readonly number[]): number[] =>
      reduction.classes ? list.toSpliced(rank, 0, classes.length) : [...list];
    const withClass = (slab: Slab, start: number, count: number): Slab =>
      joinSlabs([slabAlong(slab, 0, rank), { start: [start], count: [count] }, slabAlong(slab, rank)]);
    const { source, target } = this.#streaming.weights;
    const fill = async (slab: Slab, outputs: Floats[]): Promise<void> => {
      const { results, ...computed } = await pass.resultsIn(slab);
      const own = results[pass.variables.findIndex(({ name }) => name === stored.name)];
      reduction.stats.forEach((stat, s) => {
        const values = own.byStat[pass.statistics.stats.indexOf(stat as StatisticName)];
        if (stat !== "fractions") return copyCommon({ ...computed, values }, { ...slab, values: outputs[s] });
        const into = { ...withClass(slab, 0, classes.length), values: outputs[s] };
        classes.forEach((value, c) =>
          copyCommon({ ...withClass(computed, c, 1), values: sharesOf(own, value, values) }, into),
        );
      });
    };
    const { queue } = this.#shared;
    return {
      stored,
      stats: reduction.stats,
      shape: withClasses(shape),
      chunks: withClasses(chunks),
      cost: source.grid.size / target.grid.size,
      *cut(given) {
        const wanted = joinSlabs([slabAlong(given, 0, rank), slabAlong(given, rank - shape.length)]);
        for (const chunk of chunksTouched(wanted, chunks)) {
          const slab = commonSlab(chunk, wanted);
          yield {
            slab: reduction.classes ? withClass(slab, 0, classes.length) : slab,
            compute: (outputs) => queue(() => fill(slab, outputs)),
          };
        }
      },
    };
  };

  /** Tells of each class under the target. The raster is read again only for results that are too many to keep. */
  readonly searchClasses: ClassSearch = async (stored, found) => {
    const pass = this.#passes.find(({ variables }) => variables.includes(stored))!;
    const whole = wholeSlab(pass.shape);
    for (const chunk of chunksTouched(whole, pass.chunks)) {
      const { results } = await pass.resultsIn(commonSlab(chunk, whole));
      pass.keepLatest();
      found([...results[pass.variables.indexOf(stored)].byClass.keys()]);
    }
  };

  /** The bands of an image may lie in the same tiles, which one pass decodes once. */
  #readTogether(data: readonly Variable[], stats: readonly StatisticName[]): Variable[][] {
    const { weights, dimensions } = this.#streaming;
    const fitting = Math.floor(SHARED_RESULTS / (stats.length * weights.target.grid.size));
    const most = Math.max(1, Math.min(fitting, stats.some(needsTally) ? TALLIED_BANDS : Infinity));
    const alike = groupBy(data, (variable) => {
      const isOnePiece = variable.shape.length === 2 && RasterPass.holdsWhole(weights.target.grid);
      return isOnePiece ? String(rasterInput(variable, dimensions).chunks) : variable;
    });
    return [...alike.values()].flatMap((bands) => [
      ...groupBy(bands, (band) => Math.floor(bands.indexOf(band) / most)).values(),
    ]);
  }

  #passFor(stored: Variable, reduction: Reduction): RasterPass {
    const wanted = { stats: reduction.stats as StatisticName[], ...readRules(reduction) };
    const serves = ({ variables, statistics }: RasterPass): boolean =>
      variables.some(({ name }) => name === stored.name) &&
      wanted.stats.every((stat) => statistics.stats.includes(stat)) &&
      JSON.stringify(readRules(statistics)) === JSON.stringify(readRules(wanted));
    if (!this.#passes.some(serves)) this.#addPass([stored], wanted);
    return this.#passes.find(serves)!;
  }

  #addPass(variables: readonly Variable[], statistics: Statistics): void {
    const pass = new RasterPass(this.#streaming, variables, statistics);
    this.#passes.push(pass);
    this.#shared.total += variables.length * product(pass.shape);
  }

  #advance(results: number): Promise<void> {
    const fraction = (this.#shared.done += results) / this.#shared.total;
    return this.#streaming.runtime.report({ stage: "values", fraction: Math.min(fraction, ALMOST_DONE) });
  }
}

/** The job is done only when its output is written. */
const ALMOST_DONE = 0.999;

/** The shares of one class, where `known` is 0 or NaN. A class such as 0.1 must match its float32 form. */
function sharesOf({ byClass }: Results, value: number, known: Floats): Floats {
  const shares = byClass.get(known instanceof Float32Array ? Math.fround(value) : value);
  return shares ? shares.map((share, at) => share + known[at]) : known;
}
