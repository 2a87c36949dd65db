/** Brings a grid's cells into the plane of a projected raster, where its pixels are a lattice. */
import { sharedFloat64 } from "../../../arrays.js";
import { eastward, RADIANS } from "../../../geometry/angles.js";
import { clipToBox, putFlatBox } from "../../../geometry/clip.js";
import { latitudeOf, longitudeOf, putUnitVector } from "../../../geometry/points.js";
import { boxOf, ringContains, signedArea } from "../../../geometry/plane-ring.js";
import { lonLatArea } from "../../../geometry/ring-area.js";
import { boundsOfAxis, isPolygons, type PolygonGrid, type ProjectedRaster } from "../../../grids/grid.js";
import type { Projection } from "../../../crs/projection.js";
import { loadOutline, OutlineBuilder, type Outlines, outlinesOf, unroll } from "../outlines.js";
import type { FlatGrid } from "../plan.js";
import { Trace } from "../trace.js";
import { type Box, type Footprint, nearestTurn, type Point, withPolesOnBorder } from "./footprint.js";
import type { InPlane } from "./in-plane.js";
import { type Halving, MAX_DEPTH, MAX_EDGE, midway, type Plane, projectRing, STRAY } from "./project-ring.js";

/** A box of the footprint may be this many times as large as the raster, in its plane. */
const LARGEST_BOX = 20;
/** How many samples are tried against the footprint. A few may lie on its seam, and so be found outside. */
const PROBES = 50;

/** A cell that loses less than this share of itself, as at a pole or at the map's cut, is whole. */
const WHOLE = 1e-6;

/** A grid's cells in a raster's plane. */
export type PlaneOutlines = Pick<InPlane, "flatOutlines" | "isCurved"> & { readonly shapes: Outlines };

/** A box of the footprint, as the map shows it. */
interface Sheet extends Plane {
  readonly box: Box;
  readonly border: readonly number[];
  readonly mirrored: boolean;
}

/**
 * Undefined if the map is torn within the footprint, as at the far pole of an oblique map, or if
 * `stopsAtRim` and a cell is partly hidden.
 */
export function projectOutlines(
  grid: FlatGrid,
  raster: ProjectedRaster,
  projection: Projection,
  footprint: Footprint,
  stopsAtRim: boolean,
): PlaneOutlines | undefined {
  const sheets = sheetsOf(raster, projection, footprint)?.map((sheet) => ({ ...sheet, stopsAtRim }));
  if (!sheets) return undefined;
  const [[west, south, , north], [, , east]] = [sheets[0].box, sheets[sheets.length - 1].box];
  const lonLat = isPolygons(grid)
    ? straightened(grid, [west, south, east, north], true)
    : outlinesOf(grid, "sphere");
  // Clipping leaves edges along the footprint's parallels, which must stay clear of the raster.
  const halve: Halving = (a, b) =>
    !isPolygons(grid) || (a[1] === b[1] && (a[1] === south || a[1] === north)) ? midway(a, b) : midArc(a, b);
  const range = boundsOfAxis(raster.x);
  const projected = new OutlineBuilder();
  const box = new Float64Array(4);
  let points: Float64Array = new Float64Array(64);
  const flatOutlines = sharedFloat64(grid.size);
  for (let cell = 0; cell < grid.size; cell++) {
    let [whole, kept] = [0, 0];
    for (let ring = lonLat.cellStarts[cell]; ring < lonLat.cellStarts[cell + 1]; ring++) {
      const count = lonLat.ringStarts[ring + 1] - lonLat.ringStarts[ring];
      points = loadOutline(lonLat, ring, points);
      putFlatBox(points, count, box, 0);
      whole += lonLatArea(points, count);
      if (box[1] >= north || box[3] <= south) continue;
      for (const sheet of sheets) {
        const [from, , to] = sheet.box;
        for (let shift = 360 * Math.ceil((box[0] - to) / 360); from + shift < box[2]; shift += 360) {
          const part = clipToBox(points.subarray(0, 3 * count), from + shift, south, to + shift, north);
          if (part.length === 0) continue;
          const placed = projectRing(part, sheet, shift, halve);
          if (!placed) return undefined;
          kept += lonLatArea(part, part.length / 3);
          flatOutlines[cell] += (sheet.mirrored ? -1 : 1) * signedArea(placed);
          const ordered = sheet.mirrored ? reversed(placed) : placed;
          for (const turn of turnsOf(eastingsOf(placed), range, sheet.period))
            addRing(ordered, turn, projected);
        }
      }
    }
    if (kept < (1 - WHOLE) * whole) flatOutlines[cell] = NaN;
    projected.endCell();
  }
  return { shapes: projected.finish(), flatOutlines, isCurved: true };
}

