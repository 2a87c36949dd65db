/** A grid from its name, with what is needed to write it. */
import type { Numbers } from "../../arrays.js";
import { defaultNames } from "../../conventions/describe-grid.js";
import { boundPairsOf } from "../../conventions/describe/axes.js";
import { findGrid } from "../../conventions/find-grids.js";
import { loadProjection } from "../../conventions/layouts/frame.js";
import { healpixMapping } from "../../conventions/layouts/meshes/healpix.js";
import type { GridNames, NamedGrid } from "../../conventions/named-grid.js";
import type { Projection } from "../../crs/projection.js";
import { ignoreWarning, PolyregridError, type Warn } from "../../errors.js";
import { cellCoordinate, coordinate } from "../../formats/coordinates.js";
import type { Variable } from "../../formats/dataset.js";
import { datasetOf } from "../../formats/variables.js";
import { EARTH_RADIUS } from "../../geometry/angles.js";
import type { Box } from "../../geometry/plane-ring.js";
import { buildRectilinear } from "../../grids/axes/rectilinear.js";
import { parsePlaneBox } from "../../grids/generate/box.js";
import { boxOnMap, overshootsMap } from "../../grids/generate/map-box.js";
import { namedGrid } from "../../grids/generate/named-grid.js";
import { MAX_SIDE, parseGridName, parseHealpixName, requireAtMost } from "../../grids/generate/names.js";
import { type AnyGrid, type Axis, MAX_CELLS, type ProjectedRaster } from "../../grids/grid.js";

interface Placing {
  readonly bbox?: Numbers;
  readonly toCrs?: string;
  /** Gives pixels their extent, where no box does. */
  readonly source?: AnyGrid;
}

/** A box that reaches into a pixel by less than this share only touches it, as after a trip to degrees and back. */
const TOUCH = { given: 1e-9, projected: 1e-3 };

/** Metres. A box beyond one and a half times the equator reaches towards a place that the map puts at infinity. */
const WIDEST_MAP = 3 * Math.PI * EARTH_RADIUS;

export async function generateGrid(
  name: string,
  { bbox, toCrs: givenCrs, source }: Placing,
  warn: Warn,
): Promise<NamedGrid> {
  const { family, numbers } = parseGridName(name);
  const toCrs = givenCrs ?? (family === "lengths" ? await mapOf(source) : undefined);
  if (toCrs === undefined) {
    const grid = namedGrid(name, { bbox });
    const isHealpix = family === "healpix" && !bbox;
    const names = isHealpix
      ? { dimensions: ["cell"], mapping: healpixMapping(parseHealpixName(name)) }
      : defaultNames(grid);
    return { grid, names };
  }
  const projection = await loadProjection(toCrs);
  const unit = projection.metresPerUnit;
  if (family !== (unit ? "lengths" : "degrees")) {
    const example = unit ? "lengths, so give a size such as 5km" : "degrees, so give a size such as 0.1deg";
    throw new PolyregridError(
      "bad-option",
      `--to-crs does not apply to ${name}. Its x and y are ${example}.`,
    );
  }
  let axes: Variable[];
  if (unit) {
    const [width, height = width] = numbers.map((size) => (size * (/km$/i.test(name) ? 1000 : 1)) / unit);
    const box = bbox
      ? givenBox(name, bbox, projection, [width, height])
      : await boxOfSource(name, source, projection, [width, height]);
    axes = pixelAxes(name, box, [width, height]);
  } else axes = degreeAxes(name, bbox, projection);
  const { grid, names } = await findGrid(datasetOf(axes, { path: name }), {
    crs: toCrs,
    crsFlag: "--to-crs",
    warn,
  });
  return { grid, names };
}

/** The CRS of a source that is a raster on a map. */
async function mapOf(source: AnyGrid | undefined): Promise<string | undefined> {
  const raster = source?.kind === "curvilinear" ? source.raster : source;
  return raster?.kind === "projected" && (await loadProjection(raster.crs)).metresPerUnit
    ? raster.crs
    : undefined;
}

/** A box in degrees or in kilometres would give a pixel or two near the map's origin. */
function givenBox(name: string, bbox: Numbers, map: Projection, [width, height]: number[]): Box {
  const box = parsePlaneBox(bbox);
  const { west, south, east, north } = box;
  const isNarrow = [(east - west) / width, (north - south) / height].map((count) => count < 1 - TOUCH.given);
  const fitsDegrees = Math.max(-west, east, east - west) <= 360 && Math.max(-south, north) <= 90;
  if (fitsDegrees ? !isNarrow.includes(true) : isNarrow.includes(false)) return box;
  const degrees = { xBounds: [west, east], yBounds: [south, north], shape: [1, 1], spherical: true };
  const meant = fitsDegrees && boxOnMap(buildRectilinear(degrees, ignoreWarning), map);
  const advice = meant
    ? ` If it is in degrees, give --bbox ${Object.values(wholePixels(meant, [width, height]))}.`
    : "";
  throw new PolyregridError(
    "bad-option",
    `The bbox ${bbox} is narrower than one pixel of ${name}, as it counts in the units of the CRS.${advice}`,
  );
}

