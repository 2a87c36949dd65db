import { withCodedNames } from "../../conventions/coded-names.js";
import type { NamedGrid } from "../../conventions/named-grid.js";
import { ignoreWarning, PolyregridError, unless } from "../../errors.js";
import { gridDifference } from "../../weight-files/same-grid.js";
import { isRegionFile, type SourceHints } from "../options.js";
import type { Runtime } from "../runtime.js";
import { blameFlag } from "./field-path.js";
import { dimensionsLike, readOneField } from "./grid-field.js";
import { isBareGrid } from "./held.js";
import { readMissing, withMissing } from "./missing/declare.js";
import { nameField } from "./name-field.js";
import { withDataset } from "./open-grid.js";
import { withSource } from "./source.js";

/** A side of the weights, and the file or name that it came from. */
export interface MaskedSide {
  readonly named: NamedGrid;
  readonly origin: string;
  readonly flag: "--source-mask" | "--target-mask";
  readonly missing?: SourceHints["missing"];
}

/** 1 for each cell that both the variable `FILE:VAR` and the grid's own mask keep. */
export async function readMaskField(text: string, side: MaskedSide, runtime: Runtime): Promise<Uint8Array> {
  const { path = side.origin, name } = await nameField(text, side.flag, runtime);
  if (path === side.origin && isBareGrid(path)) {
    throw new PolyregridError("bad-option", `${side.flag} needs FILE:VAR, since ${path} is not a file.`);
  }
  const isOwn = path === side.origin && !isRegionFile(path);
  let values = isOwn
    ? undefined
    : await readWithGridCheck(path, name, side, runtime).catch(blameFlag(side.flag));
  if (!values) {
    values = await withDataset(path, runtime.warn, (opened) => {
      const dataset = withCodedNames(withMissing(opened, readMissing(side.missing)), [name]);
      const dimensions = dimensionsLike(dataset, name, side.named, side.flag);
      return readOneField(dataset.variables.get(name)!, dimensions, `${path}: ${name}`);
    });
    const message = `${path} has no coordinates to hold against ${side.origin}, so only the shape of ${name} was checked.`;
    if (!isOwn) runtime.warn({ code: "unchecked-grid", message });
  }
  const { grid, mask } = side.named;
  return new Uint8Array(grid.size).map((_, cell) => (values[cell] && mask?.[cell] !== 0 ? 1 : 0));
}

/** Undefined if the file tells nothing of the mask's grid, so that only its shape can be checked. */
function readWithGridCheck(
  path: string,
  name: string,
  side: MaskedSide,
  runtime: Runtime,
): Promise<ArrayLike<number> | undefined> {
  return withSource(
    [path],
    { variables: [name], missing: side.missing },
    { ...runtime, warn: ignoreWarning },
    ({ job, grids: [found] }) => {
      const difference =
        path === side.origin ? undefined : gridDifference({ grid: side.named.grid }, found.grid);
      if (difference === undefined) {
        const variable = job.dataset.variables.get(name) ?? job.dataset.variables.get(found.fields[0])!;
        return readOneField(variable, found.names.dimensions, `${path}: ${name}`);
      }
      const problem = `${side.flag}: ${name} in ${path} is not on the grid of ${side.origin}: ${difference}`;
      throw new PolyregridError("grid-mismatch", `${problem}. Regrid it first, with --stat majority.`);
    },
  ).catch(unless("no-grid"));
}
