import { copyToFloat64, sharedFloat64 } from "../../../arrays.js";
import { ignoreWarning, PolyregridError } from "../../../errors.js";
import { createProjection } from "../../../crs/crs.js";
import { type Areas, expandAreas, type FactoredAreas, samplingOf } from "../../../grids/areas.js";
import { type AnyGrid, isPolygons, planeOf, type ProjectedRaster } from "../../../grids/grid.js";
import { runsOnMap } from "../../../grids/on-map.js";
import { pixelPolygons } from "../../../grids/projected.js";
import type { Geometry } from "../../geometry.js";
import { cellAreas, sizesOf } from "../cell-areas.js";
import { frameOf } from "../frame.js";
import { latticeOf } from "../follow/lattice.js";
import { length } from "../intervals.js";
import {
  type FlatGrid,
  type Following,
  type KernelSetup,
  type Plan,
  planOf,
  type PlanOptions,
  planOverlaps,
} from "../plan.js";
import { rasterAreas } from "./areas.js";
import { boxExcess, type Distortions, meanWidth, measureDistortions } from "./distortions.js";
import { footprintOf } from "./footprint.js";
import type { InPlane } from "./in-plane.js";
import { ownAreas } from "./own-areas.js";
import { factorInto, ownOutlines } from "./own-outlines.js";
import { projectOutlines } from "./project-outlines.js";
import { placerOf, turnPoints, undone, uprightOf } from "./turn.js";

/** Polygons for this many pixels take about 3 GB. */
const MAX_POLYGONS = 2 ** 25;

const PLANE = { geometry: "plane", periodic: false } as const;

/** The plan for a pair with a projected raster, whose pixels count as polygons only if they must. */
export function planProjected(source: AnyGrid, target: AnyGrid, options: PlanOptions = {}): Plan {
  const { geometry } = frameOf(source, target, options.geometry);
  if (options.method === "second-order") {
    requireFewPixels([source, target], "too-large", "The method second-order takes pixels as polygons");
    return { ...planOverlaps(asPolygons(source), asPolygons(target), options), source, target };
  }
  const setup = inSharedPlane(source, target, geometry) ?? inRasterPlane(source, target, geometry);
  if (!setup) {
    const [code, cause] =
      geometry === "sphere"
        ? (["too-large", "The raster's map is torn in or beside it"] as const)
        : (["bad-option", `The geometry is not "sphere", and the grids have different CRSs`] as const);
    requireFewPixels([source, target], code, cause);
    return { ...planOverlaps(asPolygons(source), asPolygons(target), options), source, target };
  }
  const plan = planOf(source, target, setup, options);
  // Each shard must measure every outline, so that all of them agree on the areas.
  return setup.kernel.kind === "follow" && setup.kernel.inPlane ? { ...plan, wanted: undefined } : plan;
}

function requireFewPixels(grids: readonly AnyGrid[], code: "too-large" | "bad-option", cause: string): void {
  if (grids.reduce((sum, { kind, size }) => sum + (kind === "projected" ? size : 0), 0) <= MAX_POLYGONS)
    return;
  throw new PolyregridError(
    code,
    `${cause}, which works for at most ${MAX_POLYGONS} pixels. Use a part of the raster.`,
  );
}

const asPolygons = (grid: AnyGrid): FlatGrid =>
  grid.kind === "projected"
    ? pixelPolygons(grid, createProjection(grid.crs), ignoreWarning)
    : (grid as FlatGrid);

/** The grid whose pixels are the lattice, which is the one with the higher rank, and then the other. */
const latticeFirst = (source: AnyGrid, target: AnyGrid, rankOf: (grid: AnyGrid) => number): AnyGrid[] =>
  rankOf(target) > rankOf(source) ? [target, source] : [source, target];

/** Two sides in one CRS meet in its plane as they are. Of two rasters, the finer is the lattice. */
function inSharedPlane(source: AnyGrid, target: AnyGrid, geometry: Geometry): KernelSetup | undefined {
  const [pixels, other] = latticeFirst(source, target, (grid) => {
    const raster = planeOf(grid);
    return raster ? 1 / meanWidth(raster.x) : 0;
  });
  const raster = planeOf(pixels);
  const factor = raster && geometry !== "equal-area" ? factorInto(other, raster) : undefined;
  if (!raster || factor === undefined) return undefined;
  const lattice = latticeOf(raster, PLANE);
  if (geometry === "plane") {
    const outlines = ownOutlines(other, undefined, factor, raster, lattice);
    const following = { ...outlines, lattice, flatAreas: flatAreasOf(raster) };
    return setupOf(pixels === source, geometry, following, planeAreas(pixels), outlines.flatOutlines);
  }
  const distortions = distortionsOf(pixels);
  const pixelAreas = boxAreas(pixels, distortions);
  const deferred =
    other.kind === "regions" && other.own?.isDeferred && pixels.kind === "projected" && other.own;
  const known =
    other.kind !== "regions"
      ? boxAreas(other, distortionsOf(other))
      : deferred
        ? undefined
        : cellAreas(other, geometry);
  const outlines = ownOutlines(other, known, factor, raster, lattice);
  const flatAreas = flatAreasOf(raster);
  const areas = deferred
    ? ownAreas(deferred, outlines, lattice, pixelAreas as FactoredAreas, flatAreas)
    : known!;
  const following = { ...outlines, lattice, flatAreas, distortions };
  return setupOf(pixels === source, geometry, following, pixelAreas, areas);
}

