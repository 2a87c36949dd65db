/**
 * Which cells meet where. Corners with the same coordinates are one node. That leaves a rim wherever they
 * differ, as across a seam, a fold or the edge of a tile, and only there are nodes compared by distance.
 */
import { sharedInt32 } from "../arrays.js";
import { copiesOf, type PolygonGrid } from "../grids/grid.js";
import { invertLists, type Lists } from "./lists.js";
import { findRim, hangingNodes, type Rings, twinsOnRim } from "./rim.js";

/** The cells of a grid, joined at the nodes that they share. */
export interface Mesh extends Rings {
  /** The cells at each node, by rising number. A node that was merged with another has none. */
  readonly around: Lists;
}

/** A pole, with room for float32 rounding. */
const POLE = 90 - 1e-5;

/** Repeats, cells with no area, and those with a 1 in `left`, which is taken over, get no nodes. */
export function meshOf(grid: PolygonGrid, left: Uint8Array = new Uint8Array(grid.size)): Mesh {
  for (const copy of copiesOf(grid.repeats)) left[copy] = 1;
  let count = 0;
  for (let cell = 0; cell < grid.size; cell++) count += 1 - (left[cell] |= +(grid.signedAreas[cell] === 0));
  const { x, y, rings } = ringsOf(grid, left, count);
  const withRim = (rings: Lists): Rings => ({ x, y, rings, open: findRim(rings, x.length) });
  let mesh = withRim(rings);
  const { twins, slacks } = twinsOnRim(grid, mesh);
  if (twins) mesh = withRim(renumber(mesh.rings, twins));
  const around = invertLists(mesh.rings, x.length);
  const fuller = hangingNodes(mesh, around, slacks, grid.spherical);
  return fuller ? { ...withRim(fuller), around: invertLists(fuller, x.length) } : { ...mesh, around };
}

/** Numbers distinct places as they come, by a hash table. */
class Places {
  readonly x: Float64Array;
  readonly y: Float64Array;
  count = 0;
  /** These hold numbers from 1, so that 0 ends a chain. */
  private readonly heads: Int32Array;
  private readonly links: Int32Array;
  private readonly place = new Float64Array(2);
  private readonly bits = new Int32Array(this.place.buffer);

  /** The part of the room that is not needed costs no memory. */
  constructor(likely: number, room: number) {
    this.heads = new Int32Array(2 ** Math.ceil(Math.log2(likely + 1)));
    this.links = new Int32Array(room);
    this.x = new Float64Array(room);
    this.y = new Float64Array(room);
  }

  numberOf({ nodeX, nodeY, spherical }: PolygonGrid, node: number): number {
    const { x, y, heads, links, place, bits } = this;
    const atPole = spherical && Math.abs(nodeY[node]) >= POLE;
    // Adding 0 turns -0 into 0.
    const px = (place[0] = atPole ? 0 : nodeX[node] + 0);
    const py = (place[1] = atPole ? 90 * Math.sign(nodeY[node]) : nodeY[node] + 0);
    let hash = Math.imul(bits[0] ^ Math.imul(bits[1], 0x9e3779b1), 0x85ebca77);
    hash = Math.imul(hash ^ (hash >>> 15) ^ bits[2] ^ Math.imul(bits[3], 0xc2b2ae3d), 0x2c1b3c6d);
    hash = Math.imul(hash ^ (hash >>> 16), 0x9e3779b1);
    const chain = (hash ^ (hash >>> 15)) & (heads.length - 1);
    for (let found = heads[chain] - 1; found >= 0; found = links[found] - 1)
      if (x[found] === px && y[found] === py) return found;
    x[this.count] = px;
    y[this.count] = py;
    links[this.count] = heads[chain];
    return (heads[chain] = ++this.count) - 1;
  }
}

/** `count` is the number of cells that are not left out. */
function ringsOf(grid: PolygonGrid, left: Uint8Array, count: number): Omit<Rings, "open"> {
  const { size, slots, corners, signedAreas } = grid;
  const room = Math.min(count * slots, grid.nodeX.length);
  const places = new Places(Math.min(2 * count, room), room);
  const starts = sharedInt32(size + 1);
  const items = sharedInt32(count * slots);
  for (let cell = 0, end = 0; cell < size; starts[++cell] = end) {
    if (left[cell]) continue;
    const step = signedAreas[cell] > 0 ? 1 : -1;
    for (let k = 0, slot = cell * slots + (step > 0 ? 0 : slots - 1); k < slots; k++, slot += step)
      items[end++] = places.numberOf(grid, corners === undefined ? slot : corners[slot]);
    end = dropDoubles(items, starts[cell], end);
  }
  const [x, y] = [places.x, places.y].map((values) => values.subarray(0, places.count));
  return { x, y, rings: { starts, items: items.subarray(0, starts[size]) } };
}

/** Changes the rings in place. */
function renumber({ starts, items }: Lists, twins: Int32Array): Lists {
  let end = 0;
  for (let cell = 0, at = 0; cell + 1 < starts.length; cell++) {
    while (at < starts[cell + 1]) items[end++] = twins[items[at++]];
    starts[cell + 1] = end = dropDoubles(items, starts[cell], end);
  }
  return { starts, items: items.subarray(0, end) };
}

/** Removes each node of a ring that follows itself, and returns the ring's new end. */
function dropDoubles(items: Int32Array, first: number, end: number): number {
  let kept = first;
  for (let at = first; at < end; at++)
    if (at === first || items[at] !== items[kept - 1]) items[kept++] = items[at];
  return kept > first + 1 && items[kept - 1] === items[first] ? kept - 1 : kept;
}
