import { side, type Ring } from "./rings.js";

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
  const { x, y, vertex, selfTouching } = numberVertices(points, ring);
  const { left, right, weight } = joinVertices(vertex, ring);
  return { x, y, left, right, weight, ring, selfTouching };
}

function numberVertices(
  points: Float64Array,
  ring: Int32Array,
): Pick<RingEdges, "x" | "y" | "selfTouching"> & { vertex: Int32Array } {
  const order = sortedPairs(points);
  const x = new Float64Array(order.length);
  const y = new Float64Array(order.length);
  const vertex = new Int32Array(order.length);
  let count = 0;
  let selfTouching = false;
  for (let k = 0; k < order.length; k++) {
    const i = order[k];
    if (k === 0 || points[2 * i] !== x[count - 1] || points[2 * i + 1] !== y[count - 1]) {
      x[count] = points[2 * i];
      y[count++] = points[2 * i + 1];
    } else if (ring[i] === ring[order[k - 1]]) selfTouching = true;
    vertex[i] = count - 1;
  }
  return { x: x.subarray(0, count), y: y.subarray(0, count), vertex, selfTouching };
}

function joinVertices(vertex: Int32Array, ring: Int32Array): Omit<Edges, "x" | "y"> {
  const left = new Int32Array(vertex.length);
  const right = new Int32Array(vertex.length);
  const weight = new Int32Array(vertex.length);
  for (let i = 0, first = 0; i < vertex.length; i++) {
    const closes = i + 1 === vertex.length || ring[i + 1] !== ring[i];
    const next = vertex[closes ? first : i + 1];
    if (closes) first = i + 1;
    left[i] = Math.min(vertex[i], next);
    right[i] = Math.max(vertex[i], next);
    weight[i] = vertex[i] < next ? 1 : -1;
  }
  return { left, right, weight };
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

/** Edges that join the same two vertices become one, with the sum of their weights. */
export function withoutRepeatedEdges(edges: Edges): Edges {
  const ends = new Float64Array(2 * edges.left.length);
  for (let e = 0; e < edges.left.length; e++) {
    ends[2 * e] = edges.left[e];
    ends[2 * e + 1] = edges.right[e];
  }
  const [left, right, weight] = [0, 1, 2].map(() => new Int32Array(edges.left.length));
  let count = 0;
  for (const e of sortedPairs(ends)) {
    if (count === 0 || left[count - 1] !== edges.left[e] || right[count - 1] !== edges.right[e]) {
      left[count] = edges.left[e];
      right[count++] = edges.right[e];
    }
    weight[count - 1] += edges.weight[e];
  }
  const cut = (values: Int32Array): Int32Array => values.subarray(0, count);
  return { x: edges.x, y: edges.y, left: cut(left), right: cut(right), weight: cut(weight) };
}
