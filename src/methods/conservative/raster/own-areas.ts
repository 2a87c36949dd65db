import { sharedFloat64 } from "../../../arrays.js";
import { createProjection } from "../../../crs/crs.js";
import { areaAt, type FactoredAreas } from "../../../grids/areas.js";
import type { RegionGrid } from "../../../grids/grid.js";
import { gridOf } from "../../../grids/regions/build.js";
import { DraftBuilder } from "../../../grids/regions/draft.js";
import { unprojected } from "../../../grids/regions/outline.js";
import { unpackRegion } from "../../../grids/regions/pack.js";
import { cellAreas } from "../cell-areas.js";
import { findStrip, type Lattice, type Strips } from "../follow/lattice.js";
import type { PlaneOutlines } from "./project-outlines.js";

/**
 * The true areas of regions in a raster's own CRS, of which few need be taken to the sphere. One that lies wholly
 * on pixels will get the sum of its overlaps, and until then has its area in the plane times one pixel's scale.
 */
export function ownAreas(
  { crs, outlines }: NonNullable<RegionGrid["own"]>,
  { shapes, flatOutlines }: PlaneOutlines,
  { columns, rows, stride }: Lattice,
  pixelAreas: FactoredAreas,
  flatAreas: FactoredAreas,
): Float64Array {
  const { x, y, ringStarts, cellStarts } = shapes;
  const isWhole = !pixelAreas.knots && hasNoGap(columns) && hasNoGap(rows);
  const projection = createProjection(crs);
  const estimates = sharedFloat64(outlines.size);
  const others = new DraftBuilder();
  for (let cell = 0; cell < outlines.size; cell++) {
    const [from, to] = [ringStarts[cellStarts[cell]], ringStarts[cellStarts[cell + 1]]];
    const isOnPixels = isWhole && from < to && holds(columns, x, from, to) && holds(rows, y, from, to);
    others.addSound(isOnPixels ? [] : (unprojected(unpackRegion(outlines, cell), projection) ?? []));
    if (!isOnPixels) continue;
    const pixel = cellAt(rows, y[from]) * stride + cellAt(columns, x[from]);
    estimates[cell] = (flatOutlines[cell] * areaAt(pixelAreas, pixel)) / areaAt(flatAreas, pixel);
  }
  const measured = cellAreas(gridOf(others.finish(), outlines.ids, true)) as Float64Array;
  measured.forEach((area, cell) => (estimates[cell] += area));
  return estimates;
}

/** The first and the last strip lie outside. */
const hasNoGap = ({ cells }: Strips): boolean => !cells.subarray(1, -1).includes(-1);

const holds = ({ edges }: Strips, values: Float64Array, from: number, to: number): boolean =>
  values.subarray(from, to).every((value) => value >= edges[1] && value <= edges[edges.length - 2]);

const cellAt = ({ edges, cells }: Strips, value: number): number =>
  cells[Math.min(findStrip(edges, value, 0), cells.length - 2)];
