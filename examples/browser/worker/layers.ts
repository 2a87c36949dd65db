/** What lies at each sample of a map: a region, a cell of the data, and its value. */
import { unpackVariable } from "../../../src/conventions/unpack.js";
import type { AnyGrid, PointGrid } from "../../../src/grids/grid.js";
import { NO_CELL, rasterOfCells, SAMPLES } from "../../../src/plot/cell-raster.js";
import type { DrawableGrid } from "../../../src/plot/frame.js";
import { gather } from "../../../src/plot/gather.js";
import { forEachTurn, type View } from "../../../src/plot/view.js";
import type { Field } from "./data.js";

/** The radius of a point's dot, in samples. */
const DOT = 5 * SAMPLES;

export const drawable = (grid?: AnyGrid): DrawableGrid | undefined =>
  grid?.kind === "axis" || grid?.kind === "opaque" || grid?.kind === "points" ? undefined : grid;

export async function cellsOn(view: View, grid?: AnyGrid): Promise<Int32Array> {
  const areal = drawable(grid);
  if (areal) return rasterOfCells(areal, view);
  const cells = new Int32Array(view.width * view.height).fill(NO_CELL);
  if (grid?.kind === "points") addDots(cells, view, grid);
  return cells;
}

function addDots(cells: Int32Array, view: View, { size, centreX, centreY }: PointGrid): void {
  const pixel = new Float64Array(2);
  for (let point = 0; point < size; point++) {
    view.toPixel(centreX[point], centreY[point], pixel);
    const [x, y] = pixel.map(Math.round);
    forEachTurn(view, x - DOT, x + DOT, (shift) => {
      for (let row = Math.max(0, y - DOT); row <= Math.min(view.height - 1, y + DOT); row++) {
        const half = Math.sqrt(DOT ** 2 - (row - y) ** 2);
        const at = (column: number): number => row * view.width + Math.max(0, Math.min(view.width, column));
        cells.fill(point, at(x + shift - half), at(x + shift + half));
      }
    });
  }
}

/** `position` has an index for each of the field's dimensions but the grid's. */
export function valuesOf(
  { variable, found, dimensions }: Field,
  position: readonly number[],
  cells: Int32Array,
): Promise<Float64Array> {
  const start = variable.dimensions.map((name) => position[dimensions.indexOf(name)] ?? 0);
  return gather({ variable: unpackVariable(variable), gridDimensions: found.names.dimensions, start }, cells);
}
