import { side, type Ring } from "./rings.js";

/** The edges of some rings, between distinct vertices that are numbered in order of x and then y. */
export interface Edges {
  readonly x: readonly number[];
  readonly y: readonly number[];
  /** The vertex of each edge that has the lower number, and the one that has the higher. */
  readonly left: readonly number[];
  readonly right: readonly number[];
  /** 1 where the ring runs from left to right, and -1 where it runs back. */
  readonly weight: readonly number[];
}

export interface RingEdges extends Edges {
  /** The ring that each edge belongs to. */
  readonly ring: readonly number[];
  /** Whether any one ring comes to the same point twice. */
  readonly selfTouching: boolean;
}

export function edgesOf(rings: readonly Ring[]): RingEdges {
  const allX: number[] = [];
  const allY: number[] = [];
  const ring: number[] = [];
  const order: number[] = [];
  rings.forEach((points, r) => {
    for (let i = 0; i < points.length; i += 2) {
      order.push(allX.length);
      allX.push(points[i]);
      allY.push(points[i + 1]);
      ring.push(r);
    }
  });
  order.sort((a, b) => allX[a] - allX[b] || allY[a] - allY[b]);

  const x: number[] = [];
  const y: number[] = [];
  const vertex = order.slice();
  let selfTouching = false;
  for (let k = 0, last = -1; k < order.length; last = order[k++]) {
    const i = order[k];
    if (last < 0 || allX[i] !== allX[last] || allY[i] !== allY[last]) {
      x.push(allX[i]);
      y.push(allY[i]);
    } else if (ring[i] === ring[last]) selfTouching = true;
    vertex[i] = x.length - 1;
  }

  const left: number[] = [];
  const right: number[] = [];
  const weight: number[] = [];
  for (let i = 0, first = 0; i < vertex.length; i++) {
    const closes = i + 1 === vertex.length || ring[i + 1] !== ring[i];
    const next = vertex[closes ? first : i + 1];
    if (closes) first = i + 1;
    left.push(Math.min(vertex[i], next));
    right.push(Math.max(vertex[i], next));
    weight.push(vertex[i] < next ? 1 : -1);
  }
  return { x, y, left, right, weight, ring, selfTouching };
}

/** Positive if vertex c is left of the line from vertex a to vertex b. */
export const sideOfVertices = ({ x, y }: Edges, a: number, b: number, c: number): number =>
  a === c || b === c ? 0 : side(x[a], y[a], x[b], y[b], x[c], y[c]);

/** Edges that join the same two vertices become one, with the sum of their weights. */
export function withoutRepeatedEdges(edges: Edges): Edges {
  const order = edges.left.map((_, e) => e);
  order.sort((a, b) => edges.left[a] - edges.left[b] || edges.right[a] - edges.right[b]);
  const left: number[] = [];
  const right: number[] = [];
  const weight: number[] = [];
  for (const e of order) {
    if (left.at(-1) === edges.left[e] && right.at(-1) === edges.right[e]) {
      weight[weight.length - 1] += edges.weight[e];
    } else {
      left.push(edges.left[e]);
      right.push(edges.right[e]);
      weight.push(edges.weight[e]);
    }
  }
  return { x: edges.x, y: edges.y, left, right, weight };
}
