import { product, type Floats } from "../../../arrays.js";
import type { Slab, Values } from "../../../formats/dataset.js";
import { offsetIn, slabAround, type Strip } from "../../../formats/runs.js";
import { copyRun } from "../../../formats/variables.js";
import { countCells, type Runs } from "../../../sparse/used-cells.js";

/** One box of a grid to read, and which of its cells are wanted. */
export interface Tile {
  readonly box: Slab;
  /** Triples: an offset in the box, an offset in the cutout, and a number of cells. */
  readonly copies: readonly number[];
}

/** The cells of a grid that some targets touch, with the boxes that hold them. */
export interface Cutout {
  readonly size: number;
  readonly tiles: readonly Tile[];
  /** Set if the cutout is exactly one box, which can be read in place. */
  readonly box?: Slab;
}

/** Cells in a tile: enough to outweigh a call to the reader, and few enough to skip most of a large raster. */
const TILE_SIDE = 512;

/** Covers the runs with tight boxes, each within one block of the file's chunks, which hold so many slices. */
export function planCutout(
  runs: Runs,
  shape: readonly number[],
  chunks?: readonly number[],
  slices = 1,
): Cutout {
  const size = countCells(runs);
  if (size === product(shape)) return { size, tiles: [], box: { start: shape.map(() => 0), count: shape } };
  const [around] = tilesOf(runs, shape, shape);
  if (around && product(around.box.count) === size) return { size, tiles: [], box: around.box };
  const cells = TILE_SIDE ** 2 / slices;
  const side = shape.length === 1 ? cells : Math.sqrt(cells);
  const tileShape = shape.map((_, d) => {
    const chunk = chunks?.[d] ?? 1;
    return d < shape.length - 2 ? chunk : chunk * Math.ceil(side / chunk);
  });
  return { size, tiles: tilesOf(runs, shape, tileShape) };
}

/** Covers the runs with tight boxes, each within one block of this shape. */
export function tilesOf(runs: Runs, shape: readonly number[], tileShape: readonly number[]): Tile[] {
  const last = shape.length - 1;
  const runsByTile = new Map<number, Strip[]>();
  for (let r = 0, at = 0; r < runs.length; r += 2) {
    for (let cell = runs[r]; cell < runs[r + 1];) {
      const position = positionOf(cell, shape);
      const column = position[last];
      const length = Math.min(
        runs[r + 1] - cell,
        shape[last] - column,
        tileShape[last] - (column % tileShape[last]),
      );
      const key = position.reduce((sum, index, d) => sum * shape[d] + Math.floor(index / tileShape[d]), 0);
      if (!runsByTile.has(key)) runsByTile.set(key, []);
      runsByTile.get(key)!.push({ position, length, at });
      cell += length;
      at += length;
    }
  }
  return [...runsByTile.values()].map(tileAround);
}

function positionOf(cell: number, shape: readonly number[]): number[] {
  const position = [...shape];
  for (let d = shape.length - 1, rest = cell; d >= 0; d--) {
    position[d] = rest % shape[d];
    rest = Math.floor(rest / shape[d]);
  }
  return position;
}

function tileAround(strips: readonly Strip[]): Tile {
  const box = slabAround(strips);
  const copies: number[] = [];
  for (const { position, at, length } of strips) copies.push(offsetIn(box, position), at, length);
  return { box, copies };
}

/** The values held for each slice while a cutout is read. */
export const cutoutCost = ({ size, tiles }: Cutout): number =>
  size + tiles.reduce((most, tile) => Math.max(most, product(tile.box.count)), 0);

/** Reads some slices of a box of a grid, with the grid's dimensions last. The next call may reuse the array. */
export type BoxReader = (box: Slab, into?: Floats) => Promise<Floats>;

/** Reads the same slices of a cutout. `into` has room for all of them. */
export async function readCutout(cutout: Cutout, readBox: BoxReader, into: Floats): Promise<Floats> {
  if (cutout.box) return readBox(cutout.box, into);
  for (const { box, copies } of cutout.tiles) {
    const values = await readBox(box);
    const boxSize = product(box.count);
    for (let from = 0, to = 0; from < values.length; from += boxSize, to += cutout.size) {
      copyRuns(values, from, into, to, copies);
    }
  }
  return into;
}

export function copyRuns(
  values: Values,
  from: number,
  into: Values,
  to: number,
  copies: readonly number[],
): void {
  for (let c = 0; c < copies.length; c += 3)
    copyRun(values, from + copies[c], into, to + copies[c + 1], copies[c + 2]);
}
