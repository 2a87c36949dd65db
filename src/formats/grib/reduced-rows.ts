import { ANGLE_ROUNDING } from "./angles.js";
import { type AngularGrid, SCAN } from "./field.js";

/** A row of a reduced grid has `count` of the points at k × 360° / `circle`, from k = `first` eastwards. */
export interface ReducedRow {
  readonly circle: number;
  readonly first: number;
  readonly count: number;
}

/** The points of each row that lie between the grid's first and last longitudes. */
export function reducedRows(grid: AngularGrid): ReducedRow[] {
  const circles = grid.rowLengths!;
  const [from, to] = grid.scanning & SCAN.westward ? [grid.lastLon, grid.lon] : [grid.lon, grid.lastLon];
  const west = from > to ? from - 360 : from;
  const finest = 360 / circles.reduce((most, circle) => Math.max(most, circle), 1);
  // Some global octahedral grids give the last longitude of the regular grid with as many rows.
  const isGlobal = to - west + Math.max(finest, 90 / grid.gaussian!) >= 360 - 2 * ANGLE_ROUNDING;
  const slack = Math.min(ANGLE_ROUNDING, Math.max(2 * grid.precision, finest / 1000));
  return circles.map((circle) => {
    const first = Math.ceil(((west - slack) * circle) / 360);
    const last = Math.floor(((to + slack) * circle) / 360);
    return { circle, first, count: isGlobal ? circle : Math.min(circle, last - first + 1) };
  });
}
