/** Reads the weights of CDO, SCRIP, ESMF, NCO, TempestRemap and xESMF. */
import { PolyregridError, type Warn } from "../../errors.js";
import type { Dataset } from "../../formats/dataset.js";
import { product } from "../../arrays.js";
import { numberAttribute, textAttribute } from "../../formats/variables.js";
import { rowSums } from "../../matrix/sparse.js";
import type { Side } from "../../matrix/weights.js";
import type { SparseMatrix } from "../../overlap/overlaps.js";
import { defaultNames } from "../describe-grid.js";
import { badWeights } from "./blocks.js";
import { wholeSourceAreas } from "./cdo-areas.js";
import { type Entries, readEntries, toMatrix } from "./entries.js";
import { type ForeignSide, readShape, readSide } from "./foreign-side.js";
import { foldBicubic } from "./gradients.js";
import type { Layout } from "./layouts.js";
import type { ReadWeightsOptions } from "./read.js";
import type { Method, WeightsFile } from "./weights-file.js";

type Options = ReadWeightsOptions & { readonly warn: Warn };

/** A negative weight this close to 0 is rounding in the other tool's areas. */
const NEGATIVE_NOISE = 1e-9;

export async function readForeign(dataset: Dataset, layout: Layout, options: Options): Promise<WeightsFile> {
  const { entries, shapes, isBare } = await readWithShapes(dataset, layout, options);
  const source = await readSide(dataset, layout, layout.source, shapes.source);
  const target = await readSide(dataset, layout, layout.target, shapes.target);
  const method = methodOf(dataset, target);
  const areFirstOrder = method === "conservative" && canBeAreas(dataset, entries, options.warn);
  const overlaps = matrixOf(dataset, entries, source, target, options.warn);
  const asStored = !areFirstOrder || !target.areas;
  rescale(dataset, layout, overlaps, target, asStored);
  const sourceAreas =
    layout.format === "scrip" && !asStored ? wholeSourceAreas(source, target) : source.areas;
  const sideOf = ({ grid, mask }: Side, areas?: Float64Array): Side => ({ grid, areas, mask });
  return {
    weights: {
      source: sideOf(source, sourceAreas),
      target: sideOf(target, target.areas),
      geometry: "sphere",
      overlaps,
      ...(asStored ? { asStored } : {}),
    },
    sourceNames: defaultNames(source.grid),
    targetNames: defaultNames(target.grid),
    layout: isBare ? "entries only" : layout.format,
    method,
    foreign: true,
    attributes: dataset.attributes,
    sourceFractions: layout.format === "map" ? source.fractions : undefined,
    targetFractions: target.fractions,
  };
}

async function readWithShapes(
  dataset: Dataset,
  layout: Layout,
  { sourceShape, targetShape, lenient, warn }: Options,
): Promise<{ entries: Entries; shapes: Record<"source" | "target", readonly number[]>; isBare: boolean }> {
  const stored = [await readShape(dataset, layout.source), await readShape(dataset, layout.target)];
  const [source, target] = [stored[0] ?? sourceShape, stored[1] ?? targetShape];
  const isBare = stored.includes(undefined);
  if ((!source || !target) && !lenient) {
    const problem = `${dataset.path} holds weights but not their grids, as xESMF's files do.`;
    const remedy = source || target ? "" : ", and that of the data with --grid";
    throw new PolyregridError("bad-option", `${problem} Give the grid of the output with --to${remedy}.`);
  }
  if (isBare && !lenient) {
    const message = `${dataset.path} does not describe its grids, so nothing shows that they are the ones given.`;
    warn({ code: "unchecked-grid", message });
  }
  const [first = 1] = numberAttribute(dataset.variables.get(layout.rows) ?? dataset, "first_index");
  const entries = await readEntries(dataset, layout, first, [
    target && product(target),
    source && product(source),
  ]);
  const least = (cells: Int32Array): number[] => [cells.reduce((most, cell) => Math.max(most, cell), 0) + 1];
  return {
    entries,
    isBare,
    shapes: { source: source ?? least(entries.columns), target: target ?? least(entries.rows) },
  };
}

