/** The cells that share a node with a cell. They are found when asked for, which costs less than keeping them. */
import { withRoom } from "../arrays.js";
import { type Axis, copiesOf, type PolygonGrid, type RectilinearGrid } from "../grids/grid.js";
import { deepCells, type Interior, interiorOf } from "./interior.js";
import { type Mesh, meshOf } from "./nodes.js";

export interface Neighbours {
  /** Puts a cell's neighbours in `cells`, each once, and counts them. */
  find(cell: number): number;
  readonly cells: Int32Array;
}

/** Thousands of cells may meet at a pole. Of more than this many, an even sample stands for all. */
const CROWD = 32;

/** The place in a crowd of the `k`th of those that are taken, counted from one's own. */
const pick = (own: number, k: number, count: number): number =>
  (own + (count <= CROWD ? k : Math.round((k * count) / CROWD))) % count;

class Found {
  cells: Int32Array = new Int32Array(4 * CROWD);
  protected count = 0;

  protected add(cell: number): void {
    const { cells, count } = this;
    for (let k = count - 1; k >= 0; k--) if (cells[k] === cell) return;
    if (count === cells.length) this.cells = withRoom(cells, count + 1);
    this.cells[this.count++] = cell;
  }
}

/** The nodes of each cell, and the cells of each node, except deep in an interior. */
export type Links = Pick<Mesh, "rings" | "around"> & { readonly interior?: Interior };

export function linksOf(grid: PolygonGrid): Links {
  const interior = interiorOf(grid);
  const { rings, around } = meshOf(grid, interior && deepCells(interior));
  return { rings, around, interior };
}

export class MeshNeighbours extends Found implements Neighbours {
  private readonly mesh: Links;

  constructor(mesh: Links) {
    super();
    this.mesh = mesh;
  }

  find(cell: number): number {
    const { rings, around, interior } = this.mesh;
    const { starts, items } = around;
    this.count = 0;
    if (interior?.inner[cell]) {
      for (let middle = cell - interior.width; this.count < 8; middle += interior.width) {
        for (let other = middle - 1; other <= middle + 1; other++)
          if (other !== cell) this.cells[this.count++] = other;
      }
      return 8;
    }
    for (let at = rings.starts[cell]; at < rings.starts[cell + 1]; at++) {
      const first = starts[rings.items[at]];
      const end = starts[rings.items[at] + 1];
      if (end - first <= CROWD) {
        for (let k = first; k < end; k++) if (items[k] !== cell) this.add(items[k]);
        continue;
      }
      const own = items.indexOf(cell, first) - first;
      for (let k = 1; k < CROWD; k++) {
        const other = items[first + pick(own, k, end - first)];
        if (other !== cell) this.add(other);
      }
    }
    return this.count;
  }
}

/** The intervals of an axis that count, from low to high, and for each interval those that it touches. */
export interface Chain {
  readonly order: Int32Array;
  /** The place of each interval in `order`. A repeat has its original's, and an empty one -1. */
  readonly places: Int32Array;
  /** For each interval, the one below it and then the one above it, or -1. */
  readonly sides: Int32Array;
}

/** Intervals touch if the gap between them is under this share of the narrower. */
const SHARE_OF_INTERVAL = 0.1;

/** Whether one interval ends where another starts, after that is moved up by `shift`. */
export function adjoins(
  lower: Float64Array,
  upper: Float64Array,
  below: number,
  above: number,
  shift = 0,
): boolean {
  const narrower = Math.min(upper[below] - lower[below], upper[above] - lower[above]);
  return Math.abs(lower[above] + shift - upper[below]) < SHARE_OF_INTERVAL * narrower;
}

export function chainOf({ lower, upper, size, period, repeats = new Int32Array(0) }: Axis): Chain {
  const places = new Int32Array(size).fill(-1);
  const copies = new Set(copiesOf(repeats));
  const order = places
    .map((_, i) => i)
    .filter((i) => upper[i] > lower[i] && !copies.has(i))
    .sort((a, b) => lower[a] - lower[b]);
  const sides = new Int32Array(2 * size).fill(-1);
  order.forEach((below, place) => {
    places[below] = place;
    const above = order[(place + 1) % order.length];
    const shift = place + 1 < order.length ? 0 : (period ?? Infinity);
    if (above === below || !adjoins(lower, upper, below, above, shift)) return;
    sides[2 * below + 1] = above;
    sides[2 * above] = below;
  });
  for (let k = 0; k < repeats.length; k += 2) {
    places[repeats[k]] = places[repeats[k + 1]];
    sides.copyWithin(2 * repeats[k], 2 * repeats[k + 1], 2 * repeats[k + 1] + 2);
  }
  return { order, places, sides };
}

export class LatticeNeighbours extends Found implements Neighbours {
  private readonly columns: Chain;
  private readonly rows: Chain;
  private readonly atPole: Uint8Array;

  constructor({ x, y, spherical }: Pick<RectilinearGrid, "x" | "y" | "spherical">) {
    super();
    this.columns = chainOf(x);
    this.rows = chainOf(y);
    this.atPole = Uint8Array.from(y.lower, (low, j) =>
      Number(spherical && (low === -90 || y.upper[j] === 90)),
    );
  }

  find(cell: number): number {
    const { columns, rows } = this;
    const width = columns.places.length;
    const row = Math.floor(cell / width);
    const column = cell - row * width;
    const place = columns.places[column];
    this.count = 0;
    if (place < 0 || rows.places[row] < 0) return 0;
    for (let b = -1; b < 2; b++) {
      const j = b < 0 ? row : rows.sides[2 * row + b];
      if (j < 0) continue;
      if (b >= 0) this.add(j * width + columns.order[place]);
      for (let a = 2 * column; a < 2 * column + 2; a++)
        if (columns.sides[a] >= 0) this.add(j * width + columns.sides[a]);
    }
    const { length } = columns.order;
    for (let k = 1; this.atPole[row] && k < Math.min(length, CROWD); k++)
      this.add(row * width + columns.order[pick(place, k, length)]);
    return this.count;
  }
}
