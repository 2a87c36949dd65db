/**
 * Cheap proofs that a cell is sound, which spare most cells the sweep. They may fail to find one, but are never wrong.
 * A ring that keeps turning one way round a point, once, is simple. Otherwise a tree of boxes over the edges, which
 * come in a good order as they are, shows that no two cross, and a ray from each ring shows what it lies in.
 */
import { withRoom } from "../../../arrays.js";
import type { Draft } from "../draft.js";
import { side } from "../sides.js";

/** A spiral, or many rings in no order, would take quadratic time. Coasts need a quarter of this. */
const STEPS_PER_EDGE = 64;

export class SoundnessProof {
  private readonly draft: Draft;
  /** West, south, east and north of each node. Node n has the children 2n and 2n + 1, and the edges are the leaves. */
  private boxes: Float64Array = new Float64Array(0);
  /** For each edge, counted from the cell's first vertex: the vertex at which it ends, and its ring. */
  private ends: Int32Array = new Int32Array(0);
  private ringOf: Int32Array = new Int32Array(0);
  private firstVertex = 0;
  private firstLeaf = 0;
  private stepsLeft = 0;
  /** How often all other rings wind round the ring in hand, and how often those of its own polygon do. */
  private winding = 0;
  private ownWinding = 0;

  constructor(draft: Draft) {
    this.draft = draft;
  }

  /** Takes a cell whose outer rings run counter-clockwise and whose holes run clockwise. */
  holdsFor(cell: number): boolean {
    const { cellStarts, isHole } = this.draft;
    const from = cellStarts[cell];
    const to = cellStarts[cell + 1];
    if (from === to || (to === from + 1 && this.isStar(from))) return true;
    if (!this.plantTree(from, to) || !this.isApartWithin(1)) return false;
    for (let outer = from, end = from + 1; to > from + 1 && outer < to; outer = end++) {
      while (end < to && isHole[end]) end++;
      for (let ring = outer; ring < end; ring++) if (!this.liesRight(ring, outer, end)) return false;
    }
    return true;
  }

  private isStar(ring: number): boolean {
    const { x, y, ringStarts } = this.draft;
    const start = ringStarts[ring];
    const end = ringStarts[ring + 1];
    let middleX = 0;
    let middleY = 0;
    for (let i = start; i < end; i++) {
      middleX += x[i];
      middleY += y[i];
    }
    middleX /= end - start;
    middleY /= end - start;
    let turns = 0;
    for (let i = end - 1, j = start; j < end; i = j++) {
      if (!(side(x[i], y[i], x[j], y[j], middleX, middleY) > 0)) return false;
      if (y[i] < middleY && y[j] >= middleY) turns++;
    }
    return turns === 1;
  }

  private plantTree(from: number, to: number): boolean {
    const { ringStarts } = this.draft;
    const edges = ringStarts[to] - (this.firstVertex = ringStarts[from]);
    this.firstLeaf = 1 << (32 - Math.clz32(edges - 1));
    if (this.boxes.length < 8 * this.firstLeaf) this.boxes = new Float64Array(8 * this.firstLeaf);
    this.ends = withRoom(this.ends, edges);
    this.ringOf = withRoom(this.ringOf, edges);
    this.stepsLeft = STEPS_PER_EDGE * edges;
    for (let ring = from; ring < to; ring++) {
      const start = ringStarts[ring];
      // In a longer ring, an edge that doubles back makes two others meet.
      if (ringStarts[ring + 1] === start + 3 && this.sideOf(start, start + 1, start + 2) === 0) return false;
      this.addLeaves(ring, start, ringStarts[ring + 1]);
    }
    this.joinBoxes(edges);
    return true;
  }

  private addLeaves(ring: number, start: number, end: number): void {
    const { boxes, ends, ringOf, firstVertex, firstLeaf } = this;
    const { x, y } = this.draft;
    for (let i = end - 1, j = start; j < end; i = j++) {
      const at = 4 * (firstLeaf + i - firstVertex);
      ends[i - firstVertex] = j;
      ringOf[i - firstVertex] = ring;
      boxes[at] = x[i] < x[j] ? x[i] : x[j];
      boxes[at + 1] = y[i] < y[j] ? y[i] : y[j];
      boxes[at + 2] = x[i] < x[j] ? x[j] : x[i];
      boxes[at + 3] = y[i] < y[j] ? y[j] : y[i];
    }
  }

  /** Only the nodes with an edge below them are ever looked at, and the empty sibling of the last in each level. */
  private joinBoxes(edges: number): void {
    const { boxes } = this;
    for (let first = this.firstLeaf, count = edges; first > 1; first >>= 1, count = (count + 1) >> 1) {
      if (count & 1) {
        const at = 4 * (first + count);
        boxes[at] = boxes[at + 1] = Infinity;
        boxes[at + 2] = boxes[at + 3] = -Infinity;
      }
      for (let from = 4 * first, to = 2 * first; from < 4 * (first + count); from += 8, to += 4) {
        boxes[to] = boxes[from] < boxes[from + 4] ? boxes[from] : boxes[from + 4];
        boxes[to + 1] = boxes[from + 1] < boxes[from + 5] ? boxes[from + 1] : boxes[from + 5];
        boxes[to + 2] = boxes[from + 2] > boxes[from + 6] ? boxes[from + 2] : boxes[from + 6];
        boxes[to + 3] = boxes[from + 3] > boxes[from + 7] ? boxes[from + 3] : boxes[from + 7];
      }
    }
  }

