/** A grid that was read from a file keeps the file's names and mask, and so serves just as its path does. */
import { defaultNames } from "../conventions/describe-grid.js";
import type { NamedGrid } from "../conventions/named-grid.js";
import { PolyregridError } from "../errors.js";
import { type Grid, rasterOf } from "../grids/grid.js";
import { requireGrid } from "../grids/public/cells.js";
import { FROM_WEIGHTS, Regridder, WEIGHTS } from "../regridder.js";
import { claimOf, type WeightsFile } from "../weight-files/weights-file.js";

interface Origin extends Omit<NamedGrid, "grid"> {
  /** Whether it came with another tool's weights. */
  readonly foreign?: boolean;
}

const origins = new WeakMap<Grid, Origin>();
const files = new WeakMap<Regridder, WeightsFile>();

/** The grid to hand to a caller. */
export function gridFrom({ grid, names, mask }: NamedGrid): Grid {
  origins.set(grid, { names, mask });
  return grid;
}

/** The regridder to hand to a caller. */
export function regridderFrom(file: WeightsFile): Regridder {
  const { weights, sourceNames, targetNames, foreign } = file;
  origins.set(weights.source.grid, { names: sourceNames, foreign });
  origins.set(weights.target.grid, { names: targetNames, foreign });
  const regridder = Regridder[FROM_WEIGHTS](weights);
  files.set(regridder, file);
  return regridder;
}

/** `what` names the grid in a message. */
export async function namedGridOf(given: Grid, what: string): Promise<NamedGrid> {
  const grid = requireGrid(given, what);
  if (grid.kind === "axis")
    throw new PolyregridError("bad-option", `${what} must have cells on a surface, and not be an axis.`);
  const origin = origins.get(grid);
  if (origin) return { grid, names: origin.names, mask: origin.mask };
  const raster = rasterOf(grid);
  if (!raster) return { grid, names: defaultNames(grid) };
  return { grid, names: await (await import("../pipeline/open/generated-grid.js")).namesOfRaster(raster) };
}

export async function weightsFileOf(regridder: Regridder): Promise<WeightsFile> {
  const { source, target } = regridder;
  const weights = Regridder[WEIGHTS](regridder);
  return (
    files.get(regridder) ?? {
      weights,
      sourceNames: (await namedGridOf(source, "The regridder's source")).names,
      targetNames: (await namedGridOf(target, "The regridder's target")).names,
      layout: "Regridder",
      method: claimOf(weights),
      foreign: [source, target].every((grid) => origins.get(grid)?.foreign),
      attributes: {},
    }
  );
}
