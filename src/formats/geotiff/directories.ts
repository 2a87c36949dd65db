import { asDamage, truncatedFile } from "../file-errors.js";
import type { FileReader } from "../file-reader.js";
import { type ByteSource, DirectoryParser } from "./library.js";

/** The tags of one image of a TIFF file. */
export interface Directory {
  readonly littleEndian: boolean;
  /** Empty if the tag is absent. */
  numbers(tag: number): number[];
  text(tag: number): string | undefined;
}

/** geotiff reads up to this far past what it needs, in case more tags lie there. */
const READ_AHEAD = 4096;
/** An image, its mask and their overviews take a few dozen. The rest would not be used. */
const MAX_DIRECTORIES = 64;
const BIG_TIFF = 43;

export async function readDirectories(file: FileReader): Promise<Directory[]> {
  const fetch: ByteSource["fetch"] = async (slices) =>
    slices.map(({ offset, length }) => {
      if (offset >= file.size || length > file.size + READ_AHEAD)
        throw truncatedFile(file.path, file.size, "a TIFF tag", offset + length);
      return file.read(offset, Math.min(length, file.size - offset)).buffer;
    });
  try {
    const { littleEndian, big, first } = readHeader(file);
    // Eager, since tags that geotiff loads later are taken for little-endian, whatever the file's byte order.
    const parser = new DirectoryParser({ fetch }, littleEndian, big, true);
    const directories: Directory[] = [];
    let offset = first;
    do {
      const { actualizedFields, nextIFDByteOffset } = await parser.parseFileDirectoryAt(offset);
      directories.push(directoryOf(actualizedFields, littleEndian));
      offset = nextIFDByteOffset;
    } while (offset !== 0 && directories.length < MAX_DIRECTORIES);
    return directories;
  } catch (error) {
    throw asDamage(error, file.path, "its TIFF tags are cut short or cannot be read");
  }
}

/** The byte order, the version, and then the offset of the first directory, whose size a BigTIFF states first. */
function readHeader(file: FileReader): { littleEndian: boolean; big: boolean; first: number } {
  const header = new DataView(file.read(0, Math.min(16, file.size)).buffer);
  const littleEndian = header.getUint8(0) === "I".charCodeAt(0);
  const big = header.getUint16(2, littleEndian) === BIG_TIFF;
  if (big && header.getUint16(4, littleEndian) !== 8) throw new Error("Unsupported offset byte-size.");
  const first = big ? Number(header.getBigUint64(8, littleEndian)) : header.getUint32(4, littleEndian);
  return { littleEndian, big, first };
}

function directoryOf(tags: ReadonlyMap<unknown, unknown>, littleEndian: boolean): Directory {
  return {
    littleEndian,
    numbers(tag) {
      const value = tags.get(tag) ?? [];
      return typeof value === "object" ? Array.from(value as ArrayLike<number>, Number) : [Number(value)];
    },
    text(tag) {
      const value = tags.get(tag);
      return typeof value === "string" ? value.replace(/\0+$/, "") : undefined;
    },
  };
}
