import { listFirst, PolyregridError } from "../../../errors.js";
import type { Attributes } from "../../../formats/dataset.js";
import { textAttribute } from "../../../formats/variables.js";

/** One of `count` equal shares of a job, numbered from 0. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** What a shard's output says about itself. */
export interface Part extends Shard {
  /** The same in all parts of one job, and in no other's. */
  readonly job: string;
  /** The dimension that was split, in a part that holds data. */
  readonly dimension?: string;
  /** The part's length along it. */
  readonly length?: number;
  /** Whether an image of the whole keeps the types of its fields. */
  readonly keepsTypes?: boolean;
}

export const PART_ATTRIBUTES = [
  "polyregrid_shard",
  "polyregrid_job",
  "polyregrid_shard_dimension",
  "polyregrid_shard_length",
  "polyregrid_shard_types",
];

/** The shard's share of `size` things, from the first up to the end. */
export function shardRange({ index, count }: Shard, size: number, things: string): [number, number] {
  if (count > size) {
    const problem = `--shard asks for ${count} parts, but there are only ${size} ${things}.`;
    throw new PolyregridError("bad-option", `${problem} Use fewer parts.`);
  }
  return [Math.floor((index * size) / count), Math.floor(((index + 1) * size) / count)];
}

export function partAttributes(part: Part): Attributes {
  return {
    polyregrid_shard: `${part.index}/${part.count}`,
    polyregrid_job: part.job,
    ...(part.dimension === undefined
      ? {}
      : { polyregrid_shard_dimension: part.dimension, polyregrid_shard_length: String(part.length) }),
    ...(part.keepsTypes && { polyregrid_shard_types: "kept" }),
  };
}

export function partOf(owner: { readonly attributes: Attributes }): Part | undefined {
  const [shard, job, dimension, length, types] = PART_ATTRIBUTES.map((name) => textAttribute(owner, name));
  const [index, count] = shard?.split("/").map(Number) ?? [];
  return job && index < count
    ? { index, count, job, dimension, length: Number(length), keepsTypes: types === "kept" }
    : undefined;
}

/** The most missing parts that a message lists. */
const MOST_LISTED = 10;

/** Puts parts in order, and refuses a set that is not exactly one job. */
export function orderParts<T extends { readonly path: string; readonly part: Part }>(
  files: readonly T[],
): T[] {
  const refuse = (message: string): PolyregridError => new PolyregridError("bad-file", message);
  const [first] = files;
  const { count } = first.part;
  const byIndex = new Map<number, T>();
  for (const file of files) {
    if (file.part.job !== first.part.job || file.part.count !== count) {
      const cause =
        file.part.count === count ? "inputs or options" : `counts of parts (${count} and ${file.part.count})`;
      throw refuse(
        `${first.path} and ${file.path} come from different jobs: their ${cause} differ. Merge each job alone.`,
      );
    }
    const twin = byIndex.get(file.part.index);
    if (twin)
      throw refuse(
        `Part ${file.part.index}/${count} is repeated: ${twin.path} and ${file.path}. Give each part once.`,
      );
    byIndex.set(file.part.index, file);
  }
  const missing: string[] = [];
  for (let index = 0; index < count && missing.length < MOST_LISTED; index++) {
    if (!byIndex.has(index)) missing.push(`${index}/${count}`);
  }
  if (missing.length > 0) {
    const absent = count - byIndex.size;
    const list = listFirst(missing, MOST_LISTED, absent);
    throw refuse(
      `The job of ${first.path} is missing ${absent === 1 ? "part" : "parts"} ${list}. Run it again with --shard ${missing[0]}.`,
    );
  }
  return files.toSorted((a, b) => a.part.index - b.part.index);
}
