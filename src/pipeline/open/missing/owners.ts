/** Whether the variables that `--missing` names exist. They may be in any file that a job takes values from. */
import { dataVariables } from "../../../conventions/rewrite.js";
import { ignoreWarning, PolyregridError } from "../../../errors.js";
import type { Dataset } from "../../../formats/dataset.js";
import { isRegionFile, type RegridOptions } from "../../options.js";
import { parseFieldPath } from "../field-path.js";
import { isBareGrid } from "../held.js";
import { withDataset } from "../open-grid.js";
import { readMissing } from "./declare.js";

const listFields = (dataset: Dataset): string =>
  dataVariables(dataset)
    .map(({ name }) => name)
    .join(", ");

/** The files of the weights and the masks are looked in too, as are `otherPaths`, if the dataset lacks a name. */
export async function requireOwners(
  dataset: Dataset,
  { missing, weightBy, sourceMask, targetMask, to }: RegridOptions,
  otherPaths: readonly string[],
): Promise<void> {
  let strays = readMissing(missing)
    .flatMap(({ variable }) => variable ?? [])
    .filter((name) => !dataset.variables.has(name));
  if (strays.length === 0) return;
  const pathOf = (field?: string, otherwise?: string): string | undefined =>
    field && (parseFieldPath(field).path ?? otherwise);
  let held = `It has ${listFields(dataset)}`;
  for (const path of new Set([...otherPaths, pathOf(weightBy), pathOf(sourceMask), pathOf(targetMask, to)])) {
    if (!path || path === dataset.path || isBareGrid(path)) continue;
    const other = isRegionFile(path)
      ? (await (await import("../regions/source.js")).openRegionSource(path, {}, ignoreWarning)).dataset
      : await withDataset(path, ignoreWarning, async (opened) => opened);
    strays = strays.filter((name) => !other.variables.has(name));
    if (strays.length === 0) return;
    held += `; ${path} has ${listFields(other)}`;
  }
  const problem = `--missing names ${strays[0]}, which ${dataset.path} does not have`;
  throw new PolyregridError("not-found", `${problem}. ${held}.`);
}
