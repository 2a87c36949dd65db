import { ROUNDING } from "../../simd/constants.js";
import { areaAt } from "../../grids/areas.js";
import { offsetFinder } from "../second-order/chunk-offsets.js";
import { ClipKernel, type OverlapVisitor } from "./clip/kernel.js";
import { type AddCells, followKernel } from "./follow/kernel.js";
import type { Kernel, OverlapChunk, Plan } from "./plan.js";
import { pixelKernel } from "./raster/kernel.js";
import { rowChecker } from "./row-check.js";
import { RowBuilder } from "../../sparse/row-builder.js";

/** Returns a function that computes the rows of any chunk of a plan's walked cells, in shared memory. Make one for each thread. */
export function chunkComputer(plan: Plan): (chunk: number) => OverlapChunk {
  const { kernel, chunkStarts } = plan;
  const walksTarget = plan.walked === "target";
  const rows = new RowBuilder();
  const finder = offsetFinder(plan);
  const addCells =
    pixelKernel(plan, noiseLimit(plan)) ??
    kernelOf(kernel, walksTarget ? undefined : plan.wanted, finder?.visit);
  const endRow = rowFinisher(plan, rows);
  const check = rowChecker(plan);
  return (chunk) => {
    rows.clear();
    finder?.begin(chunkStarts[chunk], chunkStarts[chunk + 1]);
    addCells(chunkStarts[chunk], chunkStarts[chunk + 1], walksTarget ? plan.wanted : undefined, rows, endRow);
    check(rows, chunkStarts[chunk]);
    const { rowStarts, columns, values } = rows.toMatrix(0);
    const found = { first: chunkStarts[chunk], rowStarts, columns, values };
    return finder ? finder.complete(found) : found;
  };
}

function kernelOf(kernel: Kernel, wantedColumns?: Uint8Array, visit?: OverlapVisitor): AddCells {
  if (kernel.kind === "done") return () => {};
  if (kernel.kind === "follow") return followKernel(kernel.shapes, kernel.lattice, wantedColumns);
  const clipper = new ClipKernel(kernel, wantedColumns, visit);
  return clipper.addCells.bind(clipper);
}

/** Returns the overlap up to which one with a cell of some area is only the noise of a plan's kernel. */
export function noiseLimit({
  kernel,
  geometry,
}: Pick<Plan, "kernel" | "geometry">): (area: number) => number {
  const inPlane = kernel.kind === "clip" && geometry === "plane";
  const noise = ROUNDING * (inPlane ? kernel.space.magnitude : 1);
  // The follower measures from each cell's own edges, so in a plane its errors are relative.
  const relative = geometry === "plane" && !inPlane;
  return (area) => noise * (relative ? area : Math.sqrt(area));
}

/** Ends a row: sorts it, and drops what is only rounding. */
function rowFinisher(plan: Plan, rows: RowBuilder): (cell: number) => void {
  const walksTarget = plan.walked === "target";
  const rowAreas = walksTarget ? plan.targetAreas : plan.sourceAreas;
  const columnAreas = walksTarget ? plan.sourceAreas : plan.targetAreas;
  const limitOf = noiseLimit(plan);
  return (cell) => {
    rows.tidyRow();
    const { columns, values, entryCount } = rows;
    const limit = limitOf(areaAt(rowAreas, cell));
    let end = rows.rowStarts[rows.rowCount];
    for (let entry = end; entry < entryCount; entry++) {
      const column = columns[entry];
      const value = values[entry];
      if (!(value > limit || (value > 0 && value > limitOf(areaAt(columnAreas, column))))) continue;
      columns[end] = column;
      values[end++] = value;
    }
    rows.entryCount = end;
    rows.endRow();
  };
}
