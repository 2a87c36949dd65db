/** Between the plane of a turned raster's axes and that of its CRS. For any other raster they are one. */
import { createProjection } from "../../../crs/crs.js";
import type { Projection } from "../../../crs/projection.js";
import { axis } from "../../../grids/axes/axis.js";
import { boundsOfAxis, type ProjectedRaster, type Turn } from "../../../grids/grid.js";
import type { Outlines } from "../outlines.js";

export const NO_TURN: Turn = [1, 0, 0, 1];

export const undone = ([a, b, c, d]: Turn): Turn => [d, -b, -c, a];

/** Turns points in place. */
export function turnPoints({ x, y }: Pick<Outlines, "x" | "y">, [a, b, c, d]: Turn): void {
  for (let v = 0; v < x.length; v++) {
    const east = x[v];
    x[v] = a * east + b * y[v];
    y[v] = c * east + d * y[v];
  }
}

/** A raster of about as many pixels that lies along the axes of the CRS, and holds this one. */
export function uprightOf(raster: ProjectedRaster): ProjectedRaster {
  const { turn, ...plain } = raster;
  if (!turn) return raster;
  const [[left, right], [bottom, top]] = [raster.x, raster.y].map(boundsOfAxis);
  const corners = {
    x: Float64Array.of(left, right, right, left),
    y: Float64Array.of(bottom, bottom, top, top),
  };
  turnPoints(corners, turn);
  const side = Math.ceil(Math.sqrt(raster.size));
  const [x, y] = [corners.x, corners.y].map((ends) => {
    const [low, high] = [Math.min(...ends), Math.max(...ends)];
    return axis({
      edges: Float64Array.from({ length: side + 1 }, (_, k) => low + ((high - low) * k) / side),
    });
  });
  return { ...plain, shape: [side, side], size: side * side, x, y };
}

/** What places the coordinates of a raster's axes on the sphere. */
export function placerOf({
  crs,
  turn = NO_TURN,
}: ProjectedRaster): Pick<Projection, "toLonLat" | "metresPerUnit" | "definition"> {
  const { toLonLat, metresPerUnit, definition } = createProjection(crs);
  const [a, b, c, d] = turn;
  return { toLonLat: (x, y) => toLonLat(a * x + b * y, c * x + d * y), metresPerUnit, definition };
}
