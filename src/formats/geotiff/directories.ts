import { PolyregridError } from "../../errors.js";
import { damagedFile, truncatedFile } from "../file-errors.js";
import type { FileReader } from "../file-reader.js";
import { loadGeotiff } from "./library.js";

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

export async function readDirectories(file: FileReader): Promise<Directory[]> {
  const fetch = async (slices: { offset: number; length: number }[]): Promise<ArrayBufferLike[]> =>
    slices.map(({ offset, length }) => {
      if (offset >= file.size || length > file.size + READ_AHEAD)
        throw truncatedFile(file.path, file.size, "a TIFF tag", offset + length);
      return file.read(offset, Math.min(length, file.size - offset)).buffer;
    });
  const { GeoTIFF } = await loadGeotiff();
  try {
    const tiff = await GeoTIFF.fromSource({ fetch } as never);
    // Tags that geotiff loads later are taken for little-endian, whatever the file's byte order.
    tiff.parser.eager = true;
    const directories: Directory[] = [];
    for (let more = true; more && directories.length < MAX_DIRECTORIES;) {
      const { actualizedFields, nextIFDByteOffset } = await tiff.requestIFD(directories.length);
      directories.push(directoryOf(actualizedFields, tiff.littleEndian));
      more = nextIFDByteOffset !== 0;
    }
    return directories;
  } catch (error) {
    if (error instanceof PolyregridError) throw error;
    throw damagedFile(
      file.path,
      `its TIFF tags are cut short or cannot be read (${(error as Error).message})`,
    );
  }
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
