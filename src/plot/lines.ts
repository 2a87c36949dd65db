/** Lines of longitude and latitude on a map: coasts and the graticule. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { range } from "d3-array";
import type { Position } from "geojson";
import { mesh } from "topojson-client";
import { PolyregridError } from "../errors.js";
import { forEachTurn, type View } from "./view.js";

/** An island that is fewer pixels across than this would only be a speck. */
const SPECK = 3;
const THICKNESS = 0.9;

export function readCoastlines(): Position[][] {
  try {
    const root = dirname(createRequire(import.meta.url).resolve("polyregrid/package.json"));
    return mesh(JSON.parse(readFileSync(join(root, "meshes", "coastlines.topojson"), "utf8"))).coordinates;
  } catch (cause) {
    const message = "Cannot read the coastlines. Install the package polyregrid where this program runs.";
    throw new PolyregridError("not-found", message, { cause });
  }
}

export function graticule(lonStep: number, parallels: readonly number[]): Position[][] {
  const meridians = range(0, 360, lonStep).map((lon) => range(-90, 91, 10).map((lat) => [lon, lat]));
  return [...meridians, ...parallels.map((lat) => range(0, 361, 2).map((lon) => [lon, lat]))];
}

/** How much of each pixel the lines cover. */
export function coverOfLines(lines: readonly Position[][], view: View): Float32Array {
  const cover = new Float32Array(view.width * view.height);
  const pixel = new Float64Array(2);
  for (const line of lines) {
    const points = line.map(([lon, lat]) => (view.toPixel(lon, lat, pixel), [pixel[0], pixel[1]]));
    const [x0, y0] = points[0];
    if (points.every(([x, y]) => Math.abs(x - x0) + Math.abs(y - y0) < SPECK)) continue;
    for (let k = 1; k < points.length; k++) {
      const [[ax, ay], [bx, by]] = [points[k - 1], points[k]];
      forEachTurn(view, Math.min(ax, bx), Math.max(ax, bx), (shift) =>
        addSegment(cover, view, [ax + shift, ay, bx + shift, by]),
      );
    }
  }
  return cover;
}

function addSegment(cover: Float32Array, view: View, [ax, ay, bx, by]: number[]): void {
  const reach = THICKNESS / 2 + 0.5;
  const [dx, dy] = [bx - ax, by - ay];
  const squaredLength = dx * dx + dy * dy || 1;
  const right = Math.min(view.width, Math.max(ax, bx) + reach);
  const bottom = Math.min(view.height, Math.max(ay, by) + reach);
  for (let row = Math.max(0, Math.floor(Math.min(ay, by) - reach)); row < bottom; row++) {
    for (let column = Math.max(0, Math.floor(Math.min(ax, bx) - reach)); column < right; column++) {
      const [x, y] = [column + 0.5 - ax, row + 0.5 - ay];
      const along = Math.max(0, Math.min(1, (x * dx + y * dy) / squaredLength));
      const share = Math.min(1, reach - Math.sqrt((x - along * dx) ** 2 + (y - along * dy) ** 2));
      if (share > cover[row * view.width + column]) cover[row * view.width + column] = share;
    }
  }
}
