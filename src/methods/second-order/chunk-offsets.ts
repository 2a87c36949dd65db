/** The offsets of the overlaps that a kernel finds. The areas stay the kernel's own, to the last bit. */
import { sharedFloat64, withRoom } from "../../arrays.js";
import { addFlatMoment, addSphericalMoment } from "../../geometry/moments.js";
import { Sorter } from "../../geometry/sorter.js";
import { areaAt } from "../../grids/areas.js";
import { isPolygons, type RectilinearGrid } from "../../grids/grid.js";
import type { Chunk } from "../../sparse/matrix.js";
import { fillCentroids } from "../../topology/centroids.js";
import { linksOf } from "../../topology/neighbours.js";
import type { OverlapVisitor } from "../conservative/clip/kernel.js";
import type { Shapes } from "../conservative/clip/pieces.js";
import type { Space } from "../conservative/clip/space.js";
import type { OverlapChunk, Plan } from "../conservative/plan.js";
import { ArcsInBox } from "./arcs-in-box.js";
import { CellFrame } from "./frame.js";
import { LinesInBox } from "./lines-in-box.js";

export interface OffsetFinder {
  /** To be shown each piece that the clipping kernel cuts. */
  readonly visit?: OverlapVisitor;
  /** To be called before the kernel takes a range of cells, and with the rows that it found. */
  begin(from: number, to: number): void;
  complete(chunk: Chunk): OverlapChunk;
}

/** Adds the moment of one entry of a walked cell to `out`. The frame is at its source cell. */
type AddMoment = (cell: number, column: number, out: Float64Array) => void;

/** Undefined for a plan of the first order. */
export function offsetFinder(plan: Plan): OffsetFinder | undefined {
  const { kernel, sourceAreas } = plan;
  const framed = plan.secondOrder?.source;
  if (!framed || framed.kind === "line" || kernel.kind === "done") return undefined;
  const frame = new CellFrame(framed);
  const walksSource = plan.walked === "source";
  const pieces = kernel.kind === "clip" ? new PieceMoments(frame, kernel.space, walksSource) : undefined;
  const boxes = (walksSource ? plan.target : plan.source) as RectilinearGrid;
  const addMoment = pieces?.addMoment ?? boxMoments(kernel.shapes, boxes, frame);
  const moment = new Float64Array(3);

  /** The offsets of all the parts of a source cell cancel, so the largest part need not be cut out. */
  function impliedEntry({ first, rowStarts, values }: Chunk, row: number): number {
    if (pieces || !walksSource) return -1;
    let largest = rowStarts[row];
    let sum = 0;
    for (let entry = largest; entry < rowStarts[row + 1]; entry++) {
      sum += values[entry];
      if (values[entry] > values[largest]) largest = entry;
    }
    const area = areaAt(sourceAreas, first + row);
    return sum > 0 && frame.isWhole(area - Math.abs(area - sum), area) ? largest : -1;
  }

  function findOffsets(chunk: Chunk, row: number, u: Float64Array, v: Float64Array): void {
    const { first, rowStarts, columns, values } = chunk;
    const implied = impliedEntry(chunk, row);
    for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) {
      const source = walksSource ? first + row : columns[entry];
      if (entry === implied || frame.isWhole(values[entry], areaAt(sourceAreas, source))) continue;
      frame.moveTo(source);
      moment[0] = moment[1] = moment[2] = 0;
      addMoment(first + row, columns[entry], moment);
      frame.findOffset(moment, values[entry]);
      u[entry] = frame.u;
      v[entry] = frame.v;
      if (implied < 0) continue;
      u[implied] -= (frame.u * values[entry]) / values[implied];
      v[implied] -= (frame.v * values[entry]) / values[implied];
    }
  }

  return {
    visit: pieces?.visit,
    begin(from, to) {
      if (framed.kind === "mesh" && walksSource) fillCentroids(framed.grid, from, to, framed.centroids);
    },
    complete(chunk) {
      const { first, rowStarts, values } = chunk;
      const [u, v] = [sharedFloat64(values.length), sharedFloat64(values.length)];
      for (let row = 0; row + 1 < rowStarts.length; row++) findOffsets(chunk, row, u, v);
      pieces?.clear();
      return {
        ...chunk,
        offsets: [u, v],
        links: first === 0 && framed.kind === "mesh" ? linksOf(framed.grid) : undefined,
      };
    },
  };
}

/** The follower keeps no rings, so each box that it reports is cut out again. */
function boxMoments(shapes: Shapes, boxes: RectilinearGrid, frame: CellFrame): AddMoment {
  const cutter = isPolygons(shapes)
    ? new ArcsInBox(shapes, boxes)
    : new LinesInBox(shapes, boxes, frame.centroid);
  const width = boxes.x.size;
  let loaded = -1;
  return (cell, box, out) => {
    if (cell !== loaded) cutter.load((loaded = cell));
    const row = Math.floor(box / width);
    cutter.addMoment(row, box - row * width, out);
  };
}

/** The moments of a chunk's pieces, which come cell by cell, and are asked for by rising cell and column. */
class PieceMoments {
  private cells: Int32Array = new Int32Array(1024);
  private columns: Int32Array = new Int32Array(1024);
  private moments: Float64Array = new Float64Array(3072);
  private count = 0;
  /** The pieces of the cell that is being asked for, their order by column, and the next in that order. */
  private first = 0;
  private end = 0;
  private order: Int32Array = new Int32Array(0);
  private next = 0;
  private readonly sorter = new Sorter();
  private readonly moment = new Float64Array(3);

  constructor(
    private readonly frame: CellFrame,
    private readonly space: Space,
    private readonly walksSource: boolean,
  ) {}

  readonly visit: OverlapVisitor = (cell, column, ring, count, sign) => {
    const { frame, space, moment } = this;
    moment[0] = moment[1] = moment[2] = 0;
    if (frame.spherical) {
      addSphericalMoment(ring, count, sign, moment);
    } else {
      frame.moveTo(this.walksSource ? cell : column);
      addFlatMoment(
        ring,
        count,
        frame.centroid[0] - space.originX,
        frame.centroid[1] - space.originY,
        sign,
        moment,
      );
    }
    const piece = this.count++;
    (this.cells = withRoom(this.cells, this.count))[piece] = cell;
    (this.columns = withRoom(this.columns, this.count))[piece] = column;
    this.moments = withRoom(this.moments, 3 * this.count);
    for (let d = 0; d < 3; d++) this.moments[3 * piece + d] = moment[d];
  };

  readonly addMoment: AddMoment = (cell, column, out) => {
    const { cells, columns, moments } = this;
    if (this.end === 0 || cells[this.first] !== cell) {
      for (this.first = this.end; cells[this.first] < cell;) this.first++;
      for (this.end = this.first; this.end < this.count && cells[this.end] === cell;) this.end++;
      this.order = this.sorter.sort(columns, this.first, this.end - this.first);
      this.next = 0;
    }
    for (; this.next < this.end - this.first && columns[this.order[this.next]] <= column; this.next++) {
      const piece = this.order[this.next];
      if (columns[piece] === column) for (let d = 0; d < 3; d++) out[d] += moments[3 * piece + d];
    }
  };

  clear(): void {
    this.count = this.end = 0;
  }
}
