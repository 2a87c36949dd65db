/** The one seam for bytes. A path leads to a file on a disk, on a server, in memory, or within a zip archive. */
import { PolyregridError } from "../errors.js";
import { fileAbove, type Kind, kindOnDisk, listOnDisk, openOnDisk, placesOnDisk } from "./input/disk.js";
import { HEAD_BYTES, isGzip, requireShallow, unpackedHead } from "./input/gzip.js";
import { folderOf, isUrl, memberPath, nameOf, renamed } from "./input/paths.js";
import { bufferReader, type FileReader, startOf } from "./input/reader.js";
import { kindOnServer, openOnServer } from "./input/remote/remote-file.js";
import { heldBytes, keepCopy, openCopy } from "./input/visit.js";
import { type Archive, isZip, openZip } from "./zip.js";

export { type FileReader, readSoon, takeOver } from "./input/reader.js";

/** An open archive, and the name within it that a path asks for. */
interface ArchivePlace {
  readonly file: FileReader;
  readonly archive: Archive;
  readonly name: string;
}

/** The file that holds a path's bytes: the path itself, or an archive. */
export function outermostFile(path: string): string {
  if (isUrl(path)) return path.split("#")[0];
  const held = path.split("/", 2).join("/");
  if (heldBytes.has(held)) return held;
  return kindOnDisk(path) ? path : (fileAbove(path) ?? path);
}

function openOutermost(path: string): FileReader {
  const held = heldBytes.get(path);
  if (held) return bufferReader(path, held);
  return isUrl(path) ? openOnServer(path) : openOnDisk(path);
}

/** Nothing if the path does not go through an archive. The caller closes the place's file. */
function placeOf(path: string): ArchivePlace | undefined {
  const outermost = outermostFile(path);
  if (outermost === path) return undefined;
  let file = openOutermost(outermost);
  try {
    let name = path.slice(outermost.length + 1).replaceAll("\\", "/");
    for (let depth = 1; isZip(startOf(file, 4)); depth++) {
      requireShallow(path, depth);
      const archive = openZip(file);
      const parts = name.split("/");
      const inner = parts.map((_, n) => parts.slice(0, n).join("/")).find((start) => archive.member(start));
      if (!inner) return { file, archive, name };
      file = openMember(memberPath(file.path, inner), { file, archive, name: inner });
      name = name.slice(inner.length + 1);
    }
  } catch (error) {
    file.close();
    throw error;
  }
  file.close();
  return undefined;
}

function noMember(path: string, { file, name }: ArchivePlace): PolyregridError {
  return new PolyregridError("not-found", `Cannot read ${path}: ${file.path} has no member ${name}.`);
}

/** Takes over the archive's file. A compressed member is inflated in memory, unless the job has a copy. */
function openMember(path: string, place: ArchivePlace): FileReader {
  const { file, archive, name } = place;
  let stored: FileReader | undefined;
  try {
    const member = archive.member(name);
    if (!member) throw noMember(path, place);
    if (!member.isDeflated) return (stored = archive.openStored(name, path));
    return openCopy(path, path) ?? bufferReader(path, archive.read(name));
  } finally {
    if (!stored) file.close();
  }
}

function withPlace<T>(path: string, action: (place: ArchivePlace) => T): T | undefined {
  const place = placeOf(path);
  try {
    return place && action(place);
  } finally {
    place?.file.close();
  }
}

/** Opens a file's bytes as they are. For data, which may be gzipped or large, there is `openUnpacked`. */
export function openFileReader(path: string): FileReader {
  const place = placeOf(path);
  return place ? openMember(path, place) : openOutermost(path);
}

/** Opens a file for the length of one synchronous action. */
export function withFile<T>(path: string, action: (file: FileReader) => T): T {
  const file = openFileReader(path);
  try {
    return action(file);
  } finally {
    file.close();
  }
}

/** Opens what a file holds within any gzip. `vet` may refuse that by its start, before it is all unpacked. */
export async function openUnpacked(path: string, vet?: (head: FileReader) => void): Promise<FileReader> {
  const place = placeOf(path);
  const member = place?.archive.member(place.name);
  let file = place?.file ?? openOutermost(path);
  const inflate = async (key: string, packed: typeof member): Promise<void> => {
    const { unpack } = await import("./input/unpack.js");
    const copy = openCopy(key, path) ?? keepCopy(key, path, await unpack(file, packed));
    file.close();
    file = copy;
  };
  try {
    if (place && !member) throw noMember(path, place);
    if (place) file = place.archive.openStored(place.name, path);
    if (member?.isDeflated) await inflate(path, member);
    for (let depth = 1; isGzip(startOf(file, 3)); depth++) {
      requireShallow(path, depth);
      vet?.(bufferReader(path, unpackedHead(path, startOf(file, HEAD_BYTES))));
      await inflate(`${depth}\0${path}`, undefined);
    }
    return file;
  } catch (error) {
    file.close();
    throw error;
  }
}

/** The first few kilobytes that `openUnpacked` would give, at no cost in unpacking. */
export function headOf(path: string): Buffer {
  const head = withPlace(path, (place) => {
    if (!place.archive.member(place.name)) throw noMember(path, place);
    return place.archive.head(place.name);
  });
  return unpackedHead(path, head ?? withFile(path, (file) => startOf(file, HEAD_BYTES)));
}

/** Nothing if there is nothing at a path. */
export function kindOf(path: string): Kind | undefined {
  const outermost = outermostFile(path);
  const kind = heldBytes.has(outermost)
    ? "file"
    : isUrl(path)
      ? kindOnServer(outermost)
      : kindOnDisk(outermost);
  if (!kind || outermost === path) return kind;
  return withPlace(path, ({ archive, name }) => archive.member(name) && "file");
}

/** The whole of a small file, such as a sidecar, if there is one. */
export const readIfThere = (path: string): Buffer | undefined =>
  kindOf(path) === "file" ? withFile(path, (file) => file.read(0, file.size)) : undefined;

/** The file with the same stem and this extension, in any case. One whose stem has the same case wins. */
export function siblingOf(path: string, extension: string): string | undefined {
  const stem = nameOf(path)
    .replace(/\.gz$/i, "")
    .replace(/\.[^.]*$/, "");
  // A server lists nothing, so it is asked for the two usual spellings.
  const likely = [extension, extension.toUpperCase()].map((ending) => `${stem}.${ending}`);
  const folder = folderOf(path) || ".";
  const listed = isUrl(path) || kindOnDisk(folder) !== "folder" ? [] : listOnDisk(folder);
  const alike = listed.filter((name) => name.toLowerCase() === likely[0].toLowerCase());
  return [...alike.filter((name) => name.startsWith(stem)), ...alike, ...likely]
    .map((name) => renamed(path, () => name))
    .find((sibling) => kindOf(sibling) === "file");
}

/** The file that another one names. From anywhere but a disk, a name leads no further than its own folder. */
export function findNamedFile(from: string, name: string): string | undefined {
  const isOnDisk = !isUrl(from) && !heldBytes.has(from) && outermostFile(from) === from;
  const last = name.replace(/^.*[\\/]/s, "");
  const places = isOnDisk
    ? placesOnDisk(from, name)
    : [renamed(from, () => (outermostFile(from) === from ? encodeURIComponent(last) : last))];
  return places.find((path) => kindOf(path) === "file");
}
