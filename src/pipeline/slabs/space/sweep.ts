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

/** Holds what the bands of a sweep need, for some slices of a variable whose last two dimensions are the grid's. */
export class Sweeper {
  readonly #stored: Variable;
  readonly #slices: Slab;
  readonly #sweep: Sweep;
  readonly #room: ArrayBuffer;
  readonly #strips = new Map<number, { share: Share; values: Values }[]>();
  #reached = -1;
  #block: Values = [];

  /** `room` must hold the largest block. */
  constructor(stored: Variable, slices: Slab, sweep: Sweep, room: ArrayBuffer) {
    this.#stored = stored;
    this.#slices = slices;
    this.#sweep = sweep;
    this.#room = room;
  }

  /**
   * Gives each band its turn, with a variable whose last dimension is the band's cutout. That is read whole,
   * for slices that follow one another.
   */
  *bands(): Generator<{ band: number; cutout: Variable }> {
    for (const band of this.#sweep.idle) yield { band, cutout: this.#cutout(0, async () => {}) };
    const sizes = new Map<number, number>();
    for (const [stop, { shares }] of this.#sweep.stops.entries()) {
      for (const share of shares) {
        const { band, cells, toStrip } = share;
        const size = (sizes.get(band) ?? 0) + cells;
        sizes.set(band, size);
        if (toStrip) continue;
        yield {
          band,
          cutout: this.#cutout(size, (first, into) => this.#gather(stop, share, size, first, into)),
        };
        this.#strips.delete(band);
      }
    }
  }

  #cutout(size: number, fill: (firstSlice: number, into: Values) => Promise<void>): Variable {
    const { type, shape, dimensions } = this.#stored;
    return {
      ...this.#stored,
      dimensions: dimensions.slice(0, -1),
      shape: [...shape.slice(0, -2), size],
      chunks: undefined,
      read: async (slab, into = createValues(type, product(slab!.count))) => {
        await fill(offsetIn(this.#slices, slab!.start.slice(0, -1)), into);
        return into;
      },
    };
  }

  async #gather(stop: number, last: Share, size: number, firstSlice: number, into: Values): Promise<void> {
    while (this.#reached < stop) await this.#advance();
    const blockCells = product(this.#sweep.stops[stop].box.count);
    for (let slice = firstSlice, to = 0; to < into.length; slice++, to += size) {
      for (const { share, values } of this.#strips.get(last.band) ?? [])
        copyRuns(values, slice * share.cells, into, to, share.toCutout);
      copyRuns(this.#block, slice * blockCells, into, to, last.toCutout);
    }
  }

  async #advance(): Promise<void> {
    const { box, shares } = this.#sweep.stops[++this.#reached];
    const { type } = this.#stored;
    const [slices, blockCells] = [product(this.#slices.count), product(box.count)];
    const into = new ARRAY_CLASSES[type as "float32"](this.#room, 0, slices * blockCells);
    this.#block = await this.#stored.read(joinSlabs([this.#slices, box]), into);
    for (const share of shares) {
      const { band, cells, toStrip } = share;
      if (!toStrip) continue;
      const values = createValues(type, slices * cells);
      for (let slice = 0; slice < slices; slice++)
        copyRuns(this.#block, slice * blockCells, values, slice * cells, toStrip);
      this.#strips.set(band, [...(this.#strips.get(band) ?? []), { share, values }]);
    }
  }
}
