/** Parses the part of HDF5 that netCDF's library writes, and throws `Unfamiliar` at anything else. */
import { truncatedFile } from "../../../file-errors.js";
import type { FileReader } from "../../../file-reader.js";
import { ChunkCache } from "../../../chunk-cache.js";
import { MESSAGE } from "../codes.js";
import { type Hdf5Content, type Hdf5File, objectOf } from "../model.js";
import { SIGNATURE } from "../signature.js";
import { type Context, parseArray } from "./array.js";
import { Cursor, expect, readChecked } from "./cursor.js";
import { GlobalHeaps } from "./global-heap.js";
import { decodeAttribute, type RawAttribute, readAttributes, readLinks } from "./members.js";
import { findMessage, readObjectHeader } from "./object-header.js";

/** Holds a row of chunks of a large map, for slabs that cut them. Each thread has its own. */
const CACHE_BYTES = 2 ** 26;
/** The lengths of a superblock up to its root's address, by version. */
const SUPERBLOCK_SIZES = [72, 76, 44, 44];

export function parseHdf5(file: FileReader, libraryArray: Context["libraryArray"]): Hdf5File {
  const context: Context = {
    file,
    heaps: new GlobalHeaps(file),
    cache: new ChunkCache(CACHE_BYTES),
    libraryArray,
  };
  const content = readTree(context, readSuperblock(file));
  return {
    ...content,
    close() {
      context.cache.clear();
      file.close();
    },
  };
}

/** Returns the address of the root group. */
function readSuperblock(file: FileReader): number {
  expect(file.read(0, SIGNATURE.length).toString("latin1") === SIGNATURE, "a block before the superblock");
  const [version] = file.read(SIGNATURE.length, 1, "its header");
  const size = SUPERBLOCK_SIZES[version];
  expect(size, "a newer superblock");
  const bytes = file.read(0, size + 4, "its header");
  if (version >= 2) readChecked(file, SIGNATURE, 0, size);
  expect(bytes.readUInt16LE(version < 2 ? 13 : 9) === 0x0808, "short addresses");
  const fields = new Cursor(bytes, size - (version < 2 ? 48 : 32));
  const [base, end] = [fields.long(), fields.skip(8).long()];
  expect(base === 0, "addresses from another base");
  if (end > file.size) throw truncatedFile(file.path, file.size, "its content", end);
  return fields.skip(version < 2 ? 16 : 0).long();
}

function readTree(context: Context, root: number): Hdf5Content {
  const { file, heaps } = context;
  const content: Hdf5Content = { groups: [], arrays: [], skipped: [] };
  const paths = new Map<number, string>();
  const pending: (() => void)[] = [];

  function visit(address: number, path: string): void {
    expect(!paths.has(address), "an object with two names");
    paths.set(address, path);
    const messages = readObjectHeader(file, address);
    expect(!findMessage(messages, MESSAGE.symbolTable), "a group of the old kind");
    const attributes = readAttributes(file, messages);
    const object = objectOf(
      path,
      attributes.map((one) => [one.name, decodeAttribute(one, heaps)]),
    );
    if (findMessage(messages, MESSAGE.linkInfo)) {
      content.groups.push(object);
      for (const link of readLinks(file, messages)) visit(link.address, `${path}/${link.name}`);
    } else if (findMessage(messages, MESSAGE.layout)) {
      const array = parseArray(context, object, messages);
      if (!array) content.skipped.push(path);
      // A scale may come later than the arrays on it.
      else pending.push(() => content.arrays.push({ ...array, scales: scalesOf(array.shape, attributes) }));
    }
  }

  function scalesOf(shape: readonly number[], attributes: readonly RawAttribute[]): (string | undefined)[] {
    const list = attributes.find(
      ({ name, stored }) => name === "DIMENSION_LIST" && stored.ragged && !stored.type,
    );
    const references = list ? heaps.resolve(list.bytes, 8) : [];
    return shape.map((_, d) => {
      if (!references[d]?.length) return undefined;
      const path = paths.get(new Cursor(references[d]).long());
      expect(path, "a scale that is not in the file");
      return path;
    });
  }

  visit(root, "");
  for (const addArray of pending) addArray();
  return content;
}
