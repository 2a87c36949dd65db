/** Reads the variables of several files as one dataset. */
import { product } from "../../../arrays.js";
import { DEFAULT_FILL, encodingOf } from "../../../conventions/encoding.js";
import { isNumeric, unpackVariable } from "../../../conventions/unpack.js";
import type { Warn } from "../../../errors.js";
import type { Dataset, Slab, Values, Variable, VariableSchema } from "../../../formats/dataset.js";
import { commonSlab, forEachRun } from "../../../formats/runs.js";
import {
  copyCommon,
  createValues,
  datasetOf,
  defineVariable,
  sizedDimensions,
  wholeSlab,
} from "../../../formats/variables.js";
import { runWithin, slabsMeet } from "../../slabs/slabs.js";
import { type MissingValue, withMissing } from "../missing/declare.js";
import { FileCache, openWithValidTime } from "./files.js";
import { withLabel } from "./labels.js";
import type { JoinedAxis } from "./places.js";
import type { Label } from "./survey.js";

export interface JoinedVariable {
  readonly schema: VariableSchema;
  /** Those of a joined coordinate, which no one file has. */
  readonly values?: Values;
  readonly files: readonly number[];
  /** Each file's values are unpacked in its own way, since the files store them differently or cannot mark a gap. */
  readonly isUnpacked?: boolean;
  /** Some cells may be in no file. */
  readonly hasGaps?: boolean;
  /** Some values are in two files. Then a valid one beats a missing one, and the later file the earlier. */
  readonly hasOverlaps?: boolean;
}

/** What a survey of several files found, as plain data. */
export interface Join extends Pick<Dataset, "path" | "format" | "attributes"> {
  readonly labels: readonly Label[];
  readonly places: ReadonlyMap<string, JoinedAxis["places"]>;
  readonly variables: readonly JoinedVariable[];
  readonly unlimited: readonly string[];
  readonly isMosaic: boolean;
}

/** A box of a joined variable that one file holds, and where it starts in that file. */
export interface Piece extends Slab {
  readonly file: number;
  readonly from: readonly number[];
}

/** Enough for a month of daily files. Tiles are passed through once, and each holds a cache while it is open. */
const [OPEN_FILES, OPEN_TILES] = [32, 8];

export function piecesOf({ schema, files }: JoinedVariable, places: Join["places"]): Piece[] {
  return files.flatMap((file) =>
    schema.dimensions.reduce<Piece[]>(
      (pieces, dimension, d) => {
        const runs = places.get(dimension)?.[file] ?? [{ from: 0, to: 0, length: schema.shape[d] }];
        return pieces.flatMap(({ from, start, count }) =>
          runs.map((run) => ({
            file,
            from: [...from, run.from],
            start: [...start, run.to],
            count: [...count, run.length],
          })),
        );
      },
      [{ file, from: [], start: [], count: [] }],
    ),
  );
}

/** Puts a part's valid values over those that are there, and tells whether it changed a valid one. */
function overlay(part: Slab, from: Float64Array, slab: Slab, to: Float64Array, fill: number): boolean {
  let disagree = false;
  forEachRun(part, slab, (start, at, length) => {
    for (let i = 0; i < length; i++) {
      const value = from[start + i];
      if (Number.isNaN(value)) continue;
      disagree ||= to[at + i] !== fill && to[at + i] !== value;
      to[at + i] = value;
    }
  });
  return disagree;
}

function joinVariable(joined: JoinedVariable, join: Join, files: FileCache, warn?: Warn): Variable {
  const { schema, values: held, isUnpacked, hasGaps, hasOverlaps } = joined;
  const { name, type, shape } = schema;
  const [declared = NaN] = isUnpacked
    ? [DEFAULT_FILL[type]]
    : isNumeric(schema)
      ? encodingOf(schema).fills
      : [];
  const fill = type === "float32" ? Math.fround(declared) : declared;
  let pieces: Piece[] | undefined;

  function readPiece({ file, from, start }: Piece, box: Slab, into?: Values): Promise<Values> {
    const own = { start: box.start.map((at, d) => at - start[d] + from[d]), count: box.count };
    return files.use(file, ({ variables }) =>
      isUnpacked ? unpackVariable(variables.get(name)!).read(own) : variables.get(name)!.read(own, into),
    );
  }

  const dimensions = sizedDimensions(schema);
  return defineVariable(schema, dimensions, async (slab, into = createValues(type, product(slab.count))) => {
    if (held) copyCommon({ ...wholeSlab(shape), values: held }, { ...slab, values: into });
    const touched = (pieces ??= piecesOf(joined, join.places)).filter((piece) => slabsMeet(piece, slab));
    const boxes = touched.map((piece) => commonSlab(piece, slab));
    const isCovered = !hasGaps || boxes.some(({ count }) => product(count) === into.length);
    if (isUnpacked || (!isCovered && isNumeric(schema))) (into as Float64Array).fill(fill);
    for (const [p, box] of boxes.entries()) {
      const run = runWithin(slab, box);
      const place = run && !Array.isArray(into) ? into.subarray(...run) : undefined;
      const values = await readPiece(touched[p], box, place);
      if (!isUnpacked) {
        if (values !== place) copyCommon({ ...box, values }, { ...slab, values: into });
      } else if (overlay(box, values as Float64Array, slab, into as Float64Array, fill) && hasOverlaps) {
        const message = `${join.path}: where the files overlap, some hold different values of ${name}. The file whose path sorts last counts there.`;
        warn?.({ code: "overlaps-differ", message });
      }
    }
    return into;
  });
}

/** Only a few files are open at a time, and none until its values are read. */
export function openJoined(join: Join, missing?: readonly MissingValue[], warn?: Warn): Dataset {
  const { labels, isMosaic } = join;
  const files = new FileCache(
    async (file) => withMissing(withLabel(await openWithValidTime(labels[file].path), labels[file]), missing),
    isMosaic ? OPEN_TILES : OPEN_FILES,
  );
  const variables = join.variables.map((joined) => joinVariable(joined, join, files, warn));
  return datasetOf(variables, { ...join, close: () => files.close() });
}
