import { areaAt } from "../../../grids/areas.js";
import type { RowBuilder } from "../../../sparse/row-builder.js";
import type { AddCells } from "../follow/kernel.js";
import type { Outlines } from "../outlines.js";
import type { Plan } from "../plan.js";
import { coverageInPlane, keepsOwnArea } from "./in-plane.js";
import { PixelFollower } from "./pixel-follower.js";

/**
 * The kernel of a plan in a raster's plane, where each overlap is its share of its pixel's area. `limitOf` tells
 * the overlap up to which one with a cell of some area is only noise.
 */
export function pixelKernel(plan: Plan, limitOf: (area: number) => number): AddCells | undefined {
  const { kernel, sourceAreas, targetAreas } = plan;
  if (kernel.kind !== "follow" || !kernel.inPlane) return undefined;
  const { shapes, lattice, inPlane } = kernel;
  const [outlineAreas, pixelAreas] =
    plan.walked === "target" ? [targetAreas, sourceAreas] : [sourceAreas, targetAreas];
  const follower = new PixelFollower(lattice, inPlane);
  const addCell = (cell: number, rows: RowBuilder): void => {
    follower.addCell(shapes as Outlines, cell, rows);
    rows.tidyRow();
    const { columns, values, entryCount } = rows;
    const area = areaAt(outlineAreas, cell);
    const start = rows.rowStarts[rows.rowCount];
    let end = start;
    let flatCovered = -follower.added;
    let handedOn = 0;
    for (let entry = start; entry < entryCount; entry++) {
      const pixel = columns[entry];
      const pixelArea = areaAt(pixelAreas, pixel);
      if (pixelArea > 0) flatCovered += values[entry];
      const overlap = Math.min(1, values[entry] / areaAt(inPlane.flatAreas, pixel)) * pixelArea;
      if (!(overlap > limitOf(Math.min(area, pixelArea)))) continue;
      handedOn += overlap;
      columns[end] = pixel;
      values[end++] = overlap;
    }
    rows.entryCount = end;
    const coverage = coverageInPlane(inPlane, cell, flatCovered, handedOn / area);
    if (coverage === undefined) return;
    if (!keepsOwnArea(inPlane, cell)) (outlineAreas as Float64Array)[cell] = handedOn / coverage;
    else for (let entry = start; entry < end; entry++) values[entry] *= (coverage * area) / handedOn;
  };
  return (from, to, wanted, rows) => {
    for (let cell = from; cell < to; cell++) {
      if (!wanted || wanted[cell]) addCell(cell, rows);
      rows.endRow();
    }
  };
}
