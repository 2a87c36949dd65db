/** A CDO grid description, as a dataset that has coordinates and no fields. */
import { PolyregridError } from "../../errors.js";
import { gaussianLatitudes } from "../../geometry/gaussian-latitudes.js";
import { cellCoordinate, coordinate, LATITUDE, LONGITUDE, tabulate } from "../coordinates.js";
import type { Attributes, Dataset, Dimension, Variable } from "../dataset.js";
import { withContext } from "../file-errors.js";
import type { FileReader } from "../file-reader.js";
import { roundAngle } from "../grib/grids/angles.js";
import { SCAN } from "../grib/field.js";
import { reducedMesh } from "../grib/grids/reduced-mesh.js";
import { decodeText } from "../text.js";
import { containerVariable, datasetOf, memoryVariable } from "../variables.js";
import {
  badDescription,
  countAt,
  type Entries,
  numberAt,
  numberOf,
  numbersOf,
  parseGrids,
} from "./entries.js";

type Letter = "x" | "y";
const LETTERS = ["x", "y"] as const;

/** The corners of about two million cells. */
const MAX_BYTES = 2 ** 28;
const MAX_SIDE = 4_000_000;
const MAX_GAUSSIAN_ROWS = 16_000;

/** The dataset takes over the file, and closes it. */
export function openCdoGrid(file: FileReader): Dataset {
  try {
    if (file.size > MAX_BYTES)
      throw badDescription("it is over 256 MiB. Give a netCDF file on that grid instead");
    const grids = parseGrids(decodeText(file.read(0, file.size)));
    // The bounds of a time axis, and the like, are listed as grids too.
    const variables = describe(grids.find((grid) => !/^(generic|spectral)$/.test(typeOf(grid))) ?? grids[0]);
    return datasetOf(variables, {
      path: file.path,
      format: "CDO grid description",
      close: () => file.close(),
    });
  } catch (error) {
    throw withContext(error, (message) => `${file.path} is a CDO grid description, but ${message}`);
  }
}

const typeOf = (grid: Entries): string => grid.get("gridtype")?.[0]?.toLowerCase() ?? "";

function describe(grid: Entries): Variable[] {
  const type = typeOf(grid);
  if (type === "healpix" || grid.get("grid_mapping_name")?.[0] === "healpix") return healpix(grid);
  if (/^(lonlat|latlon|gaussian|projection|generic)$/.test(type)) return axes(grid, type);
  if (/^(curvilinear|unstructured|cell)$/.test(type)) return cells(grid, type === "curvilinear");
  if (type === "gaussian_reduced") return reducedGaussian(grid);
  const operator =
    type === "spectral" ? "-sp2gp" : `-setgridtype,${type === "gme" ? "unstructured" : "curvilinear"}`;
  const remedy = `Describe them with: cdo griddes ${operator} FILE`;
  throw new PolyregridError("unsupported", `its gridtype "${type}" does not give the cells. ${remedy}`);
}

/** The keys that are the description's own. All others are attributes of its grid mapping. */
const OWN_KEYS =
  /^([xy](size|name|dimname|longname|stdname|units|first|last|inc|vals|bounds)|grid(type|size|_mapping)|datatype|scanningmode|nvertex|uuid)$/;

