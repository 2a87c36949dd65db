/** Compares two grids of the same size cell by cell, whatever their kinds. */
import { matchesAt } from "../conventions/layouts/same-values.js";
import { cellCentres, type Coordinates, cornerArrays } from "../grids/cells.js";
import { type AnyGrid, isPolygons, isSpherical } from "../grids/grid.js";
import type { Side } from "../weights/weights.js";

/** How far a point may move, as a share of its cell's width. */
export const SHARES = {
  /** Through rounding, however small the cell: a shift of half a cell must always show. */
  rounding: 0.25,
  /** Where two tools were given its centre. */
  givenCentres: 0.02,
  /** Where we worked out the centre, and another tool may have done so differently. */
  ownCentres: 0.3,
};

/** A few float32 digits, since inferred corners enlarge the rounding of their centres. */
const FLOAT32_NOISE = 2 ** -21;
const CELLS_PER_BLOCK = 2 ** 14;
const RADIANS = Math.PI / 180;

/** What rounding to float32 can do to coordinates of this size. */
export const noiseOf = (values: Float64Array): number =>
  FLOAT32_NOISE * values.reduce((most, value) => (Math.abs(value) > most ? Math.abs(value) : most), 0);

export const shown = (value: number): number => Number(value.toPrecision(9));

type Corners = ReturnType<typeof cornerArrays>;
type Distance = (a: Coordinates, i: number, b: Coordinates, j: number) => number;

const inPlane: Distance = (a, i, b, j) => Math.hypot(a.x[i] - b.x[j], a.y[i] - b.y[j]);

/** Degrees, by the haversine. It is close to the true distance for points that are near. */
const onSphere: Distance = (a, i, b, j) => {
  if (a.x[i] === b.x[j] && a.y[i] === b.y[j]) return 0;
  const north = Math.sin(((a.y[i] - b.y[j]) * RADIANS) / 2);
  const east = Math.sin(((a.x[i] - b.x[j]) * RADIANS) / 2);
  const squeeze = Math.abs(Math.cos(a.y[i] * RADIANS) * Math.cos(b.y[j] * RADIANS));
  return (2 * Math.sqrt(north * north + squeeze * east * east)) / RADIANS;
};

export function cellDifference(
  { grid: saved, mask }: Side,
  grid: AnyGrid,
  foreign: boolean,
): string | undefined {
  if (areIdentical(saved, grid)) return undefined;
  const spherical = isSpherical(saved);
  const distance = spherical ? onSphere : inPlane;
  const byCentres = foreign || saved.kind === "opaque" || grid.kind === "opaque";
  const share = isPolygons(grid) && !grid.centreX ? SHARES.ownCentres : SHARES.givenCentres;

  for (let from = 0; from < grid.size; from += CELLS_PER_BLOCK) {
    const to = Math.min(from + CELLS_PER_BLOCK, grid.size);
    const [savedCorners, corners] = [cornerArrays(saved, from, to), cornerArrays(grid, from, to)];
    const [savedCentres, centres] = [cellCentres(saved, from, to), cellCentres(grid, from, to)];
    const noise = spherical ? 360 * FLOAT32_NOISE : Math.max(noiseOf(corners.x), noiseOf(corners.y));
    for (let i = 0; i < to - from; i++) {
      const empty = [saved, grid].filter((one) => isPolygons(one) && one.signedAreas[from + i] === 0).length;
      if (mask?.[from + i] === 0 || empty >= (byCentres ? 1 : 2)) continue;
      const width = widthOf(grid.kind === "opaque" ? savedCorners : corners, i, distance);
      const tolerance = Math.min(noise, SHARES.rounding * width || noise);
      if (
        cornersWithin(corners, savedCorners, i, tolerance, distance) &&
        cornersWithin(savedCorners, corners, i, tolerance, distance)
      )
        continue;
      const shift = distance(savedCentres, i, centres, i);
      const isPlaced = Math.abs(savedCentres.y[i]) <= 90 && Math.abs(centres.y[i]) <= 90;
      if (byCentres && (!isPlaced || shift <= Math.max(tolerance, share * width || 0))) continue;

      if (!(shift > tolerance)) return `cell ${from + i} has the same centre, but other corners`;
      const point = ({ x, y }: Coordinates): string => `(${shown(x[i])}, ${shown(y[i])})`;
      return `cell ${from + i} lies at ${point(centres)} in the data, but at ${point(savedCentres)} in the weights`;
    }
  }
  return undefined;
}

/** The usual case, which takes no time. */
function areIdentical(a: AnyGrid, b: AnyGrid): boolean {
  if (!(isPolygons(a) && isPolygons(b)) || a.slots !== b.slots) return false;
  return (["nodeX", "nodeY", "corners"] as const).every((name) => {
    const [one, other] = [a[name], b[name]];
    return one === other || (one?.length === other?.length && matchesAt(one!, other!));
  });
}

/** From a cell's first corner to the farthest other, over the root of 2: the side of a square. */
function widthOf(corners: Corners, cell: number, distance: Distance): number {
  const first = cell * corners.slots;
  let farthest = 0;
  for (let slot = 1; slot < corners.slots; slot++)
    farthest = Math.max(farthest, distance(corners, first, corners, first + slot));
  return farthest * Math.SQRT1_2;
}

/** Whether each corner of a cell in `a` has a corner of that cell in `b` beside it, in whatever order. */
function cornersWithin(a: Corners, b: Corners, cell: number, tolerance: number, distance: Distance): boolean {
  for (let slot = 0; slot < a.slots; slot++) {
    let tried = 0;
    while (
      tried < b.slots &&
      !(distance(a, cell * a.slots + slot, b, cell * b.slots + ((slot + tried) % b.slots)) <= tolerance)
    )
      tried++;
    if (tried === b.slots) return false;
  }
  return true;
}
