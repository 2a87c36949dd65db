/** Reads the weights that a command is to apply, on all threads that their file repays. */
import { PolyregridError } from "../../errors.js";
import { openDataset } from "../../formats/open.js";
import { isCurrent } from "../../weight-files/own/read-own.js";
import { readWeights, type WeightsPart } from "../../weight-files/read.js";
import type { ShareParts, WeightsFile } from "../../weight-files/weights-file.js";
import { heldWeights } from "../open/held.js";
import { partOf } from "../output/shards/part.js";
import type { Pool } from "../threads/pool.js";
import { expectWork } from "../threads/start.js";

/**
 * Undefined unless the weights are current. Those are read before the data's grids, which then need no survey
 * if they are the same. All others are read after, and are held against them.
 */
export async function readIfCurrent(
  path: string,
  transpose: boolean | undefined,
  pool: Pool,
): Promise<WeightsFile | undefined> {
  if (heldWeights.has(path)) return undefined;
  const share = shareParts(path, pool);
  const dataset = await openDataset(path);
  try {
    if (!isCurrent(dataset)) return undefined;
    return requireWhole(await readWeights(dataset, { share, data: { side: dataSide(transpose) } }), path);
  } finally {
    dataset.close();
  }
}

export const dataSide = (transpose?: boolean): "source" | "target" => (transpose ? "target" : "source");

export function shareParts(path: string, pool: Pool): ShareParts {
  const threads = expectWork(pool, { kind: "files", paths: [path] });
  return async (parts, read) => {
    const work = { kind: "saved", path, parts: parts as readonly WeightsPart[] } as const;
    const results = [];
    for await (const result of pool.share(threads > 1 ? work : undefined, parts.length, (index) =>
      read(parts[index]),
    ))
      results.push(result);
    return results;
  };
}

/** A shard's weights look whole, but would leave most targets missing. */
export function requireWhole(file: WeightsFile, path: string): WeightsFile {
  const part = partOf(file);
  if (!part || part.count <= 1) return file;
  throw new PolyregridError(
    "bad-file",
    `${path} is only part ${part.index}/${part.count} of some weights. Join the parts with merge.`,
  );
}
