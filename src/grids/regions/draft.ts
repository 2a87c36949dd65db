/** The rings of features in typed arrays, as they were read: open and without repeated vertices, but not yet checked. */
import { sharedBuffer } from "../../arrays.js";
import type { RegionGeometry } from "../../geometry/features.js";
import { type Loop, runLoop } from "../../loops.js";
import type { Fault } from "./faults.js";
import type { Polygon, Ring } from "./rings.js";

/** Laid out as in a `RegionGrid`, in shared memory. */
export interface Draft {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly ringStarts: Int32Array;
  readonly cellStarts: Int32Array;
  /** 1 for each ring but the first of a polygon. */
  readonly isHole: Uint8Array;
}

/** The array itself if it holds `length` values, and otherwise a longer copy in shared memory. */
function grown<T extends Float64Array | Int32Array | Uint8Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const bytes = array.BYTES_PER_ELEMENT * Math.max(length, 2 * array.length);
  const longer = new (array.constructor as new (buffer: ArrayBufferLike) => T)(sharedBuffer(bytes));
  longer.set(array);
  return longer;
}

/** Values in a page of memory. */
const PAGE = 512;
/** The vertices whose memory is taken at once, after the first as many. */
const VERTICES_AHEAD = 2 ** 19;

/** The first write to a page of memory can cost more than reading its vertices, and other threads can share that. */
export const PAGES: Loop<Pick<Draft, "x" | "y">> = {
  name: "pages",
  run({ x, y }, from, to) {
    for (let v = from; v < to; v += PAGE) x[v] = y[v] = 0;
  },
};

export class DraftBuilder {
  /** What was wrong with some of the cells. */
  readonly faults: [cell: number, fault: Fault][] = [];
  private x: Float64Array;
  private y: Float64Array;
  private ringStarts = grown<Int32Array>(new Int32Array(0), 1);
  private cellStarts = grown<Int32Array>(new Int32Array(0), 1);
  private isHole: Uint8Array = new Uint8Array(0);
  private rings = 0;
  private cells = 0;
  /** Up to this vertex, the memory needs no more preparing. */
  private ready = VERTICES_AHEAD;

  /** Room that is never filled costs no memory, and spares the copies of growing. */
  constructor(vertices = 0) {
    this.x = grown<Float64Array>(new Float64Array(0), vertices);
    this.y = grown<Float64Array>(new Float64Array(0), vertices);
  }

  get isEmpty(): boolean {
    return this.rings === 0;
  }

  /** Adds a cell for a geometry that may be malformed in any way, without the rings that are too short. */
  add(geometry: RegionGeometry | null | undefined): void {
    if (geometry?.type === "Polygon") this.addPolygon(geometry.coordinates);
    else this.addParts(geometry);
    this.endCell();
  }

  private addParts(geometry: RegionGeometry | null | undefined): void {
    // Collections may nest deeper than calls can.
    for (const pending = [geometry]; pending.length > 0;) {
      const next = pending.pop();
      const type = typeof next?.type === "string" ? next.type.toLowerCase() : undefined;
      if (type === "polygon") this.addPolygon(next?.coordinates);
      if (type === "multipolygon") for (const part of this.list(next?.coordinates)) this.addPolygon(part);
      if (type !== "geometrycollection") continue;
      for (const member of this.list(next?.geometries).toReversed()) pending.push(member as RegionGeometry);
    }
  }

  /** Adds a cell whose polygons are to stay exactly as they are. */
  addSound(polygons: readonly Polygon[]): void {
    for (const polygon of polygons) {
      polygon.forEach((ring, r) => {
        let end = this.reserve(ring.length / 2);
        for (let i = 0; i < ring.length; i += 2, end++) {
          this.x[end] = ring[i];
          this.y[end] = ring[i + 1];
        }
        this.endRing(end, r > 0);
      });
    }
    this.endCell();
  }

