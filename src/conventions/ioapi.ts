/** The I/O API of CMAQ and SMOKE keeps its grid in global attributes, and its times as pairs of integers. */
import { spellProjString } from "../crs/proj-string.js";
import { PolyregridError, type Warn } from "../errors.js";
import { BOUNDS, cellCoordinate, LATITUDE, LONGITUDE } from "../formats/coordinates.js";
import type { Attributes, Dataset, Variable } from "../formats/dataset.js";
import { containerVariable, memoryVariable, numberAttribute } from "../formats/variables.js";
import { isFloat } from "./encoding.js";
import { loadProjection } from "./layouts/frame.js";
import { findPairs } from "./layouts/pairs.js";
import { asNumbers } from "./unpack.js";

type Header = (name: string) => number;

/** The files do not name their Earth. This is the sphere of WRF, whose grids CMAQ runs on. */
const RADIUS = 6_370_000;
const [LON_LAT, UTM] = [1, 5];
/** BADVAL3, which the I/O API defines for all its files and declares in none. */
const MISSING = Float32Array.of(-9.999e36);

/** The map of each GDTYP, from P_ALP, P_BET and P_GAM, and the latitude YCENT. */
const MAPS: Readonly<Record<number, (alpha: number, beta: number, gamma: number, lat_0: number) => object>> =
  {
    2: (lat_1, lat_2, lon_0, lat_0) => ({ proj: "lcc", lat_1, lat_2, lon_0, lat_0 }),
    6: (pole, lat_ts, lon_0) => ({ proj: "stere", lat_0: 90 * pole, lat_ts, lon_0 }),
    7: (lat_ts, _, lon_0) => ({ proj: "merc", lat_ts, lon_0 }),
    8: (lat_0, k, lon_0) => ({ proj: "tmerc", lat_0, k, lon_0 }),
    9: (lat_1, lat_2, lon_0, lat_0) => ({ proj: "aea", lat_1, lat_2, lon_0, lat_0 }),
  };

/** Why the attributes of such a file do not give its cells. */
function faultOf({ dimensions }: Dataset, header: Header): string | undefined {
  const type = header("GDTYP");
  if (!MAPS[type] && type !== LON_LAT && type !== UTM)
    return `its I/O API grid has GDTYP ${type}, which is not read`;
  const names = [
    "XORIG",
    "YORIG",
    "XCELL",
    "YCELL",
    ...(type === LON_LAT ? [] : ["P_ALP", "P_BET", "P_GAM", "XCENT", "YCENT"]),
  ];
  const absent = names.find((name) => !Number.isFinite(header(name)));
  if (absent) return `its I/O API grid lacks ${absent}`;
  const fits =
    dimensions.get("COL")?.size === header("NCOLS") && dimensions.get("ROW")?.size === header("NROWS");
  return fits
    ? undefined
    : "it has no dimensions COL and ROW of the lengths that its I/O API attributes NCOLS and NROWS give";
}

