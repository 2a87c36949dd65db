/** The cells of a grid that shares a raster's CRS, which need no transformation. */
import { evenSample, least, most, sharedFloat64 } from "../../../arrays.js";
import { createProjection } from "../../../crs/crs.js";
import { samePlaneFactor } from "../../../crs/same-crs.js";
import { signedArea } from "../../../geometry/plane-ring.js";
import { areaAt, type Areas } from "../../../grids/areas.js";
import { type AnyGrid, boundsOfAxis, planeOf, type ProjectedRaster } from "../../../grids/grid.js";
import { findStrip, type Lattice } from "../follow/lattice.js";
import { OutlineBuilder, type Outlines, outlinesOf } from "../outlines.js";
import { addRing, type PlaneOutlines, turnsOf } from "./project-outlines.js";
import { NO_TURN, turnPoints, undone, uprightOf } from "./turn.js";

/** Pixels along each axis at which two CRSs are compared. */
const PROBES = 7;
/** A vertex this near to a pixel's edge, as a share of the coordinates' size, is on it but for rounding. */
const ON_EDGE = 2 ** -45;

/** What turns a grid's own coordinates into those of the raster's CRS, if that is its CRS too. */
export function factorInto(grid: AnyGrid, raster: ProjectedRaster): number | undefined {
  if (grid.kind === "regions" && createProjection(raster.crs).isGeographic) return 1;
  const crs = grid.kind === "regions" ? grid.own?.crs : planeOf(grid)?.crs;
  return crs === undefined ? undefined : factorFrom(crs, raster);
}

export function factorFrom(crs: string, raster: ProjectedRaster): number | undefined {
  const projection = createProjection(raster.crs);
  const { x, y } = uprightOf(raster);
  const [xs, ys] = [x, y].map(({ centres, size }) => [
    ...evenSample(size, PROBES).map((k) => centres[k]),
    centres[size - 1],
  ]);
  const points = ys.flatMap((north) => xs.map((east) => [east, north] as const));
  return samePlaneFactor(crs === raster.crs ? projection : createProjection(crs), projection, points);
}

/** For a grid that has a {@link factorInto} the raster. Cells with none of the `areas` are left out. */
export function ownOutlines(
  grid: AnyGrid,
  areas: Areas | undefined,
  factor: number,
  raster: ProjectedRaster,
  lattice: Lattice,
): PlaneOutlines {
  const { isGeographic, period = isGeographic ? 360 : undefined } = createProjection(raster.crs);
  const { x, y, ringStarts, cellStarts } = inOwnCrs(grid, isGeographic);
  const range = boundsOfAxis(uprightOf(raster).x);
  const [a, b, c, d] = undone(raster.turn ?? NO_TURN);
  const [sizeX, sizeY] = [range, boundsOfAxis(uprightOf(raster).y)].map(([low, high]) =>
    Math.max(-low, high),
  );
  const snapX = snapperTo(lattice.columns.edges, Math.abs(a) * sizeX + Math.abs(b) * sizeY);
  const snapY = snapperTo(lattice.rows.edges, Math.abs(c) * sizeX + Math.abs(d) * sizeY);
  const placed = (ring: number, shift: number): number[] => {
    const points: number[] = [];
    for (let v = ringStarts[ring]; v < ringStarts[ring + 1]; v++) {
      const [east, north] = [x[v] * factor + shift, y[v] * factor];
      points.push(snapX(a * east + b * north), snapY(c * east + d * north));
    }
    return points;
  };
  const outlines = new OutlineBuilder();
  const flatOutlines = sharedFloat64(grid.size);
  for (let cell = 0; cell < grid.size; cell++) {
    const end = areas && !(areaAt(areas, cell) > 0) ? 0 : cellStarts[cell + 1];
    for (let ring = cellStarts[cell]; ring < end; ring++) {
      const points = placed(ring, 0);
      flatOutlines[cell] += signedArea(points);
      const eastings = period ? x.subarray(ringStarts[ring], ringStarts[ring + 1]) : undefined;
      const shifts = eastings
        ? turnsOf([least(eastings) * factor, most(eastings) * factor], range, period)
        : [0];
      for (const shift of shifts) addRing(shift === 0 ? points : placed(ring, shift), 0, outlines);
    }
    outlines.endCell();
  }
  return { shapes: outlines.finish(), flatOutlines };
}

function inOwnCrs(grid: AnyGrid, isGeographic: boolean): Outlines {
  if (grid.kind === "regions") return isGeographic ? grid : grid.own!.outlines;
  const raster = planeOf(grid)!;
  const boxes = outlinesOf({ ...raster, kind: "rectilinear" }, "plane");
  if (raster.turn) turnPoints(boxes, raster.turn);
  return boxes;
}

/** `size` is that of the coordinates. */
function snapperTo(edges: Float64Array, size: number): (value: number) => number {
  const reach = ON_EDGE * size;
  let strip = 0;
  return (value) => {
    strip = findStrip(edges, value + reach, strip);
    return value - edges[strip] <= reach ? edges[strip] : value;
  };
}
