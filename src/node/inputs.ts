/** The commands know their inputs by path, so whatever else a program gives is lent one. */
import { fileURLToPath } from "node:url";
import { types } from "node:util";
import { isList, requireType, shown } from "../arguments.js";
import { sharedUint8 } from "../arrays.js";
import { PolyregridError } from "../errors.js";
import { outermostFile } from "../formats/file-reader.js";
import { isUrl } from "../formats/input/paths.js";
import { openEarly } from "../formats/input/remote/remote-file.js";
import { heldBytes, MAX_COPIES, withVisit } from "../formats/input/visit.js";
import type { Grid } from "../grids/grid.js";
import { parseFieldPath } from "../pipeline/open/field-path.js";
import { heldGrids, heldWeights } from "../pipeline/open/held.js";
import { Regridder } from "../regridder.js";
import { hasWeightsMagic } from "../weights/bytes.js";
import { namedGridOf, weightsFileOf } from "./origins.js";

/**
 * A file: its path, its `file:`, `http:` or `https:` URL, or its bytes, which are copied. The format is known by the
 * content. Bytes have no files beside them, so give a Shapefile or a Zarr store as a zip archive.
 *
 * A URL is read in ranges, and the calling thread waits for some after the first. Where the event loop must keep turning, as
 * in a server, fetch the bytes and give those. Never give a URL that the same thread serves.
 */
export type FileInput = string | URL | Uint8Array | ArrayBuffer | Blob;

const ACCEPTED = {
  path: "a path or a URL",
  file: "a path, a URL or bytes",
  grid: "a path, a URL, bytes or a Grid",
  weights: "a path, a URL, bytes or a Regridder",
};

/** What may stand in one place. */
export type InputKind = keyof typeof ACCEPTED;

export type Located<T, K extends keyof T> = Omit<T, K> & Partial<Record<K, string>>;

/** No number is used twice, since jobs remember what they saw at a path. */
let loanCount = 0;

/** The paths that one call has lent. */
export class Loans {
  readonly #paths: string[] = [];
  readonly #urls = new Set<string>();
  readonly #signal?: AbortSignal;

  constructor(signal?: AbortSignal) {
    this.#signal = signal;
  }

  /** `name` is that of the argument or option, for messages. */
  async pathOf(given: unknown, name: string, kind: InputKind): Promise<string> {
    if (given instanceof URL || isPath(given)) {
      const path = plainPath(given, name);
      if (isUrl(path) && parseFieldPath(path).name === undefined) await this.#open(outermostFile(path));
      return path;
    }
    if (kind === "weights" && given instanceof Regridder)
      return this.#lend(heldWeights, `<regridder ${++loanCount}>`, await weightsFileOf(given));
    if (kind === "grid" && "kind" in Object(given))
      return this.#lend(heldGrids, `<grid ${++loanCount}>`, await namedGridOf(given as Grid, name));
    const bytes = given instanceof Blob ? await given.arrayBuffer() : given;
    if (kind === "path" || !(types.isUint8Array(bytes) || types.isAnyArrayBuffer(bytes)))
      throw new PolyregridError("bad-option", `${name} must be ${ACCEPTED[kind]}, not ${mistaken(given)}.`);
    // Workers read the copy where it is, and the caller may reuse its own.
    const copy = sharedUint8(bytes.byteLength);
    copy.set(types.isUint8Array(bytes) ? bytes : new Uint8Array(bytes));
    if (kind === "weights" && hasWeightsMagic(copy))
      return this.pathOf(Regridder.fromBytes(copy), name, kind);
    const fileName = (given as Partial<File>).name?.replace(/^.*[\\/]/s, "") || name;
    return this.#lend(heldBytes, `<bytes ${++loanCount}>/${fileName}`, copy);
  }

  /** The paths of one input or a list of them, and the options with a path in each that `kinds` lists. */
  async forCall<T extends object, K extends keyof T & string>(
    input: unknown,
    kind: InputKind,
    options: T,
    kinds: Readonly<Record<K, InputKind>>,
  ): Promise<{ paths: string[]; located: Located<T, K> }> {
    const inputs: unknown[] = Array.isArray(input) && input.length > 0 ? [...input] : [input];
    const names = (Object.keys(kinds) as K[]).filter((name) => options[name] !== undefined);
    const asked = [
      ...names.map((name) => this.pathOf(options[name], name, kinds[name])),
      ...inputs.map((one) => this.pathOf(one, "input", kind)),
    ];
    // After a failure, no loan may be made once the others have ended.
    await Promise.allSettled(asked);
    const paths = await Promise.all(asked);
    const located = { ...options, ...Object.fromEntries(names.map((name, k) => [name, paths[k]])) };
    return { paths: paths.slice(names.length), located: located as Located<T, K> };
  }

  end(): void {
    for (const path of this.#paths.splice(0))
      for (const held of [heldBytes, heldGrids, heldWeights]) held.delete(path);
  }

  /** A job keeps only so many downloads, and more would be fetched twice. */
  async #open(url: string): Promise<void> {
    if (this.#urls.has(url) || this.#urls.size >= MAX_COPIES) return;
    this.#urls.add(url);
    await openEarly(url, this.#signal);
  }

  #lend<T>(held: Map<string, T>, path: string, content: T): string {
    held.set(path, content);
    this.#paths.push(path);
    return path;
  }
}

/** Lends paths for the length of one job. */
export async function withLoans<T>(job: (loans: Loans) => Promise<T>, signal?: AbortSignal): Promise<T> {
  const loans = new Loans(signal);
  try {
    return await withVisit(() => job(loans));
  } finally {
    loans.end();
  }
}

/** JSON, XML and text of several lines are what a file holds, and not its name. */
const isPath = (given: unknown): given is string =>
  typeof given === "string" && !/^$|^\s*(\{\s*"|<[?!k])|\n./.test(given);

/** What was given in place of a file, with the remedy if the mistake is a common one. */
function mistaken(given: unknown): string {
  if (isList(given) && typeof given[0] === "number")
    return "an array. Write it to a file with writeDataset()";
  if (typeof given === "string" && given !== "") return "the text of a file. Give Buffer.from(text)";
  const { type, blob, pipe, getReader } = Object(given) as Record<string, unknown>;
  if (/^(Feature|(Multi)?Polygon)/.test(String(type)))
    return "GeoJSON. Give Buffer.from(JSON.stringify(geojson))";
  if (blob) return "a response. Give await response.blob()";
  if (pipe ?? getReader) return "a stream. Give await new Response(stream).blob()";
  return shown(given);
}

/** A path, or the address on a server. */
function plainPath(given: string | URL, name: string): string {
  const text = String(given);
  if (!/^file:\/\//i.test(text)) return text;
  try {
    return fileURLToPath(text);
  } catch (error) {
    throw new PolyregridError("bad-option", `${name} is no URL of a file: ${(error as Error).message}.`);
  }
}

export function outputPath(given: string | URL, name = "output"): string {
  if (!(given instanceof URL)) requireType(name, given, "a path");
  return plainPath(given, name);
}
