// The survey of grids/survey.ts, for cells with nothing wrong.
import { AREAS, at, BLOCK_CELLS, LATS, LONS, MAX_DEGREES, MAX_SLOTS, put } from "./block";
import { isConvex, loadRing, POINT, putMiddle, sphericalArea } from "./rings";

export const MIDDLES = memory.data(BLOCK_CELLS * 24);
const RING = memory.data((MAX_SLOTS + 1) * 24);

/** Any cell with this area is wider than rounding, however long it is. */
const SURE_AREA = 1e-14;

/** Gives each sound, convex cell its signed area and its middle, and every other cell the area 0. */
export function survey(count: i32, slots: i32): void {
  for (let cell = 0; cell < count; cell++) put(AREAS, cell, surveyCell(cell, slots));
}

function surveyCell(cell: i32, slots: i32): f64 {
  const last = (cell + 1) * slots - 1;
  for (let slot = cell * slots; slot <= last; slot++) {
    if (!(abs(at(LONS, slot)) <= MAX_DEGREES && abs(at(LATS, slot)) <= 90)) return 0;
  }
  // A last corner at (0, 0) or (-1, -1) may be padding.
  if (at(LONS, last) == at(LATS, last)) return 0;
  const end = loadRing(cell, slots, RING);
  const area = sphericalArea(RING, end);
  if (!(abs(area) > SURE_AREA) || !isConvex(RING, end, copysign<f64>(1, area))) return 0;
  putMiddle(RING, end, MIDDLES + <usize>cell * POINT);
  return area;
}
