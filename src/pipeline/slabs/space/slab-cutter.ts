import { product } from "../../../arrays.js";
import type { Slab, Variable } from "../../../formats/dataset.js";
import { chunksTouched, commonSlab, offsetIn } from "../../../formats/runs.js";
import { bytesPerValue, wholeSlab } from "../../../formats/variables.js";
import { isFactored } from "../../../sparse/matrix.js";
import type { Weights } from "../../../weights/weights.js";
import { createQueue, type Piece, Spares } from "../driver.js";
import { isSameSlab, joinSlabs, slabShape, tileWithin } from "../slabs.js";
import { BandReducer, type GridInput, type Reduction, Scratch } from "./band-reducer.js";
import { BAND_VALUES, bandShape, type Blocks } from "./bands.js";
import { scatter, sweepBands } from "./sweep-bands.js";
import { planSweep, type Sweep, Sweeper } from "./sweep.js";

/** Values reduced in one go where the chunks ask for no more: few enough to be still in the cache once read. */
const BATCH_VALUES = 2 ** 20;
/** The same for each of the many bands of a sweep, whose reducers all keep their memory. */
const SWEPT_BATCH_VALUES = 2 ** 16;
/** Values that are taken at once from a chunk that its reader keeps, which spares a copy of all of it. */
const PORTION_VALUES = 2 ** 18;

/** What is asked of one variable, and how it is best read. */
interface Request {
  readonly stored: Variable;
  readonly reduction: Reduction;
  readonly input: GridInput;
  readonly blocks: Blocks;
  /** The chunks along the dimensions that are not the grid's. */
  readonly otherChunks: readonly number[];
  /** The length of the dimension of classes, if there is one. */
  readonly classes: readonly number[];
}

interface SweptBands {
  readonly key: string;
  readonly reducers: readonly BandReducer[];
  readonly sweep: Sweep;
  readonly places?: Int32Array;
}

/** Cuts some slices of a box of the target into pieces. All variables on a grid share its reducers and buffers. */
export class SlabCutter {
  readonly #weights: Weights;
  readonly #slabBytes: number;
  readonly #scratch = new Scratch();
  /** Each piece waits for the one before. */
  readonly #queue = createQueue();
  #latestBand: BandReducer | undefined;
  #latestSweep: SweptBands | undefined;
  /** For the blocks of a sweep. It is absent while one uses it. */
  #spareRoom: ArrayBuffer | undefined;

  constructor(weights: Weights, slabBytes: number) {
    this.#weights = weights;
    this.#slabBytes = slabBytes;
  }