  finish(): Draft {
    const { rings, cells } = this;
    const vertices = this.ringStarts[rings];
    return {
      x: this.x.subarray(0, vertices),
      y: this.y.subarray(0, vertices),
      ringStarts: this.ringStarts.subarray(0, rings + 1),
      cellStarts: this.cellStarts.subarray(0, cells + 1),
      isHole: this.isHole.subarray(0, rings),
    };
  }

  private addPolygon(rings: unknown): void {
    const first = this.rings;
    for (const ring of this.list(rings)) {
      this.addRing(ring instanceof Float64Array ? ring : flatPositions(this.list(ring)), this.rings > first);
    }
  }

  /** Spikes, the commonest fault of simplified outlines, are dropped here to spare the general repair. */
  private addRing(values: Float64Array, isHole: boolean): void {
    const start = this.reserve(values.length / 2);
    const { x, y } = this;
    let end = start;
    let hadSpike = false;
    for (let i = 0, { length } = values; i < length; i += 2) {
      const east = values[i];
      const north = values[i + 1];
      if (!Number.isFinite(east + north)) this.note("bad-vertices");
      else if (end >= start + 2 && x[end - 2] === east && y[end - 2] === north) {
        end--;
        hadSpike = true;
      } else if (end === start || x[end - 1] !== east || y[end - 1] !== north) {
        x[end] = east;
        y[end++] = north;
      }
    }
    const isClosed = end > start + 1 && x[start] === x[end - 1] && y[start] === y[end - 1];
    if (isClosed) end--;
    if (end < start + 3) return this.note("short-rings");
    if (hadSpike || !isClosed) this.note("repaired-regions");
    this.endRing(end, isHole);
  }

  /** Makes room for a ring, and tells where it starts. */
  private reserve(vertices: number): number {
    const start = this.ringStarts[this.rings];
    this.x = grown(this.x, start + vertices);
    this.y = grown(this.y, start + vertices);
    if (start > this.ready) {
      this.ready = Math.min(start + VERTICES_AHEAD, this.x.length);
      const ahead = { x: this.x.subarray(start, this.ready), y: this.y.subarray(start, this.ready) };
      runLoop(PAGES, ahead, ahead.x.length);
    }
    return start;
  }

  private endRing(end: number, isHole: boolean): void {
    (this.isHole = grown(this.isHole, this.rings + 1))[this.rings++] = Number(isHole);
    (this.ringStarts = grown(this.ringStarts, this.rings + 1))[this.rings] = end;
  }

  private endCell(): void {
    (this.cellStarts = grown(this.cellStarts, ++this.cells + 1))[this.cells] = this.rings;
  }

  private list(value: unknown): readonly unknown[] {
    if (Array.isArray(value)) return value;
    this.note("bad-vertices");
    return [];
  }

  private note(fault: Fault): void {
    const last = this.faults.at(-1);
    if (last?.[0] !== this.cells || last[1] !== fault) this.faults.push([this.cells, fault]);
  }
}

/** x and y in turn, as the readers of binary files give them. NaN stands for what is not a number. */
function flatPositions(positions: readonly unknown[]): Float64Array {
  const values = new Float64Array(2 * positions.length);
  for (let i = 0; i < values.length; i++) {
    const value = (positions[i >> 1] as readonly unknown[] | null | undefined)?.[i & 1];
    values[i] =
      typeof value === "number" ? value : typeof value === "string" && value.trim() ? Number(value) : NaN;
  }
  return values;
}

export function ringAt({ x, y, ringStarts }: Pick<Draft, "x" | "y" | "ringStarts">, r: number): Ring {
  const ring: number[] = [];
  for (let i = ringStarts[r]; i < ringStarts[r + 1]; i++) ring.push(x[i], y[i]);
  return ring;
}

export function polygonsAt(draft: Draft, cell: number): Polygon[] {
  const polygons: Ring[][] = [];
  for (let r = draft.cellStarts[cell]; r < draft.cellStarts[cell + 1]; r++) {
    if (!draft.isHole[r]) polygons.push([]);
    polygons[polygons.length - 1].push(ringAt(draft, r));
  }
  return polygons;
}
