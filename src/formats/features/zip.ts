import { bytesOf } from "../bytes.js";
import type { FileReader } from "../file-reader.js";
import { bufferReader } from "../input/reader.js";
import { type Archive, isHidden } from "../zip.js";
import { chooseLayer, requireReadableSize, type Reading } from "./feature-file.js";
import type { Sidecars } from "./shapefile/shapefile.js";

export interface LayerBytes {
  readonly file: FileReader;
  readonly sidecar: Sidecars;
  /** For the member: its path within the archive's, and the layer if it is still to be chosen. */
  readonly reading: Reading;
}

const FEATURE_MEMBER = /\.(shp|gpkg|geojson|topojson|json|parquet|fgb|kml)$/i;

/** Unpacks the one file of features in an archive, or the one that `--layer` names. */
export function unzipLayer(archive: Archive, reading: Reading): LayerBytes {
  const { path, layer } = reading;
  const extract = (member: string): Buffer => {
    requireReadableSize(`${path}/${member}`, archive.member(member)!.size);
    return bytesOf(archive.read(member));
  };
  const names = archive.names.filter((name) => !isHidden(name));
  const shapefiles = names.filter((name) => /\.shp$/i.test(name));
  const members =
    shapefiles.length > 0
      ? shapefiles
      : withoutIndex(
          names.filter((name) => FEATURE_MEMBER.test(name)),
          extract,
        );
  const stems = members.map((name) => name.replace(FEATURE_MEMBER, ""));
  const short = stems.map((stem) => stem.replace(/^.*[/\\]/, ""));
  const layers = [short, stems].find((list) => new Set(list).size === list.length) ?? members;
  const isInner = members.length === 1 && shapefiles.length === 0;
  const chosen = isInner ? 0 : layers.indexOf(chooseLayer(layers, reading));
  return {
    file: bufferReader(`${path}/${members[chosen]}`, extract(members[chosen])),
    sidecar(extension) {
      const name = names.find((name) => name.toLowerCase() === `${stems[chosen].toLowerCase()}.${extension}`);
      return name === undefined ? undefined : extract(name);
    },
    reading: { ...reading, path: `${path}/${members[chosen]}`, layer: isInner ? layer : undefined },
  };
}

/** In a KMZ, GDAL puts each layer in a file of its own, and only links to them in doc.kml. */
const withoutIndex = (members: string[], extract: (member: string) => Buffer): string[] =>
  members.filter((name) => members.length === 1 || name !== "doc.kml" || extract(name).includes("Placemark"));
