/** A datum with no known shift does no harm where regions meet a raster in its own CRS. */
import type { Warn, Warning } from "../../errors.js";
import { tableFormatOf } from "../../formats/tables/table.js";
import { type AnyGrid, planeOf } from "../../grids/grid.js";
import type { SourceWeights } from "./pair.js";

export interface DatumDoubts {
  /** Holds back `unknown-datum` until both sides are known. */
  readonly warn: Warn;
  settle(weights: SourceWeights): Promise<void>;
}

export function holdDatumDoubts(
  { output, weightBy }: { readonly output: string; readonly weightBy?: string },
  warn: Warn,
): DatumDoubts {
  // Other outputs hold longitudes and latitudes, and a field of weights may be in yet another CRS.
  const mayPass = ["csv", "parquet"].includes(tableFormatOf(output) ?? "") && weightBy === undefined;
  const held: Warning[] = [];
  return {
    warn: (warning) =>
      void (mayPass && warning.code === "unknown-datum" ? held.push(warning) : warn(warning)),
    async settle({ byGrid, target }) {
      if (held.length === 0) return;
      const shared = await Promise.all(byGrid.map(({ found }) => sharesCrs(found.grid, target.grid)));
      if (shared.includes(false)) held.forEach((warning) => warn(warning));
    },
  };
}

async function sharesCrs(source: AnyGrid, target: AnyGrid): Promise<boolean> {
  const raster = planeOf(source);
  if (!raster) return false;
  const { factorInto } = await import("../../methods/conservative/raster/own-outlines.js");
  return factorInto(target, raster) !== undefined;
}