function mappingOf(grid: Entries): Attributes | undefined {
  const [lon, lat] = [numberAt(grid, "xnpole"), numberAt(grid, "ynpole")];
  if (lon !== undefined && lat !== undefined) {
    if (numberAt(grid, "angle"))
      throw badDescription("its pole has an angle. Give that as north_pole_grid_longitude");
    const pole = {
      grid_north_pole_longitude: Float64Array.of(lon),
      grid_north_pole_latitude: Float64Array.of(lat),
    };
    return { grid_mapping_name: "rotated_latitude_longitude", ...pole };
  }
  if (!/^(projection|healpix)$/.test(typeOf(grid))) return undefined;
  const entries = [...grid].flatMap(([key, words]) => {
    const numbers = Float64Array.from(words, numberOf);
    return OWN_KEYS.test(key) || words.length === 0
      ? []
      : [[key, numbers.some(Number.isNaN) ? words.join(" ") : numbers]];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

const mappingVariable = (grid: Entries, attributes: Attributes): Variable =>
  containerVariable(grid.get("grid_mapping")?.[0] ?? "crs", attributes);

function healpix(grid: Entries): Variable[] {
  const nside = numberAt(grid, "healpix_nside") ?? 2 ** (numberAt(grid, "refinement_level") ?? NaN);
  const size = numberAt(grid, "gridsize");
  if (nside && size !== undefined && size !== 12 * nside * nside) {
    throw badDescription(
      "it does not say which of the HEALPix cells it has. Give a netCDF file on that grid instead",
    );
  }
  return [mappingVariable(grid, { ...mappingOf(grid), grid_mapping_name: "healpix" })];
}

function axes(grid: Entries, type: string): Variable[] {
  const mapping = mappingOf(grid);
  const isRotated = mapping?.grid_mapping_name === "rotated_latitude_longitude";
  const isLonLat = !isRotated && !/^(projection|generic)$/.test(type);
  const tie: Attributes = mapping ? { grid_mapping: mappingVariable(grid, mapping).name } : {};
  const variables = LETTERS.flatMap((letter) => {
    const angle = letter === "x" ? "longitude" : "latitude";
    const units = grid.get(`${letter}units`)?.[0];
    const [name, marks] = isLonLat
      ? [angle.slice(0, 3), angleAttributes(grid, letter)]
      : isRotated
        ? [`r${angle.slice(0, 3)}`, { standard_name: `grid_${angle}`, units: units ?? "degrees" }]
        : [letter, units ? { units } : {}];
    const attributes = { ...marks, axis: letter.toUpperCase(), ...tie };
    return axisOf(grid, letter, grid.get(`${letter}name`)?.[0] ?? name, attributes);
  });
  const size = numberAt(grid, "gridsize");
  const [nx, ny] = variables.filter(({ shape }) => shape.length === 1).map(({ shape }) => shape[0]);
  if (size !== undefined && size !== nx * ny)
    throw badDescription(`gridsize is ${size}, and xsize × ysize is ${nx * ny}`);
  return mapping ? [...variables, mappingVariable(grid, mapping)] : variables;
}

function angleAttributes(grid: Entries, letter: Letter): Attributes {
  const inRadians = /^rad/i.test(grid.get(`${letter}units`)?.[0] ?? "");
  return { ...(letter === "x" ? LONGITUDE : LATITUDE), ...(inRadians && { units: "radian" }) };
}

function axisOf(grid: Entries, letter: Letter, name: string, attributes: Attributes): Variable[] {
  const size = countAt(grid, `${letter}size`, MAX_SIDE, grid.get(`${letter}vals`)?.length);
  const bounds = numbersOf(grid, `${letter}bounds`, 2 * size);
  const values = numbersOf(grid, `${letter}vals`, size);
  if (values) return coordinate(name, values, attributes, bounds);
  if (letter === "y" && typeOf(grid) === "gaussian")
    return coordinate(name, gaussianCentres(grid), attributes, bounds);
  const [first, last, given] = ["first", "last", "inc"].map((key) => numberAt(grid, letter + key));
  // As in CDO, longitudes from 0° with no step go round the globe.
  const global = !first && attributes.standard_name === "longitude" ? 360 / size : undefined;
  const step = given || (last !== undefined && size > 1 ? (last - (first ?? 0)) / (size - 1) : global);
  if (!step) throw badDescription(`it has neither ${letter}vals nor ${letter}first and ${letter}inc`);
  const at = (index: number): number => roundAngle((first ?? 0) + index * step);
  if (size === 1 && !bounds) return cellCoordinate(name, size, at, attributes);
  return coordinate(name, tabulate(size, at), attributes, bounds);
}

/** From north to south, unless the first is said to be southern. */
function gaussianCentres(grid: Entries): Float64Array {
  const rows = countAt(grid, "ysize", MAX_GAUSSIAN_ROWS);
  const half = numberAt(grid, "numlpe") ?? numberAt(grid, "np");
  const first = numberAt(grid, "yfirst") ?? 90;
  if (rows % 2 === 1 || (half && 2 * half !== rows) || Math.abs(first) < 90 - 225 / rows) {
    throw badDescription("a part of a Gaussian grid needs yvals");
  }
  const { latitudes } = gaussianLatitudes(rows);
  return first < 0 ? latitudes : latitudes.toReversed();
}

function cells(grid: Entries, isLattice: boolean): Variable[] {
  if (!grid.has("xvals") || !grid.has("yvals")) {
    throw badDescription("it lacks xvals or yvals. Give the model's grid file instead");
  }
  const dimension = (key: string, name: string, implied?: number): Dimension => ({
    name: grid.get(`${key[0]}dimname`)?.[0] ?? name,
    size: countAt(grid, key, MAX_BYTES, implied),
  });
  const dimensions = isLattice
    ? [dimension("ysize", "y"), dimension("xsize", "x")]
    : [dimension("gridsize", grid.get("xdimname")?.[0] ?? "ncells", grid.get("xvals")?.length)];
  const size = dimensions.reduce((count, one) => count * one.size, 1);
  return LETTERS.flatMap((letter) => {
    const name = grid.get(`${letter}name`)?.[0] ?? (letter === "x" ? "lon" : "lat");
    const centres = numbersOf(grid, `${letter}vals`, size) as Float64Array;
    const attributes = angleAttributes(grid, letter);
    const count = grid.get(`${letter}bounds`)?.length;
    if (count === undefined) return [memoryVariable(name, dimensions, centres, attributes)];
    const corner = dimension("nvertex", "vertices", isLattice ? 4 : Math.ceil(count / size));
    const corners = numbersOf(grid, `${letter}bounds`, size * corner.size) as Float64Array;
    return [
      memoryVariable(name, dimensions, centres, { ...attributes, bounds: `${name}_bnds` }),
      memoryVariable(`${name}_bnds`, [...dimensions, corner], corners),
    ];
  });
}

/** The same cells as in GRIB, from which CDO has such grids. */
function reducedGaussian(grid: Entries): Variable[] {
  const ny = countAt(grid, "ysize", MAX_GAUSSIAN_ROWS);
  const rowLengths = Array.from(numbersOf(grid, "reducedpoints", ny) ?? numbersOf(grid, "rowlon", ny) ?? []);
  if (
    ny < 2 ||
    rowLengths.length === 0 ||
    !rowLengths.every((count) => Number.isInteger(count) && count > 0 && count <= 4 * MAX_GAUSSIAN_ROWS)
  ) {
    throw badDescription("it lacks reducedPoints, the number of points in each row");
  }
  const rows = numbersOf(grid, "yvals", ny) ?? gaussianCentres(grid);
  const [lon, lastLon] = numbersOf(grid, "xvals", 2) ?? [0, 360];
  const gaussian = countAt(grid, grid.has("np") ? "np" : "numlpe", MAX_GAUSSIAN_ROWS, ny / 2);
  const [lat, lastLat] = [rows[0], rows[ny - 1]];
  const scanning = lastLat > lat ? SCAN.northward : 0;
  const lattice = { nx: 0, ny, lon, lat, lastLon, lastLat, scanning, precision: 1e-3, gridRelative: false };
  return [...reducedMesh({ kind: "angular", ...lattice, gaussian, rowLengths }, "").variables];
}
