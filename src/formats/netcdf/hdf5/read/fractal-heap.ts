/** The heap that holds an object's links or attributes once there are more than about eight. */
import { inflateSync } from "node:zlib";
import { lookup3 } from "../checksums.js";
import { FILTER } from "../codes.js";
import {
  cachedBlocks,
  CHECKSUM_SIZE,
  Cursor,
  expect,
  readChecked,
  readFields,
  readSigned,
  type Source,
  widthFor,
} from "./cursor.js";
import { parseFilters } from "./messages.js";
import { openRecordTree } from "./record-tree.js";

const HAS_CHECKSUMS = 0b10;
/** The high half of an id's first byte. */
const [MANAGED, HUGE, TINY] = [0, 1, 2];

/** Where a block or a huge object lies, and whether it is deflated there. */
interface BlockPlace {
  readonly address: number;
  readonly length: number;
  readonly isPacked: boolean;
}

/** Returns the function that gives the object with an id. */
export function openFractalHeap(source: Source, address: number): (id: Buffer) => Cursor {
  const { addressSize, lengthSize } = source;
  const filtersSize = readSigned(source, "FRHP", address, 9).skip(3).integer(2);
  /** A filtered block's address is followed by its stored length and the filters that it skipped. */
  const filteredSize = filtersSize > 0 ? lengthSize + 4 : 0;
  const headerSize = 22 + 12 * lengthSize + 3 * addressSize + filteredSize + filtersSize;
  const header = readChecked(source, "FRHP", address, headerSize).skip(5);
  const [flags, maxManaged, hugeTree] = [
    header.integer(1),
    header.integer(4),
    header.skip(lengthSize).address(),
  ];
  const width = header.skip(9 * lengthSize + addressSize).integer(2);
  const [firstSize, maxDirect] = [header.length(), header.length()];
  const offsetWidth = Math.ceil(header.integer(2) / 8);
  const [root, rootRows] = [header.skip(2).address(), header.integer(2)];
  const rootPlace = placeOf(root, header, firstSize);
  const isDeflated = filtersSize > 0 && parseFilters(header).every(({ id }) => id === FILTER.deflate);
  expect(source, filtersSize === 0 || isDeflated, "a heap with a filter other than deflate");
  const lengthWidth = Math.min(Math.ceil(Math.log2(maxDirect) / 8), widthFor(maxManaged));
  const prefixSize = 5 + addressSize + offsetWidth;
  const directRows = Math.log2(maxDirect / firstSize) + 2;
  const [blocks, readTable] = [new Map<number, Buffer>(), cachedBlocks(source)];

  function placeOf(address: number, fields: Cursor, length: number): BlockPlace {
    if (filtersSize === 0) return { address, length, isPacked: false };
    return { address, length: fields.length(), isPacked: fields.integer(4) === 0 };
  }

  function load({ address, length, isPacked }: BlockPlace, size: number): Buffer {
    const { bytes } = readFields(source, address, length);
    try {
      return isPacked ? inflateSync(bytes, { maxOutputLength: size }) : bytes;
    } catch {
      expect(source, false, `a block that cannot be inflated at byte ${address}`);
    }
  }

  function directBlock(place: BlockPlace, size: number): Buffer {
    const known = blocks.get(place.address);
    if (known) return known;
    const block = load(place, size);
    if (flags & HAS_CHECKSUMS) {
      const checksum = new Cursor(source, block, prefixSize).integer(CHECKSUM_SIZE);
      const isSound = lookup3(block.fill(0, prefixSize, prefixSize + CHECKSUM_SIZE)) === checksum;
      expect(source, isSound, `a wrong checksum in the block at byte ${place.address}`);
    }
    blocks.set(place.address, block);
    return block;
  }

  /** An indirect block is a table of blocks, whose size doubles with each row after the second. */
  function locate(at: number, rows: number, offset: number): Cursor {
    const row = offset < width * firstSize ? 0 : Math.floor(Math.log2(offset / (width * firstSize))) + 1;
    expect(source, row < rows, "an object outside its heap");
    const size = firstSize * 2 ** Math.max(row - 1, 0);
    const entryAt = (entry: number): number =>
      prefixSize + entry * addressSize + Math.min(entry, directRows * width) * filteredSize;
    const table = readTable("FHIB", at, entryAt(rows * width));
    const child = table.skip(entryAt(row * width + (Math.floor(offset / size) % width)) - 4).address();
    if (size > maxDirect) return locate(child, Math.log2(size / (width * firstSize)) + 1, offset % size);
    return new Cursor(source, directBlock(placeOf(child, table, size), size), offset % size);
  }

  /** A huge object's id holds its place if that fits, and is otherwise a key to the tree of places. */
  function hugeObject(id: Cursor): Cursor {
    const placeSize = addressSize + lengthSize + filteredSize;
    const key = id.remaining < placeSize ? id.integer(Math.min(id.remaining, 8)) : undefined;
    const compare = (record: Cursor): number => record.skip(placeSize).length() - key!;
    const place = key === undefined ? id : openRecordTree(source, hugeTree).find(compare);
    expect(source, place, "an unknown huge object");
    const [address, length] = [place.address(), place.length()];
    const isPacked = filtersSize > 0 && place.integer(4) === 0;
    return new Cursor(source, load({ address, length, isPacked }, isPacked ? place.length() : length));
  }

  return (id) => {
    const [kind, fields] = [id[0] >> 4, new Cursor(source, id, 1)];
    if (kind === HUGE) return hugeObject(fields);
    if (kind === TINY) return fields.part((id[0] & 0xf) + 1);
    expect(source, kind === MANAGED, "an object of no known kind in a heap");
    const offset = fields.integer(offsetWidth);
    const block =
      rootRows > 0
        ? locate(root, rootRows, offset)
        : new Cursor(source, directBlock(rootPlace, firstSize), offset);
    return block.part(fields.integer(lengthWidth));
  };
}
