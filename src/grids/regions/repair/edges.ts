/**
 * Here and in the sweep, each long loop ends its function. V8 optimises a loop while it first runs, knowing
 * nothing of the code after it, and may then fall back to the interpreter at that point in every later call.
 */
import { type Ring } from "../rings.js";
import { side } from "../sides.js";

/** The edges of some rings, between distinct vertices that are numbered in order of x and then y. */
export interface Edges {
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** The vertex of each edge that has the lower number, and the one that has the higher. */
  readonly left: Int32Array;
  readonly right: Int32Array;
  /** 1 where the ring runs from left to right, and -1 where it runs back. */
  readonly weight: Int32Array;
}

export interface RingEdges extends Edges {
  /** The ring that each edge belongs to. */
  readonly ring: Int32Array;
  /** Whether any one ring comes to the same point twice. */
  readonly selfTouching: boolean;
}

export function edgesOf(rings: readonly Ring[]): RingEdges {
  const count = rings.reduce((sum, points) => sum + points.length / 2, 0);
  const points = new Float64Array(2 * count);
  const ring = new Int32Array(count);
  for (let r = 0, at = 0; r < rings.length; at += rings[r++].length) {
    points.set(rings[r], at);
    ring.fill(r, at / 2, (at + rings[r].length) / 2);
  }
  const order = sortedPairs(points);
  const vertex = numberVertices(points, order);
  const vertices = count === 0 ? 0 : vertex[order[count - 1]] + 1;
  const edges = {
    x: coordinates(points, 0, vertex, vertices),
    y: coordinates(points, 1, vertex, vertices),
    left: new Int32Array(count),
    right: new Int32Array(count),
    weight: new Int32Array(count),
    ring,
    selfTouching: touchesItself(order, vertex, ring),
  };
  joinVertices(vertex, edges);
  return edges;
}

/** The number of each point's vertex. Equal points are next to each other in `order`. */
function numberVertices(points: Float64Array, order: Int32Array): Int32Array {
  const vertex = new Int32Array(order.length);
  for (let k = 1; k < order.length; k++) {
    const i = order[k];
    const before = order[k - 1];
    const isNew = points[2 * i] !== points[2 * before] || points[2 * i + 1] !== points[2 * before + 1];
    vertex[i] = vertex[before] + (isNew ? 1 : 0);
  }
  return vertex;
}

function coordinates(points: Float64Array, axis: number, vertex: Int32Array, vertices: number): Float64Array {
  const values = new Float64Array(vertices);
  for (let i = 0; i < vertex.length; i++) values[vertex[i]] = points[2 * i + axis];
  return values;
}

function touchesItself(order: Int32Array, vertex: Int32Array, ring: Int32Array): boolean {
  for (let k = 1; k < order.length; k++) {
    if (ring[order[k]] === ring[order[k - 1]] && vertex[order[k]] === vertex[order[k - 1]]) return true;
  }
  return false;
}

function joinVertices(vertex: Int32Array, { left, right, weight, ring }: RingEdges): void {
  for (let i = 0, first = 0; i < vertex.length; i++) {
    const closes = i + 1 === vertex.length || ring[i + 1] !== ring[i];
    const next = vertex[closes ? first : i + 1];
    if (closes) first = i + 1;
    left[i] = Math.min(vertex[i], next);
    right[i] = Math.max(vertex[i], next);
    weight[i] = vertex[i] < next ? 1 : -1;
  }
}

/** The order of pairs of numbers, by a stable merge sort. It is several times as fast as a callback. */
function sortedPairs(pairs: Float64Array): Int32Array {
  const count = pairs.length / 2;
  let from = new Int32Array(count);
  let to = new Int32Array(count);
  for (let i = 0; i < count; i++) from[i] = i;
  for (let width = 1; width < count; width *= 2) {
    for (let start = 0; start < count; start += 2 * width) {
      merge(pairs, from, to, start, Math.min(start + width, count), Math.min(start + 2 * width, count));
    }
    [from, to] = [to, from];
  }
  return from;
}

function merge(
  pairs: Float64Array,
  from: Int32Array,
  to: Int32Array,
  start: number,
  middle: number,
  end: number,
): void {
  let i = start;
  let j = middle;
  let k = start;
  while (i < middle && j < end) {
    const a = 2 * from[i];
    const b = 2 * from[j];
    const secondFirst = pairs[b] < pairs[a] || (pairs[b] === pairs[a] && pairs[b + 1] < pairs[a + 1]);
    to[k++] = secondFirst ? from[j++] : from[i++];
  }
  while (i < middle) to[k++] = from[i++];
  while (j < end) to[k++] = from[j++];
}

/** Positive if vertex c is left of the line from vertex a to vertex b. */
export const sideOfVertices = ({ x, y }: Edges, a: number, b: number, c: number): number =>
  a === c || b === c ? 0 : side(x[a], y[a], x[b], y[b], x[c], y[c]);

/** The edges in order of their left vertices, and where those of each vertex begin. */
export function groupByLeftVertex({ x, left }: Edges): { order: Int32Array; starts: Int32Array } {
  const starts = runningCounts(left, x.length);
  return { order: distribute(left, starts), starts };
}

function distribute(left: Int32Array, starts: Int32Array): Int32Array {
  const order = new Int32Array(left.length);
  for (let e = 0; e < left.length; e++) order[--starts[left[e]]] = e;
  return order;
}

/** How many edges start at each vertex or before it. */
function runningCounts(left: Int32Array, vertices: number): Int32Array {
  const counts = new Int32Array(vertices + 1);
  for (let e = 0; e < left.length; e++) counts[left[e]]++;
  return accumulated(counts);
}

function accumulated(counts: Int32Array): Int32Array {
  for (let v = 1; v < counts.length; v++) counts[v] += counts[v - 1];
  return counts;
}

/** Edges that join the same two vertices become one, with the sum of their weights. */
export function withoutRepeatedEdges(edges: Edges): Edges {
  const { x, y } = edges;
  const room = (): Int32Array => new Int32Array(edges.left.length);
  const merged = { x, y, left: room(), right: room(), weight: room() };
  const count = mergeEdges(edges, groupByLeftVertex(edges).order, merged);
  const cut = (values: Int32Array): Int32Array => values.subarray(0, count);
  return { x, y, left: cut(merged.left), right: cut(merged.right), weight: cut(merged.weight) };
}

function mergeEdges(edges: Edges, order: Int32Array, { left, right, weight }: Edges): number {
  const latestTo = new Int32Array(edges.x.length).fill(-1);
  let count = 0;
  for (let k = 0; k < order.length; k++) {
    const from = edges.left[order[k]];
    const to = edges.right[order[k]];
    if (latestTo[to] < 0 || left[latestTo[to]] !== from) {
      left[count] = from;
      right[count] = to;
      latestTo[to] = count++;
    }
    weight[latestTo[to]] += edges.weight[order[k]];
  }
  return count;
}
