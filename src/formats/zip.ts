/** Zip archives of any size, read by member with checksums verified. Offsets: PKWARE's APPNOTE.TXT, 4.3. */
import zlib, { constants, inflateRawSync } from "node:zlib";
import { PolyregridError } from "../errors.js";
import { CRC32, createChecksum } from "./codecs/checksum.js";
import { asDamage } from "./file-errors.js";
import { HEAD_BYTES } from "./input/gzip.js";
import { type FileReader, partReader } from "./input/reader.js";
import { currentVisit, remember } from "./input/visit.js";

export interface Archive {
  readonly names: readonly string[];
  member(name: string): Member | undefined;

  /** A member, or a part of it, in memory of its own. A part of an uncompressed member is not verified. */
  read(name: string, offset?: number, length?: number): Uint8Array;
  /** A member's first few kilobytes. */
  head(name: string): Buffer;
  /** A member's bytes as they are stored, verified if they are uncompressed and on a disk. They take over the archive's file. */
  openStored(name: string, path: string): FileReader;
}

export interface Member {
  readonly isDeflated: boolean;
  /** What keeps it from being read, if anything. */
  readonly obstacle?: string;
  readonly checksum: number;
  /** Once unpacked. */
  readonly size: number;
  readonly storedSize: number;
  readonly headerAt: number;
}

const [STORED, DEFLATED] = [0, 8];
/** The closing record has 22 bytes and a comment of up to 65,535, after a ZIP64 locator of 20. */
const MAX_TAIL = 20 + 22 + 65535;
/** A 32-bit field with this value has its true one in the ZIP64 extension. */
const SEE_ZIP64 = 0xffffffff;
const MAX_IN_MEMORY = 2 ** 31 - 1;
const BLOCK_BYTES = 2 ** 20;

/** Node has its own, which is much faster, from 20.15. */
const crc32: ReturnType<typeof createChecksum> = zlib.crc32 ?? createChecksum(CRC32);

/** An archive with no members starts with its closing record. */
const CLOSING_RECORD = "PK\x05\x06";

export const isZip = (head: Buffer): boolean =>
  ["PK\x03\x04", CLOSING_RECORD].includes(head.toString("latin1", 0, 4));

/** macOS adds a hidden twin of each file. */
export const isHidden = (name: string): boolean => /(^|\/)(\._|__MACOSX\/)/.test(name);

export function openZip(file: FileReader): Archive {
  const members = remember(`members of ${file.path}`, () =>
    guard(file, "its list of members", () => readDirectory(file)),
  );

  function withMember<T>(name: string, action: (member: Member, start: number) => T): T {
    const member = members.get(name)!;
    if (member.obstacle)
      throw new PolyregridError(
        "unsupported",
        `${file.path} ${member.obstacle}. Unpack it first, with unzip.`,
      );
    return guard(file, `its member ${name}`, () => {
      const header = file.read(member.headerAt, 30);
      return action(member, member.headerAt + 30 + header.readUInt16LE(26) + header.readUInt16LE(28));
    });
  }

  function extract(member: Member, start: number, offset = 0, length = member.size): Uint8Array {
    const { size, isDeflated } = member;
    if (offset < 0 || offset + length > size) throw new Error("it is too short");
    if (length < size && !isDeflated) return new Uint8Array(file.read(start + offset, length).buffer);
    if (size > MAX_IN_MEMORY) {
      const problem = `${file.path} has a member of ${size} bytes, and the limit in memory is 2 GiB`;
      throw new PolyregridError("too-large", `${problem}. Unpack it first, with unzip.`);
    }
    const stored = file.read(start, member.storedSize);
    const bytes = isDeflated ? inflateRawSync(stored, { maxOutputLength: size + 1 }) : stored;
    requireChecksum(member, crc32(bytes));
    return new Uint8Array(bytes.subarray(offset, offset + length));
  }

  function openStored(path: string, member: Member, start: number): FileReader {
    const stored = partReader(path, file, start, member.storedSize);
    const { verified } = currentVisit();
    // From a server, only what the job needs is fetched.
    if (member.isDeflated || file.isRemote || verified.has(path)) return stored;
    const block = new Uint8Array(Math.min(stored.size, BLOCK_BYTES));
    let checksum = 0;
    for (let at = 0; at < stored.size; at += block.length) {
      const bytes = block.subarray(0, stored.size - at);
      stored.readInto(bytes, at);
      checksum = crc32(bytes, checksum);
    }
    requireChecksum(member, checksum);
    verified.add(path);
    return stored;
  }

  function head({ storedSize, isDeflated }: Member, start: number): Buffer {
    const stored = file.read(start, Math.min(storedSize, HEAD_BYTES));
    if (!isDeflated) return stored;
    return inflateRawSync(stored, { finishFlush: constants.Z_SYNC_FLUSH }).subarray(0, HEAD_BYTES);
  }

  return {
    get names() {
      return [...members.keys()];
    },
    member: (name) => members.get(name),

    read: (name, offset, length) =>
      withMember(name, (member, start) => extract(member, start, offset, length)),
    head: (name) => withMember(name, head),
    openStored: (name, path) => withMember(name, (member, start) => openStored(path, member, start)),
  };
}

