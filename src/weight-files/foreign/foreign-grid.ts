/** The best grid that the centres and corners in another tool's weights allow. */
import { product } from "../../arrays.js";
import { ignoreWarning, PolyregridError } from "../../errors.js";
import { monotonic } from "../../grids/axes/axis.js";
import type { Coordinates } from "../../grids/cells.js";
import { type AnyGrid, isPolygons, type OpaqueGrid, type PolygonGrid } from "../../grids/grid.js";
import { buildPolygons } from "../../grids/polygons.js";
import { buildRectilinear } from "../../grids/axes/rectilinear.js";
import type { Places } from "./places.js";

/** Degrees by which the copies of one coordinate may differ after a trip through radians. */
const SAME = 1e-9;

export function opaqueGrid(shape: readonly number[], centres?: Coordinates): OpaqueGrid {
  return {
    kind: "opaque",
    shape,
    size: product(shape),
    spherical: true,
    centreX: centres?.x,
    centreY: centres?.y,
  };
}

/** Many tools write dummy corners, so a grid that cannot be built is no fault. `likely` is returned if it has these cells. */
export async function foreignGrid(
  shape: readonly number[],
  centres?: Places,
  corners?: Places,
  likely?: AnyGrid,
): Promise<AnyGrid> {
  const slots = corners?.slots ?? 0;
  const axes = centres && shape.length === 2 ? await latticeAxes(centres, shape) : undefined;
  const bounds = axes && slots === 4 ? await boxBounds(centres!, corners!, shape) : undefined;
  let grid: AnyGrid | undefined;
  if (axes && (bounds || slots < 3)) grid = ifSound(() => latticeGrid(axes, bounds));
  else if (corners && slots >= 3) {
    if (likely && (await hasCorners(likely, shape, corners))) return likely;
    const [nodes, middles] = [await corners.readAll(), await centres?.readAll()];
    const cells = { nodeX: nodes.x, nodeY: nodes.y, slots, shape, centreX: middles?.x, centreY: middles?.y };
    const kind = shape.length === 1 ? "mesh" : "curvilinear";
    grid = ifSound(() => buildPolygons({ ...cells, kind, spherical: true }, ignoreWarning));
  }
  return grid ?? opaqueGrid(shape, await centres?.readAll());
}

function ifSound(build: () => AnyGrid): AnyGrid | undefined {
  try {
    return build();
  } catch (error) {
    if (error instanceof PolyregridError) return undefined;
    throw error;
  }
}

async function hasCorners(grid: AnyGrid, shape: readonly number[], corners: Places): Promise<boolean> {
  if (!isPolygons(grid) || !grid.spherical || grid.slots !== corners.slots || `${grid.shape}` !== `${shape}`)
    return false;
  return corners.every((block, cell) => areNodes(block, grid, cell * grid.slots));
}

function areNodes({ x, y }: Coordinates, { nodeX, nodeY, corners }: PolygonGrid, first: number): boolean {
  for (let slot = 0; slot < x.length; slot++) {
    const node = corners ? corners[first + slot] : first + slot;
    const east = Math.abs(x[slot] - nodeX[node]);
    if (!(Math.abs(y[slot] - nodeY[node]) < SAME && (east < SAME || Math.abs(east - 360) < SAME)))
      return false;
  }
  return true;
}

/** Each column's longitude and each row's latitude, if the centres form a lattice. */
async function latticeAxes(centres: Places, [ny, nx]: readonly number[]): Promise<Coordinates | undefined> {
  const axes = { x: (await centres.read(0, nx)).x, y: new Float64Array(ny) };
  return (await centres.every((block, cell) => areRows(block, axes, cell / nx), nx)) ? axes : undefined;
}

/** Takes each row's latitude from its first cell. */
function areRows({ x, y }: Coordinates, axes: Coordinates, row: number): boolean {
  const lons = axes.x;
  for (let cell = 0; cell < x.length; row++) {
    const lat = (axes.y[row] = y[cell]);
    for (let i = 0; i < lons.length; i++, cell++) {
      if (!(Math.abs(x[cell] - lons[i]) < SAME && Math.abs(y[cell] - lat) < SAME)) return false;
    }
  }
  return true;
}

/** Undoes the noise of radians, so that 10 is written as 10. */
const tidy = (degrees: number): number => Number(degrees.toFixed(11));

function latticeGrid(axes: Coordinates, bounds?: Coordinates): AnyGrid {
  // CDO wraps longitudes into 0 to 360, so a grid from -180 seems to run from 180 to 540.
  const unwrapped = monotonic(axes.x.map(tidy), "lon", 360);
  const x = unwrapped.map((lon) => (unwrapped.at(-1)! > 360 && unwrapped[0] >= 180 ? tidy(lon - 360) : lon));
  const [y, xBounds] = [axes.y.map(tidy), bounds?.x.map((offset, k) => tidy(x[k >> 1] + offset))];
  return buildRectilinear({ x, y, xBounds, yBounds: bounds?.y.map(tidy), spherical: true }, ignoreWarning);
}

const shortWay = (offset: number): number =>
  Math.abs(offset) > 180 ? offset - 360 * Math.round(offset / 360) : offset;

/** If all cells are boxes: each row's two latitudes, and each column's two longitudes from its centre. */
async function boxBounds(
  centres: Places,
  corners: Places,
  [ny, nx]: readonly number[],
): Promise<Coordinates | undefined> {
  // The corners of a row on a pole may have any longitude, so the middle row speaks for the columns.
  const middle = (ny >> 1) * nx;
  const { x: lons } = await centres.read(middle, middle + nx);
  const offsets = (await corners.read(middle, middle + nx)).x.map((lon, slot) =>
    shortWay(lon - lons[slot >> 2]),
  );
  const bounds = { x: new Float64Array(2 * nx), y: new Float64Array(2 * ny) };
  for (let i = 0; i < nx; i++) putRange(offsets, 4 * i, bounds.x, i);
  return (await corners.every((block, cell) => areBoxes(block, lons, bounds, cell / nx), nx))
    ? bounds
    : undefined;
}

/** Stores the least and the greatest of one cell's four values as a pair. */
function putRange(values: Float64Array, at: number, pairs: Float64Array, pair: number): void {
  pairs[2 * pair] = Math.min(values[at], values[at + 1], values[at + 2], values[at + 3]);
  pairs[2 * pair + 1] = Math.max(values[at], values[at + 1], values[at + 2], values[at + 3]);
}

/** Takes each row's latitudes from its first cell. */
function areBoxes({ x, y }: Coordinates, lons: Float64Array, bounds: Coordinates, row: number): boolean {
  const sides = bounds.x;
  for (let slot = 0; slot < x.length; row++) {
    putRange(y, slot, bounds.y, row);
    const south = bounds.y[2 * row];
    const north = bounds.y[2 * row + 1];
    for (let k = 0; k < 4 * lons.length; k++, slot++) {
      const i = k >> 2;
      const lat = y[slot];
      const east = shortWay(x[slot] - lons[i]);
      if (!(Math.abs(lat - south) < SAME || Math.abs(lat - north) < SAME)) return false;
      const isOnSide = Math.abs(east - sides[2 * i]) < SAME || Math.abs(east - sides[2 * i + 1]) < SAME;
      if (!(isOnSide || 90 - Math.abs(lat) < SAME)) return false;
    }
  }
  return true;
}
