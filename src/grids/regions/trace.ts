import { edgesOf, sideOfVertices, type Edges } from "./edges.js";
import type { Polygon, Ring } from "./rings.js";
import { sweep } from "./sweep.js";

/**
 * Joins the edges of a boundary into polygons whose rings never touch themselves.
 * `exits[v]` lists the vertices that the boundary leads to from v, with the inside on its left.
 */
export function tracePolygons(edges: Edges, exits: readonly number[][]): Polygon[] {
  const unused = exits.map((targets) => [...targets]);
  const rings: Ring[] = [];
  unused.forEach((targets, start) => {
    while (targets.length > 0) {
      const walk = [start];
      let [from, at] = [start, targets[0]];
      while (unused[from].includes(at)) {
        unused[from].splice(unused[from].indexOf(at), 1);
        walk.push(at);
        const next = sharpestLeftTurn(edges, from, at, exits[at]);
        from = at;
        at = next;
      }
      for (const loop of loopsOf(walk)) rings.push(ringThrough(edges, loop));
    }
  });
  return nest(rings);
}

/** The turn that stays beside the same piece of the inside, where several meet at a vertex. */
function sharpestLeftTurn(edges: Edges, from: number, at: number, exits: readonly number[]): number {
  if (exits.length === 1) return exits[0];
  const turn = (to: number): number => Math.sign(sideOfVertices(edges, from, at, to));
  return exits.reduce((best, to) =>
    (turn(to) - turn(best) || sideOfVertices(edges, at, best, to)) > 0 ? to : best,
  );
}

/** Cuts a closed walk wherever it comes back to a vertex. */
function loopsOf(walk: readonly number[]): number[][] {
  const loops: number[][] = [];
  const path: number[] = [];
  const places = new Map<number, number>();
  for (const vertex of walk) {
    const place = places.get(vertex);
    if (place !== undefined) {
      const loop = path.splice(place);
      for (const member of loop) places.delete(member);
      loops.push(loop);
    }
    places.set(vertex, path.push(vertex) - 1);
  }
  return loops;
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
