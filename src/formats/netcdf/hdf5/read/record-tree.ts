import type { FileReader } from "../../../file-reader.js";
import { Cursor, expect, readChecked, widthFor } from "./cursor.js";

const HEADER_SIZE = 34;
/** A node's signature, version and type. */
const PREFIX_SIZE = 6;
const CHECKSUM_SIZE = 4;

/** All records of a version 2 B-tree, in no particular order. */
export function readRecords(file: FileReader, address: number): Cursor[] {
  const header = readChecked(file, "BTHD", address, HEADER_SIZE).skip(2);
  const [nodeSize, recordSize, rootDepth] = [header.integer(4), header.integer(2), header.integer(2)];
  const [root, rootCount, total] = [header.skip(2).long(), header.integer(2), header.long()];
  const { countWidth, pointerSizes } = pointerLayout(nodeSize, recordSize, rootDepth);
  const records: Cursor[] = [];

  function visit(at: number, count: number, depth: number): void {
    const length = PREFIX_SIZE + count * recordSize + (count + 1) * pointerSizes[depth];
    const node = readChecked(file, depth > 0 ? "BTIN" : "BTLF", at, length).skip(2);
    for (let i = 0; i < count; i++) records.push(new Cursor(node.take(recordSize)));
    expect(records.length <= total, "more records than the tree has");
    for (let i = 0; depth > 0 && i <= count; i++) {
      const pointer = new Cursor(node.take(pointerSizes[depth]));
      visit(pointer.long(), pointer.integer(countWidth), depth - 1);
    }
  }

  if (total > 0) visit(root, rootCount, rootDepth);
  expect(records.length === total, "fewer records than the tree has");
  return records;
}

/** A pointer counts the records in its child and below it, in fields just wide enough for the most that fit. */
function pointerLayout(
  nodeSize: number,
  recordSize: number,
  rootDepth: number,
): { countWidth: number; pointerSizes: number[] } {
  const room = nodeSize - PREFIX_SIZE - CHECKSUM_SIZE;
  let below = Math.floor(room / recordSize);
  const countWidth = widthFor(below);
  const pointerSizes = [0];
  for (let depth = 1; depth <= rootDepth; depth++) {
    const size = 8 + countWidth + (depth > 1 ? widthFor(below) : 0);
    const most = Math.floor((room - size) / (recordSize + size));
    below = (most + 1) * below + most;
    pointerSizes.push(size);
  }
  return { countWidth, pointerSizes };
}