/** The dataset with CF coordinates for what it lacks them for. */
export async function withIoapiCoordinates(dataset: Dataset, warn: Warn): Promise<Dataset> {
  const header: Header = (name) => numberAttribute(dataset, name)[0];
  const variables = new Map(dataset.variables);
  const dimensions = new Map(dataset.dimensions);
  for (const [name, variable] of variables) {
    if (isFloat(variable.type) && !variable.attributes._FillValue && variable.dimensions.includes("LAY"))
      variables.set(name, { ...variable, attributes: { missing_value: MISSING, ...variable.attributes } });
  }
  const time = await timesOf(dataset, header);
  if (time) {
    variables.set(time.name, time);
    // The flags would be wrong for any other times.
    variables.delete("TFLAG");
    for (const name of ["VAR", "DATE-TIME"]) {
      if (![...variables.values()].some((one) => one.dimensions.includes(name))) dimensions.delete(name);
    }
  }
  // A file that was regridded may keep these attributes, but has coordinates of its own.
  const isPlaced =
    findPairs(dataset).some(({ x }) => !x.dimensions.includes("TSTEP")) ||
    variables.has("COL") ||
    variables.has("ROW");
  const fault = faultOf(dataset, header);
  if (fault && !isPlaced && (dimensions.has("COL") || dimensions.has("PERIM"))) {
    warn({
      code: "unknown-mapping",
      message: `${dataset.path}: ${fault}. Give a file with its cells to --grid.`,
    });
  }
  if (fault || isPlaced) return { ...dataset, variables, dimensions };
  const crs = await crsOf(header);
  for (const [name, variable] of crs ? variables : []) {
    if (!variable.dimensions.includes("COL")) continue;
    variables.set(name, { ...variable, attributes: { grid_mapping: "crs", ...variable.attributes } });
  }
  const axis = (name: string, letter: string, angle: Attributes): Variable[] => {
    const marks = crs
      ? { standard_name: `projection_${letter.toLowerCase()}_coordinate`, units: "m" }
      : angle;
    const at = (index: number): number => header(`${letter}ORIG`) + (index + 0.5) * header(`${letter}CELL`);
    return cellCoordinate(name, header(`N${name}S`), at, { ...marks, axis: letter });
  };
  const mapping = crs ? [containerVariable("crs", { proj4: crs })] : [];
  for (const one of [...axis("COL", "X", LONGITUDE), ...axis("ROW", "Y", LATITUDE), ...mapping])
    variables.set(one.name, one);
  return { ...dataset, variables, dimensions: dimensions.set(BOUNDS.name, BOUNDS) };
}

/** x and y count from the place XCENT, YCENT, which need not be on the central meridian. In UTM those are metres. */
async function crsOf(header: Header): Promise<string | undefined> {
  const [type, alpha, beta, gamma, east, north] = ["GDTYP", "P_ALP", "P_BET", "P_GAM", "XCENT", "YCENT"].map(
    header,
  );
  if (type === LON_LAT) return undefined;
  if (type === UTM) {
    const origin = { x_0: 5e5 - east, y_0: (alpha < 0 ? 1e7 : 0) - north };
    return spellProjString({
      proj: "tmerc",
      lon_0: 6 * Math.abs(alpha) - 183,
      k: 0.9996,
      ...origin,
      datum: "WGS84",
    });
  }
  const map = { ...MAPS[type](alpha, beta, gamma, north), R: RADIUS };
  const [x, y] = (await loadProjection(spellProjString(map))).fromLonLat(east, north);
  if (Number.isNaN(x))
    throw new PolyregridError("bad-coordinates", `XCENT and YCENT, at ${east}, ${north}, are off the map.`);
  return spellProjString({ ...map, x_0: -x.toFixed(6), y_0: -y.toFixed(6) });
}

const secondsOf = (hhmmss: number): number =>
  3600 * Math.trunc(hhmmss / 1e4) + 60 * (Math.trunc(hhmmss / 100) % 100) + (hhmmss % 100);

/** Seconds since 1970 from a date as YYYYDDD, or NaN if it is none. */
function instantOf(date: number, time: number): number {
  const [year, day] = [Math.floor(date / 1000), date % 1000];
  return year >= 1583 && year <= 9999 && day >= 1 && day <= 366
    ? Date.UTC(year, 0, day) / 1000 + secondsOf(time)
    : NaN;
}

/** A file whose step is 0 holds what does not change with time. */
async function timesOf({ dimensions, variables }: Dataset, header: Header): Promise<Variable | undefined> {
  const [dimension, flags] = [dimensions.get("TSTEP"), variables.get("TFLAG")];
  if (!dimension?.size || variables.has("TSTEP") || header("TSTEP") === 0) return undefined;
  if (flags?.dimensions[0] !== "TSTEP" || flags.shape.length !== 3 || !flags.shape[1] || flags.shape[2] !== 2)
    return undefined;
  const pairs = asNumbers(await flags.read({ start: [0, 0, 0], count: [dimension.size, 1, 2] }));
  const instants = Float64Array.from({ length: dimension.size }, (_, k) =>
    instantOf(pairs[2 * k], pairs[2 * k + 1]),
  );
  if (instants.some(Number.isNaN)) return undefined;
  const attributes = {
    standard_name: "time",
    units: "seconds since 1970-01-01 00:00:00",
    calendar: "standard",
    axis: "T",
  };
  return memoryVariable("TSTEP", [dimension], instants, attributes);
}
