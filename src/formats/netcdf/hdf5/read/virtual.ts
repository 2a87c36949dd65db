/** Virtual arrays, whose parts are selections of other arrays, in this file or in others. */
import { product } from "../../../../arrays.js";
import { unpaddedText } from "../../../bytes.js";
import type { Slab, Values } from "../../../dataset.js";
import { offsetIn, slabAround, type Strip } from "../../../runs.js";
import { createValues } from "../../../variables.js";
import { lookup3 } from "../checksums.js";
import type { ParsedArray } from "../model.js";
import { CHECKSUM_SIZE, Cursor, expect } from "./cursor.js";
import { missingSource } from "./external.js";
import {
  countBefore,
  forEachRunNumbered,
  forEachRunWithin,
  isEndless,
  parseSelection,
  type Pattern,
  positionOf,
  type Selection,
  selectionTree,
  type Tree,
} from "./selection.js";
import type { Place, Volume } from "./volume.js";

/** The values that `from` selects in the array at `path` of `file` stand where `to` selects. */
interface Mapping {
  readonly file: string;
  readonly path: string;
  readonly from: Selection;
  readonly to: Selection;
}

/** Since HDF5 2.0 a mapping may take either name from an earlier one, or name no file for its own. */
const [SHARED_FILE, SHARED_PATH, OWN_FILE] = [0b001, 0b010, 0b100];

function parseMappings({ source }: Volume, bytes: Buffer): Mapping[] {
  const fields = new Cursor(source, bytes);
  const [version, count] = [fields.integer(1), fields.length()];
  const mappings: Mapping[] = [];
  const name = (key: "file" | "path", isShared: number): string | undefined =>
    isShared ? mappings[fields.length()]?.[key] : unpaddedText(fields.terminated());
  while (mappings.length < count) {
    const flags = version > 0 ? fields.integer(1) : 0;
    const [file, path] = [
      flags & OWN_FILE ? "." : name("file", flags & SHARED_FILE),
      name("path", flags & SHARED_PATH),
    ];
    expect(source, file !== undefined && path !== undefined, "a virtual array without its sources");
    mappings.push({ file, path, from: parseSelection(fields), to: parseSelection(fields) });
  }
  const isSound = lookup3(bytes.subarray(0, fields.position)) === fields.integer(CHECKSUM_SIZE);
  expect(source, isSound, "a wrong checksum in the sources of a virtual array");
  return mappings;
}

const patternsOf = (selection: Selection): readonly Pattern[] =>
  selection.kind === "patterns" ? selection.patterns : [];

/** `blank.read` gives the fill value everywhere. Sources are opened when their values or their sizes are needed. */
export function openVirtual(
  volume: Volume,
  bytes: Buffer,
  blank: ParsedArray,
  openSource: (place: Place, path: string) => ParsedArray | undefined,
): Pick<ParsedArray, "shape" | "read"> {
  const sources = new Map<string, ParsedArray | undefined>();
  function sourceOf({ file, path }: Mapping): ParsedArray | undefined {
    const key = `${file}\0${path}`;
    if (!sources.has(key)) {
      const place = volume.findIn(file, path);
      sources.set(key, place && openSource(place, path.replace(/^\/?/, "/")));
    }
    return sources.get(key);
  }

  const { mappings, shape } = resolveEndless(parseMappings(volume, bytes), blank.shape, sourceOf);
  const targets = mappings.map(({ to }) => selectionTree(to, shape));
  const what = `variable ${blank.path.slice(1)}`;

  async function read(slab: Slab, into: Values): Promise<void> {
    await blank.read(slab, into);
    const box = shape.length > 0 ? slab : { start: [0], count: [1] };
    for (const [m, mapping] of mappings.entries()) {
      const runs: SelectedRun[] = [];
      forEachRunWithin(targets[m], box, (number, at, length) =>
        runs.push({ number, at: offsetIn(box, at), length }),
      );
      if (runs.length === 0) continue;
      const source = sourceOf(mapping);
      // The library puts the fill value for an absent source, which passes for data unless it is declared missing.
      if (!source && "_FillValue" in blank.attributes) continue;
      if (!source) throw missingSource(volume, what, `${mapping.path} of ${mapping.file}`);
      expect(
        volume.source,
        (source.type === "string") === (blank.type === "string"),
        `text and numbers in ${what}`,
      );
      await copySelected(source, selectionTree(mapping.from, source.shape), runs, into);
    }
  }
  return { shape, read };
}

