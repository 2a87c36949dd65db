/** In the interior of a curvilinear grid, a cell's neighbours are the eight round it in the array, and need no search. */
import { sharedUint8 } from "../arrays.js";
import { copiesOf, type PolygonGrid } from "../grids/grid.js";

export interface Interior {
  readonly width: number;
  /** 1 for a cell whose eight neighbours share their edges with it and with one another, to the last bit. */
  readonly inner: Uint8Array;
}

export function interiorOf(grid: PolygonGrid): Interior | undefined {
  if (grid.kind !== "curvilinear" || grid.slots !== 4) return undefined;
  const [height, width] = grid.shape.slice(-2);
  const [right, up] = [1, width].map((step) => sharedEdges(grid, step));
  const inner = sharedUint8(grid.size);
  for (let start = 0, j = 0; start < grid.size; start += width, j = (j + 1) % height)
    if (j > 0 && j < height - 1) markRow(right, up, start, width, inner);
  return { width, inner };
}

function markRow(right: Uint8Array, up: Uint8Array, start: number, width: number, inner: Uint8Array): void {
  for (let cell = start + 1, end = start + width - 1; cell < end; cell++) {
    const below = cell - width;
    const above = cell + width;
    const rows =
      right[below - 1] & right[below] & right[cell - 1] & right[cell] & right[above - 1] & right[above];
    inner[cell] = rows & up[below - 1] & up[below] & up[below + 1] & up[cell - 1] & up[cell] & up[cell + 1];
  }
}

/** 1 for each cell that has an edge in common with the one `step` further on. Repeats and empty cells have none. */
function sharedEdges(grid: PolygonGrid, step: number): Uint8Array {
  const { size, signedAreas, repeats } = grid;
  const shared = new Uint8Array(size);
  // Which of the cell's edges is which of the other's, as in the cell before.
  for (let cell = 0, pairing = 0; cell + step < size; cell++) {
    if (signedAreas[cell] === 0 || signedAreas[cell + step] === 0) continue;
    for (let tries = 0; tries < 16 && !shared[cell]; tries++) {
      if (isSameEdge(grid, 4 * cell, pairing & 3, 4 * (cell + step), pairing >> 2)) shared[cell] = 1;
      else pairing = (pairing + 1) & 15;
    }
  }
  for (const copy of copiesOf(repeats)) shared[copy] = shared[Math.max(0, copy - step)] = 0;
  return shared;
}

/** Neighbours run along an edge in opposite directions. More than four cells may meet where one has no length. */
function isSameEdge(
  grid: PolygonGrid,
  first: number,
  edge: number,
  otherFirst: number,
  other: number,
): boolean {
  const from = first + edge;
  const to = first + ((edge + 1) & 3);
  return (
    isSamePlace(grid, from, otherFirst + ((other + 1) & 3)) &&
    isSamePlace(grid, to, otherFirst + other) &&
    !isSamePlace(grid, from, to)
  );
}

function isSamePlace({ nodeX, nodeY, corners, spherical }: PolygonGrid, one: number, other: number): boolean {
  const a = corners === undefined ? one : corners[one];
  const b = corners === undefined ? other : corners[other];
  return nodeY[a] === nodeY[b] && (nodeX[a] === nodeX[b] || (spherical && Math.abs(nodeY[a]) === 90));
}

/** 1 for each cell that touches none but inner ones. */
export function deepCells({ width, inner }: Interior): Uint8Array {
  const deep = new Uint8Array(inner.length);
  const across = (cell: number): number => inner[cell - 1] & inner[cell] & inner[cell + 1];
  for (let cell = 0; cell < inner.length; cell++)
    if (inner[cell]) deep[cell] = across(cell - width) & across(cell) & across(cell + width);
  return deep;
}
