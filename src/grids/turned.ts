/** A rotated or sheared raster is a curvilinear grid whose cells are boxes in some plane. */
import { axis } from "./axes/axis.js";
import type { ProjectedRaster } from "./grid.js";

/** A corner that is off the lattice by less than this share of the coordinates' size is so by rounding. */
const ROUNDING = 2 ** -47;

/**
 * The raster that has these corners in a CRS, if one has. They are four to a cell, and go round from its first
 * corner along its row.
 */
export function turnedRaster(
  xBounds: Float64Array,
  yBounds: Float64Array,
  shape: readonly number[],
  crs: string,
): ProjectedRaster | undefined {
  const [rows, columns] = shape;
  if (shape.length !== 2 || xBounds.length !== 4 * rows * columns) return undefined;
  const [east, north] = [xBounds, yBounds].map((corners) => stepsOf(corners, rows, columns));
  if (!east || !north) return undefined;
  const area = east[0] * north[1] - east[1] * north[0];
  if (!area) return undefined;
  // Pixels become squares of their own area, so the turn changes neither areas nor windings.
  const width = Math.sqrt(Math.abs(area));
  const height = width * Math.sign(area);
  const [a, b, c, d] = [east[0] / width, east[1] / height, north[0] / width, north[1] / height];
  const evenAxis = (first: number, step: number, size: number): ProjectedRaster["x"] =>
    axis({ edges: Float64Array.from({ length: size + 1 }, (_, k) => first + k * step) });
  const x = evenAxis(d * xBounds[0] - b * yBounds[0], width, columns);
  const y = evenAxis(a * yBounds[0] - c * xBounds[0], height, rows);
  return { kind: "projected", spherical: true, shape, size: rows * columns, x, y, crs, turn: [a, b, c, d] };
}

/** What one coordinate gains with each column and with each row, if that is the same throughout. */
function stepsOf(corners: Float64Array, rows: number, columns: number): number[] | undefined {
  const [origin, rowEnd, columnEnd] = [0, 4 * columns - 3, 4 * (rows - 1) * columns + 3].map(
    (k) => corners[k],
  );
  const [perColumn, perRow] = [(rowEnd - origin) / columns, (columnEnd - origin) / rows];
  const slack = ROUNDING * (Math.abs(origin) + Math.abs(rowEnd) + Math.abs(columnEnd));
  for (let row = 0, at = 0; row < rows; row++) {
    for (let k = 0; k < 4 * columns; k++, at++) {
      const [right, down] = [(k >> 2) + (((k + 1) >> 1) & 1), row + ((k >> 1) & 1)];
      if (!(Math.abs(origin + right * perColumn + down * perRow - corners[at]) <= slack)) return undefined;
    }
  }
  return [perColumn, perRow];
}
