import { copyToFloat64 } from "../../arrays.js";
import { isGlobal } from "../../weights/totals.js";
import type { Side } from "../../weights/weights.js";
import { expandAreas } from "../../grids/areas.js";
import type { AnyGrid } from "../../grids/grid.js";
import { cellAreas } from "../../methods/conservative/cell-areas.js";

/** Two tools' areas of one cell differ by less, though they draw its edges differently. */
const AREA_TOLERANCE = 1e-3;

/**
 * SCRIP and CDO give a source cell the area of its overlaps, which is too small where the target ends.
 * Returns whole areas, or undefined if the file does not show the cells well enough to find them.
 */
export async function wholeSourceAreas(
  areas: Float64Array | undefined,
  readGrid: () => Promise<AnyGrid>,
  target: Side,
): Promise<Float64Array | undefined> {
  if (!areas || isGlobal(target)) return areas;
  const grid = await readGrid();
  if (grid.kind === "opaque" || grid.kind === "points" || grid.kind === "projected") return undefined;
  const own = expandAreas(cellAreas(grid));
  if (areas.some((area, cell) => own[cell] > 0 && area > own[cell] * (1 + AREA_TOLERANCE))) return undefined;
  return copyToFloat64(
    areas.map((area, cell) => (area > own[cell] * (1 - AREA_TOLERANCE) ? area : own[cell])),
  );
}
