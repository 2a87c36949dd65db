import { eastward } from "../../../geometry/angles.js";
import { boundsOfAxis, type ProjectedRaster } from "../../../grids/grid.js";
import type { Runs } from "../../../grids/on-map.js";
import type { Converters, Projection } from "../../../crs/projection.js";

export type Point = readonly [number, number];

/** West, south, east and north, in degrees. */
export type Box = readonly [number, number, number, number];

/** Where on the Earth a raster lies. */
export interface Footprint {
  /** They hold the raster between them, and none passes the meridian at which its map is cut. */
  readonly boxes: readonly Box[];
  /** Points of the plane that are spread over the pixels on the map. */
  readonly samples: readonly Point[];
  /** The longitude and latitude of the sample that is nearest to their middle. */
  readonly middle: Point;
}

const SAMPLES = 128;
/** How far to stay from a pole and from the cut, where a projection has no single value, in degrees. */
const FROM_POLE = 1e-7;
const FROM_CUT = 1e-10;
/** The ground within so many degrees of a pole is too little to be missed. */
const AT_POLE = 1e-4;
/** Room for what lies between samples, as a share of their range. */
const ROOM = 0.02;

export function footprintOf(
  raster: ProjectedRaster,
  projection: Projection,
  runs?: readonly Runs[],
): Footprint {
  const samples = samplesOf(raster, runs);
  const { toLonLat } = projection.unchecked ?? projection;
  const places = samples.map(([x, y]) => toLonLat(x, y));
  const [meanX, meanY] = [0, 1].map(
    (k) => samples.reduce((sum, point) => sum + point[k], 0) / samples.length,
  );
  const distances = samples.map(([x, y]) => Math.hypot(x - meanX, y - meanY));
  const middle = places[distances.indexOf(distances.reduce((a, b) => Math.min(a, b)))];
  const [lon] = middle;

  const [[left, right], [bottom, top]] = [raster.x, raster.y].map(boundsOfAxis);
  const [holdsSouth, holdsNorth] = [-90, 90].map((pole) => {
    const [x, y] = projection.fromLonLat(lon, pole);
    const inTurn = nearestTurn(x, (left + right) / 2, projection.period);
    return inTurn >= left && inTurn <= right && y >= bottom && y <= top;
  });
  const [west, east] = padded(places.map((place) => lon + eastward(lon, place[0])));
  const [low, high] = padded(places.map((place) => place[1]));
  const south = Math.max(holdsSouth ? -90 : low, -90 + FROM_POLE);
  const north = Math.min(holdsNorth ? 90 : high, 90 - FROM_POLE);
  const round = holdsSouth || holdsNorth || east - west >= 360;
  const spans = projection.period
    ? [round ? [-180, 180] : [west, east]]
    : besideCut(round, west, east, projection);
  return { boxes: spans.map(([from, to]) => [from, south, to, north]), samples, middle };
}

/**
 * Where a map draws a pole as a line, the ground that a raster's border leaves out there has an area in the plane
 * but none to speak of on the Earth. The converter that this returns puts such a pole on the border.
 */
export function withPolesOnBorder(
  { fromLonLat }: Converters,
  { toLonLat }: Converters,
  [bottom, top]: readonly number[],
  pixel: number,
): Converters["fromLonLat"] {
  return (lon, lat) => {
    const point = fromLonLat(lon, lat);
    if (Math.abs(lat) < 90 - FROM_POLE) return point;
    const y = Math.min(Math.max(point[1], bottom), top);
    const isLine = Math.abs(fromLonLat(eastward(0, lon + 90), lat)[0] - point[0]) > pixel;
    return y !== point[1] && isLine && Math.abs(toLonLat(point[0], y)[1] - lat) < AT_POLE
      ? [point[0], y]
      : point;
  };
}

/** The x that stands for the same meridian and is nearest to another. */
export const nearestTurn = (x: number, other: number, period?: number): number =>
  period ? x - period * Math.round((x - other) / period) : x;

function besideCut(
  round: boolean,
  west: number,
  east: number,
  { centralMeridian = 0 }: Projection,
): number[][] {
  const cut = nearestTurn(centralMeridian + 180, (west + east) / 2, 360);
  if (round) return [[cut - 360 + FROM_CUT, cut - FROM_CUT]];
  const sides = [
    [west, Math.min(east, cut - FROM_CUT)],
    [Math.max(west, cut + FROM_CUT), east],
  ];
  return sides.filter(([from, to]) => from < to);
}

/** The outer corners of pixels that are spread over some rows' runs, with the first and the last of each. */
function samplesOf({ x, y }: ProjectedRaster, runs?: readonly Runs[]): Point[] {
  const spread = (count: number): number[] => [
    ...new Set(Array.from({ length: SAMPLES + 1 }, (_, k) => Math.round((k * (count - 1)) / SAMPLES))),
  ];
  const rows = Array.from(y.lower.keys()).filter((row) => runs?.[row].length !== 0);
  const samples: Point[] = [];
  for (const row of spread(rows.length).map((k) => rows[k])) {
    const ends = runs?.[row] ?? [0, x.size];
    for (let k = 0; k < ends.length; k += 2) {
      for (const i of spread(ends[k + 1] - ends[k]).map((offset) => ends[k] + offset))
        samples.push([x.lower[i], y.lower[row]], [x.upper[i], y.upper[row]]);
    }
  }
  // Towards a limb a pixel can span degrees, so no end of a run is passed over.
  runs?.forEach((ends, row) =>
    ends.forEach((end, k) => {
      const east = k % 2 === 0 ? [x.lower[end], x.upper[end]] : [x.lower[end - 1], x.upper[end - 1]];
      samples.push(
        ...east.flatMap((at): Point[] => [
          [at, y.lower[row]],
          [at, y.upper[row]],
        ]),
      );
    }),
  );
  return samples;
}

function padded(values: readonly number[]): [number, number] {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  return [low - ROOM * (high - low), high + ROOM * (high - low)];
}
