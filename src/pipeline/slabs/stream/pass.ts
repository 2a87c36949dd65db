import { product } from "../../../arrays.js";
import type { Slab, Variable } from "../../../formats/dataset.js";
import { chunksTouched, commonSlab, offsetIn } from "../../../formats/runs.js";
import { bytesPerValue, wholeSlab } from "../../../formats/variables.js";
import type { Grid } from "../../../grids/grid.js";
import { type Blocks, findBlocks, pixelsInBoxes } from "../../../methods/conservative/raster/blocks.js";
import { needsTally } from "../../../reduce/runs/parts.js";
import type { Statistics } from "../../../reduce/statistics.js";
import type { StreamedWeights } from "../../../weights/streamed.js";
import type { Runtime } from "../../runtime.js";
import type { Job } from "../../steps/job.js";
import { requireFewClasses } from "../../steps/space/classes.js";
import { expectWork } from "../../threads/start.js";
import { warnOfNoOverlap } from "../../weights/pair.js";
import { reachOf, warnOfRegionsOutside } from "../../weights/region-coverage.js";
import { joinSlabs, slabAlong, slabShape, tileWithin } from "../slabs.js";
import { rasterInput } from "./block-reader.js";
import { type BlockParts, blockPerformer, type BlockTasks } from "./block-tasks.js";
import { Joiner } from "./joiner.js";
import { type FirstKeeping, firstKeeping, nextKeeping, talliesOnlyRanks } from "./keeping.js";
import type { Reading } from "./percentiles.js";
import { Results } from "./results.js";

/** Values in a block, where its chunks ask for no more: many beside its border, yet few enough for the cache. */
const BLOCK_VALUES = 2 ** 20;
/** Values of a variable in a task, over which following the outlines costs little. */
const TASK_VALUES = 2 ** 23;
/** The results of one statistic that are computed at once, and the most that the chunks may ask for. */
const PIECE_RESULTS = 2 ** 22;
const MOST_RESULTS = 2 ** 24;
/** The results of all statistics and classes that may wait for their turn to be written. */
const KEPT_RESULTS = 2 ** 26;
/** Pixels that are gone through before results are handed on. */
const PIECE_PIXELS = 2 ** 31;
/** A value as it is read, and its copy in the reader. */
const BYTES_PER_VALUE = 8;
/** Blocks differ much in cost, so threads need room to get ahead of a slow one. */
const TASKS_AHEAD = 4;

/** What the passes over one raster share. */
export interface Streaming {
  readonly weights: StreamedWeights;
  readonly dimensions: readonly string[];
  /** As it is before the step. */
  readonly job: Job;
  readonly runtime: Runtime;
  /** Hears of each further number of results that the work so far stands for. */
  readonly advance: (results: number) => Promise<void>;
}

/** The results of all variables in a slab, whose dimensions are their others and then the target's. */
export interface Computed extends Slab {
  readonly results: readonly Results[];
}

/** The blocks for the targets from one on. */
type BandBlocks = Blocks & { readonly from: number; readonly keeping?: FirstKeeping };

/** One reading of some variables of the same shape and chunks, for all their statistics. */
export class RasterPass {
  readonly shape: readonly number[];
  /** The shape of what is computed at once. Like the blocks, it depends on the files alone. */
  readonly chunks: readonly number[];
  /** How many of the dimensions are not the target's. */
  readonly rank: number;
  readonly #sliceChunks: readonly number[];
  readonly #blockShape: Blocks["shape"];
  /** The values in one chunk's slices of a block. */
  readonly #readValues: number;
  readonly #joiner: Joiner;
  readonly #bandsDone = new Set<number>();
  #blocks?: BandBlocks;
  #latest?: Computed;
  /** What the search for classes has computed, and how many values that holds. */
  readonly #kept: Computed[] = [];
  #keptResults = 0;

