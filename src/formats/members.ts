/** Which members of a zip archive hold data, among the notes, licences and sidecars that come with them. */
import { PolyregridError } from "../errors.js";
import { headOf, openUnpacked, outermostFile, withFile } from "./file-reader.js";
import { formatOf } from "./format-of.js";
import { isGzip, requireShallow } from "./input/gzip.js";
import { memberPath } from "./input/paths.js";
import { bufferReader, startOf } from "./input/reader.js";
import { MARKERS } from "./zarr/store.js";
import { isHidden, openZip } from "./zip.js";

/** A member with such a name is meant as data, so if it is not, that is an error. */
const DATA_NAME = /\.(nc4?|cdf|h5|gri?b[12]?|tiff?)(\.gz)?$/i;
/** Notes may start like a format, GDAL's overviews and masks are TIFFs too, and office documents are zip archives. */
const NOT_DATA = /\.(txt|md|pdf|json|csv|html?|xml|idx|ovr|msk|[a-z]{3}x|od[stp]|kmz)$|\/$/i;

const [MAX_MEMBERS, MAX_BYTES] = [20_000, 2 ** 38];

/** The paths of the data in an archive and in those within it. A Zarr store is one dataset, and is not taken apart. */
export async function dataMembers(
  path: string,
  depth = 1,
  left = { members: MAX_MEMBERS, bytes: MAX_BYTES },
): Promise<string[]> {
  requireShallow(path, depth);
  const file = await openUnpacked(path);
  try {
    const archive = openZip(file);
    const names = archive.names.filter((name) => !isHidden(name) && !NOT_DATA.test(name)).sort();
    if (archive.names.some((name) => MARKERS.includes(name.split("/").pop()!))) return [path];
    if (outermostFile(path) === path && withFile(path, (outer) => isGzip(startOf(outer, 3))))
      throw new PolyregridError(
        "unsupported",
        `${path} is a zip archive within gzip. Unpack it with gunzip.`,
      );
    left.members -= names.length;
    for (const name of names) left.bytes -= archive.member(name)!.size;
    if (left.members < 0 || left.bytes < 0) {
      const problem = `${path} holds more than ${MAX_MEMBERS} files or 256 GiB, the limits for an archive`;
      throw new PolyregridError("too-large", `${problem}. Unpack it first, with unzip.`);
    }
    const found: string[] = [];
    for (const name of names) {
      if (name.split("/").some((part) => part === "" || part === "..")) {
        const problem = `${path} has a member whose name leads out of the archive: ${name}`;
        throw new PolyregridError("bad-file", `${problem}. Ask for a sound copy.`);
      }
      const member = memberPath(path, name);
      const format = formatOf(bufferReader(member, headOf(member)));
      if (format === "zip") found.push(...(await dataMembers(member, depth + 1, left)));
      else if (format || DATA_NAME.test(name)) found.push(member);
    }
    if (found.length > 0 || depth > 1) return found;
    const problem = `${path} is a zip archive with no netCDF, GRIB, GeoTIFF or Zarr in it`;
    throw new PolyregridError("bad-file", `${problem}. See what it holds with unzip -l.`);
  } finally {
    file.close();
  }
}
