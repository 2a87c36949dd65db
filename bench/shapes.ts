/** Grids for the benchmarks that no name generates. */
import { RADIANS } from "../src/geometry/angles.js";
import { latitudeOf, longitudeOf, putUnitVector } from "../src/geometry/points.js";
import type { PolygonGrid } from "../src/grids/grid.js";
import { curvilinear, type Grid, mesh, namedGrid, regions } from "../src/index.js";

function tilt(lon: number, lat: number, degrees: number): [number, number] {
  const point = new Float64Array(3);
  putUnitVector(lon, lat, point, 0);
  const [cosine, sine] = [Math.cos(degrees * RADIANS), Math.sin(degrees * RADIANS)];
  const [x, z] = [cosine * point[0] + sine * point[2], cosine * point[2] - sine * point[0]];
  return [longitudeOf(x, point[1]), latitudeOf(x, point[1], z)];
}

/** Quads between meridians and parallels up to a latitude, round an axis that leans from the Earth's. */
export function band(nx: number, ny: number, limit: number, lean: number): Grid {
  const lonBounds = new Float64Array((nx + 1) * (ny + 1));
  const latBounds = new Float64Array(lonBounds.length);
  for (let node = 0; node < lonBounds.length; node++) {
    const [lon, lat] = [(360 * (node % (nx + 1))) / nx, limit * ((2 * Math.floor(node / (nx + 1))) / ny - 1)];
    [lonBounds[node], latBounds[node]] = lean === 0 ? [lon, lat] : tilt(lon, lat, lean);
  }
  return curvilinear({ lonBounds, latBounds, shape: [ny, nx] });
}

/** Triangles that are a hundred times as fine in one spot as opposite it: Schmidt's stretching. */
export function refined(n: number): Grid {
  const { nodeX, nodeY, corners } = namedGrid(`ico${n}`) as PolygonGrid;
  const stretch = (lat: number): number =>
    90 - (2 * Math.atan(Math.tan(((90 - lat) * RADIANS) / 2) / 10)) / RADIANS;
  const nodes = Array.from(nodeX, (lon, node) => tilt(lon, stretch(nodeY[node]), 40));
  const faces = Array.from({ length: corners!.length / 3 }, (_, face) =>
    corners!.subarray(3 * face, 3 * face + 3),
  );
  return mesh({ lon: nodes.map(([lon]) => lon), lat: nodes.map(([, lat]) => lat), faces });
}

/** One continent whose coast has this many vertices. */
export function continent(vertices: number, lon = 20): Grid {
  const ring = Array.from({ length: vertices + 1 }, (_, k) => {
    const angle = (2 * Math.PI * (k % vertices)) / vertices;
    const reach = 25 + 4 * Math.sin(9 * angle) + Math.sin(211 * angle) / 2 + Math.sin(3001 * angle) / 30;
    return [lon + reach * Math.cos(angle), 35 + reach * Math.sin(angle)];
  });
  return regions({ features: [{ geometry: { type: "Polygon", coordinates: [ring] } }] });
}