  constructor(
    private readonly streaming: Streaming,
    readonly variables: readonly Variable[],
    readonly statistics: Statistics,
  ) {
    const { source, target } = streaming.weights;
    const { shape, chunks } = rasterInput(variables[0], streaming.dimensions);
    const others = shape.slice(0, -2);
    this.#sliceChunks = chunks.slice(0, -2);
    const depth = product(this.#sliceChunks);
    this.#blockShape = blockShapeOf(shape.slice(-2), chunks.slice(-2), BLOCK_VALUES / depth);
    this.#readValues = product(this.#blockShape) * depth;
    // Regions lie anywhere, so bands of them would read the same chunks again.
    const rows =
      target.grid.kind === "regions" ? Infinity : PIECE_RESULTS / depth / product(target.grid.shape.slice(1));
    const band = target.grid.shape.with(0, Math.min(target.grid.shape[0], Math.ceil(rows)));
    const slices = Math.min(PIECE_RESULTS / product(band), PIECE_PIXELS / source.grid.size);
    this.rank = others.length;
    this.shape = [...others, ...target.grid.shape];
    this.chunks = [
      ...slabShape(others, this.#sliceChunks, slices, Math.ceil(MOST_RESULTS / product(band))),
      ...band,
    ];
    this.#joiner = new Joiner(streaming.weights, statistics);
  }

  /** Whether one slice of a target is computed at once. */
  static holdsWhole({ kind, size }: Grid): boolean {
    return kind === "regions" || size <= PIECE_RESULTS;
  }

  /** Results that hold a slab, which lies within one of the chunks. The latest are kept. */
  async resultsIn(slab: Slab): Promise<Computed> {
    const holds = (some?: Slab): boolean =>
      !!some && product(commonSlab(some, slab).count) === product(slab.count);
    const known = holds(this.#latest) ? this.#latest : this.#kept.find(holds);
    if (known) return known;
    this.#latest = undefined;
    const [chunk] = chunksTouched(slab, this.chunks);
    const band = slabAlong(commonSlab(chunk, wholeSlab(this.shape)), this.rank);
    const slices = slabAlong(slab, 0, this.rank);
    return (this.#latest = { ...joinSlabs([slices, band]), results: await this.#compute(slices, band) });
  }

  /** Keeps the latest results too, while there is room, so that their pixels need not be read again. */
  keepLatest(): void {
    const latest = this.#latest;
    if (!latest || this.#kept.includes(latest)) return;
    const arrays = latest.results.reduce((sum, { byStat, byClass }) => sum + byStat.length + byClass.size, 0);
    this.#keptResults += arrays * product(latest.count);
    if (this.#keptResults <= KEPT_RESULTS) this.#kept.push(latest);
  }

  async #compute(slices: Slab, band: Slab): Promise<Results[]> {
    const { weights, dimensions, job, runtime } = this.streaming;
    const { variables, statistics } = this;
    const size = product(band.count);
    const from = band.start[0] * product(band.count.slice(1));
    const { keeping, ...blocks } = await runtime.stopwatch.time("building", () =>
      this.#blocksOf(from, from + size),
    );
    const results = variables.map(
      (variable) =>
        new Results(variable, statistics, product(slices.count) * size, (count) =>
          requireFewClasses(count, variable.name, job.dataset.path),
        ),
    );
    const batches = this.#batchesOf(slices);
    const names = variables.map(({ name }) => name);
    const tasks = {
      runPlan: weights.runPlan,
      blocks,
      variables: names,
      dimensions,
      stats: statistics.stats,
      batches,
      keeping,
    };
    const readings = batches.map((batch): Reading => {
      const offsets = batch
        .flatMap((slab) =>
          tileWithin(
            slab,
            slab.count.map(() => 1),
          ),
        )
        .map(({ start }) => offsetIn(slices, start) * size - from);
      const fields = results.flatMap((own) => offsets.map((offset) => ({ results: own, offset })));
      return { fields, keeping, unranked: new Map() };
    });
    await this.#read(tasks, readings, from, variables.length * product(slices.count) * size);
    for (const [b, reading] of readings.entries()) {
      while (reading.unranked.size > 0)
        await this.#readAgain({ ...tasks, batches: [batches[b]] }, reading, keeping!);
    }
    this.#bandsDone.add(from);
    if (this.#bandsDone.size * this.chunks[this.rank] >= this.shape[this.rank]) this.#warnOfUnreached();
    return results;
  }

  /** Goes through the blocks for each batch, which has its reading. That stands for some `results` of the progress. */
  async #read(tasks: BlockTasks, readings: readonly Reading[], from: number, results: number): Promise<void> {
    const { reached, lastBlocks } = tasks.blocks;
    const count = readings.length * reached.length;
    let task = 0;
    for await (const parts of shareBlocks(tasks, count, this.streaming, this.#readValues)) {
      const reading = readings[Math.floor(task / reached.length)];
      const block = reached[task++ % reached.length];
      this.#joiner.add(parts, reading, (target) => lastBlocks[target - from] === block);
      await this.streaming.advance(results / count);
    }
  }

  /** Reads only what lies under the targets whose percentiles are still unknown. */
  #readAgain(tasks: BlockTasks, reading: Reading, { from, focuses, room }: FirstKeeping): Promise<void> {
    const { raster, kernel } = tasks.runPlan;
    const mask = new Uint8Array(from + focuses.length);
    for (const target of reading.unranked.keys()) mask[target] = 1;
    const blocks = findBlocks(raster, this.#blockShape, kernel.shapes, [from, mask.length], mask);
    const keeping = nextKeeping(reading.unranked, reading.fields.length, room);
    const stats = tasks.stats.filter(needsTally);
    return this.#read({ ...tasks, blocks, stats, keeping }, [{ ...reading, keeping }], from, 0);
  }

  #warnOfUnreached(): void {
    const { weights, job, runtime } = this.streaming;
    if (weights.target.grid.kind === "regions")
      warnOfRegionsOutside(weights.target, reachOf(weights), runtime.warn);
    else if (!weights.reached.includes(1)) warnOfNoOverlap(job.dataset.path, "the target", runtime.warn);
  }

  #blocksOf(from: number, to: number): BandBlocks {
    if (this.#blocks?.from === from) return this.#blocks;
    const { runPlan, target } = this.streaming.weights;
    const { raster, kernel } = runPlan;
    const blocks = findBlocks(raster, this.#blockShape, kernel.shapes, [from, to], target.mask);
    const slices = Math.min(
      product(this.shape.slice(0, this.rank)),
      this.#batchLength() * product(this.#sliceChunks),
    );
    // Short integers have too few distinct values to fill the memory.
    const keeping =
      talliesOnlyRanks(this.statistics.stats) && this.variables.some(({ type }) => bytesPerValue(type) > 2)
        ? firstKeeping(
            blocks,
            from,
            pixelsInBoxes(raster, kernel.shapes, [from, to]),
            this.variables.length * slices,
          )
        : undefined;
    return (this.#blocks = { ...blocks, from, keeping });
  }

  #batchLength(): number {
    return Math.ceil(TASK_VALUES / this.#readValues);
  }

  /** The slices in slabs of whole chunks, some slabs at a time. */
  #batchesOf(slices: Slab): Slab[][] {
    const slabs = Array.from(chunksTouched(slices, this.#sliceChunks), (chunk) => commonSlab(chunk, slices));
    const length = this.#batchLength();
    return Array.from({ length: Math.ceil(slabs.length / length) }, (_, k) =>
      slabs.slice(k * length, (k + 1) * length),
    );
  }
}

/** Does the tasks on as many threads as they repay, and as the memory holds reads of `values` for. */
function shareBlocks(
  tasks: BlockTasks,
  count: number,
  { job, runtime }: Streaming,
  values: number,
): AsyncGenerator<BlockParts> {
  const { pool, memory, stopwatch } = runtime;
  const { series, steps, slabBytes, dataset } = job;
  const costs = Array<number>(count).fill(values * tasks.variables.length * tasks.batches[0].length);
  const fitting = Math.floor(memory / (BYTES_PER_VALUE * values));
  const threads = series ? expectWork(pool, { kind: "slabs", costs, fitting }) : 1;
  const work = series && ({ kind: "blocks", recipe: { series, steps, slabBytes }, tasks } as const);
  return pool.share(work, count, blockPerformer(dataset, tasks, stopwatch), {
    threads,
    ahead: TASKS_AHEAD * threads,
  });
}

/** Whole chunks, in a box as near to a square as they allow. */
function blockShapeOf(
  [rows, columns]: readonly number[],
  [height, width]: readonly number[],
  pixels: number,
): Blocks["shape"] {
  const across = Math.min(columns, width * Math.max(1, Math.round(Math.sqrt(pixels) / width)));
  return [Math.min(rows, height * Math.max(1, Math.floor(pixels / (across * height)))), across];
}
