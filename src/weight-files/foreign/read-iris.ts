/** Reads a regridder that iris-esmf-regrid saved: entries from 0, and a dummy field on each grid. */
import type { Warn } from "../../errors.js";
import type { Dataset } from "../../formats/dataset.js";
import { textAttribute } from "../../formats/variables.js";
import type { AnyGrid } from "../../grids/grid.js";
import { findGrid } from "../../conventions/find-grids.js";
import type { FoundGrid } from "../../conventions/named-grid.js";
import { badWeights, needed, readInto } from "../blocks.js";
import { planEntries, readEntryPart, toMatrix } from "./entries.js";
import { methodNameOf } from "../method-name.js";
import { IRIS_WEIGHTS } from "../dialects.js";
import type { WeightsFile } from "../weights-file.js";

const NAMES = { rows: "weight_matrix_rows", columns: "weight_matrix_columns", weights: IRIS_WEIGHTS };

export async function readIris(dataset: Dataset, warn: Warn): Promise<WeightsFile> {
  const gridOf = (field: string): Promise<FoundGrid> =>
    findGrid(dataset, { variables: [needed(dataset, field).name], warn });
  const [source, target] = [await gridOf("regridder_source_field"), await gridOf("regridder_target_field")];
  const sizes = [target.grid.size, source.grid.size] as const;
  const stated = await readInto(needed(dataset, "weights_shape", 2), new Float64Array(2));
  if (String(stated) !== String(sizes))
    throw badWeights(dataset, `weights_shape is [${stated}], but its grids have [${sizes}] cells`);

  const { entries, parts } = planEntries(dataset, NAMES, 0, sizes);
  for (const part of parts) await readEntryPart(dataset, part);
  renumber(entries.rows, target.grid);
  renumber(entries.columns, source.grid);
  // ESMF's areas are not saved, and without them the weights cannot be turned into overlaps.
  const matrix = toMatrix(entries, ...sizes);
  const method = /conserv/i.test(textAttribute(dataset, "method") ?? "conservative")
    ? "conservative"
    : "interpolation";
  return {
    weights: {
      source: { grid: source.grid },
      target: { grid: target.grid },
      geometry: "sphere",
      matrix,
      kind: "coefficients",
      method: methodNameOf(dataset, method),
    },
    sourceNames: source.names,
    targetNames: target.names,
    layout: "iris-esmf-regrid",
    method,
    foreign: true,
    attributes: dataset.attributes,
  };
}

/** The file numbers the cells of a grid column by column. */
function renumber(cells: Int32Array, { shape }: AnyGrid): void {
  if (shape.length !== 2) return;
  const [ny, nx] = shape;
  for (let i = 0; i < cells.length; i++) cells[i] = (cells[i] % ny) * nx + Math.floor(cells[i] / ny);
}
