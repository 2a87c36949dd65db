import { ignoreWarning, PolyregridError, type Warn } from "../../errors.js";
import { type FileReader, kindOf, openUnpacked, siblingOf, withFile } from "../file-reader.js";
import { childPath, isUrl, nameOf } from "../input/paths.js";
import { containerOfFile, shapefilesIn } from "./detect.js";
import {
  chooseLayer,
  notFeatures,
  requireReadableSize,
  type Feature,
  type FeatureFile,
  type Layer,
  type Reading,
} from "./feature-file.js";
import type { Sidecars } from "./shapefile/shapefile.js";
import type { LayerBytes } from "./zip.js";

interface ReadOptions {
  readonly layer?: string;
  readonly warn?: Warn;
  /** Makes a function that takes each feature as it is read, so that none is listed. It is told the layer's size. */
  readonly taker?: (bytes: number) => (feature: Feature) => void;
}

/** Reads one layer of a file of features in any format, zipped or not, or of a folder of Shapefiles. */
export async function readFeatures(given: string, options: ReadOptions = {}): Promise<FeatureFile> {
  const { layer, warn = ignoreWarning, taker } = options;
  const path = kindOf(given) === "folder" ? shapefileIn({ path: given, layer, warn }) : given;
  // A Shapefile's index starts with the same bytes as its main part.
  const file = await openUnpacked(/\.shx$/i.test(nameOf(path)) ? (siblingOf(path, "shp") ?? path) : path);
  try {
    const stored = await layerIn(file, { path, layer, warn, dropsGeometries: !!taker });
    const read = await parse(stored);
    const features: Feature[] = [];
    const take = taker?.(stored.file.size) ?? ((feature: Feature) => features.push(feature));
    let isEmpty = true;
    for (const feature of read.features) {
      take(feature);
      isEmpty = false;
    }
    if (isEmpty) throw new PolyregridError("not-found", `${path} has no features.`);
    return { ...read, features };
  } finally {
    file.close();
  }
}

function shapefileIn(folder: Reading): string {
  const names = shapefilesIn(folder.path).sort();
  const layers = names.map((name) => name.slice(0, -".shp".length));
  return childPath(folder.path, names[layers.indexOf(chooseLayer(layers, folder))]);
}

async function layerIn(file: FileReader, reading: Reading): Promise<LayerBytes> {
  const container = containerOfFile(file);
  if (!container) throw notFeatures(reading.path, file.size);
  if (container === "zip") {
    return (await import("./zip.js")).unzipLayer((await import("../zip.js")).openZip(file), reading);
  }
  if (container === "geopackage") refuseUnsavedEdits(file.path);
  const sidecar: Sidecars = (extension) => {
    const sibling = siblingOf(file.path, extension);
    return sibling === undefined ? undefined : withFile(sibling, readWhole);
  };
  return { file, sidecar, reading };
}

async function parse({ file, sidecar, reading }: LayerBytes): Promise<Layer> {
  const container = containerOfFile(file);
  if (container === "geopackage")
    return (await import("./geopackage/geopackage.js")).readGeoPackage(file, reading);
  if (container === "flatgeobuf") return (await import("./flatgeobuf.js")).readFlatGeobuf(file, reading);
  const bytes = readWhole(file);
  if (container === "kml") return (await import("./kml.js")).readKml(bytes, reading);
  if (container === "csv") return (await import("./csv.js")).readCsvFeatures(bytes, sidecar, reading);
  if (container === "json") return (await import("./geojson.js")).readJsonFeatures(bytes, reading);
  if (container === "parquet") return (await import("./geoparquet.js")).readGeoParquet(bytes, reading);
  if (container === "shapefile") {
    chooseLayer([nameOf(reading.path).replace(/\.[^.]*$/, "")], reading);
    return (await import("./shapefile/shapefile.js")).readShapefile(bytes, sidecar, reading);
  }
  throw notFeatures(reading.path, bytes.length);
}

/** The files that reading this path may open, none of which an output may replace. */
export function featureFilePaths(path: string): string[] {
  if (kindOf(path) === "folder")
    return shapefilesIn(path).flatMap((name) => featureFilePaths(childPath(path, name)));
  if (isUrl(path) || !/\.sh[px]$/i.test(path)) return [path];
  return ["shp", "shx", "dbf", "prj", "cpg"].map((extension) => siblingOf(path, extension) ?? path);
}

function readWhole(file: FileReader): Buffer {
  requireReadableSize(file.path, file.size);
  return file.read(0, file.size);
}

/** While a GIS has a GeoPackage open, the latest edits are in a log beside it. */
function refuseUnsavedEdits(path: string): void {
  if (isUrl(path) || !kindOf(`${path}-wal`) || withFile(`${path}-wal`, ({ size }) => size === 0)) return;
  const problem = `has edits that are still in ${nameOf(path)}-wal`;
  throw new PolyregridError("bad-file", `${path} ${problem}. Close it in the program that has it open.`);
}
