/** Reads the weights of CDO, SCRIP, ESMF, NCO, TempestRemap and xESMF. */
import { PolyregridError, type Warn } from "../../errors.js";
import type { Dataset } from "../../formats/dataset.js";
import { copyToFloat64, product } from "../../arrays.js";
import { numberAttribute, textAttribute } from "../../formats/variables.js";
import type { AnyGrid } from "../../grids/grid.js";
import { CONSERVATIVE, type Side } from "../../weights/weights.js";
import { defaultNames } from "../../conventions/describe-grid.js";
import { wholeSourceAreas } from "./cdo-areas.js";
import { type Entries, type EntryPart, planEntries, readEntryPart, toMatrix } from "./entries.js";
import { type ForeignSide, readShape, readSide, type SidePart } from "./foreign-side.js";
import { foldGradients } from "./gradients.js";
import type { Dialect } from "../dialects.js";
import { methodNameOf } from "../method-name.js";
import { rowsAddUp, undoNormalisation } from "./normalisation.js";
import type { Method, Reading, WeightsFile } from "../weights-file.js";

export type ForeignPart = EntryPart | SidePart;

/** A negative weight this close to 0 is rounding in the other tool's areas. */
const NEGATIVE_NOISE = 1e-9;

export async function readForeign(
  dataset: Dataset,
  dialect: Dialect,
  options: Reading,
): Promise<WeightsFile> {
  const { entries, source, target, isBare } = await readParts(dataset, dialect, options);
  const folds = canFold(dataset, entries, source);
  const claimed = methodOf(dataset, target);
  const method = folds && claimed === "conservative" ? "higher-order conservative" : claimed;
  const mayBeAreas = method === "conservative" && canBeAreas(dataset, entries, options.warn);
  const matrix = folds
    ? foldGradients(entries, source, target.grid.size)
    : toMatrix(firstOrder(dataset, entries, options.warn), target.grid.size, source.grid.size);
  if (folds && source.mask && method === "interpolation") {
    const message = `Next to the masked cells of ${dataset.path}, bicubic values differ a little from CDO's.`;
    options.warn({ code: "masked-bicubic", message });
  }
  const areAreas = mayBeAreas && rowsAddUp(dataset, matrix, target, options.warn);
  const targetAreas = undoNormalisation(dataset, matrix, target, areAreas);
  const isPartial = dialect.format === "scrip" && method !== "interpolation";
  // The file's own corners give the areas, so that no result depends on where the cells were taken from.
  const ownCells = async (): Promise<AnyGrid> =>
    source.isDataGrid
      ? (await readSide(dataset, { kind: "side", dialect, side: "source", shape: source.grid.shape })).grid
      : source.grid;
  const sourceAreas = isPartial ? await wholeSourceAreas(source.areas, ownCells, target) : source.areas;
  const sideOf = ({ grid, mask }: Side, areas?: Float64Array): Side => ({ grid, areas, mask });
  return {
    weights: {
      source: sideOf(source, sourceAreas),
      target: sideOf(target, targetAreas),
      geometry: "sphere",
      matrix,
      ...(areAreas ? CONSERVATIVE : { kind: "coefficients", method: methodNameOf(dataset, method) }),
    },
    sourceNames: defaultNames(source.grid),
    targetNames: defaultNames(target.grid),
    layout: isBare ? "entries only" : dialect.format,
    method,
    foreign: true,
    attributes: dataset.attributes,
    sourceFractions: dialect.format === "map" ? source.fractions : undefined,
    targetFractions: target.fractions,
  };
}

export const readForeignPart = (dataset: Dataset, part: ForeignPart): Promise<ForeignSide | void> =>
  part.kind === "side" ? readSide(dataset, part) : readEntryPart(dataset, part);

async function readParts(
  dataset: Dataset,
  dialect: Dialect,
  { sourceShape, targetShape, lenient, warn, share, data }: Reading,
): Promise<{ entries: Entries; source: ForeignSide; target: ForeignSide; isBare: boolean }> {
  const stored = [await readShape(dataset, dialect.source), await readShape(dataset, dialect.target)];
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
  const [first = 1] = numberAttribute(dataset.variables.get(dialect.rows) ?? dataset, "first_index");
  const { entries, parts } = planEntries(dataset, dialect, first, [
    target && product(target),
    source && product(source),
  ]);
  const read = (some: readonly ForeignPart[]): Promise<(ForeignSide | void)[]> =>
    share(some, (part) => readForeignPart(dataset, part));
  // Where no shape is given, the entries show the least that it can be.
  if (!source || !target) await read(parts.splice(0));
  const least = (cells: Int32Array): number[] => [cells.reduce((most, cell) => Math.max(most, cell), 0) + 1];
  const sidePart = (side: SidePart["side"], shape: readonly number[]): SidePart => ({
    ...{ kind: "side", dialect, side, shape },
    dataGrid: data?.side === side ? data.grid : undefined,
  });
  const sides = [
    sidePart("source", source ?? least(entries.columns)),
    sidePart("target", target ?? least(entries.rows)),
  ];
  const results = (await read([...sides, ...parts])) as ForeignSide[];
  // What comes back from a worker is a copy.
  const [from, to] = sides.map(({ dataGrid }, k) =>
    results[k].isDataGrid ? { ...results[k], grid: dataGrid! } : results[k],
  );
  return { entries, source: from, target: to, isBare };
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
function canBeAreas(dataset: Dataset, entries: Entries, warn: Warn): boolean {
  if (/largest area/i.test(textAttribute(dataset, "map_method") ?? "")) {
    const message = `${dataset.path} was made for the largest area fraction. The statistic majority gives that.`;
    warn({ code: "majority-weights", message });
  }
  const [{ rows, values }, stride] = [entries, termsOf(entries)];
  if (liftRounding(values, stride)) return true;
  const negative = rows.filter((_, entry) => values[stride * entry] < -NEGATIVE_NOISE);
  const message = `${dataset.path} has ${negative.length} negative weights, so its weights are applied as stored.`;
  warn({ code: "negative-weights", message, count: negative.length, firstIndex: negative[0] });
  return false;
}

/** Changes nothing and returns false if some weight is truly negative. */
function liftRounding(values: Float64Array, stride: number): boolean {
  let hasRounding = false;
  for (let k = 0; k < values.length; k += stride) {
    if (values[k] < -NEGATIVE_NOISE) return false;
    if (values[k] < 0) hasRounding = true;
  }
  for (let k = 0; hasRounding && k < values.length; k += stride) if (values[k] < 0) values[k] = 0;
  return true;
}

const termsOf = ({ rows, values }: Entries): number => values.length / rows.length;

/** SCRIP's own second-order weights are for true gradients, which no file defines. */
function canFold(dataset: Dataset, entries: Entries, source: Side): boolean {
  const terms = termsOf(entries);
  return source.grid.shape.length === 2 && (terms === 4 || (terms === 3 && "CDO" in dataset.attributes));
}

function firstOrder(dataset: Dataset, entries: Entries, warn: Warn): Entries {
  const terms = termsOf(entries);
  if (!(terms > 1)) return entries;
  const message = `${dataset.path} also has weights for gradients. They are left out, so the result is first-order.`;
  warn({ code: "first-order-only", message });
  return { ...entries, values: copyToFloat64(entries.values.filter((_, k) => k % terms === 0)) };
}
