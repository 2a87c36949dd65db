/** The heap that holds an object's links or attributes once there are more than about eight. */
import type { FileReader } from "../../../file-reader.js";
import { lookup3 } from "../checksums.js";
import { Cursor, expect, readBytes, readChecked, widthFor } from "./cursor.js";
import { readRecords } from "./record-tree.js";

const HEADER_SIZE = 142;
/** A block's signature, version and heap, which its offset follows. */
const BLOCK_PREFIX_SIZE = 13;
const HAS_CHECKSUMS = 0b10;
/** The first byte of an id. */
const [MANAGED, HUGE] = [0x00, 0x10];

/** Returns the function that gives the object with an id. */
export function openFractalHeap(file: FileReader, address: number): (id: Buffer) => Buffer {
  const header = readChecked(file, "FRHP", address, HEADER_SIZE).skip(3);
  expect(header.integer(2) === 0 && header.integer(1) & HAS_CHECKSUMS, "a filtered or unchecked heap");
  const [maxManaged, hugeTree] = [header.integer(4), header.skip(8).long()];
  const [width, firstSize, maxDirect] = [header.skip(80).integer(2), header.long(), header.long()];
  const offsetWidth = Math.ceil(header.integer(2) / 8);
  const [root, rootRows] = [header.skip(2).long(), header.integer(2)];
  const lengthWidth = Math.min(Math.ceil(Math.log2(maxDirect) / 8), widthFor(maxManaged));
  const prefixSize = BLOCK_PREFIX_SIZE + offsetWidth;
  const blocks = new Map<number, Buffer>();

  function directBlock(at: number, size: number): Buffer {
    const known = blocks.get(at);
    if (known) return known;
    const block = readBytes(file, at, size);
    const checksum = new Cursor(block, prefixSize).integer(4);
    expect(lookup3(block.fill(0, prefixSize, prefixSize + 4)) === checksum, "a wrong checksum in FHDB");
    blocks.set(at, block);
    return block;
  }

  /** An indirect block is a table of blocks, whose size doubles with each row after the second. */
  function locate(at: number, rows: number, offset: number): Cursor {
    const row = offset < width * firstSize ? 0 : Math.floor(Math.log2(offset / (width * firstSize))) + 1;
    const size = firstSize * 2 ** Math.max(row - 1, 0);
    const column = Math.floor(offset / size) % width;
    const table = readChecked(file, "FHIB", at, prefixSize + 8 * rows * width).skip(prefixSize - 4);
    const child = table.skip(8 * (row * width + column)).long();
    if (size <= maxDirect) return new Cursor(directBlock(child, size), offset % size);
    return locate(child, Math.log2(size / (width * firstSize)) + 1, offset % size);
  }

  function hugeObject(key: number): Buffer {
    for (const record of readRecords(file, hugeTree)) {
      const [at, length] = [record.long(), record.long()];
      if (record.long() === key) return readBytes(file, at, length);
    }
    expect(false, "an unknown huge object");
  }

  return (id) => {
    const fields = new Cursor(id, 1);
    if (id[0] === HUGE) return hugeObject(fields.integer(fields.remaining));
    expect(id[0] === MANAGED, "a tiny object");
    const offset = fields.integer(offsetWidth);
    const block =
      rootRows > 0 ? locate(root, rootRows, offset) : new Cursor(directBlock(root, firstSize), offset);
    return block.take(fields.integer(lengthWidth));
  };
}
