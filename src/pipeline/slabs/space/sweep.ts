/**
 * Where a chunk holds many slices of a part of the grid, as in files from the Climate Data Store, all of those
 * slices do not fit in memory, and reading a few at a time would decode each chunk again and again. So the source
 * is swept once, block by block. The target is cut into bands that each end in one block, and the cells that a
 * band needs of earlier blocks are kept for it as strips.
 */
import { groupBy, product } from "../../../arrays.js";
import { ARRAY_CLASSES, type Slab, type Values, type Variable } from "../../../formats/dataset.js";
import { offsetIn } from "../../../formats/runs.js";
import { createValues } from "../../../formats/variables.js";
import type { Runs } from "../../../sparse/used-cells.js";
import { type ReducerInput, reducerInput } from "../driver.js";
import { joinSlabs } from "../slabs.js";
import { copyRuns, type Tile, tilesOf } from "./cutout.js";

/** The cells that a band needs of one block. The copies are triples, as in a tile. */
interface Share {
  readonly band: number;
  readonly cells: number;
  /** From the block into a strip. Absent if the band ends in this block, and needs no strip. */
  readonly toStrip?: readonly number[];
  /** From the strip, or else from the block, into the band's cutout. */
  readonly toCutout: readonly number[];
}

/** One reading of a block of the source. */
interface Stop {
  /** All that is wanted of the block. */
  readonly box: Slab;
  readonly shares: readonly Share[];
}

export interface Sweep {
  readonly stops: readonly Stop[];
  /** The bands that read nothing. */
  readonly idle: readonly number[];
  /** The cells of the largest block, and the most that wait in strips at once. */
  readonly blockCells: number;
  readonly stripCells: number;
}

/** `runs` lists the cells that each band reads, of a grid with these rows and columns. */
export function planSweep(runs: readonly Runs[], shape: readonly number[], block: readonly number[]): Sweep {
  const placeOf = ({ box: { start } }: Tile): number =>
    Math.floor(start[0] / block[0]) * shape[1] + Math.floor(start[1] / block[1]);
  const parts = runs
    .flatMap((own, band) => tilesOf(own, shape, block).map((tile) => ({ band, tile, place: placeOf(tile) })))
    .sort((a, b) => a.place - b.place);
  const ends = new Map(parts.map(({ band, place }) => [band, place]));
  const stops = Array.from(
    groupBy(parts, ({ place }) => place),
    ([place, own]): Stop => {
      const box = own.map(({ tile }) => tile.box).reduce(hullOf);
      return { box, shares: own.map(({ band, tile }) => shareOf(band, tile, box, ends.get(band) === place)) };
    },
  );

  const waiting = runs.map(() => 0);
  let [held, stripCells, blockCells] = [0, 0, 0];
  for (const { box, shares } of stops) {
    for (const { band, cells } of shares.filter(({ toStrip }) => toStrip)) {
      waiting[band] += cells;
      held += cells;
    }
    [stripCells, blockCells] = [Math.max(stripCells, held), Math.max(blockCells, product(box.count))];
    for (const { band, toStrip } of shares) if (!toStrip) held -= waiting[band];
  }
  return { stops, idle: [...runs.keys()].filter((band) => !ends.has(band)), blockCells, stripCells };
}

function shareOf(band: number, { box, copies }: Tile, block: Slab, isLast: boolean): Share {
  const [corner, width] = [offsetIn(block, box.start), box.count[1]];
  const [toStrip, toCutout]: number[][] = [[], []];
  let cells = 0;
  for (let c = 0; c < copies.length; c += 3) {
    const [inTile, at, length] = [copies[c], copies[c + 1], copies[c + 2]];
    const from = corner + Math.floor(inTile / width) * block.count[1] + (inTile % width);
    if (!isLast) toStrip.push(from, cells, length);
    toCutout.push(isLast ? from : cells, at, length);
    cells += length;
  }
  return { band, cells, toCutout, ...(!isLast && { toStrip }) };
}

function hullOf(a: Slab, b: Slab): Slab {
  const start = a.start.map((at, d) => Math.min(at, b.start[d]));
  return {
    start,
    count: start.map((at, d) => Math.max(a.start[d] + a.count[d], b.start[d] + b.count[d]) - at),
  };
}

