import { PolyregridError } from "../errors.js";
import { createProjection } from "../grids/crs.js";
import type { AnyGrid, ProjectedRaster } from "../grids/grid.js";
import { cellAreas } from "./cell-areas.js";
import { frameOf } from "./frame.js";
import { latticeOf } from "./follow/lattice.js";
import { type FlatGrid, type Plan, planOf, type PlanOptions } from "./plan.js";
import { rasterAreas } from "./raster/areas.js";
import { footprintOf } from "./raster/footprint.js";
import { projectOutlines } from "./raster/project-outlines.js";

/**
 * The plan for a pair with a projected raster. The other grid's outlines are followed across the pixels
 * in the raster's own plane, and each overlap then takes its share of its pixel's true area.
 */
export function planProjected(source: AnyGrid, target: AnyGrid, options: PlanOptions = {}): Plan {
  const { geometry } = frameOf(source, target, options.geometry);
  if (geometry !== "sphere") {
    throw new PolyregridError("bad-option", `A projected raster this large needs the geometry "sphere".`);
  }
  if (source.kind === "projected" && target.kind === "projected") {
    throw new PolyregridError(
      "too-large",
      "Both grids are large projected rasters. Use a part of one of them.",
    );
  }
  const walked = source.kind === "projected" ? "target" : "source";
  const [raster, other] = (walked === "target" ? [source, target] : [target, source]) as [
    ProjectedRaster,
    FlatGrid,
  ];
  const projection = createProjection(raster.crs);
  const pixels = rasterAreas(raster, projection);
  const kernel = {
    kind: "follow",
    shapes: projectOutlines(other, projection, footprintOf(raster, projection)),
    lattice: latticeOf(raster, { geometry: "plane", periodic: false }),
    flatAreas: { y: pixels.y, x: pixels.x },
  } as const;
  const areas = [pixels, cellAreas(other, geometry)];
  const [sourceAreas, targetAreas] = walked === "target" ? areas : areas.toReversed();
  return planOf(source, target, { geometry, sourceAreas, targetAreas, kernel, walked }, options);
}