  private isApartWithin(node: number): boolean {
    if (node >= this.firstLeaf || this.boxes[4 * node] === Infinity) return true;
    const left = 2 * node;
    if (this.boxesMeet(left, left + 1) && !this.areApart(left, left + 1)) return false;
    return this.isApartWithin(left) && this.isApartWithin(left + 1);
  }

  /** For two nodes of one level whose boxes meet. */
  private areApart(a: number, b: number): boolean {
    if (a >= this.firstLeaf) return this.areEdgesApart(a - this.firstLeaf, b - this.firstLeaf);
    if ((this.stepsLeft -= 4) < 0) return false;
    for (let k = 0; k < 4; k++) {
      const one = 2 * a + (k >> 1);
      const other = 2 * b + (k & 1);
      if (this.boxesMeet(one, other) && !this.areApart(one, other)) return false;
    }
    return true;
  }

  private boxesMeet(a: number, b: number): boolean {
    const { boxes } = this;
    return (
      boxes[4 * a] <= boxes[4 * b + 2] &&
      boxes[4 * b] <= boxes[4 * a + 2] &&
      boxes[4 * a + 1] <= boxes[4 * b + 3] &&
      boxes[4 * b + 1] <= boxes[4 * a + 3]
    );
  }

  private areEdgesApart(one: number, other: number): boolean {
    const a = this.firstVertex + one;
    const b = this.ends[one];
    const c = this.firstVertex + other;
    const d = this.ends[other];
    return (
      b === c ||
      d === a ||
      this.sideOf(a, b, c) * this.sideOf(a, b, d) > 0 ||
      this.sideOf(c, d, a) * this.sideOf(c, d, b) > 0 ||
      (this.ringOf[one] !== this.ringOf[other] &&
        (this.onlyTouch(a, c) || this.onlyTouch(a, d) || this.onlyTouch(b, c) || this.onlyTouch(b, d)))
    );
  }

  /** Whether vertices of two rings are one point, at which both edges of one ring lie on one side of the other. */
  private onlyTouch(v: number, w: number): boolean {
    const { x, y } = this.draft;
    if (x[v] !== x[w] || y[v] !== y[w]) return false;
    const [[before, after], others] = [v, w].map((vertex) => this.neighboursOf(vertex));
    const stricter = this.sideOf(before, v, after) > 0 ? Math.min : Math.max;
    const [one, other] = others.map((p) => stricter(this.sideOf(before, v, p), this.sideOf(v, after, p)));
    return one * other > 0;
  }

  private neighboursOf(vertex: number): [number, number] {
    const { ringStarts } = this.draft;
    const ring = this.ringOf[vertex - this.firstVertex];
    return [
      (vertex > ringStarts[ring] ? vertex : ringStarts[ring + 1]) - 1,
      this.ends[vertex - this.firstVertex],
    ];
  }

  /** Whether an outer ring lies in nothing, or a hole in its own polygon, which has the rings from `outer` up to `end`. */
  private liesRight(ring: number, outer: number, end: number): boolean {
    const { ringStarts, isHole } = this.draft;
    for (let origin = ringStarts[ring]; origin < ringStarts[ring + 1]; origin++) {
      this.winding = this.ownWinding = 0;
      if (this.castRay(1, origin, outer, end))
        return this.winding === isHole[ring] && this.ownWinding === isHole[ring];
    }
    return false;
  }

  /** Counts the edges of other rings that pass east of a vertex. False if one of them touches it. */
  private castRay(node: number, origin: number, outer: number, end: number): boolean {
    const { boxes } = this;
    const { x, y } = this.draft;
    if (boxes[4 * node + 2] < x[origin] || boxes[4 * node + 1] > y[origin] || boxes[4 * node + 3] < y[origin])
      return true;
    if (--this.stepsLeft < 0) return false;
    if (node < this.firstLeaf)
      return this.castRay(2 * node, origin, outer, end) && this.castRay(2 * node + 1, origin, outer, end);
    const edge = node - this.firstLeaf;
    const a = this.firstVertex + edge;
    const b = this.ends[edge];
    const ring = this.ringOf[edge];
    if (ring === this.ringOf[origin - this.firstVertex]) return true;
    const rise = Number(y[b] > y[origin]) - Number(y[a] > y[origin]);
    if (rise !== 0 && this.sideOf(a, b, origin) > 0 === rise > 0) {
      this.winding += rise;
      if (ring >= outer && ring < end) this.ownWinding += rise;
    }
    return x[a] !== x[origin] || y[a] !== y[origin];
  }

  private sideOf(a: number, b: number, c: number): number {
    const { x, y } = this.draft;
    return side(x[a], y[a], x[b], y[b], x[c], y[c]);
  }
}
