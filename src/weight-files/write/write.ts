import { PolyregridError, requireChoice } from "../../errors.js";
import { createDataset } from "../../formats/create.js";
import type { Attributes, DatasetWriter, Schema, WriterOptions } from "../../formats/dataset.js";
import { rowSums } from "../../sparse/operations.js";
import { versionOf } from "../../weights/pack.js";
import { type Weights, wholeRows } from "../../weights/weights.js";
import { linearMap, slopesOf } from "../../weights/slopes.js";
import { wholeMatrix } from "../../weights/whole-matrix.js";
import { areaAt } from "../../grids/areas.js";
import { isSpherical } from "../../grids/grid.js";
import { isFactored } from "../../sparse/matrix.js";
import { product } from "../../arrays.js";
import { slabOf } from "../../formats/blocks.js";
import { type Divisor, entryTable, survivesDivision } from "./entry-table.js";
import { type Dialect, DIALECTS, WEIGHTS_FORMATS, type WeightsFormat } from "../dialects.js";
import { mapMethodOf } from "../method-name.js";
import { Digest, OWN, REVISION } from "../own-format.js";
import { ownTables } from "./own-tables.js";
import {
  fractionOf,
  isListed,
  MAX_LISTED_CELLS,
  measureTable,
  placeTable,
  shapeTable,
} from "./side-tables.js";
import { loneTable, type Table } from "./tables.js";
import { sourceTotals } from "../../weights/totals.js";
import type { NamedWeights } from "../weights-file.js";

export interface WeightsFileOptions extends WriterOptions {
  /** The default is `map`. */
  readonly format?: WeightsFormat;
  /** More global attributes, such as `history`. Those that define the format cannot be replaced. */
  readonly attributes?: Attributes;
}

/** Writes weights at exactly this path. Stage it with `withStagedOutput`. */
export async function writeWeightsFile(
  path: string,
  named: NamedWeights,
  options: WeightsFileOptions = {},
): Promise<void> {
  const dialect = DIALECTS[requireChoice("format", options.format ?? "map", WEIGHTS_FORMATS)];
  if (dialect.format === "scrip") requireFitForScrip(named.weights);
  const { tables, checked } = planTables(named, dialect);
  const digestTable = (digestOf: (name: string) => Digest): Table => {
    const lines = Buffer.from(checked.map((name) => digestOf(name).line(name)).join(""));
    return loneTable(OWN.digests, "char", lines, "SHA-256 of the variables that results depend on");
  };
  const revision = named.isCurrent && { [OWN.revision]: Int32Array.of(REVISION) };
  const attributes = { ...options.attributes, ...revision, ...globalAttributes(named.weights, dialect) };
  const schema = schemaOf([...tables, digestTable(() => new Digest())], attributes);
  const writer = await createDataset(path, schema, { compress: options.compress, format: "netcdf" });
  try {
    const digests = new Map(checked.map((name) => [name, new Digest()]));
    for (const table of tables) await writeTable(writer, table, digests);
    await writeTable(
      writer,
      digestTable((name) => digests.get(name)!),
      new Map(),
    );
    await writer.finish();
  } catch (error) {
    writer.abandon();
    throw error;
  }
}

function requireFitForScrip({ source, target, geometry }: Weights): void {
  const grids = [source.grid, target.grid];
  if (geometry !== "plane" && grids.every((grid) => isSpherical(grid) && isListed(grid))) return;
  const limit = `cells on the sphere, and rasters of at most ${MAX_LISTED_CELLS} pixels`;
  throw new PolyregridError("bad-option", `The format scrip holds only ${limit}. Use the format map.`);
}

