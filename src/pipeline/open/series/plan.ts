/** Fits files together: along time and levels, side by side by variable, and as tiles. Each variable is a set of boxes. */
import { groupBy, product } from "../../../arrays.js";
import { DEFAULT_FILL, encodingOf, isFloat } from "../../../conventions/encoding.js";
import { namesIn } from "../../../conventions/layouts/layout.js";
import { dataVariables, withVariables } from "../../../conventions/rewrite.js";
import { PARTIAL_PERIODS } from "../../../conventions/time/placement.js";
import { isNumeric, unpackVariable } from "../../../conventions/unpack.js";
import type { Warn } from "../../../errors.js";
import type { Attributes, Dataset, Variable, VariableSchema } from "../../../formats/dataset.js";
import { outermostFile } from "../../../formats/file-reader.js";
import { createValues, datasetOf } from "../../../formats/variables.js";
import { slabsMeet } from "../../slabs/slabs.js";
import { type MissingValue, withMissing } from "../missing/declare.js";
import { FileCache, openWithValidTime } from "./files.js";
import { type Join, type JoinedVariable, type Piece, piecesOf } from "./join.js";
import { labelFiles, withLabel } from "./labels.js";
import { joinLevels } from "./levels.js";
import { compareFiles, isStoredAlike } from "./match.js";
import { joinTiles } from "./mosaic.js";
import { footprintOf, type JoinedAxis } from "./places.js";
import { findPartial, type Fitting, requireDistinct, requireLevels, requireTiles } from "./fitting.js";
import { partStaggered } from "./staggered.js";
import { schemaOf, survey } from "./survey.js";
import { joinTimes } from "./times.js";

/** While files are compared, one stands against another. */
const OPEN_FILES = 4;

export async function planJoin(
  given: readonly string[],
  missing: readonly MissingValue[] | undefined,
  components: readonly string[] | undefined,
  warn: Warn,
): Promise<Join> {
  const paths = given.toSorted();
  const told = new Set<string>();
  const warnOnce: Warn = (warning) => void (told.size < told.add(warning.code).size && warn(warning));
  const files = new FileCache((file) => openWithValidTime(paths[file], warnOnce), OPEN_FILES);
  try {
    const surveyed = await survey(paths.length, files);
    const labels = await labelFiles(surveyed, warn);
    // Whoever packed an archive meant its files to go together, as the Climate Data Store does with waves on a coarser grid.
    const areMembers = paths.every((path) => outermostFile(path) !== path);
    const areApart =
      components && !surveyed.some(({ variables }) => components.every((name) => variables.has(name)));
    if (areMembers || areApart) await partStaggered(surveyed, labels, components ?? []);
    const datasets = surveyed.map((dataset, file) => withMissing(withLabel(dataset, labels[file]), missing));
    return { ...(await fit(datasets, warn)), labels };
  } finally {
    files.close();
  }
}

async function fit(datasets: readonly Dataset[], warn: Warn): Promise<Omit<Join, "labels">> {
  const [times, tiles] = [await joinTimes(datasets, warn), await joinTiles(datasets)];
  const levels = await joinLevels(datasets);
  const axes = [...times, ...tiles, ...levels];
  const replaced = new Set(axes.flatMap((axis) => axis.replaced));
  const startOf = (file: number): number => times[0]?.places[file]?.[0]?.to ?? Number.MAX_VALUE;
  const order = [...datasets.keys()].sort((a, b) => startOf(a) - startOf(b));
  const holders = new Map<string, number[]>();
  for (const file of order) {
    for (const name of datasets[file].variables.keys())
      if (!replaced.has(name)) (holders.get(name) ?? holders.set(name, []).get(name)!).push(file);
  }
  const fields = datasets.map((dataset) =>
    dataVariables(dataset).flatMap(({ name }) => (replaced.has(name) ? [] : [name])),
  );
  const fitting = { datasets, times, tiles, levels, holders, fields };
  const { unjoinable, changed } = await compareFiles(fitting, order);
  requireDistinct(fitting);
  requireTiles(fitting);
  requireLevels(fitting);
  const leftOut = new Set([...unjoinable, ...findPartial(fitting)]);

  const first = datasets[order[0]];
  warnOfDifferences(first.path, [...leftOut], changed, warn);
  const places = new Map(axes.map((axis) => [axis.dimension, axis.places]));
  const variables: JoinedVariable[] = [];
  for (const variable of axes.flatMap((axis) => axis.variables))
    variables.push({ schema: schemaOf(variable), values: await variable.read(), files: [] });
  for (const name of holders.keys())
    if (!leftOut.has(name)) variables.push(planVariable(name, fitting, places));

  const path = `${first.path} (and ${datasets.length - 1} more)`;
  // Lists of coordinates must not name what was left out.
  const before = {
    ...datasetOf([], { path }),
    variables: new Map([...leftOut].map((name) => [name, {} as Variable])),
  };
  const linked = withVariables(
    before,
    variables.map(({ schema }) => schema as Variable),
  ).variables;
  return {
    path,
    format: [...new Set(datasets.map(({ format }) => format))].join(", "),
    attributes: first.attributes,
    unlimited: [...first.dimensions.values()].flatMap(({ name, unlimited }) => (unlimited ? [name] : [])),
    places,
    variables: variables.map((joined) => ({ ...joined, schema: schemaOf(linked.get(joined.schema.name)!) })),
    isMosaic: tiles.length > 0,
  };
}

