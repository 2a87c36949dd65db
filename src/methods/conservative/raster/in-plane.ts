import type { FactoredAreas } from "../../../grids/areas.js";
import type { Distortions } from "./distortions.js";

/** What the follower must know when its lattice is a projected raster, and its outlines lie in that plane. */
export interface InPlane {
  /** The pixels' areas in the plane, where the overlaps are found. */
  readonly flatAreas: FactoredAreas;
  /** The area of each outline there, or NaN if a part was left out. */
  readonly flatOutlines: Float64Array;
  /** Absent if areas are measured in the plane too. */
  readonly distortions?: Distortions;
  /** Whether the outlines came from the sphere. Every second vertex is then an apex, as `projectRing` makes them. */
  readonly isCurved?: boolean;
  /** Whether the pixels' edges are great circles, as they are against another grid, and not the sides of boxes. */
  readonly hasArcs?: boolean;
}

/** Rounding in a raster's plane, where coordinates are large beside small outlines. It is under both these shares. */
const SHARE_OF_OUTLINE = 1e-7;
const SHARE_OF_PIXEL = 1e-3;

/** A cell that lacks less than this share of itself lacks about as much of it in the plane as on the ground. */
const NEARLY_WHOLE = 1e-6;

/** A region under this share of a pixel knows its own area better than the pixel knows its scale there. */
const SMALL_SHARE = 1 / 8;

/**
 * The pixels' areas are less exact than the plane, so the plane decides the coverage of an outline that lies wholly
 * or nearly on them. Its area or its overlaps must then be made to agree. `flatCovered` is how much of it was found
 * in the plane, and `measured` its overlaps over its area. Undefined if that measure stands.
 */
export function coverageInPlane(
  { flatAreas, flatOutlines }: InPlane,
  cell: number,
  flatCovered: number,
  measured: number,
): number | undefined {
  const area = flatOutlines[cell];
  const rounding = Math.min(SHARE_OF_OUTLINE * area, SHARE_OF_PIXEL * flatAreas.x[0] * flatAreas.y[0]);
  if (Math.abs(flatCovered - area) < rounding) return 1;
  const share = flatCovered / area;
  // More than that is a raster which covers some ground twice.
  if (!(share > 0 && share < 1 + NEARLY_WHOLE)) return undefined;
  return Math.max(share, measured) > 1 - NEARLY_WHOLE ? Math.min(share, 1) : undefined;
}

/** Whether it is the overlaps that give way. A grid's never do, since its cells must share each pixel out in full. */
export const keepsOwnArea = (
  { flatAreas, flatOutlines, isCurved, hasArcs }: InPlane,
  cell: number,
): boolean => !!isCurved && !hasArcs && flatOutlines[cell] < SMALL_SHARE * flatAreas.x[0] * flatAreas.y[0];