/** All variables but the digests, and the names of those that get one. */
function planTables(named: NamedWeights, dialect: Dialect): { tables: Table[]; checked: string[] } {
  const weights = { ...named.weights, matrix: wholeMatrix(named.weights) };
  const { source, target, matrix, kind } = weights;
  const [inRadians, units] = [
    dialect.format === "scrip",
    weights.geometry === "plane" ? undefined : "square radians",
  ];
  const covered = coveredAreas(weights);
  const divisorOf = divisorFor(weights, covered.target, dialect);
  // Other tools can apply no limiter, so bounded weights show them the first order.
  const slopes = slopesOf(weights);
  const linear = slopes && !slopes.bounded ? linearMap(weights, slopes) : undefined;
  const withRounding =
    !linear && !isFactored(matrix) && kind === "overlaps" && survivesDivision(matrix, divisorOf);

  const own = ownTables(named, dialect, withRounding);
  const places = [
    ...(isListed(source.grid) ? [placeTable(source.grid, named.sourceNames, dialect.source, inRadians)] : []),
    ...(isListed(target.grid) ? [placeTable(target.grid, named.targetNames, dialect.target, inRadians)] : []),
  ];
  const others = [
    ...(covered.source ? [measureTable(source, covered.source, dialect.source, units)] : []),
    measureTable(target, covered.target, dialect.target, units, kind !== "overlaps"),
    entryTable(linear ?? matrix, divisorOf, dialect, withRounding),
    ...own.tables,
  ];
  const names = others.flatMap(({ columns }) => columns.map(({ name }) => name));
  return {
    tables: [
      shapeTable(source.grid, dialect.source),
      shapeTable(target.grid, dialect.target),
      ...places,
      ...others,
    ],
    checked: [...new Set([...names, ...own.used])].filter((name) => name !== dialect.source.fraction),
  };
}

/** Coefficients are not areas, so their cells count as wholly covered or not at all. */
function coveredAreas(weights: Weights): { source?: Float64Array; target: Float64Array } {
  const { source, target, kind } = weights;
  const covered = (totals: Float64Array, { areas }: typeof source): Float64Array =>
    kind !== "overlaps" && areas
      ? totals.map((total, cell) => (total === 0 ? 0 : areaAt(areas, cell)))
      : totals;
  return {
    source: isListed(source.grid) ? covered(sourceTotals(weights), source) : undefined,
    target: covered(rowSums(weights.matrix), target),
  };
}

/** The target's area in a map file, and its area times its fraction in SCRIP, just as a reader finds them. */
function divisorFor(weights: Weights, covered: Float64Array, { format }: Dialect): Divisor {
  const areas = wholeRows(weights);
  if (!areas) return () => 1;
  if (format === "map") return (row) => areaAt(areas, row);
  return (row) => areaAt(areas, row) * fractionOf(covered[row], areaAt(areas, row));
}

function globalAttributes(weights: Weights, { format }: Dialect): Attributes {
  const { source, target } = weights;
  const method = { map_method: mapMethodOf(weights, format) };
  const version = { [OWN.version]: Int32Array.of(versionOf(weights)) };
  if (format === "scrip") {
    const grids = { source_grid: source.grid.kind, dest_grid: target.grid.kind };
    return {
      title: "polyregrid weights",
      conventions: "SCRIP",
      normalization: "fracarea",
      ...method,
      ...grids,
      ...version,
    };
  }
  // NCO knows a map file by this phrase, and warns without it.
  const title = "polyregrid weights, in the layout of the ESMF Offline Regridding Weight Generator";
  return { title, conventions: "NCAR-CSM", normalization: "destarea", ...method, ...version };
}

function schemaOf(tables: readonly Table[], attributes: Attributes): Schema {
  const columns = tables.flatMap((table) => table.columns);
  const variables = columns.map((column) => ({
    ...column,
    dimensions: column.dimensions.map(({ name }) => name),
    shape: column.dimensions.map(({ size }) => size),
  }));
  return {
    dimensions: new Map(
      columns.flatMap(({ dimensions }) => dimensions.map((one) => [one.name, one] as const)),
    ),
    variables: new Map(variables.map((variable) => [variable.name, variable])),
    attributes,
  };
}

async function writeTable(
  writer: DatasetWriter,
  table: Table,
  digests: ReadonlyMap<string, Digest>,
): Promise<void> {
  let from = 0;
  for (const block of table.blocks()) {
    let to = from;
    for (const { name, dimensions } of table.columns) {
      const shape = dimensions.map(({ size }) => size);
      to = from + block[name].length / product(shape.slice(1));
      digests.get(name)?.add(block[name]);
      await writer.write(name, slabOf(shape, from, to), block[name]);
    }
    from = to;
  }
}
