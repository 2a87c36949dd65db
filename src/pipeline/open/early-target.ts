/** While a large mesh is read as the source, a worker that would otherwise wait gets the target ready. */
import { product } from "../../arrays.js";
import type { NamedGrid } from "../../conventions/named-grid.js";
import type { Warning } from "../../errors.js";
import type { Dataset } from "../../formats/dataset.js";
import { textAttribute } from "../../formats/variables.js";
import { openTargetFile } from "./open-grid.js";

export interface TargetOrder {
  readonly to: string;
  readonly toCrs?: string;
}

export interface EarlyTarget {
  readonly named: NamedGrid;
  readonly warnings: readonly Warning[];
}

/** The length of the longest array of bounds or of faces' nodes. */
export function countCorners({ variables }: Dataset): number {
  const names = [...variables.values()].flatMap((owner) =>
    ["bounds", "face_node_connectivity"].map((role) => textAttribute(owner, role)),
  );
  return Math.max(0, ...names.map((name) => product(variables.get(name ?? "")?.shape ?? [0])));
}

export async function prepareTarget({ to, toCrs }: TargetOrder): Promise<EarlyTarget> {
  const warnings: Warning[] = [];
  const named = await openTargetFile(to, toCrs, (warning) => warnings.push(warning));
  return { named, warnings };
}