function planVariable(name: string, fitting: Fitting, places: Join["places"]): JoinedVariable {
  const { datasets, times, tiles, levels, holders, fields } = fitting;
  const variableIn = (file: number): Variable => datasets[file].variables.get(name)!;
  const [earliest] = holders.get(name)!;
  const first = variableIn(earliest);
  const [ownTimes, ownTiles, ownLevels] = [times, tiles, levels].map((axes): JoinedAxis[] =>
    axes.filter(({ dimension }) => first.dimensions.includes(dimension)),
  );
  const axes = [...ownTimes, ...ownTiles, ...ownLevels];
  const isField = fields[earliest].includes(name);
  // What has no time is taken from the earliest file in each place.
  const alike = groupBy(holders.get(name)!, (file) =>
    isField && ownTimes.length > 0 ? file : footprintOf(axes, file),
  );
  const files = [...alike.values()].map(([file]) => file).sort((a, b) => a - b);
  const shape = first.shape.map(
    (size, d) => axes.find((axis) => axis.dimension === first.dimensions[d])?.size ?? size,
  );
  const partial = new Set(files.flatMap((file) => namesIn(variableIn(file), PARTIAL_PERIODS)));
  const listed: Attributes = partial.size > 0 ? { [PARTIAL_PERIODS]: [...partial].sort().join(" ") } : {};
  const schema = {
    ...schemaOf(first),
    attributes: { ...first.attributes, ...listed },
    shape,
    chunks: ownTiles.length > 0 ? tileChunks(first, ownTiles) : first.chunks,
  };
  const hasGaps = ownTiles.length > 0;
  if (!isNumeric(first)) return { schema, files };

  const pieces = piecesOf({ schema, files }, places);
  const lead = first.dimensions.indexOf(axes[0]?.dimension);
  const hasOverlaps = lead >= 0 && anyMeet(pieces, lead);
  const isWhole =
    !hasOverlaps && pieces.reduce((sum, { count }) => sum + product(count), 0) === product(shape);
  const marksGaps =
    isFloat(first.type) ||
    (encodingOf(first).fills.length > 0 && !first.type.endsWith("int64") && holdsFill(first));
  if (!hasOverlaps && (isWhole || marksGaps) && files.every((file) => isStoredAlike(first, variableIn(file))))
    return { schema, files, hasGaps: hasGaps && !isWhole };
  const type = files.some((file) => unpackVariable(variableIn(file)).type === "float64")
    ? "float64"
    : "float32";
  const fill = (createValues(type, 1) as Float64Array).fill(DEFAULT_FILL[type]!);
  const attributes = { ...unpackVariable(first).attributes, ...listed, _FillValue: fill };
  return { schema: { ...schema, type, attributes }, files, isUnpacked: true, hasOverlaps };
}

/** Some files declare a fill that their type cannot hold. */
function holdsFill(variable: VariableSchema): boolean {
  const { fills, wrap } = encodingOf(variable);
  const [stored] = (createValues(variable.type, 1) as Float64Array).fill(fills[0]);
  return stored === fills[0] || stored + wrap === fills[0];
}

/** Whether any two boxes meet, by a sweep along one dimension. */
function anyMeet(pieces: readonly Piece[], d: number): boolean {
  const sorted = pieces.toSorted((a, b) => a.start[d] - b.start[d]);
  return sorted.some((piece, p) => {
    for (let q = p + 1; sorted[q]?.start[d] < piece.start[d] + piece.count[d]; q++)
      if (slabsMeet(piece, sorted[q])) return true;
    return false;
  });
}

/** A chunk of a mosaic has at least this many cells a side, so that tiles in strips are not opened for each row. */
const MIN_SIDE = 256;

function tileChunks({ dimensions, shape, chunks }: VariableSchema, tiles: readonly JoinedAxis[]): number[] {
  return dimensions.map((name, d) => {
    const chunk = chunks?.[d] ?? (d === shape.length - 1 ? shape[d] : 1);
    if (!tiles.some(({ dimension }) => dimension === name)) return chunk;
    return Math.min(shape[d], chunk * Math.ceil(MIN_SIDE / chunk));
  });
}

function warnOfDifferences(
  path: string,
  leftOut: readonly string[],
  changed: readonly string[],
  warn: Warn,
): void {
  if (leftOut.length > 0) {
    const message = `Left out of the series, since not every file has them in one form: ${leftOut.join(", ")}.`;
    warn({ code: "not-in-every-file", message, count: leftOut.length });
  }
  if (changed.length > 0) {
    const message = `These have no time dimension but differ between files, and are taken from the earliest that has them, such as ${path}: ${changed.join(", ")}.`;
    warn({ code: "differs-between-files", message, count: changed.length });
  }
}
