import { groupByLeftVertex, sideOfVertices, type Edges } from "./edges.js";
import { onOppositeSides } from "../sides.js";

export const NO_EDGE = -1;

/** How edges lie on one another. A vertical edge counts as leaning a little to the right. */
export interface Stacking {
  /** The edge just below the left end of each edge, or {@link NO_EDGE}. */
  readonly below: Int32Array;
  /** Every edge, each after the one below it. */
  readonly order: Int32Array;
}

/**
 * Sweeps a line from left to right (Shamos and Hoey, "Geometric intersection problems", FOCS 1976), in
 * n log n steps. If two edges cross, they are neighbours on the line before it gets there, so only
 * neighbours are compared. Returns undefined if edges meet anywhere but at their ends.
 */
export function sweep(edges: Edges): Stacking | undefined {
  const { order, starts } = groupByLeftVertex(edges);
  const below = stack(edges, order, starts);
  return below && { below, order };
}

function stack(edges: Edges, order: Int32Array, starts: Int32Array): Int32Array | undefined {
  const { left, right } = edges;
  const line = new SweepLine(edges);
  const below = new Int32Array(order.length);
  for (let v = 0; v < edges.x.length; v++) {
    let under = line.moveTo(v);
    while (line.next() !== NO_EDGE && right[line.next()] === v) line.removeNext();
    const over = line.next();
    if (over !== NO_EDGE && sideOfVertices(edges, left[over], right[over], v) === 0) return undefined;
    if (!sortUpwards(edges, order, starts[v], starts[v + 1])) return undefined;

    const rises = starts[v] < starts[v + 1];
    if (rises && cross(edges, under, order[starts[v]])) return undefined;
    for (let k = starts[v]; k < starts[v + 1]; k++) {
      below[order[k]] = under;
      under = order[k];
      line.insert(under);
    }
    if (cross(edges, under, over)) return undefined;
  }
  return below;
}

/** Sorts edges that leave one vertex from the lowest up. False if two of them run along each other. */
function sortUpwards(edges: Edges, order: Int32Array, start: number, end: number): boolean {
  const { left, right } = edges;
  for (let k = start + 1; k < end; k++) {
    const edge = order[k];
    for (let at = k; at > start; at--) {
      const height = sideOfVertices(edges, left[edge], right[order[at - 1]], right[edge]);
      if (height === 0) return false;
      if (height > 0) break;
      order[at] = order[at - 1];
      order[at - 1] = edge;
    }
  }
  return true;
}

function cross(edges: Edges, a: number, b: number): boolean {
  return a !== NO_EDGE && b !== NO_EDGE && straddles(edges, a, b) && straddles(edges, b, a);
}

function straddles(edges: Edges, edge: number, line: number): boolean {
  const { left, right } = edges;
  return onOppositeSides(
    sideOfVertices(edges, left[line], right[line], left[edge]),
    sideOfVertices(edges, left[line], right[line], right[edge]),
  );
}

/** The edges that the line cuts, from the lowest up, as a skip list with a cursor. */
class SweepLine {
  private readonly edges: Edges;
  /** The list's head is a node after the last edge. */
  private readonly head: number;
  /** The next edge at level l of node n is `links[firstLink[n] + l]`. */
  private readonly links: Int32Array;
  private readonly firstLink: Int32Array;
  /** The last node before the cursor, at each level. */
  private readonly cursor: Int32Array;

  constructor(edges: Edges) {
    this.edges = edges;
    this.head = edges.left.length;
    const levels = 1 + ((32 - Math.clz32(this.head)) >> 2);
    this.firstLink = firstLinks(this.head, levels);
    this.links = new Int32Array(this.firstLink[this.head + 1]).fill(NO_EDGE);
    this.cursor = new Int32Array(levels).fill(this.head);
  }

  /** Puts the cursor after the edges that pass below a vertex, and returns the highest of them. */
  moveTo(vertex: number): number {
    const { edges, links, firstLink, cursor } = this;
    let node = this.head;
    for (let level = cursor.length - 1; level >= 0; level--) {
      let next = links[firstLink[node] + level];
      while (next !== NO_EDGE && sideOfVertices(edges, edges.left[next], edges.right[next], vertex) > 0) {
        node = next;
        next = links[firstLink[node] + level];
      }
      cursor[level] = node;
    }
    return node === this.head ? NO_EDGE : node;
  }

  next(): number {
    return this.links[this.firstLink[this.cursor[0]]];
  }

  removeNext(): void {
    const { links, firstLink, cursor } = this;
    const edge = this.next();
    for (let at = firstLink[edge], level = 0; at < firstLink[edge + 1]; at++, level++) {
      links[firstLink[cursor[level]] + level] = links[at];
    }
  }

  /** Adds an edge just before the cursor. */
  insert(edge: number): void {
    const { links, firstLink, cursor } = this;
    for (let at = firstLink[edge], level = 0; at < firstLink[edge + 1]; at++, level++) {
      const from = firstLink[cursor[level]] + level;
      links[at] = links[from];
      links[from] = edge;
      cursor[level] = edge;
    }
  }
}

function firstLinks(head: number, levels: number): Int32Array {
  const first = new Int32Array(head + 2);
  for (let e = 0; e <= head; e++)
    first[e + 1] = first[e] + Math.min(levels, e < head ? scatteredLevels(e) : levels);
  return first;
}

/** One edge in eight reaches each next level. A hash of its number chooses, so the result is repeatable. */
function scatteredLevels(edge: number): number {
  const mixed = Math.imul(edge + 1, 0x9e3779b1);
  return 1 + Math.floor(Math.clz32(Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b)) / 3);
}
