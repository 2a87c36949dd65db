/** Where a raster's pixels lie, as CF coordinates with bounds. */
import { withinPoles } from "../../geometry/angles.js";
import { PolyregridError, type Warn } from "../../errors.js";
import {
  cellCoordinate,
  type GridDescription,
  LATITUDE,
  LONGITUDE,
  tabulate,
  variableOnDemand,
} from "../coordinates.js";
import type { Attributes } from "../dataset.js";
import { damagedFile } from "../file-errors.js";
import { memoryVariable } from "../variables.js";
import { crsFromKeys, crsFromWkt, type RasterCrs } from "./crs-from-keys.js";
import type { Directory } from "./directories.js";
import { KEY, numberKey, RASTER, readGeoKeys } from "./geo-keys.js";
import type { Sidecars } from "./sidecars.js";
import { TAG } from "./tags.js";

/** One map coordinate of the corner before pixel (column, row) is origin + column × perColumn + row × perRow. */
interface Affine {
  readonly origin: number;
  readonly perColumn: number;
  readonly perRow: number;
}

/** A turned raster needs four corners for each pixel, at 80 bytes in all. */
const MAX_TURNED_PIXELS = 2 ** 24;

export function findPlacement(
  directory: Directory,
  sidecars: Sidecars,
  shape: readonly number[],
  path: string,
  warn: Warn,
): GridDescription {
  const keys = readGeoKeys(directory);
  const crs = sidecars.crs ? crsFromWkt(sidecars.crs) : crsFromKeys(keys, path, warn);
  const own = readTransform(directory);
  const [x, y] =
    fromGdal(sidecars.transform) ??
    (numberKey(keys, KEY.rasterType) === RASTER.point ? own?.map(fromCentre) : own) ??
    fromWorldFile(sidecars.world)?.map(fromCentre) ??
    refuseUnplaced(directory, path);
  const pixelArea = x.perColumn * y.perRow - x.perRow * y.perColumn;
  if (!pixelArea || !Number.isFinite(pixelArea + x.origin + y.origin))
    throw damagedFile(path, "its pixels have no size or no place");

  const placement =
    x.perRow === 0 && y.perColumn === 0 ? alongAxes(x, y, shape, crs) : turned(x, y, shape, crs, path);
  if (!crs.mapping) return placement;
  return {
    ...placement,
    variables: [...placement.variables, memoryVariable("crs", [], Int32Array.of(0), crs.mapping)],
    fieldAttributes: { ...placement.fieldAttributes, grid_mapping: "crs" },
  };
}

function readTransform(directory: Directory): Affine[] | undefined {
  const [matrix, ties, scale] = [TAG.transformation, TAG.tiePoints, TAG.pixelScale].map((tag) =>
    directory.numbers(tag),
  );
  if (scale.length >= 2 && ties.length >= 6) {
    const [column, row, , x, y] = ties;
    // GDAL takes a negative scale of y for a writer's mistake, and so must those who read its users' files.
    const height = Math.abs(scale[1]);
    return [
      { origin: x - column * scale[0], perColumn: scale[0], perRow: 0 },
      { origin: y + row * height, perColumn: 0, perRow: -height },
    ];
  }
  if (matrix.length === 16)
    return [0, 4].map((at) => ({ origin: matrix[at + 3], perColumn: matrix[at], perRow: matrix[at + 1] }));
  return undefined;
}

const fromGdal = (six?: readonly number[]): Affine[] | undefined =>
  six && [0, 3].map((at) => ({ origin: six[at], perColumn: six[at + 1], perRow: six[at + 2] }));

/** A world file has its numbers column by column. */
const fromWorldFile = (six?: readonly number[]): Affine[] | undefined =>
  six && [0, 1].map((at) => ({ origin: six[at + 4], perColumn: six[at], perRow: six[at + 2] }));

/** For an origin that is the centre of the first pixel, and not its corner. */
const fromCentre = (map: Affine): Affine => ({
  ...map,
  origin: map.origin - (map.perColumn + map.perRow) / 2,
});

function refuseUnplaced(directory: Directory, path: string): never {
  const problem =
    directory.numbers(TAG.tiePoints).length > 6
      ? `is placed by control points. Put it on a grid first: gdalwarp ${path} warped.tif`
      : `is a TIFF with no place on a map. Give it one: gdal_translate -a_srs CRS -a_ullr WEST NORTH EAST SOUTH ${path} placed.tif`;
  throw new PolyregridError("no-grid", `${path} ${problem}`);
}

function describeAxes({ isLonLat, units }: RasterCrs): [name: string, attributes: Attributes][] {
  if (isLonLat)
    return [
      ["lon", LONGITUDE],
      ["lat", LATITUDE],
    ];
  return ["x", "y"].map((name) => [
    name,
    { standard_name: `projection_${name}_coordinate`, ...(units && { units }) },
  ]);
}

function alongAxes(
  x: Affine,
  y: Affine,
  [rows, columns]: readonly number[],
  crs: RasterCrs,
): GridDescription {
  const [[xName, xAttributes], [yName, yAttributes]] = describeAxes(crs);
  const xAt = (column: number): number => x.origin + (column + 0.5) * x.perColumn;
  const yAt = (row: number): number => {
    const place = y.origin + (row + 0.5) * y.perRow;
    // The outer rows of a global raster may be centred on the poles. Further out is a fault, and stays one.
    return crs.isLonLat && Math.abs(place) <= 90 + Math.abs(y.perRow) ? withinPoles(place) : place;
  };
  const variables = [
    ...cellCoordinate(yName, rows, yAt, { ...yAttributes, axis: "Y" }),
    ...cellCoordinate(xName, columns, xAt, { ...xAttributes, axis: "X" }),
  ];
  return { dimensions: [yName, xName], variables, fieldAttributes: {} };
}

/** A raster that is rotated or sheared is a curvilinear grid. */
function turned(
  x: Affine,
  y: Affine,
  [rows, columns]: readonly number[],
  crs: RasterCrs,
  path: string,
): GridDescription {
  if (rows * columns > MAX_TURNED_PIXELS) {
    const problem = `is rotated or sheared, and has more than ${MAX_TURNED_PIXELS} pixels`;
    throw new PolyregridError(
      "too-large",
      `${path} ${problem}. Cut it into parts, or straighten it with gdalwarp.`,
    );
  }
  const dimensions = [
    { name: "row", size: rows },
    { name: "column", size: columns },
  ];
  const axes = describeAxes(crs);
  const variables = [x, y].flatMap(({ origin, perColumn, perRow }, d) => {
    const [name, attributes] = axes[d];
    const at = (pixel: number, right: number, down: number): number =>
      origin + ((pixel % columns) + right) * perColumn + (Math.floor(pixel / columns) + down) * perRow;
    const centres = (): Float64Array => tabulate(rows * columns, (pixel) => at(pixel, 0.5, 0.5));
    const corners = (): Float64Array =>
      tabulate(4 * rows * columns, (i) => at(i >> 2, ((i + 1) >> 1) & 1, (i >> 1) & 1));
    return [
      variableOnDemand(name, dimensions, "float64", { ...attributes, bounds: `${name}_bnds` }, centres),
      variableOnDemand(`${name}_bnds`, [...dimensions, { name: "corner", size: 4 }], "float64", {}, corners),
    ];
  });
  return {
    dimensions: ["row", "column"],
    variables,
    fieldAttributes: { coordinates: `${axes[1][0]} ${axes[0][0]}` },
  };
}
