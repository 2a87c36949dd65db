/** One open HDF5 file, and the way along its links, which may lead into others. */
import { ChunkCache } from "../../../chunk-cache.js";
import type { Inflater } from "../../../codecs/inflater.js";
import { type FileReader, findNamedFile, openFileReader } from "../../../file-reader.js";
import type { Source } from "./cursor.js";
import { GlobalHeaps } from "./global-heap.js";
import { type Link, readLinks } from "./links.js";
import { readObjectHeader } from "./object-header.js";
import { readSuperblock } from "./superblock.js";

/** Holds a row of chunks of a large map, for slabs that cut them. Each thread has its own. */
const CACHE_BYTES = 2 ** 26;
/** The library gives up after as many soft and external links. */
const MAX_HOPS = 16;

/** An object's header. */
export interface Place {
  readonly volume: Volume;
  readonly address: number;
}

/** What the arrays of a file share, to decode a chunk seldom. */
export interface DecodedChunks {
  /** By file and address. */
  readonly cache: ChunkCache<Promise<Buffer>>;
  inflater?: Promise<Inflater | undefined>;
}

export class Volume {
  readonly source: Source;
  readonly root: Place;
  readonly heaps: GlobalHeaps;
  readonly #links = new Map<number, Map<string, Link>>();

  /** The last two are shared by all files that the first one leads to, and close with it. */
  constructor(
    file: FileReader,
    readonly decoded: DecodedChunks = { cache: new ChunkCache(CACHE_BYTES) },
    private readonly opened = new Map<string, Volume>(),
  ) {
    const { source, root } = readSuperblock(file);
    this.source = source;
    this.root = { volume: this, address: root };
    this.heaps = new GlobalHeaps(source);
    opened.set(file.path, this);
  }

  findFile(name: string): string | undefined {
    return findNamedFile(this.source.file.path, name);
  }

  /** The object at a path of another file, if both exist. */
  findIn(name: string, path: string, hops = { left: MAX_HOPS }): Place | undefined {
    const found = name === "." ? this.source.file.path : this.findFile(name);
    if (found === undefined) return undefined;
    const other = this.opened.get(found) ?? this.#openOther(found);
    return other.#walk(other.root, path, hops);
  }

  /** Where a link of the group at `address` leads, if anywhere. */
  follow(address: number, link: Link, hops = { left: MAX_HOPS }): Place | undefined {
    if (link.address !== undefined) return { volume: this, address: link.address };
    if (link.path === undefined || hops.left-- <= 0) return undefined;
    if (link.file !== undefined) return this.findIn(link.file, link.path, hops);
    return this.#walk(link.path.startsWith("/") ? this.root : { volume: this, address }, link.path, hops);
  }

  close(): void {
    this.decoded.cache.clear();
    this.decoded.inflater = undefined;
    for (const { source } of this.opened.values()) source.file.close();
  }

  #walk(from: Place, path: string, hops: { left: number }): Place | undefined {
    let place: Place | undefined = from;
    for (const name of path.split("/").filter((name) => name !== "" && name !== ".")) {
      const link: Link | undefined = place.volume.#linksOf(place.address).get(name);
      place = link && place.volume.follow(place.address, link, hops);
      if (!place) break;
    }
    return place;
  }

  #linksOf(address: number): Map<string, Link> {
    if (!this.#links.has(address)) {
      const links = readLinks(readObjectHeader(this.source, address)) ?? [];
      this.#links.set(address, new Map(links.map((link) => [link.name, link])));
    }
    return this.#links.get(address)!;
  }

  #openOther(path: string): Volume {
    const file = openFileReader(path);
    try {
      return new Volume(file, this.decoded, this.opened);
    } catch (error) {
      file.close();
      throw error;
    }
  }
}
