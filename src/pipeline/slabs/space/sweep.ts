/**
 * Where a chunk holds many slices of a part of the grid, as in files from the Climate Data Store, all of those
 * slices do not fit in memory, and reading a few at a time would decode each chunk again and again. So the source
 * is swept once, block by block. The target is cut into bands that each end in one block, and the thin strips
 * that a band needs of earlier blocks are kept for it.
 */
import { product } from "../../../arrays.js";
import { ARRAY_CLASSES, type Slab, type Values, type Variable } from "../../../formats/dataset.js";
import { chunksTouched, commonSlab, offsetIn } from "../../../formats/runs.js";
import { type Block, copyCommon, createValues, wholeSlab } from "../../../formats/variables.js";
import { joinSlabs } from "../slabs.js";

/** One reading of a block of the source. */
interface Stop {
  /** All that is wanted of the block. */
  readonly box: Slab;
  /** What later bands need of it. */
  readonly strips: { readonly band: number; readonly box: Slab }[];
  /** The bands that end here. */
  readonly bands: number[];
}

export interface Sweep {
  readonly stops: readonly Stop[];
  /** The cells of the largest block, and the most that wait in strips at once. */
  readonly blockCells: number;
  readonly stripCells: number;
}

/** `boxes` lists what each band reads of a grid of this shape. */
export function planSweep(
  boxes: readonly (readonly Slab[])[],
  shape: readonly number[],
  block: readonly number[],
): Sweep {
  const parts = boxes.flatMap((own, band) =>
    own.flatMap((box) =>
      Array.from(chunksTouched(box, block), (within) => {
        return { band, box: commonSlab(box, within), place: offsetIn(wholeSlab(shape), within.start) };
      }),
    ),
  );
  // A band that reads nothing comes first.
  const ends = boxes.map(() => -1);
  for (const { band, place } of parts) ends[band] = Math.max(ends[band], place);
  const nothing = { start: shape.map(() => 0), count: shape.map(() => 0) };
  const byPlace = new Map<number, Stop>([[-1, { box: nothing, strips: [], bands: [] }]]);
  for (const { band, box, place } of parts.toSorted((a, b) => a.place - b.place)) {
    const stop = byPlace.get(place) ?? { box, strips: [], bands: [] };
    if (place < ends[band]) stop.strips.push({ band, box });
    byPlace.set(place, { ...stop, box: hullOf(stop.box, box) });
  }
  ends.forEach((place, band) => byPlace.get(place)!.bands.push(band));

  const stops = [...byPlace.values()];
  const waiting = boxes.map(() => 0);
  let [cells, stripCells, blockCells] = [0, 0, 0];
  for (const { box, strips, bands } of stops) {
    for (const strip of strips) {
      waiting[strip.band] += product(strip.box.count);
      cells += product(strip.box.count);
    }
    [stripCells, blockCells] = [Math.max(stripCells, cells), Math.max(blockCells, product(box.count))];
    for (const band of bands) cells -= waiting[band];
  }
  return { stops, blockCells, stripCells };
}

function hullOf(a: Slab, b: Slab): Slab {
  const start = a.start.map((at, d) => Math.min(at, b.start[d]));
  return {
    start,
    count: start.map((at, d) => Math.max(a.start[d] + a.count[d], b.start[d] + b.count[d]) - at),
  };
}

/** Holds what the bands of a sweep need, for some slices of a variable whose last dimensions are the grid's. */
export class Sweeper {
  /** The variable, as far as the band whose turn it is reads it. */
  readonly variable: Variable;
  readonly #stored: Variable;
  readonly #slices: Slab;
  readonly #stops: readonly Stop[];
  readonly #room: ArrayBuffer;
  readonly #strips = new Map<number, Block[]>();
  #turn = { stop: 0, band: 0 };
  #reached = -1;
  #block: Block | undefined;

  /** `room` must hold the largest block. */
  constructor(stored: Variable, slices: Slab, { stops }: Sweep, room: ArrayBuffer) {
    this.#stored = stored;
    this.#slices = slices;
    this.#stops = stops;
    this.#room = room;
    this.variable = { ...stored, read: (slab, into) => this.#read(slab!, into) };
  }

  /** Gives each band its turn. */
  *bands(): Generator<number> {
    for (const [stop, { bands }] of this.#stops.entries()) {
      for (const band of bands) {
        this.#turn = { stop, band };
        yield band;
        this.#strips.delete(band);
      }
    }
  }

  async #read(slab: Slab, values = this.#arrayFor(slab)): Promise<Values> {
    const { stop, band } = this.#turn;
    while (this.#reached < stop) await this.#advance();
    for (const held of [...(this.#strips.get(band) ?? []), this.#block!])
      copyCommon(held, { ...slab, values });
    return values;
  }

  async #advance(): Promise<void> {
    const { box, strips } = this.#stops[++this.#reached];
    const slab = joinSlabs([this.#slices, box]);
    const into = new ARRAY_CLASSES[this.#stored.type as "float32"](this.#room, 0, product(slab.count));
    this.#block = { ...slab, values: into.length > 0 ? await this.#stored.read(slab, into) : into };
    for (const { band, box } of strips) {
      const strip = joinSlabs([this.#slices, box]);
      const kept = { ...strip, values: this.#arrayFor(strip) };
      copyCommon(this.#block, kept);
      this.#strips.set(band, [...(this.#strips.get(band) ?? []), kept]);
    }
  }

  #arrayFor({ count }: Slab): Values {
    return createValues(this.#stored.type, product(count));
  }
}
