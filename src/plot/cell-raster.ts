/** Which cell lies at each pixel of a map. Its memory follows the map, however many cells there are. */
import { loadProjection } from "../conventions/layouts/frame.js";
import { eastward } from "../geometry/angles.js";
import type { Axis, ProjectedRaster, RectilinearGrid } from "../grids/grid.js";
import type { DrawableGrid } from "./frame.js";
import { tracePolygons, traceRegions } from "./outlines.js";
import type { Shape } from "./shape.js";
import { forEachTurn, type View } from "./view.js";

export const NO_CELL = -1;

/** Cells are found at this many points each way within a pixel of the picture, to smooth their edges. */
export const SAMPLES = 3;

export async function rasterOfCells(grid: DrawableGrid, view: View): Promise<Int32Array> {
  const { width, height } = view;
  const cells = new Int32Array(width * height).fill(NO_CELL);
  let current = NO_CELL;
  const visitRun = (row: number, from: number, to: number): unknown =>
    cells.fill(current, row * width + from, row * width + to);
  const paint = (shape: Shape, cell: number): void => {
    current = cell;
    forEachTurn(view, shape.left, shape.right, (shift) => shape.fill(width, height, shift, visitRun));
  };
  if (grid.kind === "regions") traceRegions(grid, view, "region", paint);
  else if (grid.kind === "rectilinear") lookUpRectilinear(grid, view, cells);
  else if (grid.kind === "projected") await lookUpProjected(grid, view, cells);
  else tracePolygons(grid, view, paint);
  return cells;
}

/** Finds the interval of a monotonic axis that holds a value, or -1. */
function locator({ lower, upper, size, period }: Axis): (value: number) => number {
  const falling = lower[size - 1] < lower[0];
  const nth = (rank: number): number => (falling ? size - 1 - rank : rank);
  const start = lower[nth(0)];
  let last = 0;
  return (given) => {
    const value = period ? given - period * Math.floor((given - start) / period) : given;
    if (value >= lower[last] && value < upper[last]) return last;
    let [low, high] = [0, size - 1];
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (lower[nth(middle)] <= value) low = middle;
      else high = middle - 1;
    }
    last = nth(low);
    return value >= lower[last] && value < upper[last] ? last : -1;
  };
}

function cellFinder({ x, y }: RectilinearGrid | ProjectedRaster): (x: number, y: number) => number {
  const [columnOf, rowOf] = [locator(x), locator(y)];
  return (u, v) => {
    const [column, row] = [columnOf(u), rowOf(v)];
    return column < 0 || row < 0 ? NO_CELL : row * x.size + column;
  };
}

function lookUpRectilinear(grid: RectilinearGrid, view: View, cells: Int32Array): void {
  const cellAt = cellFinder(grid);
  const place = new Float64Array(2);
  for (let row = 0, at = 0; row < view.height; row++) {
    for (let column = 0; column < view.width; column++) {
      view.fromPixel(column + 0.5, row + 0.5, place);
      cells[at++] = cellAt(place[0], place[1]);
    }
  }
}

/** Projecting is slow, so the samples of one pixel share a look-up. */
async function lookUpProjected(grid: ProjectedRaster, view: View, cells: Int32Array): Promise<void> {
  const projection = await loadProjection(grid.crs);
  const cellAt = cellFinder(grid);
  const place = new Float64Array(2);
  for (let row = 0; row < view.height; row += SAMPLES) {
    const at = row * view.width;
    for (let column = 0; column < view.width; column += SAMPLES) {
      view.fromPixel(column + SAMPLES / 2, row + SAMPLES / 2, place);
      const lon = eastward(0, place[0]);
      cells.fill(cellAt(...projection.fromLonLat(lon, place[1])), at + column, at + column + SAMPLES);
    }
    for (let k = 1; k < SAMPLES; k++) cells.copyWithin(at + k * view.width, at, at + view.width);
  }
}
