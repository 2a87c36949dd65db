/** The variables of our own files, each read once: into its place, and through its digest on the way. */
import type { Floats } from "../../arrays.js";
import type { Dataset, Values, Variable } from "../../formats/dataset.js";
import type { PackedArray } from "../../weights/pack.js";
import { blocksOf } from "../../formats/blocks.js";
import { needed } from "../blocks.js";
import type { Dialect } from "../dialects.js";
import { addSteps, Digest, OWN } from "../own-format.js";

/** What one thread reads at a time. The arrays are shared, and empty at first. */
export type OwnPart =
  | { readonly kind: "digest"; readonly name: string }
  | { readonly kind: "array" | "columns"; readonly name: string; readonly into: PackedArray | Floats }
  | {
      readonly kind: "rows";
      readonly dialect: Dialect;
      readonly rowStarts: Int32Array;
      readonly overlaps?: Float64Array;
    };

export interface PartRead {
  /** For the list of digests, by variable. */
  readonly lines: ReadonlyMap<string, string>;
  /** Whether the place was of float32, and some value was not. */
  readonly isRounded: boolean;
}

type Blocks = (name: string) => AsyncGenerator<[Values, number], void>;

/** Until the digests are compared the values may be anything, so none decides how much is read or allocated. */
export async function readOwnPart(dataset: Dataset, part: OwnPart): Promise<PartRead> {
  const digests = new Map<string, Digest>();
  const blocks: Blocks = (name) => {
    digests.set(name, new Digest());
    return digested(needed(dataset, name), digests.get(name)!);
  };
  let isRounded = false;
  if (part.kind === "rows") await readRows(blocks, part);
  else {
    for await (const [values, offset] of blocks(part.name)) {
      if (part.kind === "digest") continue;
      if (part.kind === "columns") countFromZero(values as Int32Array);
      if (part.into instanceof Float32Array) isRounded ||= !narrow(values as Floats, part.into, offset);
      else part.into.set(values as Floats, offset);
    }
  }
  return { lines: new Map([...digests].map(([name, digest]) => [name, digest.line(name)])), isRounded };
}

async function* digested(variable: Variable, digest: Digest): ReturnType<Blocks> {
  for await (const block of blocksOf(variable)) {
    digest.add(block[0]);
    yield block;
  }
}

function countFromZero(cells: Int32Array): void {
  for (let k = 0; k < cells.length; k++) cells[k]--;
}

/** False if a value changes on the way. */
export function narrow(values: Floats, into: Float32Array, offset: number): boolean {
  for (let k = 0; k < values.length; k++) {
    const value = values[k];
    if (Math.fround(value) !== value && value === value) return false;
    into[offset + k] = value;
  }
  return true;
}

/** The entries are in order of rows and then of columns. */
async function readRows(
  blocks: Blocks,
  { dialect, rowStarts, overlaps }: OwnPart & { kind: "rows" },
): Promise<void> {
  const divisors = overlaps && (await readDivisors(blocks, dialect, rowStarts.length - 1));
  const alongside = overlaps ? [blocks(dialect.weights), blocks(OWN.rounding)] : [];
  for await (const [rows, offset] of blocks(dialect.rows)) {
    countRows(rows as Int32Array, rowStarts);
    if (!divisors) continue;
    const [weights] = (await alongside[0].next()).value!;
    const [steps] = (await alongside[1].next()).value!;
    restoreOverlaps(weights as Float64Array, rows as Int32Array, divisors, steps as Int8Array);
    overlaps.set(weights as Float64Array, offset);
  }
  accumulate(rowStarts);
}

async function readDivisors(
  blocks: Blocks,
  { format, target }: Dialect,
  rowCount: number,
): Promise<Float64Array> {
  const divisors = new Float64Array(rowCount);
  for await (const [areas, offset] of blocks(target.area)) divisors.set(areas as Floats, offset);
  for await (const [fractions, offset] of format === "scrip" ? blocks(target.fraction) : []) {
    for (let k = 0; k < fractions.length; k++) divisors[offset + k] *= fractions[k] as number;
  }
  return divisors;
}

/** Rows are numbered from 1, so each count lands where its row ends. */
function countRows(rows: Int32Array, ends: Int32Array): void {
  for (let entry = 0; entry < rows.length; entry++) ends[rows[entry]]++;
}

function accumulate(counts: Int32Array): void {
  for (let k = 1, sum = counts[0]; k < counts.length; k++) counts[k] = sum = (sum + counts[k]) | 0;
}

function restoreOverlaps(
  weights: Float64Array,
  rows: Int32Array,
  divisors: Float64Array,
  steps: Int8Array,
): void {
  const words = new Int32Array(weights.buffer, weights.byteOffset, weights.byteLength / 4);
  for (let entry = 0; entry < weights.length; entry++) {
    weights[entry] *= divisors[rows[entry] - 1];
    addSteps(words, entry, steps[entry]);
  }
}
