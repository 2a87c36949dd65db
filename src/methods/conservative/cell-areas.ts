import { sharedFloat64 } from "../../arrays.js";
import { flatArea, lonLatArea } from "../../geometry/ring-area.js";
import type { Axis, PolygonGrid, RectilinearGrid, RegionGrid } from "../../grids/grid.js";
import type { Areas } from "../../grids/areas.js";
import { type Loop, runLoop } from "../../loops.js";
import { flatScale, measuresOf } from "./frame.js";
import { length, type Measure } from "./intervals.js";
import { loadOutline, type Outlines, outlinesOf } from "./outlines.js";
import type { Geometry } from "../geometry.js";

/** The whole area of each cell, not to be changed. A projected raster's come from `rasterAreas`, which needs its CRS. */
export function cellAreas(grid: Axis | RectilinearGrid | PolygonGrid | RegionGrid, wanted?: Geometry): Areas {
  if (grid.kind === "axis") return sizesOf(grid, length);
  const native = grid.spherical ? "sphere" : "plane";
  const geometry = wanted ?? native;
  if (grid.kind === "rectilinear") {
    const measures = measuresOf(geometry);
    return { y: sizesOf(grid.y, measures.y), x: sizesOf(grid.x, measures.x) };
  }
  if (grid.kind === "regions" || geometry !== native)
    return outlineAreas(outlinesOf(grid, geometry), geometry);
  return magnitudesOf(grid.signedAreas);
}

/** Most grids have no clockwise cell, and then need no second array. */
function magnitudesOf(signed: Float64Array): Float64Array {
  let cell = 0;
  while (cell < signed.length && signed[cell] >= 0) cell++;
  if (cell === signed.length) return signed;
  const areas = sharedFloat64(signed.length);
  for (cell = 0; cell < areas.length; cell++) areas[cell] = Math.abs(signed[cell]);
  return areas;
}

export function sizesOf({ lower, upper, size }: Axis, measure: Measure): Float64Array {
  const sizes = sharedFloat64(size);
  for (let i = 0; i < size; i++) sizes[i] = measure(lower[i], upper[i]);
  return sizes;
}

function outlineAreas({ kind, x, y, ringStarts, cellStarts }: Outlines, geometry: Geometry): Float64Array {
  const areas = sharedFloat64(cellStarts.length - 1);
  runLoop(AREAS, { outlines: { kind, x, y, ringStarts, cellStarts }, geometry, areas }, areas.length);
  return areas;
}

export const AREAS: Loop<{ outlines: Outlines; geometry: Geometry; areas: Float64Array }> = {
  name: "areas",
  run({ outlines, geometry, areas }, from, to) {
    const { cellStarts, ringStarts } = outlines;
    const ringArea = geometry === "sphere" ? lonLatArea : flatArea;
    let points: Float64Array = new Float64Array(64);
    for (let cell = from; cell < to; cell++) {
      let area = 0;
      for (let ring = cellStarts[cell]; ring < cellStarts[cell + 1]; ring++) {
        points = loadOutline(outlines, ring, points);
        area += ringArea(points, ringStarts[ring + 1] - ringStarts[ring]);
      }
      areas[cell] = Math.max(0, area) * flatScale(geometry);
    }
  },
};
