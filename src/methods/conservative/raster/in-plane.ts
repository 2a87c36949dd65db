import type { FactoredAreas } from "../../../grids/areas.js";
import type { Distortions } from "./distortions.js";

/** What the follower must know when its lattice is a projected raster, and its outlines lie in that plane. */
export interface InPlane {
  /** The pixels' areas in the plane, where the overlaps are found. */
  readonly flatAreas: FactoredAreas;
  /** The area of each outline there, or NaN if a part was left out. Absent if cells must keep their own areas. */
  readonly flatOutlines?: Float64Array;
  /** Absent if areas are measured in the plane too. */
  readonly distortions?: Distortions;
  /** Whether the outlines came from the sphere. Every second vertex is then an apex, as `projectRing` makes them. */
  readonly isCurved?: boolean;
  /** Whether the pixels' edges are great circles, as they are against another grid, and not the sides of boxes. */
  readonly hasArcs?: boolean;
}

/** Rounding in a raster's plane, where coordinates are large beside small outlines. */
const SHARE_OF_FLAT_AREA = 1e-7;

/** An outline under this share of a pixel knows its own area better than the pixel knows its scale there. */
const SMALL_SHARE = 1 / 8;

/**
 * An outline that lies wholly on pixels is covered exactly: its area and the sum of its overlaps become one
 * number. This tells which of the two stands, if it does lie so, from how much of it was found in the plane.
 */
export function exactSide(
  { flatAreas, flatOutlines, isCurved }: InPlane,
  cell: number,
  flatCovered: number,
): "outline" | "overlaps" | undefined {
  const area = flatOutlines ? flatOutlines[cell] : NaN;
  if (!(Math.abs(flatCovered - area) < SHARE_OF_FLAT_AREA * area)) return undefined;
  return isCurved && area < SMALL_SHARE * flatAreas.x[0] * flatAreas.y[0] ? "outline" : "overlaps";
}
