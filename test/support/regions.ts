import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

/** A closed ring from x and y in turn. */
export function ring(...values) {
  const points = values.flatMap((value, i) => (i % 2 ? [] : [[value, values[i + 1]]]));
  return [...points, points[0]];
}

export const box = (west, south, east, north) => ring(west, south, east, south, east, north, west, north);

/** A feature of polygons, each a list of rings. */
export const feature = (properties, ...polygons) => ({
  type: "Feature",
  properties,
  geometry: polygons.length > 0 ? { type: "MultiPolygon", coordinates: polygons } : null,
});

export const collection = (...features) => ({ type: "FeatureCollection", features });

const RADIANS = Math.PI / 180;

/** Steradians between two meridians and two parallels. */
export const boxArea = (west, south, east, north) =>
  (east - west) * RADIANS * (Math.sin(north * RADIANS) - Math.sin(south * RADIANS));

/** The rings of one cell of a region grid, open, as positions. */
export function ringsOfCell({ x, y, ringStarts, cellStarts }, cell) {
  const rings = [];
  for (let r = cellStarts[cell]; r < cellStarts[cell + 1]; r++) {
    rings.push([...x.subarray(ringStarts[r], ringStarts[r + 1])].map((v, i) => [v, y[ringStarts[r] + i]]));
  }
  return rings;
}

const edgesOf = (points) => points.map((point, i) => [point, points[(i + 1) % points.length]]);

/** The signed area of a cell by Green's theorem: in the plane, or in steradians. */
export function areaOfCell(grid, cell = 0) {
  const meanHeight = (a, b) => {
    if (!grid.spherical) return (a + b) / 2;
    const half = ((b - a) / 2) * RADIANS;
    return RADIANS * Math.sin(((a + b) / 2) * RADIANS) * (half === 0 ? 1 : Math.sin(half) / half);
  };
  return ringsOfCell(grid, cell)
    .flatMap(edgesOf)
    .reduce((sum, [[x0, y0], [x1, y1]]) => sum + (x0 - x1) * meanHeight(y0, y1), 0);
}

/** How many times some rings wind counter-clockwise round a point. */
export function winding(rings, x, y) {
  return rings.flatMap(edgesOf).reduce((sum, [[x0, y0], [x1, y1]]) => {
    const crosses = y0 > y !== y1 > y && x < x0 + ((x1 - x0) * (y - y0)) / (y1 - y0);
    return sum + (crosses ? Math.sign(y1 - y0) : 0);
  }, 0);
}

/** The path of a file of us-atlas or world-atlas. */
export const atlasPath = (name) => createRequire(import.meta.url).resolve(name);

export const readAtlas = (name) => JSON.parse(readFileSync(atlasPath(name), "utf8"));

/** The rows of a CSV text as objects of strings. */
export function parseCsv(text) {
  const rows = [[]];
  for (const [, quoted, plain, end] of text.matchAll(/(?:"((?:[^"]|"")*)"|([^,\n]*))(,|\n)/gy)) {
    rows.at(-1).push(quoted?.replaceAll('""', '"') ?? plain);
    if (end === "\n") rows.push([]);
  }
  const [header, ...body] = rows.slice(0, -1);
  return body.map((row) => Object.fromEntries(header.map((name, c) => [name, row[c]])));
}
