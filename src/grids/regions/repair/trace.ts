import { edgesOf, sideOfVertices, type Edges } from "./edges.js";
import type { Polygon, Ring } from "../rings.js";
import { NO_EDGE, sweep } from "./sweep.js";

/**
 * Joins edges into polygons whose rings never touch themselves. The weight of an edge says which way it
 * runs with the inside on its left, and is 0 if it is no part of the boundary.
 */
export function tracePolygons(edges: Edges): Polygon[] {
  const nextEdge = leftTurns(edges);
  const isWalked = new Uint8Array(edges.weight.length);
  const places = new Int32Array(edges.x.length);
  const rings: Ring[] = [];
  for (let start = 0; start < isWalked.length; start++) {
    if (edges.weight[start] === 0 || isWalked[start]) continue;
    const path = [tail(edges, start)];
    places[path[0]] = 0;
    for (let edge = start; !isWalked[edge]; edge = nextEdge(edge)) {
      isWalked[edge] = 1;
      const vertex = head(edges, edge);
      // Whenever the walk comes back to a vertex, the loop since then is a ring.
      if (path[places[vertex]] === vertex) rings.push(ringThrough(edges, path.splice(places[vertex])));
      places[vertex] = path.push(vertex) - 1;
    }
  }
  return nest(rings);
}

const tail = ({ left, right, weight }: Edges, edge: number): number =>
  (weight[edge] > 0 ? left : right)[edge];
const head = ({ left, right, weight }: Edges, edge: number): number =>
  (weight[edge] > 0 ? right : left)[edge];

/** Gives the edge after each: the sharpest turn to the left stays beside the same piece of the inside. */
function leftTurns(edges: Edges): (edge: number) => number {
  const firstExit = new Int32Array(edges.x.length).fill(NO_EDGE);
  const otherExit = new Int32Array(edges.weight.length);
  for (let edge = 0; edge < otherExit.length; edge++) {
    if (edges.weight[edge] === 0) continue;
    otherExit[edge] = firstExit[tail(edges, edge)];
    firstExit[tail(edges, edge)] = edge;
  }
  const turn = (edge: number, exit: number): number =>
    Math.sign(sideOfVertices(edges, tail(edges, edge), head(edges, edge), head(edges, exit)));
  return (edge) => {
    let best = firstExit[head(edges, edge)];
    for (let exit = otherExit[best]; exit !== NO_EDGE; exit = otherExit[exit]) {
      if ((turn(edge, exit) - turn(edge, best) || turn(best, exit)) > 0) best = exit;
    }
    return best;
  };
}

function ringThrough({ x, y }: Edges, vertices: readonly number[]): Ring {
  const ring: number[] = [];
  for (const vertex of vertices) ring.push(x[vertex], y[vertex]);
  return ring;
}

/** The first edge of a ring to be swept has the inside below it just if the ring is a hole. */
function nest(rings: readonly Ring[]): Polygon[] {
  if (rings.length <= 1) return rings.map((ring) => [ring]);
  const edges = edgesOf(rings);
  const { order, below } = sweep(edges)!;
  const polygons: Ring[][] = [];
  const owners = new Map<number, Ring[]>();
  for (const edge of order) {
    const ring = edges.ring[edge];
    if (owners.has(ring)) continue;
    const owner = edges.weight[edge] > 0 ? [] : owners.get(edges.ring[below[edge]])!;
    if (owner.push(rings[ring]) === 1) polygons.push(owner);
    owners.set(ring, owner);
  }
  return polygons;
}
