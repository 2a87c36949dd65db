import { copyToFloat64 } from "../../arrays.js";
import { putUnitVector } from "../../geometry/points.js";
import { sphericalArea } from "../../geometry/ring-area.js";
import type { Axis, ProjectedRaster } from "../../grids/grid.js";
import type { Projection } from "../../grids/projection.js";
import { type FactoredAreas, samplingOf } from "../areas.js";
import { sizesOf } from "../cell-areas.js";
import { length } from "../intervals.js";

/** The true areas of a projected raster's pixels, in steradians. */
export function rasterAreas({ x, y }: ProjectedRaster, projection: Projection): FactoredAreas {
  const [rows, columns] = samplingOf(y.size, x.size);
  const scales = rows.flatMap((j) => columns.map((i) => scaleAt(x, y, i, j, projection)));
  return { y: sizesOf(y, length), x: sizesOf(x, length), scales: copyToFloat64(scales) };
}

function scaleAt(x: Axis, y: Axis, i: number, j: number, projection: Projection): number {
  const ring = new Float64Array(12);
  [
    [x.lower[i], y.lower[j]],
    [x.upper[i], y.lower[j]],
    [x.upper[i], y.upper[j]],
    [x.lower[i], y.upper[j]],
  ].forEach(([east, north], k) => putUnitVector(...projection.toLonLat(east, north), ring, 3 * k));
  return Math.abs(sphericalArea(ring, 4)) / ((x.upper[i] - x.lower[i]) * (y.upper[j] - y.lower[j]));
}
