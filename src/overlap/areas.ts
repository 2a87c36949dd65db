import { sharedFloat64 } from "../arrays.js";

/** The areas of a rectilinear grid: cell (j, i) has `y[j] * x[i]`. */
export interface FactoredAreas {
  readonly y: Float64Array;
  readonly x: Float64Array;
}

/** Whole cell areas, in steradians on the sphere and otherwise in the coordinates' units. */
export type Areas = Float64Array | FactoredAreas;

export function areaAt(areas: Areas, cell: number): number {
  if (areas instanceof Float64Array) return areas[cell];
  const row = Math.floor(cell / areas.x.length);
  return areas.y[row] * areas.x[cell - row * areas.x.length];
}

/** One area for each cell. */
export function expandAreas(areas: Areas): Float64Array {
  if (areas instanceof Float64Array) return areas;
  const { x, y } = areas;
  const expanded = sharedFloat64(y.length * x.length);
  for (let j = 0, cell = 0; j < y.length; j++) {
    for (let i = 0; i < x.length; i++) expanded[cell++] = y[j] * x[i];
  }
  return expanded;
}