/** The boxes in the plane, if their borders there still go round the raster. */
function sheetsOf(
  { x, y }: ProjectedRaster,
  projection: Projection,
  { boxes, samples, middle }: Footprint,
): Sheet[] | undefined {
  const [[left, right], [bottom, top]] = [x, y].map(boundsOfAxis);
  const { period } = projection;
  const pixel = Math.min((right - left) / x.size, (top - bottom) / y.size);
  const largest = LARGEST_BOX * Math.hypot(right - left, top - bottom);
  const sheets: Sheet[] = [];
  for (const box of boxes) {
    const [west, south, east, north] = box;
    const inBox = Math.min(Math.max(nearestTurn(middle[0], (west + east) / 2, 360), west), east);
    const plane = { period, pixel, largest, middle: [inBox, middle[1]] as const };
    let isAllShown = true;
    const watched: Plane["fromLonLat"] = (lon, lat) => {
      const point = projection.fromLonLat(lon, lat);
      isAllShown &&= !Number.isNaN(point[0]);
      return point;
    };
    const corners = Float64Array.of(west, south, 1, east, south, 1, east, north, 1, west, north, 1);
    const border = projectRing(corners, { ...plane, fromLonLat: watched }, 0);
    if (!border) return undefined;
    const converters = (isAllShown && projection.unchecked) || projection;
    const fromLonLat = withPolesOnBorder(converters, projection, [bottom, top], pixel);
    sheets.push({ ...plane, fromLonLat, box, border, mirrored: signedArea(border) < 0 });
  }
  const probes = samples.filter((_, k) => k % Math.ceil(samples.length / PROBES) === 0);
  const isInside = ([east, north]: Point): boolean =>
    sheets.some(({ border }) =>
      turnsOf(eastingsOf(border), [east, east], period).some((shift) =>
        ringContains(border, east - shift, north),
      ),
    );
  return probes.filter(isInside).length > probes.length / 2 ? sheets : undefined;
}

function eastingsOf(ring: readonly number[]): number[] {
  const { west, east } = boxOf([ring]);
  return [west, east];
}

/** The steps in x that bring one range to where it meets another, on a map that repeats. */
export function turnsOf(
  [low, high]: readonly number[],
  [left, right]: readonly number[],
  period?: number,
): number[] {
  if (!period) return low <= high ? [0] : [];
  const first = Math.ceil((left - high) / period);
  return Array.from(
    { length: Math.floor((right - low) / period) - first + 1 },
    (_, k) => (first + k) * period,
  );
}

/** From the same first vertex, so that the apexes keep their places. */
const reversed = (ring: readonly number[]): number[] =>
  ring.map((_, at) => ring[at < 2 ? at : ring.length - at + 2 * (at % 2)]);

export function addRing(ring: readonly number[], shift: number, out: OutlineBuilder): void {
  for (let at = 0; at < ring.length; at += 2) out.add(ring[at] + shift, ring[at + 1]);
  out.endRing();
}

/**
 * The cells near the footprint, with their arcs as chains of edges that are straight in degrees. The chains
 * keep the cells' areas, unless all their vertices are to lie `onArcs`.
 */
export function straightened(grid: PolygonGrid, [west, south, east, north]: Box, onArcs = false): Outlines {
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
          if (i < corners && Math.abs(from[1]) < 90)
            addArc(from, to, STRAY * degreesApart(from, to), outlines, onArcs);
          else outlines.add(...to);
        }
        outlines.endRing(side < 0);
      }
    }
    outlines.endCell();
  }
  return outlines.finish();
}

/** Roughly. Below a few metres, the rounding of the coordinates would pass for a bend. */
const degreesApart = (a: Point, b: Point): number =>
  Math.max(1e-4, Math.hypot((b[0] - a[0]) * Math.cos(((a[1] + b[1]) / 2) * RADIANS), b[1] - a[1]));

function midArc(from: Point, to: Point): Point {
  if (from[0] === to[0]) return midway(from, to);
  const ends = new Float64Array(6);
  putUnitVector(...from, ends, 0);
  putUnitVector(...to, ends, 3);
  const [x, y, z] = [ends[0] + ends[3], ends[1] + ends[4], ends[2] + ends[5]];
  return [from[0] + eastward(from[0], longitudeOf(x, y)), latitudeOf(x, y, z)];
}

function addArc(
  from: Point,
  to: Point,
  tolerance: number,
  out: OutlineBuilder,
  onArcs: boolean,
  depth = 0,
): void {
  if (from[0] !== to[0]) {
    const middle = midArc(from, to);
    const [dx, dy] = [0, 1].map((k) => middle[k] - (from[k] + to[k]) / 2);
    if (
      depth < MAX_DEPTH &&
      (Math.hypot(dx * Math.cos(middle[1] * RADIANS), dy) > tolerance || Math.abs(to[0] - from[0]) > MAX_EDGE)
    ) {
      addArc(from, middle, tolerance, out, onArcs, depth + 1);
      return addArc(middle, to, tolerance, out, onArcs, depth + 1);
    }
    if (!onArcs) out.add(middle[0] + dx / 3, middle[1] + dy / 3);
  }
  out.add(...to);
}
