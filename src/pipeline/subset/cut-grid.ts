/** The part of a grid that some picks leave, and whether another grid has those very cells. */
import { product } from "../../arrays.js";
import { boundPairsOf } from "../../conventions/describe/axes.js";
import type { NamedGrid, SavedAxis } from "../../conventions/named-grid.js";
import { wholeTurns } from "../../geometry/angles.js";
import { nodeAt } from "../../grids/corners.js";
import {
  type AnyGrid,
  type Axis,
  isPolygons,
  isSpherical,
  type PolygonGrid,
  rasterOf,
} from "../../grids/grid.js";
import { isOneRun, type Picks } from "./cut.js";
import { inOneRun } from "./longitudes.js";
import { axesOf } from "./window.js";

/** Sizes that differ by less than this share differ only by rounding. */
const SAME_SIZE = 1e-9;

const gather = (values: ArrayLike<number>, indices: Int32Array): Float64Array =>
  Float64Array.from(indices, (index) => values[index]);

export function cutGrid({ grid, names }: NamedGrid, picks: Picks): NamedGrid {
  const indices = names.dimensions.map((name) => picks.get(name)!);
  const shape = indices.map(({ length }) => length);
  const extent = { shape, size: product(shape) };
  const whole = axesOf(grid);
  const axes = whole && { x: cutAxis(whole.x, indices[1]), y: cutAxis(whole.y, indices[0]) };
  const projected = names.projected && {
    ...names.projected,
    x: cutSavedAxis(names.projected.x, indices[1], axes!.x),
    y: cutSavedAxis(names.projected.y, indices[0], axes!.y),
  };
  const cut = isPolygons(grid)
    ? {
        ...cutPolygons(grid, indices),
        ...extent,
        raster: grid.raster && { ...grid.raster, ...axes, ...extent },
        turned: undefined,
      }
    : ({ ...grid, ...axes, ...extent } as AnyGrid);
  return { grid: cut, names: { ...names, projected, mesh: undefined } };
}

function cutAxis(axis: Axis, indices: Int32Array): Axis {
  const { period } = axis;
  const stored = gather(axis.centres, indices);
  const centres = period && !isOneRun(indices) ? inOneRun(stored, period) : stored;
  const [lower, upper] = [axis.lower, axis.upper].map((all) =>
    gather(all, indices).map((bound, k) => bound + wholeTurns(centres[k] - axis.centres[indices[k]], period)),
  );
  return {
    ...axis,
    shape: [indices.length],
    size: indices.length,
    lower,
    upper,
    centres,
    repeats: undefined,
  };
}

/** Angles are saved as the axis has them, and lengths in the file's own units. */
function cutSavedAxis(saved: SavedAxis, indices: Int32Array, axis: Axis): SavedAxis {
  if (axis.period) return { ...saved, centres: [...axis.centres], bounds: [...boundPairsOf(axis)] };
  const bounds = [...indices].flatMap((index) => saved.bounds.slice(2 * index, 2 * index + 2));
  return { ...saved, centres: [...gather(saved.centres, indices)], bounds };
}

function cutPolygons(grid: PolygonGrid, indices: readonly Int32Array[]): PolygonGrid {
  const cells = indices.reduce((outer, inner, d) =>
    new Int32Array(outer.length * inner.length).map(
      (_, k) => outer[Math.floor(k / inner.length)] * grid.shape[d] + inner[k % inner.length],
    ),
  );
  const { slots, centreX, centreY } = grid;
  return {
    ...grid,
    corners: new Int32Array(cells.length * slots).map((_, k) =>
      nodeAt(grid, cells[Math.floor(k / slots)], k % slots),
    ),
    centreX: centreX && gather(centreX, cells),
    centreY: centreY && gather(centreY, cells),
    signedAreas: gather(grid.signedAreas, cells),
    convex: Uint8Array.from(cells, (cell) => grid.convex[cell]),
    repeats: undefined,
  };
}

export function hasSameCells(grid: AnyGrid, other: AnyGrid): boolean {
  if (`${grid.shape}` !== `${other.shape}` || isSpherical(grid) !== isSpherical(other)) return false;
  if (rasterOf(grid)?.crs !== rasterOf(other)?.crs) return false;
  const [axes, others] = [grid, other].map(axesOf);
  if (axes && !(others && isSameAxis(axes.x, others.x) && isSameAxis(axes.y, others.y))) return false;
  if (!isPolygons(grid)) return true;
  const isSameArea = (area: number, cell: number): boolean =>
    Math.abs(Math.abs((other as PolygonGrid).signedAreas[cell] / area) - 1) <= SAME_SIZE ||
    area === (other as PolygonGrid).signedAreas[cell];
  return isPolygons(other) && grid.signedAreas.every(isSameArea);
}

function isSameAxis({ lower, upper, period }: Axis, other: Axis): boolean {
  const apart = (a: number, b: number): number => Math.abs(a - b - wholeTurns(a - b, period));
  return lower.every(
    (low, i) => apart(low, other.lower[i]) + apart(upper[i], other.upper[i]) <= SAME_SIZE * (upper[i] - low),
  );
}
