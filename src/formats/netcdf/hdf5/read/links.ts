/** The names in a group, and what they lead to. */
import { unpaddedText } from "../../../bytes.js";
import { MESSAGE, UNDEFINED } from "../codes.js";
import { Cursor, expect, readFields, readSigned } from "./cursor.js";
import { inOrder, type Member, readDense } from "./members.js";
import { findMessage, type Message } from "./object-header.js";

/** A hard link has an address, a soft one a path, and an external one a file as well. */
export interface Link extends Member {
  readonly address?: number;
  readonly path?: string;
  readonly file?: string;
}

const [HARD, SOFT, EXTERNAL] = [0, 1, 64];

/** Undefined if the object is not a group. */
export function readLinks(messages: readonly Message[]): Link[] | undefined {
  const info = findMessage(messages, MESSAGE.linkInfo);
  if (!info) {
    const table = findMessage(messages, MESSAGE.symbolTable);
    return table && readSymbolTable(table);
  }
  const compact = messages.filter(({ type }) => type === MESSAGE.link).map(({ fields }) => parseLink(fields));
  const dense = readDense(info, 8, (record, heap) => parseLink(heap(record.bytes.subarray(4))));
  return [...compact, ...dense].sort(inOrder);
}

function parseLink({ source, bytes }: Cursor): Link {
  const fields = new Cursor(source, bytes, 1);
  const flags = fields.integer(1);
  const kind = flags & 0b1000 ? fields.integer(1) : HARD;
  const order = flags & 0b100 ? fields.integer(8) : 0;
  if (flags & 0b1_0000) fields.skip(1);
  const name = unpaddedText(fields.take(fields.integer(2 ** (flags & 0b11))));
  if (kind === HARD) return { name, order, address: fields.address() };
  const value = fields.part(fields.integer(2));
  if (kind === SOFT) return { name, order, path: unpaddedText(value.bytes) };
  if (kind !== EXTERNAL) return { name, order };
  return {
    name,
    order,
    file: unpaddedText(value.skip(1).terminated()),
    path: unpaddedText(value.terminated()),
  };
}

/** Returns the function that gives the name at an offset of the local heap whose address comes next. */
export function openLocalHeap(fields: Cursor): (offset: number) => string {
  const { source } = fields;
  const header = readSigned(source, "HEAP", fields.address(), 8 + 2 * source.lengthSize + source.addressSize);
  const size = header.skip(4).length();
  const { bytes } = readFields(source, header.skip(source.lengthSize).address(), size);
  return (offset) => unpaddedText(new Cursor(source, bytes).skip(offset).terminated());
}

/** The group of HDF5 1.6: a version 1 B-tree, whose leaves point to lists of entries in the order of names. */
function readSymbolTable(fields: Cursor): Link[] {
  const { source } = fields;
  const { addressSize, lengthSize } = source;
  const [root, nameAt] = [fields.address(), openLocalHeap(fields)];
  const [links, seen] = [[] as Link[], new Set<number>()];

  function readEntries(address: number): void {
    const count = readSigned(source, "SNOD", address, 8).skip(2).integer(2);
    const entries = readFields(source, address + 8, count * (lengthSize + addressSize + 24));
    while (entries.remaining > 0) {
      const [name, target, scratch] = [nameAt(entries.length()), entries.address(), entries.skip(8).part(16)];
      const place = target === UNDEFINED ? { path: nameAt(scratch.integer(4)) } : { address: target };
      links.push({ name, order: 0, ...place });
    }
  }

  function visit(address: number, above?: number): void {
    expect(source, !seen.has(address), "a group whose tree holds itself");
    seen.add(address);
    if (above === 0) return readEntries(address);
    const header = readSigned(source, "TREE\0", address, 8);
    const [level, count] = [header.integer(1), header.integer(2)];
    expect(source, above === undefined || level === above - 1, `a broken tree at byte ${address}`);
    const children = readFields(source, address + 8 + 2 * addressSize, count * (lengthSize + addressSize));
    while (children.remaining > 0) visit(children.skip(lengthSize).address(), level);
  }

  visit(root);
  return links;
}
