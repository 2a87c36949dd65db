import { areaAt } from "./areas.js";
import { ClipKernel } from "./clip/kernel.js";
import { ArcFollower } from "./follow/arcs.js";
import { LineFollower } from "./follow/lines.js";
import type { Kernel, Plan } from "./plan.js";
import { RowBuilder } from "./rows.js";
import { Trace } from "./trace.js";

/** The rows of some walked cells. Its three arrays are its own, and can be transferred. */
export interface Chunk {
  /** The cell of its first row. */
  readonly first: number;
  readonly rowStarts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

type AddCells = (
  from: number,
  to: number,
  wanted: Uint8Array | undefined,
  out: RowBuilder,
  endRow: (cell: number) => void,
) => void;

/** An overlap narrower than this share of its cells' coordinates is no more than their rounding. */
const NOISE = 2e-15;

/** Returns a function that computes any chunk of a plan. Make one for each thread. */
export function createRunner(plan: Plan): (chunk: number) => Chunk {
  const { kernel, chunkStarts } = plan;
  const walksTarget = plan.walked === "target";
  const rows = new RowBuilder();
  const addCells = kernelOf(kernel, walksTarget ? undefined : plan.wanted);
  const endRow = rowFinisher(plan, rows);
  return (chunk) => {
    rows.clear();
    addCells(chunkStarts[chunk], chunkStarts[chunk + 1], walksTarget ? plan.wanted : undefined, rows, endRow);
    const { rowStarts, columns, values } = rows.view(0);
    return {
      first: chunkStarts[chunk],
      rowStarts: rowStarts.slice(),
      columns: columns.slice(),
      values: values.slice(),
    };
  };
}

function kernelOf(kernel: Kernel, wantedColumns?: Uint8Array): AddCells {
  if (kernel.kind === "done") return () => {};
  if (kernel.kind === "clip") {
    const clipper = new ClipKernel(kernel, wantedColumns);
    return clipper.addCells.bind(clipper);
  }
  const addCell = followerOf(kernel, wantedColumns);
  return (from, to, wanted, out, endRow) => {
    for (let cell = from; cell < to; cell++) {
      if (!wanted || wanted[cell]) addCell(cell, out);
      endRow(cell);
    }
  };
}

function followerOf(
  { shapes, lattice }: Extract<Kernel, { kind: "follow" }>,
  wantedColumns?: Uint8Array,
): (cell: number, out: RowBuilder) => void {
  if (!("slots" in shapes)) {
    const lines = new LineFollower(lattice);
    return (cell, out) => lines.addCell(shapes, cell, out);
  }
  const arcs = new ArcFollower(lattice);
  const trace = new Trace();
  const box = new Float64Array(4);
  // Cells north or south of all the rows that are wanted need not be followed.
  const { edges, cells } = lattice.rows;
  const isWanted = (row: number): boolean =>
    row >= 0 &&
    (wantedColumns?.subarray(row * lattice.stride, (row + 1) * lattice.stride).includes(1) ?? true);
  const south = edges[cells.findIndex(isWanted)];
  const north = edges[cells.findLastIndex(isWanted) + 1];
  const banded = north - south < 150;
  return (cell, out) => {
    if (shapes.signedAreas[cell] === 0) return;
    const side = shapes.signedAreas[cell] > 0 ? 1 : -1;
    trace.loadCell(shapes, cell);
    if (banded) trace.putBox(side, box, 0);
    if (!banded || (box[1] <= north && box[3] >= south)) arcs.addCell(trace, side, out);
  };
}

/** Ends a row: sorts it, and drops what is only rounding. */
function rowFinisher(plan: Plan, rows: RowBuilder): (cell: number) => void {
  const { kernel } = plan;
  const walksTarget = plan.walked === "target";
  const rowAreas = walksTarget ? plan.targetAreas : plan.sourceAreas;
  const columnAreas = walksTarget ? plan.sourceAreas : plan.targetAreas;
  const flatAreas = kernel.kind === "follow" ? kernel.flatAreas : undefined;
  const inPlane = kernel.kind === "clip" && plan.geometry === "plane";
  const noise = NOISE * (inPlane ? kernel.space.magnitude : 1);
  // The follower measures from each cell's own edges, so in a plane its errors are relative.
  const relative = plan.geometry === "plane" && !inPlane;
  const limitOf = (area: number): number => noise * (relative ? area : Math.sqrt(area));
  return (cell) => {
    rows.tidyRow();
    const { columns, values, entryCount } = rows;
    const limit = limitOf(areaAt(rowAreas, cell));
    let end = rows.rowStarts[rows.rowCount];
    for (let entry = end; entry < entryCount; entry++) {
      const column = columns[entry];
      let value = values[entry];
      if (flatAreas !== undefined) value = (value / areaAt(flatAreas, column)) * areaAt(columnAreas, column);
      if (!(value > limit || (value > 0 && value > limitOf(areaAt(columnAreas, column))))) continue;
      columns[end] = column;
      values[end++] = value;
    }
    rows.entryCount = end;
    rows.endRow();
  };
}
