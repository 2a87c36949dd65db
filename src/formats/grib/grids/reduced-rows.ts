import { type AngularGrid, SCAN } from "../field.js";
import { ANGLE_ROUNDING } from "./angles.js";

/** A row of a reduced grid has `count` of the points at k / `circle` of the span, from k = `first` eastwards. */
export interface ReducedRow {
  readonly circle: number;
  readonly first: number;
  readonly count: number;
}

interface ReducedRows {
  readonly rows: readonly ReducedRow[];
  /** The longitude of k = 0, and the degrees that a row's `circle` divides. */
  readonly origin: number;
  readonly span: number;
}

/** The points of each row that lie between the grid's first and last longitudes. */
export function reducedRows(grid: AngularGrid): ReducedRows {
  const lengths = grid.rowLengths!;
  const isWestward = grid.scanning & SCAN.westward;
  const [from, east] = isWestward ? [grid.lastLon, grid.lon] : [grid.lon, grid.lastLon];
  const west = from > east ? from - 360 : from;
  const finest = 360 / lengths.reduce((most, length) => Math.max(most, length), 1);
  // Some global octahedral grids give the last longitude of the regular grid with as many rows.
  const gap = grid.gaussian === undefined ? 1.5 * finest : Math.max(finest, 90 / grid.gaussian);
  const isGlobal = east - west + gap >= 360 - 2 * ANGLE_ROUNDING;

  if (grid.gaussian === undefined) {
    // Every row starts at the first longitude, and in a regional grid ends at the last.
    const rows = lengths.map((count) => {
      const circle = isGlobal ? count : Math.max(count - 1, 1);
      return { circle, first: isWestward ? 1 - count : 0, count };
    });
    return { rows, origin: isWestward ? east : west, span: isGlobal ? 360 : east - west };
  }
  const slack = Math.min(ANGLE_ROUNDING, Math.max(2 * grid.precision, finest / 1000));
  const rows = lengths.map((circle) => {
    const first = Math.ceil(((west - slack) * circle) / 360);
    const last = Math.floor(((east + slack) * circle) / 360);
    return { circle, first, count: isGlobal ? circle : Math.min(circle, last - first + 1) };
  });
  return { rows, origin: 0, span: 360 };
}