/** An endless mapping goes as far as its source does, or as its sources do whose names hold their number. */
function resolveEndless(
  given: readonly Mapping[],
  storedShape: readonly number[],
  sourceOf: (mapping: Mapping) => ParsedArray | undefined,
): { mappings: Mapping[]; shape: number[] } {
  const ends = new Map<number, number>();
  const mappings = given.flatMap((mapping) => {
    const numbered = (k: number): Mapping => {
      const [file, path] = [mapping.file, mapping.path].map((name) =>
        name.replace(/%[b%]/g, (mark) => (mark === "%b" ? String(k) : "%")),
      );
      return { ...mapping, file, path };
    };
    const [from, to] = [patternsOf(mapping.from), patternsOf(mapping.to)];
    const [inSource, d] = [from.findIndex(isEndless), to.findIndex(isEndless)];
    if (d < 0) return [numbered(0)];
    const reach = (count: number): unknown =>
      ends.set(d, Math.max(ends.get(d) ?? 0, count > 0 ? positionOf(to[d], count - 1) + 1 : 0));
    if (inSource >= 0) {
      const count = countBefore(from[inSource], sourceOf(numbered(0))?.shape[inSource] ?? 0);
      reach(count);
      return count > 0 ? [numbered(0)] : [];
    }
    const parts: Mapping[] = [];
    const isNumbered = numbered(0).file + numbered(0).path !== numbered(1).file + numbered(1).path;
    for (let k = 0; isNumbered && sourceOf(numbered(k)); k++) {
      const block = { ...to[d], start: to[d].start + k * to[d].stride, count: 1 };
      parts.push({ ...numbered(k), to: { kind: "patterns", patterns: to.with(d, block) } });
    }
    reach(parts.length * to[d].block);
    return parts;
  });
  const shape = storedShape.map((size, d) => {
    if (!ends.has(d)) return size;
    return given.reduce((end, { to }) => Math.max(end, finiteEnd(to, d)), ends.get(d)!);
  });
  return { mappings, shape };
}

function finiteEnd(selection: Selection, d: number): number {
  if (selection.kind === "all") return 0;
  if (selection.kind === "boxes")
    return selection.boxes.reduce((end, box) => Math.max(end, box.start[d] + box.count[d]), 0);
  const pattern = selection.patterns[d];
  return isEndless(pattern) ? 0 : positionOf(pattern, pattern.count * pattern.block - 1) + 1;
}

/** Values by their numbers in a selection, and where they go. */
interface SelectedRun {
  readonly number: number;
  readonly at: number;
  readonly length: number;
}

/** Reads the box round all that is wanted. What lies past the source's end is left as it is. */
async function copySelected(
  source: ParsedArray,
  selected: Tree,
  runs: readonly SelectedRun[],
  into: Values,
): Promise<void> {
  const sizes = source.shape.length > 0 ? source.shape : [1];
  const last = sizes.length - 1;
  const pieces: Strip[] = [];
  for (const run of runs) {
    forEachRunNumbered(selected, run.number, run.number + run.length, (number, position, wanted) => {
      if (position.length !== sizes.length || position.some((at, d) => at >= sizes[d])) return;
      const length = Math.min(wanted, sizes[last] - position[last]);
      pieces.push({ position: [...position], at: run.at + number - run.number, length });
    });
  }
  if (pieces.length === 0) return;
  const box = slabAround(pieces);
  const values = createValues(source.type, product(box.count));
  await source.read(source.shape.length > 0 ? box : { start: [], count: [] }, values);
  const convert = converterFor(into);
  for (const { position, at, length } of pieces) {
    const from = offsetIn(box, position);
    for (let i = 0; i < length; i++) (into as unknown[])[at + i] = convert(values[from + i]);
  }
}

/** As in the library, a number that an integer type cannot hold becomes the nearest that it can. */
function converterFor(into: Values): (value: number | bigint | string) => unknown {
  if (Array.isArray(into)) return String;
  if (into instanceof Float32Array || into instanceof Float64Array) return Number;
  const [bits, isSigned] = [BigInt(8 * into.BYTES_PER_ELEMENT), !into.constructor.name.includes("Uint")];
  const [least, most] = isSigned ? [-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n] : [0n, 2n ** bits - 1n];
  if (bits < 64n) return (value) => Math.max(Number(least), Math.min(Number(most), Number(value)));
  return (value) => {
    if (typeof value === "string" || Number.isNaN(value)) return 0n;
    return value < least
      ? least
      : value > most
        ? most
        : BigInt(typeof value === "number" ? Math.trunc(value) : value);
  };
}
