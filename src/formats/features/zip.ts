import { gzipSync } from "node:zlib";
import { unzipSync } from "fflate";
import { chooseLayer, damaged, requireReadableSize, type Reading } from "./feature-file.js";
import type { Sidecars } from "./shapefile.js";

export interface ZippedLayer {
  readonly bytes: Buffer;
  readonly sidecar: Sidecars;
  /** For the member: its path within the archive's, and the layer if it is still to be chosen. */
  readonly reading: Reading;
}

const FEATURE_MEMBER = /\.(shp|gpkg|geojson|topojson|json|parquet)$/i;

/** macOS adds a hidden twin of each file. */
const isHidden = (name: string): boolean => /(^|[/\\])(\._|__MACOSX[/\\])/.test(name);

/** Unpacks the one file of features in an archive, or the one that `--layer` names. */
export function unzipLayer(archive: Buffer, reading: Reading): ZippedLayer {
  const { path, layer } = reading;
  const unzip = (wanted: (name: string, size: number) => boolean): Uint8Array | undefined => {
    try {
      return Object.values(unzipSync(archive, { filter: (file) => wanted(file.name, file.originalSize) }))[0];
    } catch (error) {
      throw damaged(path, (error as Error).message, error);
    }
  };
  const sizes = new Map<string, number>();
  unzip((name, size) => !sizes.set(name, size));
  const extract = (member: string): Buffer => {
    requireReadableSize(`${path}/${member}`, sizes.get(member)!);
    const { buffer, byteOffset, length } = unzip((name) => name === member)!;
    const bytes = Buffer.from(buffer, byteOffset, length);
    if (!listsChecksumOf(bytes, archive)) throw damaged(path, `${member} does not match its checksum`);
    return bytes;
  };

  const names = [...sizes.keys()].filter((name) => !isHidden(name));
  const shapefiles = names.filter((name) => /\.shp$/i.test(name));
  const members = shapefiles.length > 0 ? shapefiles : names.filter((name) => FEATURE_MEMBER.test(name));
  const stems = members.map((name) => name.replace(FEATURE_MEMBER, ""));
  const short = stems.map((stem) => stem.replace(/^.*[/\\]/, ""));
  const layers = [short, stems].find((list) => new Set(list).size === list.length) ?? members;
  const isInner = members.length === 1 && shapefiles.length === 0;
  const chosen = isInner ? 0 : layers.indexOf(chooseLayer(layers, reading));
  return {
    bytes: extract(members[chosen]),
    sidecar(extension) {
      const name = names.find((name) => name.toLowerCase() === `${stems[chosen].toLowerCase()}.${extension}`);
      return name === undefined ? undefined : extract(name);
    },
    reading: { ...reading, path: `${path}/${members[chosen]}`, layer: isInner ? layer : undefined },
  };
}

/** An entry of the archive's directory has this signature, and its member's CRC-32 at this offset. */
const [ENTRY, CHECKSUM_OFFSET] = [0x02014b50, 16];

/** fflate neither checks nor shows checksums. Node has CRC-32 only from 20.15, but gzip's trailer has it. */
function listsChecksumOf(member: Buffer, archive: Buffer): boolean {
  const checksum = gzipSync(member, { level: 0 }).subarray(-8, -4);
  for (
    let at = archive.lastIndexOf(checksum);
    at >= CHECKSUM_OFFSET;
    at = archive.lastIndexOf(checksum, at - 1)
  ) {
    if (archive.readUInt32LE(at - CHECKSUM_OFFSET) === ENTRY) return true;
  }
  return false;
}