function requireChecksum(member: Member, checksum: number): void {
  if (checksum !== member.checksum) throw new Error("its checksum is wrong");
}

function guard<T>(file: FileReader, what: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw asDamage(error, file.path, `${what} cannot be read`);
  }
}

function readDirectory(file: FileReader): Map<string, Member> {
  const tail = file.read(Math.max(0, file.size - MAX_TAIL), Math.min(file.size, MAX_TAIL));
  const end = tail.lastIndexOf(CLOSING_RECORD, undefined, "latin1");
  if (end < 0) throw new Error("the archive is cut short");
  let [length, start] = [tail.readUInt32LE(end + 12), tail.readUInt32LE(end + 16)];
  if (end >= 20 && tail.toString("latin1", end - 20, end - 16) === "PK\x06\x07") {
    const record = file.read(Number(tail.readBigUInt64LE(end - 12)), 56);
    [length, start] = [Number(record.readBigUInt64LE(40)), Number(record.readBigUInt64LE(48))];
  }
  const directory = file.read(start, length, "its list of members");
  const members = new Map<string, Member>();
  for (let at = 0; at < length;) {
    if (directory.toString("latin1", at, at + 4) !== "PK\x01\x02")
      throw new Error(`no entry at byte ${start + at}`);
    const nameEnd = at + 46 + directory.readUInt16LE(at + 28);
    const extraEnd = nameEnd + directory.readUInt16LE(at + 30);
    const name = directory
      .toString("utf8", at + 46, nameEnd)
      .replaceAll("\\", "/")
      .replace(/^\.\//, "");
    members.set(name, readMember(directory.subarray(at), directory.subarray(nameEnd, extraEnd)));
    at = extraEnd + directory.readUInt16LE(at + 32);
  }
  return members;
}

function readMember(entry: Buffer, extra: Buffer): Member {
  let at = 0;
  while (at + 4 <= extra.length && extra.readUInt16LE(at) !== 1) at += 4 + extra.readUInt16LE(at + 2);
  let wideFields = 0;
  const [size, storedSize, headerAt] = [24, 20, 42].map((field) => {
    const value = entry.readUInt32LE(field);
    return value === SEE_ZIP64 ? Number(extra.readBigUInt64LE(at + 4 + 8 * wideFields++)) : value;
  });
  const method = entry.readUInt16LE(10);
  const isKnown = method === STORED || method === DEFLATED;
  const obstacle =
    entry[8] & 1 ? "has a password" : isKnown ? undefined : `uses zip compression method ${method}`;
  return {
    isDeflated: method === DEFLATED,
    obstacle,
    checksum: entry.readUInt32LE(16),
    size,
    storedSize,
    headerAt,
  };
}
