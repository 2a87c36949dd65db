import { PolyregridError, type Warn } from "../../errors.js";
import type { RegionFeature, RegionGeometry } from "../../geometry/features.js";

/** Unchecked. A ring may also be a Float64Array of x and y in turn, which takes a quarter of the memory. */
export type Geometry = RegionGeometry;
export type Feature = RegionFeature;

/** One layer of a file of features, in the file's order and in its own coordinates. */
export interface FeatureFile {
  readonly format:
    "GeoJSON" | "TopoJSON" | "Shapefile" | "GeoPackage" | "GeoParquet" | "FlatGeobuf" | "KML" | "CSV";
  readonly features: readonly Feature[];
  /** An EPSG code, WKT or PROJJSON text. Absent if the file does not say. */
  readonly crs?: string;
}

export type FeatureHeader = Omit<FeatureFile, "features">;

/** A file as a reader gives it. The features may be read as they are asked for, and only once. */
export type Layer = FeatureHeader & { readonly features: Iterable<Feature> };

/** What every reader is told. */
export interface Reading {
  /** Whether each geometry is done with before the next is asked for. */
  readonly dropsGeometries?: boolean;
  /** The file, for messages. */
  readonly path: string;
  readonly layer?: string;
  readonly warn: Warn;
}

export const LON_LAT = "EPSG:4326";

/** Files are read whole, and this is the most that one read or one WebAssembly heap takes. */
const MAX_FEATURE_BYTES = 2 ** 31 - 1;

export function requireReadableSize(path: string, size: number, limit = MAX_FEATURE_BYTES): void {
  if (size <= limit) return;
  const remedy = "Split it, or keep only the features that you need";
  throw new PolyregridError("too-large", `${path} has ${size} bytes, and the limit is ${limit}. ${remedy}.`);
}

export function damaged(path: string, problem: string, cause?: unknown): PolyregridError {
  const message = `${path} is damaged or cut short: ${problem}. Copy or export it again.`;
  return new PolyregridError("bad-file", message, { cause });
}

export function notFeatures(path: string, size: number): PolyregridError {
  if (size === 0) return new PolyregridError("bad-file", `${path} is empty. Give a file of regions.`);
  const problem =
    "is not GeoJSON, TopoJSON, the .shp of a Shapefile, a GeoPackage, GeoParquet, FlatGeobuf, KML, or CSV with WKT";
  const remedy = `Give a file of regions, or convert other boundaries: ogr2ogr regions.gpkg ${path}`;
  return new PolyregridError("bad-file", `${path} ${problem}. ${remedy}`);
}

/** Runs a library's parser, and reports its failure as the file's fault. */
export async function parsing<T>(path: string, parse: () => T | Promise<T>): Promise<T> {
  try {
    return await parse();
  } catch (error) {
    throw asUnreadable(path, error);
  }
}

export const asUnreadable = (path: string, error: unknown): PolyregridError =>
  error instanceof PolyregridError
    ? error
    : damaged(path, error instanceof Error ? error.message : String(error), error);

/** The layer that was asked for, or else the only one, or else the only one that may hold polygons. */
export function chooseLayer(names: readonly string[], { path, layer }: Reading, likely = names): string {
  if (names.length === 0) throw new PolyregridError("not-found", `${path} has no layer of features.`);
  const known = `Give --layer with one of ${names.join(", ")}.`;
  if (layer !== undefined) {
    if (names.includes(layer)) return layer;
    throw new PolyregridError("not-found", `${path} has no layer "${layer}". ${known}`);
  }
  if (names.length === 1 || likely.length === 1) return likely[0] ?? names[0];
  const cause = { layers: names };
  throw new PolyregridError("not-found", `${path} has ${names.length} layers. ${known}`, { cause });
}

/** For the formats that hold one layer, and give it no name. */
export function refuseLayer({ path, layer }: Reading): void {
  if (layer === undefined) return;
  throw new PolyregridError(
    "not-found",
    `${path} has no layer "${layer}", as it has no layers. Leave out --layer.`,
  );
}

/** A number if it keeps every digit, and otherwise the digits as text. */
export const exactInteger = (value: bigint): number | string =>
  Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
