import type { Projection } from "../../../crs/projection.js";
import { boundsOfAxis, type ProjectedRaster } from "../../../grids/grid.js";
import { liesOnMap, rangeOf } from "../../../grids/on-map.js";
import type { Draft } from "../../../grids/regions/draft.js";
import { factorFrom } from "../../../methods/conservative/raster/own-outlines.js";

/** If their longitudes are needed after all, as for GeoJSON or for a matrix on threads, one thread finds them. */
const MOST_VERTICES = 2 ** 18;
/** Regions that leave the raster are unprojected on one thread too, for their areas. */
const LEAST_SHARE_INSIDE = 0.75;

/** Whether regions will meet a raster in its own CRS, and can most likely do without longitudes and latitudes. */
export function mayDefer({ x, y }: Draft, projection: Projection, raster: ProjectedRaster): boolean {
  const factor = x.length <= MOST_VERTICES ? factorFrom(projection.crs, raster) : undefined;
  if (factor === undefined) return false;
  const [[left, right], [bottom, top]] = [raster.x, raster.y].map((axis) =>
    boundsOfAxis(axis).map((bound) => bound / factor),
  );
  let inside = 0;
  for (let v = 0; v < x.length; v++)
    if (x[v] >= left && x[v] <= right && y[v] >= bottom && y[v] <= top) inside++;
  return inside > LEAST_SHARE_INSIDE * x.length && liesOnMap(rangeOf(x), rangeOf(y), projection);
}
