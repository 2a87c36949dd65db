/** Whether data lies on the grid that saved weights were made for. */
import { PolyregridError } from "../errors.js";
import { wholeTurns } from "../geometry/angles.js";
import {
  type AnyGrid,
  type Axis,
  isSpherical,
  type ProjectedRaster,
  type RectilinearGrid,
  type RegionGrid,
} from "../grids/grid.js";
import type { Side } from "../weights/weights.js";
import { cellDifference, noiseOf, shown, SHARES } from "./same-cells.js";

export interface Comparison {
  readonly weightsPath: string;
  readonly dataPath: string;
  /** See `WeightsFile.foreign`. */
  readonly foreign?: boolean;
  /** See `WeightsFile.isCurrent`. */
  readonly isCurrent?: boolean;
}

const FOUND_OTHERWISE =
  " If they were made from this very file, an earlier release found its cells otherwise.";

export function requireSameGrid(side: Side, found: { readonly grid: AnyGrid }, comparison: Comparison): void {
  const difference = gridDifference(side, found.grid, comparison.foreign);
  if (difference === undefined) return;
  throw new PolyregridError(
    "grid-mismatch",
    `${comparison.dataPath} is not on the grid that ${comparison.weightsPath} was made for: ${difference}. ` +
      `Make weights for this grid.${comparison.foreign || comparison.isCurrent ? "" : FOUND_OTHERWISE}`,
  );
}

const contrast = (what: string, inData: unknown, inWeights: unknown): string =>
  `${what} is ${inData} in the data, but ${inWeights} in the weights`;

/** The first difference that is more than rounding to float32, in words. */
export function gridDifference(side: Side, grid: AnyGrid, foreign = false): string | undefined {
  const saved = side.grid;
  const isList = saved.shape.length === 1 || grid.shape.length !== 2;
  if (saved.size !== grid.size || (String(saved.shape) !== String(grid.shape) && !(foreign && isList))) {
    return contrast("the shape", grid.shape.join(" × "), saved.shape.join(" × "));
  }
  if ((saved.kind === "opaque" && !saved.centreX) || (grid.kind === "opaque" && !grid.centreX))
    return undefined;
  if (familyOf(saved) !== familyOf(grid)) return contrast("the grid", familyOf(grid), familyOf(saved));
  if (saved.kind === "axis") return axisDifference("the axis", saved, grid as Axis, false);
  if (saved.kind === "regions") return regionDifference(saved, grid as RegionGrid);
  if (saved.kind === "projected" && grid.kind === "projected" && saved.crs !== grid.crs) {
    return contrast("the CRS", grid.crs, saved.crs);
  }
  if (!hasAxes(saved) || !hasAxes(grid)) return cellDifference(side, grid, foreign);
  const [x, y] = saved.kind === "rectilinear" && saved.spherical ? ["longitude", "latitude"] : ["x", "y"];
  return axisDifference(x, saved.x, grid.x, foreign) ?? axisDifference(y, saved.y, grid.y, foreign);
}

function familyOf(grid: AnyGrid): string {
  if (grid.kind === "axis") return "an axis";
  if (grid.kind === "projected") return "a projected raster";
  const what =
    grid.kind === "points"
      ? "points (as under --bin or --to-points)"
      : grid.kind === "regions"
        ? "regions"
        : "cells";
  return `${what} ${isSpherical(grid) ? "on the sphere" : "in a plane"}`;
}

/** Overlaps depend on bounds alone. Another tool may have inferred other bounds, so its centres may match instead. */
function axisDifference(name: string, saved: Axis, axis: Axis, foreign: boolean): string | undefined {
  const { period } = saved;
  if (period !== axis.period)
    return contrast(`the period of ${name}`, axis.period ?? "none", period ?? "none");
  const apart = (a: number, b: number): number => Math.abs(a - b - wholeTurns(a - b, period));
  const noise = Math.max(noiseOf(saved.upper), noiseOf(saved.lower), noiseOf(axis.upper));
  for (let i = 0; i < saved.size; i++) {
    const width = saved.upper[i] - saved.lower[i];
    const tolerance = Math.min(noise, SHARES.rounding * width || noise);
    if (Math.max(apart(saved.lower[i], axis.lower[i]), apart(saved.upper[i], axis.upper[i])) <= tolerance)
      continue;
    const shift = apart(saved.centres[i], axis.centres[i]);
    if (foreign && shift <= Math.max(tolerance, SHARES.givenCentres * width)) continue;

    const span = ({ lower, upper }: Axis): string => `${shown(lower[i])} to ${shown(upper[i])}`;
    const isReversed =
      apart(saved.centres[i], axis.centres[axis.size - 1 - i]) <= tolerance && shift > tolerance;
    const note = isReversed
      ? " (it runs the other way)"
      : shift > tolerance
        ? ` (a shift of ${shown(shift)})`
        : "";
    return contrast(`${name} at index ${i}`, span(axis), span(saved)) + note;
  }
  return undefined;
}

function regionDifference(saved: RegionGrid, grid: RegionGrid): string | undefined {
  const tolerance = Math.max(noiseOf(saved.x), noiseOf(saved.y));
  for (let cell = 0; cell < saved.size; cell++) {
    const end = saved.cellStarts[cell + 1];
    let same = end === grid.cellStarts[cell + 1];
    for (let ring = saved.cellStarts[cell]; same && ring < end; ring++)
      same = runsAlong(saved, grid, ring, tolerance) && runsAlong(grid, saved, ring, tolerance);
    if (!same)
      return `region ${cell} (${grid.ids[cell]} in the data, ${saved.ids[cell]} in the weights) has another outline`;
  }
  return undefined;
}

/** Whether one grid's ring keeps to the other's. Releases differ in the vertices that they put along a projected edge. */
function runsAlong(
  one: RegionGrid,
  { x, y, ringStarts }: RegionGrid,
  ring: number,
  tolerance: number,
): boolean {
  const [first, count] = [ringStarts[ring], ringStarts[ring + 1] - ringStarts[ring]];
  const isOnEdge = (east: number, north: number, edge: number): boolean => {
    const a = first + (edge % count);
    const b = first + ((edge + 1) % count);
    const dx = x[b] - x[a];
    const dy = y[b] - y[a];
    const along = Math.min(
      Math.max(((east - x[a]) * dx + (north - y[a]) * dy) / (dx * dx + dy * dy) || 0, 0),
      1,
    );
    return Math.max(Math.abs(x[a] + along * dx - east), Math.abs(y[a] + along * dy - north)) <= tolerance;
  };
  for (let v = one.ringStarts[ring], edge = 0; v < one.ringStarts[ring + 1]; v++) {
    while (!isOnEdge(one.x[v], one.y[v], edge)) if (++edge > 2 * count) return false;
  }
  return true;
}

const hasAxes = (grid: AnyGrid): grid is RectilinearGrid | ProjectedRaster =>
  grid.kind === "rectilinear" || grid.kind === "projected";
