import { PolyregridError } from "../../errors.js";
import { eastward } from "../../geometry/angles.js";
import { boundsOfAxis, type ProjectedRaster } from "../../grids/grid.js";
import type { Projection } from "../../grids/projection.js";

/** West, south, east and north, in degrees. */
export type Footprint = readonly [number, number, number, number];

const SAMPLES = 128;
/** How far to stay from a pole or from the projection's cut, where it has no single value, in degrees. */
const MARGIN = 1e-7;

/** A box that holds the raster, and within which its projection is continuous. */
export function footprintOf({ x, y, crs }: ProjectedRaster, projection: Projection): Footprint {
  const [[left, right], [bottom, top]] = [x, y].map(boundsOfAxis);
  const places: [number, number][] = [];
  for (let j = 0; j <= SAMPLES; j++) {
    for (let i = 0; i <= SAMPLES; i++) {
      places.push(
        projection.toLonLat(left + ((right - left) * i) / SAMPLES, bottom + ((top - bottom) * j) / SAMPLES),
      );
    }
  }
  const real = places.filter(([lon, lat]) => Number.isFinite(lon + lat));
  if (real.length === 0)
    throw new PolyregridError("bad-coordinates", `The raster lies off the Earth in ${crs}. Check its CRS.`);
  const [lon, lat] = Number.isFinite(places[places.length >> 1][0])
    ? places[places.length >> 1]
    : real[real.length >> 1];

  const [west, east] = padded(
    real.map((place) => eastward(lon, place[0])),
    real.length < places.length,
  );
  const [south, north] = padded(
    real.map((place) => place[1]),
    real.length < places.length,
  );
  const holdsPole = (pole: number): boolean => {
    const [poleX, poleY] = projection.fromLonLat(lon, pole);
    return poleX >= left && poleX <= right && poleY >= bottom && poleY <= top;
  };
  const round = holdsPole(90) || holdsPole(-90) || east - west >= 360;
  const toWest = distanceToCut(projection, lon, lat, round ? -360 : west);
  const toEast = distanceToCut(projection, lon, lat, round ? 360 : east);
  // Without a cut, any full turn will do.
  const [from, to] = toEast - toWest > 360 ? [-180, 180] : [toWest, toEast];
  return [
    lon + from,
    holdsPole(-90) ? -90 + MARGIN : Math.max(south, -90 + MARGIN),
    lon + to,
    holdsPole(90) ? 90 - MARGIN : Math.min(north, 90 - MARGIN),
  ];
}

/** The range of samples, with room for what lies between them, and more where some were off the Earth. */
function padded(values: readonly number[], ragged: boolean): [number, number] {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  const room = (high - low) * (ragged ? 0.1 : 0.02);
  return [low - room, high + room];
}

/** How far one can go along a parallel, up to `limit` degrees, before the projection jumps. */
function distanceToCut(projection: Projection, lon: number, lat: number, limit: number): number {
  const at = (offset: number): [number, number] => projection.fromLonLat(eastward(0, lon + offset), lat);
  const gap = (a: number, b: number): number => Math.hypot(at(a)[0] - at(b)[0], at(a)[1] - at(b)[1]);
  for (let step = 0; step < SAMPLES; step++) {
    let near = (limit * step) / SAMPLES;
    let far = (limit * (step + 1)) / SAMPLES;
    const whole = gap(near, far);
    // Halving a smooth step halves its length, but a jump stays.
    while (Math.abs(far - near) > MARGIN && !(gap(near, far) <= 0.75 * whole)) {
      const middle = (near + far) / 2;
      if (
        gap(near, middle) < gap(middle, far) ||
        Number.isFinite(at(middle)[0]) !== Number.isFinite(at(far)[0])
      )
        near = middle;
      else far = middle;
    }
    if (Math.abs(far - near) <= MARGIN && whole !== 0) return near - Math.sign(limit) * MARGIN;
  }
  return limit;
}
