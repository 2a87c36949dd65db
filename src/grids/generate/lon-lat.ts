/** Global longitude-latitude grids, or the cells of one that a box touches, from south to north. */
import { withinPoles } from "../../geometry/angles.js";
import { ignoreWarning, PolyregridError } from "../../errors.js";
import { gaussianLatitudes } from "../../geometry/gaussian-latitudes.js";
import type { Box } from "../../geometry/plane-ring.js";
import { MAX_CELLS, type RectilinearGrid } from "../grid.js";
import { buildRectilinear } from "../axes/rectilinear.js";
import { MAX_SIDE, requireAtMost } from "./names.js";

/** Rows or columns, which are computed only where they are wanted. Columns go on past a full circle. */
interface Ruler {
  readonly count: number;
  edge(index: number): number;
  centre(index: number): number;
}

/** The most rows or columns of a grid of which only a box is wanted, where the numbers of its cells must stay exact. */
const MAX_DIVISIONS = 1e9;
/** The finest Gaussian grid in use. Its latitudes take quadratic time. */
const MAX_GAUSSIAN_ROWS = 16_000;
/** A box that reaches into a cell by less than this many degrees only touches it. */
const TOUCH = 1e-10;
/** Lets 0.0833333 stand for a twelfth of a degree, but not 0.0833. */
const STEP_ROUNDING = 1e-6;

/** Equal cells over a span. A single division makes each number the nearest double to its true value. */
function evenRuler(start: number, span: number, count: number, shift = 0): Ruler {
  const at = (position: number): number => (start * count + span * position) / count;
  return { count, edge: (i) => at(i + shift), centre: (i) => at(i + shift + 0.5) };
}

/** Cells with edges on 180° W and the South Pole. */
export function degreeGrid(name: string, width: number, height: number, box?: Box): RectilinearGrid {
  const [columns, rows] = [countSteps(360, width), countSteps(180, height)];
  if (columns && rows) return gridOf(name, evenRuler(-180, 360, columns), evenRuler(-90, 180, rows), box);
  if (!box) {
    const remedy = "Use a step that does, a name like r360x180, or a bbox";
    const problem = `The step of ${name} does not divide ${rows ? 360 : 180} degrees`;
    throw new PolyregridError("bad-option", `${problem}. ${remedy}.`);
  }
  return gridOf(
    name,
    steppedRuler(box.west, box.west + 360, width),
    steppedRuler(box.south, 90, height),
    box,
  );
}

/** How many steps make a span, or 0 if no whole number does. */
function countSteps(span: number, step: number): number {
  const count = Math.round(span / step);
  return Math.abs((count * step) / span - 1) <= STEP_ROUNDING ? count : 0;
}

/** Cells from a box's corner, for a step that makes no global grid. The last one stops at `end`. */
function steppedRuler(start: number, end: number, step: number): Ruler {
  const edge = (i: number): number => Math.min(end, start + i * step);
  const count = Math.ceil((end - start - TOUCH) / step);
  return { count, edge, centre: (i) => (edge(i) + edge(i + 1)) / 2 };
}

/** As in CDO: the first column is centred on 0°, and an odd number of rows has half cells at the poles. */
export function regularGrid(name: string, columns: number, rows: number, box?: Box): RectilinearGrid {
  const onPoles = rows % 2 === 1 && rows > 1;
  const y = onPoles ? { ...evenRuler(-90, 180, rows - 1, -0.5), count: rows } : evenRuler(-90, 180, rows);
  return gridOf(name, evenRuler(0, 360, columns, -0.5), y, box);
}

/** As in CDO: n rows from pole to equator, 4n columns, and edges halfway between the latitudes. */
export function gaussianGrid(name: string, n: number, box?: Box): RectilinearGrid {
  const count = 2 * n;
  requireAtMost(name, count, MAX_GAUSSIAN_ROWS, "Gaussian rows");
  const { latitudes } = gaussianLatitudes(count);
  const edge = (j: number): number =>
    j === 0 ? -90 : j === count ? 90 : (latitudes[j - 1] + latitudes[j]) / 2;
  return gridOf(name, evenRuler(0, 360, 4 * n, -0.5), { count, edge, centre: (j) => latitudes[j] }, box);
}

function gridOf(name: string, lon: Ruler, lat: Ruler, box?: Box): RectilinearGrid {
  requireAtMost(name, Math.max(lon.count, lat.count), MAX_DIVISIONS, "rows or columns in all");
  const [firstColumn, nx] = box ? cellsWithin(lon, box.west, box.east, 3 * lon.count) : [0, lon.count];
  const [firstRow, ny] = box ? cellsWithin(lat, box.south, box.north, 0) : [0, lat.count];
  requireAtMost(name, nx * ny, MAX_CELLS, "cells");
  requireAtMost(name, Math.max(nx, ny), MAX_SIDE, "rows or columns");
  const list = (length: number, at: (index: number) => number): Float64Array =>
    Float64Array.from({ length }, (_, index) => at(index));
  const input = {
    x: list(nx, (i) => lon.centre(firstColumn + i)),
    y: list(ny, (j) => lat.centre(firstRow + j)),
    xBounds: list(nx + 1, (i) => lon.edge(firstColumn + i)),
    yBounds: list(ny + 1, (j) => withinPoles(lat.edge(firstRow + j))),
  };
  return buildRectilinear({ ...input, spherical: true }, ignoreWarning);
}

/** The first cell that overlaps an interval, and how many do. `beyond` more may be tried on each side. */
function cellsWithin(ruler: Ruler, low: number, high: number, beyond: number): [number, number] {
  const cellAt = (value: number): number => {
    let [first, last] = [0 - beyond, ruler.count - 1 + beyond];
    while (first < last) {
      const middle = Math.ceil((first + last) / 2);
      if (ruler.edge(middle) <= value) first = middle;
      else last = middle - 1;
    }
    return first;
  };
  const first = cellAt(low + TOUCH);
  return [first, Math.max(1, Math.min(ruler.count, cellAt(high - TOUCH) - first + 1))];
}
