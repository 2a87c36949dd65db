import type { ProjectedGrid } from "./field.js";

const RADIAN = Math.PI / 180;
/** Standard parallels closer than this, in radians, are one tangent parallel. */
const TANGENT = 1e-9;

/**
 * The x and y of a grid's first point, which GRIB gives only as a longitude and latitude. This is the
 * Lambert conformal conic projection of an ellipsoid; a cone constant of ±1 makes it polar stereographic.
 */
export function conformalPlane(grid: ProjectedGrid): [number, number] {
  const [major, minor] = grid.earth;
  const e = Math.sqrt(1 - (minor / major) ** 2);
  const parallelRadius = (lat: number): number => Math.cos(lat) / Math.sqrt(1 - (e * Math.sin(lat)) ** 2);
  const isometric = (lat: number): number => Math.asinh(Math.tan(lat)) - e * Math.atanh(e * Math.sin(lat));

  const [first, second] = grid.parallels.map((degrees) => degrees * RADIAN);
  const secant =
    Math.log(parallelRadius(first) / parallelRadius(second)) / (isometric(second) - isometric(first));
  const conic = Math.abs(first - second) < TANGENT ? Math.sin(first) : secant;
  const cone = grid.kind === "polar" ? Math.sign(grid.originLat) : conic;
  const radius = (degrees: number): number => {
    if (degrees === 90 * Math.sign(cone)) return 0;
    return (
      (major * parallelRadius(first) * Math.exp(cone * (isometric(first) - isometric(degrees * RADIAN)))) /
      cone
    );
  };

  const east = grid.lon - grid.centralLon;
  const angle = cone * (east - 360 * Math.round(east / 360)) * RADIAN;
  return [radius(grid.lat) * Math.sin(angle), radius(grid.originLat) - radius(grid.lat) * Math.cos(angle)];
}
