import { RADIANS } from "../../../geometry/angles.js";
import { type Lattice, type ProjectedGrid, SCAN } from "../field.js";
import { roundAngle } from "./angles.js";

/** Standard parallels closer than this, in radians, are one tangent parallel. */
const TANGENT = 1e-9;

/** The x and y of a grid's first point, which GRIB gives only as a longitude and latitude. */
export function firstPoint(grid: ProjectedGrid): [number, number] {
  const { parallelRadius, isometric } = figureOf(grid);
  const degrees = grid.lon - grid.centralLon;
  if (grid.kind === "mercator") {
    const radius = grid.earth[0] * parallelRadius(grid.parallels[0] * RADIANS);
    // A grid may go round the Earth, so its direction says on which side of its middle it starts.
    const side = grid.scanning & SCAN.westward ? 1 : -1;
    const east = degrees - 360 * Math.round((degrees - 90 * side) / 360);
    return [radius * east * RADIANS, radius * isometric(grid.lat * RADIANS)];
  }
  const east = (degrees - 360 * Math.round(degrees / 360)) * RADIANS;
  return grid.kind === "azimuthal" ? azimuthalPoint(grid, east) : conicPoint(grid, east);
}

/** GRIB gives this projection no central meridian. The grid's middle keeps it clear of the map's rim. */
export function mercatorGrid(
  plane: Lattice & Pick<ProjectedGrid, "dx" | "dy" | "earth">,
  trueScale: number,
): ProjectedGrid {
  const radius = plane.earth[0] * figureOf(plane).parallelRadius(trueScale * RADIANS);
  const halfWidth = ((plane.nx - 1) * plane.dx) / (2 * radius * RADIANS);
  const middle = plane.lon + (plane.scanning & SCAN.westward ? -halfWidth : halfWidth);
  const centralLon = roundAngle(middle - 360 * Math.round(middle / 360));
  return { kind: "mercator", ...plane, centralLon, originLat: 0, parallels: [trueScale, trueScale] };
}

/** An ellipsoid's eccentricity, and two functions of a latitude in radians. The radius is in semi-major axes. */
function figureOf({ earth: [major, minor] }: Pick<ProjectedGrid, "earth">): {
  e: number;
  parallelRadius(lat: number): number;
  isometric(lat: number): number;
} {
  const e = Math.sqrt(1 - (minor / major) ** 2);
  return {
    e,
    parallelRadius: (lat) => Math.cos(lat) / Math.sqrt(1 - (e * Math.sin(lat)) ** 2),
    isometric: (lat) => Math.asinh(Math.tan(lat)) - e * Math.atanh(e * Math.sin(lat)),
  };
}

/** Lambert's azimuthal equal-area projection: Snyder, Map Projections: A Working Manual, 24-17 to 24-20. */
function azimuthalPoint(grid: ProjectedGrid, east: number): [number, number] {
  const { e, parallelRadius } = figureOf(grid);
  const areaBelow = (sine: number): number =>
    e === 0 ? 2 * sine : (1 - e * e) * (sine / (1 - (e * sine) ** 2) + Math.atanh(e * sine) / e);
  const [origin, lat] = [grid.originLat, grid.lat].map((degrees) =>
    Math.asin(areaBelow(Math.sin(degrees * RADIANS)) / areaBelow(1)),
  );
  const radius = Math.sqrt(areaBelow(1) / 2);
  const isPolar = Math.abs(grid.originLat) === 90;
  const stretch = isPolar ? 1 : parallelRadius(grid.originLat * RADIANS) / (radius * Math.cos(origin));
  const towards = Math.cos(lat) * Math.cos(east);
  const scale =
    grid.earth[0] *
    radius *
    Math.sqrt(2 / (1 + Math.sin(origin) * Math.sin(lat) + Math.cos(origin) * towards));
  return [
    scale * stretch * Math.cos(lat) * Math.sin(east),
    (scale / stretch) * (Math.cos(origin) * Math.sin(lat) - Math.sin(origin) * towards),
  ];
}

/** Lambert's conformal conic projection. A cone constant of ±1 makes it polar stereographic. */
function conicPoint(grid: ProjectedGrid, east: number): [number, number] {
  const [major] = grid.earth;
  const { parallelRadius, isometric } = figureOf(grid);
  const [first, second] = grid.parallels.map((degrees) => degrees * RADIANS);
  const secant =
    Math.log(parallelRadius(first) / parallelRadius(second)) / (isometric(second) - isometric(first));
  const conic = Math.abs(first - second) < TANGENT ? Math.sin(first) : secant;
  const cone = grid.kind === "polar" ? Math.sign(grid.originLat) : conic;
  const radius = (degrees: number): number => {
    if (degrees === 90 * Math.sign(cone)) return 0;
    return (
      (major * parallelRadius(first) * Math.exp(cone * (isometric(first) - isometric(degrees * RADIANS)))) /
      cone
    );
  };

  const angle = cone * east;
  return [radius(grid.lat) * Math.sin(angle), radius(grid.originLat) - radius(grid.lat) * Math.cos(angle)];
}