/** One band's turn at some slices. */
export interface Turn {
  readonly band: number;
  readonly slices: Slab;
  /** Its last dimension is the band's cutout. That is read whole, for slices that follow one another. */
  readonly input: ReducerInput;
}

/** Holds what the bands of a sweep need, for some slices of a variable whose last two dimensions are the grid's. */
export class Sweeper {
  readonly #stored: Variable;
  readonly #slices: Slab;
  readonly #portions: readonly Slab[];
  readonly #sweep: Sweep;
  readonly #room: ArrayBuffer;
  readonly #strips = new Map<number, Map<Share, Values>>();
  /** The portions that have been read, counted through all stops. */
  #readCount = 0;
  #latest: Values = [];

  /** Each block is read in these `portions` of the slices, which follow one another. `room` must hold the largest. */
  constructor(stored: Variable, slices: Slab, portions: readonly Slab[], sweep: Sweep, room: ArrayBuffer) {
    this.#stored = stored;
    this.#slices = slices;
    this.#portions = portions;
    this.#sweep = sweep;
    this.#room = room;
  }

  /** Each turn must be used before the next is asked for. */
  *turns(): Generator<Turn> {
    const { idle, stops } = this.#sweep;
    for (const band of idle) yield { band, slices: this.#slices, input: this.#cutout(0, async () => {}) };
    const sizes = new Map<number, number>();
    for (const [stop, { box, shares }] of stops.entries()) {
      for (const { band, cells } of shares) sizes.set(band, (sizes.get(band) ?? 0) + cells);
      let portion = 0;
      const ending = shares
        .filter(({ toStrip }) => !toStrip)
        .map((share) => {
          const size = sizes.get(share.band)!;
          const input = this.#cutout(size, async (start, into) => {
            while (this.#readCount <= stop * this.#portions.length + portion) await this.#readNext();
            this.#gather(share, size, product(box.count), this.#portions[portion], start, into);
          });
          return { band: share.band, input };
        });
      for (; portion < this.#portions.length; portion++)
        for (const turn of ending) yield { ...turn, slices: this.#portions[portion] };
      for (const { band } of ending) this.#strips.delete(band);
    }
  }

  #cutout(size: number, fill: (start: readonly number[], into: Values) => Promise<void>): ReducerInput {
    const { type, shape, dimensions } = this.#stored;
    return reducerInput({
      ...this.#stored,
      dimensions: dimensions.slice(0, -1),
      shape: [...shape.slice(0, -2), size],
      chunks: undefined,
      read: async (slab, into = createValues(type, product(slab!.count))) => {
        await fill(slab!.start.slice(0, -1), into);
        return into;
      },
    });
  }

  #gather(
    last: Share,
    size: number,
    blockCells: number,
    portion: Slab,
    start: readonly number[],
    into: Values,
  ): void {
    const [inAll, inPortion] = [offsetIn(this.#slices, start), offsetIn(portion, start)];
    for (let k = 0, to = 0; to < into.length; k++, to += size) {
      for (const [{ cells, toCutout }, values] of this.#strips.get(last.band) ?? [])
        copyRuns(values, (inAll + k) * cells, into, to, toCutout);
      copyRuns(this.#latest, (inPortion + k) * blockCells, into, to, last.toCutout);
    }
  }

  async #readNext(): Promise<void> {
    const { box, shares } = this.#sweep.stops[Math.floor(this.#readCount / this.#portions.length)];
    const portion = this.#portions[this.#readCount++ % this.#portions.length];
    const { type } = this.#stored;
    const [first, count] = [offsetIn(this.#slices, portion.start), product(portion.count)];
    const blockCells = product(box.count);
    const into = new ARRAY_CLASSES[type as "float32"](this.#room, 0, count * blockCells);
    this.#latest = await this.#stored.read(joinSlabs([portion, box]), into);
    for (const share of shares) {
      const { band, cells, toStrip } = share;
      if (!toStrip) continue;
      const strips = this.#strips.get(band) ?? new Map<Share, Values>();
      if (first === 0)
        this.#strips.set(band, strips.set(share, createValues(type, product(this.#slices.count) * cells)));
      for (let k = 0; k < count; k++)
        copyRuns(this.#latest, k * blockCells, strips.get(share)!, (first + k) * cells, toStrip);
    }
  }
}
