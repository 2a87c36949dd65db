/** Brings a grid's cells into the plane of a projected raster, where its pixels are a lattice. */
import { PolyregridError } from "../../errors.js";
import { eastward } from "../../geometry/angles.js";
import { clipToBox, putFlatBox } from "../../geometry/clip.js";
import { latitudeOf, longitudeOf, putUnitVector } from "../../geometry/points.js";
import type { PolygonGrid } from "../../grids/grid.js";
import type { Projection } from "../../grids/projection.js";
import { loadOutline, OutlineBuilder, type Outlines, outlinesOf, unroll } from "../outlines.js";
import type { FlatGrid } from "../plan.js";
import { Trace } from "../trace.js";
import type { Footprint } from "./footprint.js";

/** An edge is halved until it strays by less than this share of its ring's size. */
const STRAY = 1e-5;
const MAX_DEPTH = 24;
/** An edge this long in degrees may bend both ways, which its middle alone would not show. */
const MAX_EDGE = 2;

type Point = readonly [number, number];

export function projectOutlines(grid: FlatGrid, projection: Projection, footprint: Footprint): Outlines {
  const lonLat = "slots" in grid ? straightened(grid, footprint) : outlinesOf(grid, "sphere");
  const [west, south, east, north] = footprint;
  const projected = new OutlineBuilder();
  const box = new Float64Array(4);
  const mirrored = isMirrored(projection, footprint);
  let points: Float64Array = new Float64Array(64);
  for (let cell = 0; cell < grid.size; cell++) {
    for (let ring = lonLat.cellStarts[cell]; ring < lonLat.cellStarts[cell + 1]; ring++) {
      const count = lonLat.ringStarts[ring + 1] - lonLat.ringStarts[ring];
      points = loadOutline(lonLat, ring, points);
      putFlatBox(points, count, box, 0);
      if (box[1] >= north || box[3] <= south) continue;
      for (let shift = 360 * Math.ceil((box[0] - east) / 360); west + shift < box[2]; shift += 360) {
        const part = clipToBox(points.subarray(0, 3 * count), west + shift, south, east + shift, north);
        if (part.length === 0) continue;
        projectRing(part, projection, projected);
        projected.endRing(mirrored);
      }
    }
    projected.endCell();
  }
  return projected.finish();
}

function isMirrored(projection: Projection, [west, south, east, north]: Footprint): boolean {
  const [lon, lat] = [eastward(0, (west + east) / 2), (south + north) / 2];
  const [[x, y], toEast, toNorth] = [
    [0, 0],
    [1e-3, 0],
    [0, 1e-3],
  ].map(([u, v]) => projection.fromLonLat(lon + u, lat + v));
  return (toEast[0] - x) * (toNorth[1] - y) < (toEast[1] - y) * (toNorth[0] - x);
}

function projectRing(ring: Float64Array, projection: Projection, out: OutlineBuilder): void {
  const place = ([lon, lat]: Point): Point => {
    const point = projection.fromLonLat(eastward(0, lon), lat);
    if (Number.isFinite(point[0] + point[1])) return point;
    throw new PolyregridError(
      "unsupported",
      `The raster's projection cannot show ${lon}, ${lat}, which lies beside it. Cut the raster to a smaller part.`,
    );
  };
  const vertices = Array.from({ length: ring.length / 3 }, (_, v): Point => [ring[3 * v], ring[3 * v + 1]]);
  const placed = vertices.map(place);
  const size = placed.reduce(
    (most, [x, y]) => Math.max(most, Math.hypot(x - placed[0][0], y - placed[0][1])),
    0,
  );

  const addEdge = (a: Point, b: Point, from: Point, to: Point, depth: number): void => {
    const middle: Point = [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
    const at = place(middle);
    const [dx, dy] = [at[0] - (from[0] + to[0]) / 2, at[1] - (from[1] + to[1]) / 2];
    const long = Math.max(Math.abs(a[0] - b[0]), Math.abs(a[1] - b[1])) > MAX_EDGE;
    if (depth < MAX_DEPTH && (long || (size > 0 && Math.hypot(dx, dy) > STRAY * size))) {
      addEdge(a, middle, from, at, depth + 1);
      addEdge(middle, b, at, to, depth + 1);
      return;
    }
    // A third beyond the middle gives the triangle the area of the curve's bulge.
    out.add(at[0] + dx / 3, at[1] + dy / 3);
    out.add(to[0], to[1]);
  };
  for (let from = vertices.length - 1, to = 0; to < vertices.length; from = to++) {
    addEdge(vertices[from], vertices[to], placed[from], placed[to], 0);
  }
}

/** The cells near the footprint, with their arcs as chains of edges that are straight in degrees. */
function straightened(grid: PolygonGrid, [west, south, east, north]: Footprint): Outlines {
  const outlines = new OutlineBuilder();
  const trace = new Trace();
  const box = new Float64Array(4);
  for (let cell = 0; cell < grid.size; cell++) {
    const side = grid.signedAreas[cell];
    if (side !== 0) {
      trace.loadCell(grid, cell);
      trace.putBox(side, box, 0);
      const shift = 360 * Math.ceil((box[0] - east) / 360);
      if (box[1] < north && box[3] > south && west + shift < box[2]) {
        const corners = trace.count;
        unroll(trace, side);
        for (let i = 0; i < trace.count; i++) {
          const [from, to] = [i, (i + 1) % trace.count].map((k): Point => [trace.lon[k], trace.lat[k]]);
          if (i < corners && Math.abs(from[1]) < 90) addArc(from, to, STRAY * (box[3] - box[1]), outlines, 0);
          else outlines.add(...to);
        }
        outlines.endRing(side < 0);
      }
    }
    outlines.endCell();
  }
  return outlines.finish();
}

function addArc(from: Point, to: Point, tolerance: number, out: OutlineBuilder, depth: number): void {
  if (from[0] !== to[0]) {
    const ends = new Float64Array(6);
    putUnitVector(...from, ends, 0);
    putUnitVector(...to, ends, 3);
    const [x, y, z] = [0, 1, 2].map((k) => ends[k] + ends[k + 3]);
    const middle: Point = [from[0] + eastward(from[0], longitudeOf(x, y)), latitudeOf(x, y, z)];
    const [dx, dy] = [0, 1].map((k) => middle[k] - (from[k] + to[k]) / 2);
    if (depth < MAX_DEPTH && (Math.hypot(dx, dy) > tolerance || Math.abs(to[0] - from[0]) > MAX_EDGE)) {
      addArc(from, middle, tolerance, out, depth + 1);
      return addArc(middle, to, tolerance, out, depth + 1);
    }
    out.add(middle[0] + dx / 3, middle[1] + dy / 3);
  }
  out.add(...to);
}