/**
 * The other grid's outlines are projected into the raster's plane. That is how regions meet any raster, and
 * other grids a large one. Undefined if the map tears the outlines.
 */
function inRasterPlane(source: AnyGrid, target: AnyGrid, geometry: Geometry): KernelSetup | undefined {
  const [pixels, given] = latticeFirst(source, target, (grid) =>
    grid.kind === "projected" ? grid.size : planeOf(grid) ? 1 : 0,
  );
  const raster = planeOf(pixels);
  if (!raster || geometry !== "sphere") return undefined;
  if (isPolygons(pixels) && (given.kind !== "regions" || pixels.hasOwnCorners)) return undefined;
  requireFewPixels([given], "too-large", "The grids are projected rasters in different CRSs");
  const other = asPolygons(given);
  const [upright, projection] = [uprightOf(raster), createProjection(raster.crs)];
  const footprint = footprintOf(upright, projection, runsOnMap(upright, projection));
  // At a limb the scale changes so much within a pixel that polygons, where they fit, are worth their cost.
  const outlines = projectOutlines(other, upright, projection, footprint, raster.size <= MAX_POLYGONS);
  if (!outlines) return undefined;
  if (raster.turn) turnPoints(outlines.shapes, undone(raster.turn));
  const distortions = distortionsOf(pixels);
  const common = {
    ...outlines,
    lattice: latticeOf(raster, PLANE),
    flatAreas: flatAreasOf(raster),
    distortions,
  };
  // A grid meets the same cells as a small raster has.
  const [following, pixelAreas] =
    other.kind === "regions"
      ? [common, boxAreas(pixels, distortions)]
      : [{ ...common, hasArcs: true }, sampledAreas(raster)];
  return setupOf(pixels === source, geometry, following, pixelAreas, cellAreas(other, geometry));
}

/** The outlines are followed across the pixels, and each overlap then takes its share of its pixel's area. */
function setupOf(
  isSource: boolean,
  geometry: Geometry,
  { shapes, lattice, ...inPlane }: InPlane & Pick<Following, "shapes" | "lattice">,
  pixelAreas: Areas,
  otherAreas: Areas,
): KernelSetup {
  const kernel = { kind: "follow", shapes, lattice, inPlane } as const;
  const areas = [pixelAreas, copyToFloat64(expandAreas(otherAreas))];
  const [sourceAreas, targetAreas] = isSource ? areas : areas.toReversed();
  return { geometry, sourceAreas, targetAreas, kernel, walked: isSource ? "target" : "source" };
}

const distortionsOf = (grid: AnyGrid): Distortions =>
  measureDistortions(planeOf(grid)!, placerOf(planeOf(grid)!));

const flatAreasOf = ({ x, y }: ProjectedRaster): FactoredAreas => ({
  y: sizesOf(y, length),
  x: sizesOf(x, length),
});

/** The true areas of a raster's pixels as boxes in its plane. */
function boxAreas(grid: AnyGrid, distortions: Distortions): Areas {
  const raster = planeOf(grid)!;
  const excess = boxExcess(distortions, raster);
  if (!isPolygons(grid)) return sampledAreas(raster, excess);
  const areas = copyToFloat64(grid.signedAreas);
  for (let row = 0, cell = 0; row < raster.y.size; row++) {
    for (let column = 0; column < raster.x.size; column++, cell++)
      areas[cell] = Math.abs(areas[cell]) * excess(row, column);
  }
  return areas;
}

function sampledAreas(raster: ProjectedRaster, excess?: ReturnType<typeof boxExcess>): Areas {
  const projection = createProjection(raster.crs);
  return rasterAreas(raster, projection.unchecked ?? projection, runsOnMap(raster, projection), excess);
}

/** The areas of a raster's pixels in its own units, in the form that its kind of grid has. */
function planeAreas(grid: AnyGrid): Areas {
  const flat = flatAreasOf(planeOf(grid)!);
  if (grid.kind !== "projected") return expandAreas(flat);
  const [rows, columns] = samplingOf(grid.y.size, grid.x.size);
  return { ...flat, scales: sharedFloat64(rows.length * columns.length).fill(1) };
}
