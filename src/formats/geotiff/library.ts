/**
 * The two modules of geotiff that are used. Its entry also loads web-worker, which throws on a thread that was
 * started without `workerData`. It exports no other path, so these go through its folder, and its version is pinned.
 */
import PackBitsDecoder from "../../../node_modules/geotiff/dist-module/compression/packbits.js";
import { ImageFileDirectoryParser } from "../../../node_modules/geotiff/dist-module/imagefiledirectory.js";

export interface ByteSource {
  fetch(slices: { offset: number; length: number }[]): Promise<ArrayBufferLike[]>;
}

/** Their declarations ask for more than they use. */
export const DirectoryParser = ImageFileDirectoryParser as new (
  source: ByteSource,
  littleEndian: boolean,
  big: boolean,
  eager: boolean,
) => ImageFileDirectoryParser;

export const PackBits = PackBitsDecoder as new () => PackBitsDecoder;
