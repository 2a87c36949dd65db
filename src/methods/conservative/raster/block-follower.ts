import { withRoom } from "../../../arrays.js";
import type { Areas, FactoredAreas } from "../../../grids/areas.js";
import { type Axis, isPolygons } from "../../../grids/grid.js";
import { RowAreas } from "../../../grids/row-areas.js";
import { RunRows } from "../../../sparse/runs.js";
import type { Geometry } from "../../geometry.js";
import { noiseLimit } from "../chunks.js";
import { ArcFollower } from "../follow/arcs.js";
import { type Lattice, latticeOf } from "../follow/lattice.js";
import { LineFollower } from "../follow/lines.js";
import type { Outlines } from "../outlines.js";
import type { Following } from "../plan.js";
import { Trace } from "../trace.js";
import type { Blocks, FramedRaster } from "./blocks.js";
import { PixelFollower } from "./pixel-follower.js";
import { RunSink, type Sieve } from "./run-sink.js";

/** All that is needed to find the overlaps of any block of a raster, as plain data. */
export interface RunPlan {
  readonly raster: FramedRaster;
  readonly geometry: Geometry;
  readonly kernel: Following;
  readonly pixelAreas: FactoredAreas;
  readonly targetAreas: Areas;
}

/** The overlaps of one block. They hold until the next is followed. */
export interface BlockRuns {
  readonly block: number;
  /** The block's first row and column in the raster, and its shape. */
  readonly start: readonly number[];
  readonly count: readonly number[];
  /** A row for each cell that the block lists, with places counted from `start`. */
  readonly runs: RunRows;
  readonly areas: RowAreas;
  /** How much of each of those cells lies on the block's pixels, in the lattice's plane. */
  readonly flatCovered: readonly number[];
}

/** Follows outlines across one block at a time. To the follower, the rest of the raster is outside. */
export class BlockFollower {
  private readonly runs = new RunRows();
  private readonly sieve: Sieve;
  private readonly trace = new Trace();
  private readonly nearby = new NearbyRings();
  private readonly columnsByStart = new Map<number, Lattice>();
  private rows?: { readonly top: number; readonly lattice: Lattice };
  private latest?: BlockRuns;

  /** An overlap under the share `sliver` of both its cells is marked as one. */
  constructor(
    private readonly plan: RunPlan,
    private readonly blocks: Blocks,
    sliver: number,
  ) {
    const { targetAreas, pixelAreas } = plan;
    this.sieve = { limitOf: noiseLimit(plan), sliver, targetAreas, hasHoles: pixelAreas.knots !== undefined };
  }

  follow(block: number): BlockRuns {
    if (this.latest?.block === block) return this.latest;
    const { runs, plan } = this;
    const { raster, pixelAreas, kernel } = plan;
    const { shape, across, starts, pairs } = this.blocks;
    const [top, left] = [Math.floor(block / across) * shape[0], (block % across) * shape[1]];
    const count = [Math.min(shape[0], raster.y.size - top), Math.min(shape[1], raster.x.size - left)];
    const lattice = this.latticeOf(top, left, count);
    const areas = new RowAreas(pixelAreas, top, left, count);
    const { y, x } = kernel.inPlane?.flatAreas ?? pixelAreas;
    const sink = new RunSink(runs, lattice, { y: y.subarray(top), x: x.subarray(left) }, areas, this.sieve);
    const addCell = this.followerOf(lattice, sink);
    const flatCovered: number[] = [];
    runs.clear();
    for (let first = starts[block], end = first; first < starts[block + 1]; first = end) {
      while (end < starts[block + 1] && pairs[2 * end] === pairs[2 * first]) end++;
      sink.target = pairs[2 * first];
      sink.flatCovered = 0;
      addCell(first, end);
      runs.endRow(sink.target);
      flatCovered.push(sink.flatCovered);
    }
    return (this.latest = { block, start: [top, left], count, runs, areas, flatCovered });
  }

  /** Returns a function that follows the cell of some of the blocks' pairs. */
  private followerOf(lattice: Lattice, sink: RunSink): (first: number, end: number) => void {
    const { trace, nearby } = this;
    const { shapes, inPlane } = this.plan.kernel;
    const { pairs } = this.blocks;
    if (isPolygons(shapes)) {
      const arcs = new ArcFollower(lattice);
      return () => {
        trace.loadCell(shapes, sink.target);
        arcs.addCell(trace, shapes.signedAreas[sink.target], sink);
      };
    }
    const onMap = inPlane && new PixelFollower(lattice, inPlane);
    const lines = onMap ?? new LineFollower(lattice);
    const { edges, cells } = lattice.rows;
    const south = edges[cells.findIndex((cell) => cell >= 0)];
    const north = edges[cells.findLastIndex((cell) => cell >= 0) + 1];
    return (first, end) => {
      nearby.clear();
      for (let pair = first; pair < end; pair++) nearby.add(shapes, pairs[2 * pair + 1], south, north);
      lines.addCell(nearby, 0, sink);
      if (onMap) sink.flatCovered -= onMap.added;
    };
  }

  /** Blocks share their columns with those above them, and their rows with those beside them. */
  private latticeOf(top: number, left: number, [height, width]: readonly number[]): Lattice {
    const { x, y, frame } = this.plan.raster;
    if (!this.columnsByStart.has(left))
      this.columnsByStart.set(left, latticeOf({ x: partOf(x, left, width), y: partOf(y, 0, 1) }, frame));
    const { columns, stride } = this.columnsByStart.get(left)!;
    if (this.rows?.top !== top)
      this.rows = { top, lattice: latticeOf({ x: partOf(x, 0, 1), y: partOf(y, top, height) }, frame) };
    return { ...this.rows.lattice, columns, stride };
  }
}

const partOf = (axis: Axis, first: number, size: number): Axis => ({
  ...axis,
  size,
  lower: axis.lower.subarray(first, first + size),
  upper: axis.upper.subarray(first, first + size),
});

/** An edge that comes back needs the other side of its triangle too. */
const KEPT = 2;

/** One cell's rings, without the vertices that cannot matter between two parallels. */
class NearbyRings implements Outlines {
  readonly kind = "regions";
  x: Float64Array = new Float64Array(64);
  y: Float64Array = new Float64Array(64);
  ringStarts: Int32Array = new Int32Array(64);
  readonly cellStarts = new Int32Array(2);

  clear(): void {
    this.cellStarts[1] = 0;
  }

  /** Of vertices in turn that lie beyond one parallel, it keeps the outer ones. It drops pairs, so apexes stay apexes. */
  add(outlines: Outlines, ring: number, south: number, north: number): void {
    const [first, end] = [outlines.ringStarts[ring], outlines.ringStarts[ring + 1]];
    let count = this.ringStarts[this.cellStarts[1]];
    const x = (this.x = withRoom(this.x, count + end - first));
    const y = (this.y = withRoom(this.y, count + end - first));
    const all = outlines.y;
    for (let v = first; v < end;) {
      let after = v + 1;
      if (all[v] < south) while (after < end && all[after] < south) after++;
      else if (all[v] > north) while (after < end && all[after] > north) after++;
      const spare = (after - v - 2 * KEPT) & ~1;
      for (const gap = spare > 0 ? v + KEPT : -1; v < after; v++) {
        if (v === gap) v += spare;
        x[count] = outlines.x[v];
        y[count++] = all[v];
      }
    }
    this.ringStarts = withRoom(this.ringStarts, this.cellStarts[1] + 2);
    this.ringStarts[++this.cellStarts[1]] = count;
  }
}