/** Pixels from the box's south-western corner, as many as cover it. */
function pixelAxes(name: string, { west, south, east, north }: Box, [width, height]: number[]): Variable[] {
  const [nx, ny] = [(east - west) / width, (north - south) / height].map((count) =>
    Math.max(1, Math.ceil(count - TOUCH.given)),
  );
  requireAtMost(name, Math.max(nx, ny), MAX_SIDE, "rows or columns");
  requireAtMost(name, nx * ny, MAX_CELLS, "cells");
  return [
    ...cellCoordinate("x", nx, (i) => west + (i + 0.5) * width, { axis: "X" }),
    ...cellCoordinate("y", ny, (j) => south + (j + 0.5) * height, { axis: "Y" }),
  ];
}

function degreeAxes(name: string, bbox: Numbers | undefined, projection: Projection): Variable[] {
  const grid = namedGrid(name, { bbox });
  return grid.kind === "rectilinear" ? axesOnMap(grid, projection) : [];
}

/** Two axes in the units of a CRS, as a file would have them. */
function axesOnMap({ x, y }: Pick<ProjectedRaster, "x" | "y">, map: Projection): Variable[] {
  const prefix = map.definition.parameters.proj === "longlat" ? "" : "r";
  const along = (axis: Axis, letter: string, angle: string, units: string): Variable[] =>
    map.metresPerUnit
      ? coordinate(letter, axis.centres, { axis: letter.toUpperCase() }, boundPairsOf(axis))
      : coordinate(prefix + angle, axis.centres, { units }, boundPairsOf(axis));
  return [...along(x, "x", "lon", "degrees_east"), ...along(y, "y", "lat", "degrees_north")];
}

/** The axes and the grid mapping with which to write a raster that came from no file. */
export async function namesOfRaster(raster: ProjectedRaster): Promise<GridNames> {
  const axes = datasetOf(axesOnMap(raster, await loadProjection(raster.crs)));
  const hints = { crs: raster.crs, transient: true, meetsRegions: true, warn: ignoreWarning };
  return (await findGrid(axes, hints)).names;
}

async function boxOfSource(
  name: string,
  source: AnyGrid | undefined,
  map: Projection,
  size: number[],
): Promise<Box> {
  const refuse = (cause: string, advice = ""): PolyregridError =>
    new PolyregridError(
      "bad-option",
      `${name} needs --bbox, in the units of --to-crs, since ${cause}.${advice}`,
    );
  if (
    !source ||
    source.kind === "axis" ||
    source.kind === "opaque" ||
    source.kind === "points" ||
    !source.spherical
  )
    throw refuse("no source gives it an extent on the Earth");
  const own = source.kind === "projected" ? await loadProjection(source.crs) : undefined;
  const box = boxOnMap(source, map, own);
  if (!box || Math.max(box.east - box.west, box.north - box.south) * map.metresPerUnit! > WIDEST_MAP)
    throw refuse("the source reaches beyond what the CRS can show");
  const whole = wholePixels(box, size);
  if (!overshootsMap(whole, size, source, map, own)) return whole;
  const fitted = fittedPixels(box, size);
  // With fewer digits, the rounding could add up to another pixel.
  const metres = fitted.size.map((length) => length * map.metresPerUnit!);
  throw refuse(
    "whole pixels round the source would pass the edge of the map",
    overshootsMap(fitted.box, fitted.size, source, map, own)
      ? ` With --bbox ${Object.values(whole)}, those that do are missing, and their ground is lost to sums.`
      : ` These fit it: --to ${metres.join("x")}m --bbox ${Object.values(fitted.box)}.`,
  );
}

/** The box in whole centimetres, and pixels of nearly this size that fill it. */
function fittedPixels({ west, south, east, north }: Box, size: number[]): { box: Box; size: number[] } {
  const up = (value: number): number => Math.ceil(100 * value) / 100;
  const box = { west: up(west), south: up(south), east: -up(-east), north: -up(-north) };
  const sides = [box.east - box.west, box.north - box.south];
  return { box, size: sides.map((side, d) => side / Math.max(1, Math.round(side / size[d]))) };
}

/** Widened to whole multiples of the pixel's size, so that the grids of different sources line up. */
function wholePixels(box: Box, [width, height]: number[]): Box {
  const down = (value: number, size: number): number => size * Math.floor(value / size + TOUCH.projected);
  return {
    west: down(box.west, width),
    south: down(box.south, height),
    east: -down(-box.east, width),
    north: -down(-box.north, height),
  };
}
