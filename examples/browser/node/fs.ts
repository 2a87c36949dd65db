/** A disk of one folder, which holds the visitor's files. Only nameless temporary files can be written. */
import { resolve } from "node:path";
import { blobReader, type ReadInto } from "./blob-reader.js";

interface Stats {
  readonly size: number;
  isFile(): boolean;
  isDirectory(): boolean;
}

interface OpenFile {
  readonly blob: Blob;
  /** Made at the first read after a write. */
  readInto?: ReadInto;
}

let folder = new Map<string, File>();
const open = new Map<number, OpenFile>();
let descriptors = 0;

/** Makes these files the folder's content. Those that are open stay so. */
export function mount(files: readonly File[]): void {
  folder = new Map(files.map((file) => [`/${file.name}`, file]));
}

const systemError = (code: string, message: string): Error =>
  Object.assign(new Error(message), { code, syscall: "read" });

function fileAt(path: string): File {
  const file = folder.get(resolve(path));
  if (!file) throw systemError("ENOENT", `${path} is not among the files`);
  return file;
}

const statsOf = (blob?: Blob): Stats => ({
  size: blob?.size ?? 0,
  isFile: () => !!blob,
  isDirectory: () => !blob,
});

export const existsSync = (path: string): boolean => resolve(path) === "/" || folder.has(resolve(path));

export function statSync(path: string, { throwIfNoEntry = true } = {}): Stats | undefined {
  if (!throwIfNoEntry && !existsSync(path)) return undefined;
  return statsOf(resolve(path) === "/" ? undefined : fileAt(path));
}

export const readdirSync = (): string[] => [...folder.values()].map(({ name }) => name);

export function openSync(path: string, flags: string): number {
  open.set(++descriptors, { blob: flags === "r" ? fileAt(path) : new Blob() });
  return descriptors;
}

export const closeSync = (descriptor: number): void => void open.delete(descriptor);

export const fstatSync = (descriptor: number): Stats => statsOf(open.get(descriptor)!.blob);

type Transfer = [
  descriptor: number,
  bytes: Uint8Array<ArrayBuffer>,
  offset: number,
  length: number,
  position: number,
];

export function readSync(...[descriptor, bytes, offset, length, position]: Transfer): number {
  const file = open.get(descriptor)!;
  try {
    return (file.readInto ??= blobReader(file.blob))(bytes.subarray(offset, offset + length), position);
  } catch {
    throw systemError(
      "EIO",
      "it has changed or moved since it was chosen, or memory ran out. Choose it again",
    );
  }
}

export function read(
  ...[descriptor, bytes, offset, length, position, done]: [
    ...Transfer,
    (error: unknown, count: number) => void,
  ]
): void {
  Promise.resolve()
    .then(() => readSync(descriptor, bytes, offset, length, position))
    .then(
      (count) => done(null, count),
      (error) => done(error, 0),
    );
}

/** Temporary files are written once, from front to back. */
export function writeSync(...[descriptor, bytes, offset, length, position]: Transfer): number {
  const { blob } = open.get(descriptor)!;
  if (position !== blob.size) throw systemError("EROFS", "a file can only grow");
  open.set(descriptor, { blob: new Blob([blob, bytes.subarray(offset, offset + length)]) });
  return length;
}

export function ftruncateSync(descriptor: number): void {
  open.set(descriptor, { blob: new Blob() });
}

export function unlinkSync(): void {}