/** TempestRemap names no method: its maps conserve, but stand for overlaps only between plain cells. */
function methodOf(dataset: Dataset, target: Side): Method {
  const labels = ["map_method", "ESMF_regrid_method", "method"].map(
    (name) => textAttribute(dataset, name) ?? "",
  );
  const label = labels.join(" ").trim();
  const isSpectral = ["type_src", "type_dst"].some((name) => /gll/.test(textAttribute(dataset, name) ?? ""));
  const order = Math.max(1, ...numberAttribute(dataset, "np_src"));
  if (/bilin|bicub|nearest|distance|patch|invdist|delaunay/i.test(label)) return "interpolation";
  if (isSpectral || order > 1 || /second|2nd/i.test(label)) return "higher-order conservative";
  return /conserv|area/i.test(label) || target.areas ? "conservative" : "interpolation";
}

/** Whether the weights can be areas. Sets negative ones that are only rounding to 0. */
function canBeAreas(dataset: Dataset, { rows, values }: Entries, warn: Warn): boolean {
  if (/largest area/i.test(textAttribute(dataset, "map_method") ?? "")) {
    const message = `${dataset.path} was made for the largest area fraction. The statistic majority gives that.`;
    warn({ code: "majority-weights", message });
  }
  const stride = values.length / rows.length;
  const negative = rows.filter((_, entry) => values[stride * entry] < -NEGATIVE_NOISE);
  if (negative.length === 0) {
    rows.forEach((_, entry) => (values[stride * entry] = Math.max(0, values[stride * entry])));
    return true;
  }
  const message = `${dataset.path} has ${negative.length} negative weights, so its weights are applied as stored.`;
  warn({ code: "negative-weights", message, count: negative.length, firstIndex: negative[0] });
  return false;
}

function matrixOf(dataset: Dataset, entries: Entries, source: Side, target: Side, warn: Warn): SparseMatrix {
  const stride = entries.values.length / entries.rows.length;
  const sizes = [target.grid.size, source.grid.size] as const;
  if (!(stride > 1)) return toMatrix(entries, ...sizes);
  if (stride === 4 && source.grid.shape.length === 2) return foldBicubic(entries, source, target.grid.size);
  const message = `${dataset.path} also has weights for gradients. They are left out, so the result is first-order.`;
  warn({ code: "first-order-only", message });
  const values = new Float64Array(entries.rows.length).map((_, entry) => entries.values[stride * entry]);
  return toMatrix({ ...entries, values }, ...sizes);
}

/** Turns weights into areas of overlap. Those applied as stored only lose a normalisation of `none`. */
function rescale(
  dataset: Dataset,
  layout: Layout,
  matrix: SparseMatrix,
  target: ForeignSide,
  asStored: boolean,
): void {
  const { areas, fractions } = target;
  if (!areas) return;
  const normalization = textAttribute(dataset, "normalization")?.toLowerCase() || "destarea";
  if (!["destarea", "dstarea", "fracarea", "none", "unknown"].includes(normalization)) {
    throw badWeights(dataset, `its normalization "${normalization}" is not destarea, fracarea or none`);
  }
  if (normalization === "fracarea" && !fractions && !asStored && matrix.values.length > 0) {
    throw badWeights(
      dataset,
      `its normalization is fracarea, but ${layout.target.fraction} gives no fractions`,
    );
  }
  // Some tools write "none" to say that they name no normalisation, and their rows then add up to 1.
  const sums = rowSums(matrix);
  const misfit = (expected: (row: number) => number): number =>
    sums.reduce((total, sum, row) => total + Math.abs(sum - expected(row) * (fractions?.[row] ?? 1)), 0);
  const areAreas = normalization === "none" && misfit((row) => areas[row]) < misfit(() => 1);
  for (let row = 0; row < matrix.rowCount; row++) {
    const share = normalization === "fracarea" ? (fractions?.[row] ?? 1) : 1;
    const factor = areAreas ? (asStored ? 1 / areas[row] : 1) : asStored ? 1 : areas[row] * share;
    for (let entry = matrix.rowStarts[row]; entry < matrix.rowStarts[row + 1]; entry++)
      matrix.values[entry] *= factor;
  }
}