  /** Each band reads its own cutout. */
  *banded(request: Request, slices: Slab, box: Slab): Generator<Piece> {
    const { input, blocks, otherChunks } = request;
    // Half of the memory is left for results, and for what a reader holds while it decodes.
    const most = this.#slabBytes / (2 * bytesPerValue(input.variable.type));
    for (const band of tileWithin(this.#croppable(box), bandShape(this.#weights, blocks, most))) {
      if (!this.#latestBand || !isSameSlab(this.#latestBand.band, band))
        this.#latestBand = new BandReducer(this.#weights, band, this.#scratch);
      const cost = this.#latestBand.costOf(input);
      const batch = slabShape(slices.count, otherChunks, BATCH_VALUES / cost, most / cost);
      yield* this.#pieces(request, this.#latestBand, slices, batch);
    }
  }

  /** The bands share one reading of each block, if the memory allows. */
  *swept(request: Request, slices: Slab, asked: Slab, block: readonly number[]): Generator<Piece> {
    const box = this.#croppable(asked);
    const { stored, input, otherChunks } = request;
    const { reducers, sweep, places } = this.#sweepOf(box, block);
    const atOnce = slabShape(
      input.variable.shape.slice(0, -input.rank),
      otherChunks,
      BAND_VALUES / product(block),
      Infinity,
    );
    const sliceCount = Math.min(product(slices.count), product(atOnce));
    const portion = isKept(stored, block) ? Math.ceil(PORTION_VALUES / product(block)) : Infinity;
    const bytes = Math.min(sliceCount, portion) * sweep.blockCells * bytesPerValue(stored.type);
    if (bytes + sliceCount * sweep.stripCells * bytesPerValue(stored.type) > this.#slabBytes)
      return yield* this.banded(request, slices, box);

    const room =
      this.#spareRoom && this.#spareRoom.byteLength >= bytes ? this.#spareRoom : new ArrayBuffer(bytes);
    this.#spareRoom = undefined;
    for (const chunk of chunksTouched(slices, atOnce)) {
      const some = commonSlab(chunk, slices);
      const portions = tileWithin(some, slabShape(some.count, undefined, portion, Infinity));
      const pieces = this.#sweptPieces(request, new Sweeper(stored, some, portions, sweep, room), reducers);
      yield* places
        ? [scattered(pieces, places, joinSlabs([some, wholeSlab(request.classes), box]), some)]
        : pieces;
    }
    this.#spareRoom = room;
  }

  #sweepOf(box: Slab, block: readonly number[]): SweptBands {
    const key = `${box.start} ${box.count} ${block}`;
    if (this.#latestSweep?.key === key) return this.#latestSweep;
    const { weights, bands, places, rows } = sweepBands(this.#weights, box, block);
    const reducers = bands.map((band) => new BandReducer(weights, band, this.#scratch, rows));
    const cells = reducers.map(({ runs }) => runs);
    const sweep = planSweep(cells, weights.source.grid.shape, block);
    return (this.#latestSweep = { key, reducers, sweep, places });
  }

  *#sweptPieces(request: Request, sweeper: Sweeper, reducers: readonly BandReducer[]): Generator<Piece> {
    for (const { band, slices, input: cutout } of sweeper.turns()) {
      const input = { ...cutout, rank: 1 };
      const batch = slabShape(
        slices.count,
        undefined,
        SWEPT_BATCH_VALUES / reducers[band].costOf(input),
        Infinity,
      );
      yield* this.#pieces({ ...request, input }, reducers[band], slices, batch);
    }
  }

  *#pieces(
    { input, reduction, classes }: Request,
    reducer: BandReducer,
    slices: Slab,
    batchShape: readonly number[],
  ): Generator<Piece> {
    for (const batch of tileWithin(slices, batchShape)) {
      yield {
        slab: joinSlabs([batch, wholeSlab(classes), reducer.band]),
        compute: (outputs) => this.#queue(() => reducer.reduce(input, batch, reduction, outputs)),
      };
    }
  }

  /** Only a factored matrix can be cropped within the target's rows. */
  #croppable(box: Slab): Slab {
    if (isFactored(this.#weights.matrix)) return box;
    const { shape } = this.#weights.target.grid;
    return { start: shape.map(() => 0).with(0, box.start[0]), count: shape.with(0, box.count[0]) };
  }
}

/** Whether a block is one chunk of the file, which its reader keeps. Steps that reshape a variable make it another. */
const isKept = ({ keptChunk, shape }: Variable, block: readonly number[]): boolean =>
  keptChunk?.length === shape.length && `${keptChunk.slice(-2)}` === `${block}`;

/** One piece for a slab, from those of bands whose rows lie at these places of its box. */
function scattered(pieces: Iterable<Piece>, places: Int32Array, slab: Slab, slices: Slab): Piece {
  const perSlice = product(slab.count) / product(slices.count);
  return {
    slab,
    async compute(outputs, queue) {
      const spares = new Spares(outputs);
      for (const piece of pieces) {
        const { start, count } = piece.slab;
        const results = spares.ofLength(product(count));
        await piece.compute(results, queue);
        const own = places.subarray(start.at(-1), start.at(-1)! + count.at(-1)!);
        const offset = offsetIn(slices, start.slice(0, slices.start.length)) * perSlice;
        results.forEach((values, s) => scatter(values, own, outputs[s], offset, places.length));
      }
    },
  };
}
