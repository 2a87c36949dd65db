/** Reads the weights files that we wrote. */
import { product, sharedFloat64, sharedInt32, sharedUint8 } from "../arrays.js";
import { PolyregridError } from "../errors.js";
import type { Dataset } from "../formats/dataset.js";
import { bytesOf } from "../formats/bytes.js";
import { numberAttribute } from "../formats/variables.js";
import { FORMAT_VERSION, type PackedArray } from "../weights/pack.js";
import { unpackWeights } from "../weights/unpack.js";
import { badWeights, forEachBlock, needed, readInto } from "./blocks.js";
import type { Dialect } from "./dialects.js";
import { type ArraySource, Digest, type Header, OWN, Rounding } from "./own-format.js";
import { claimOf, type WeightsFile } from "./weights-file.js";

const ALLOCATORS = { float64: sharedFloat64, int32: sharedInt32, uint8: sharedUint8 };

export function requireKnownVersion(dataset: Dataset): void {
  const [version] = numberAttribute(dataset, OWN.version);
  if (Number.isInteger(version) && version >= 1 && version <= FORMAT_VERSION) return;
  if (!(version > FORMAT_VERSION)) throw badWeights(dataset, `there is no format version ${version}`);
  const problem = `has format version ${version}, and this polyregrid reads up to version ${FORMAT_VERSION}`;
  throw new PolyregridError("newer-format", `${dataset.path} ${problem}. Upgrade polyregrid.`);
}

/** The first variable that is not as it was written, if there is one. */
export async function findAltered(dataset: Dataset, dialect: Dialect): Promise<string | undefined> {
  const lines = dataset.variables.has(OWN.digests)
    ? (await readText(dataset, OWN.digests)).split(/(?<=\n)/)
    : [];
  const names = lines.map((line) => line.match(/^[0-9a-f]{64} {2}(\w+)\n$/)?.[1] ?? OWN.digests);
  if (![OWN.header, dialect.rows, dialect.columns, dialect.weights].every((name) => names.includes(name))) {
    return OWN.digests;
  }
  for (const [i, name] of names.entries()) {
    const [variable, digest] = [dataset.variables.get(name), new Digest()];
    if (variable && variable.type !== "string") await forEachBlock(variable, (values) => digest.add(values));
    if (digest.line(name) !== lines[i]) return name;
  }
  return undefined;
}

export const alteredError = ({ path }: Dataset, variable: string): PolyregridError =>
  new PolyregridError(
    "bad-file",
    `${path}: ${variable} has been edited, removed or damaged since the weights were saved. Make them again, or ` +
      `have the file read like another tool's, as it now stands: ncatted -a ${OWN.version},global,d,, FILE`,
  );

/** The file must not have been altered. */
export async function readOwn(dataset: Dataset, dialect: Dialect): Promise<WeightsFile> {
  const header = JSON.parse(await readText(dataset, OWN.header)) as Header;
  const sources = Object.entries(header.arrays);
  const matrix = sources.some(([, source]) => source.matrix) ? await readMatrix(dataset, dialect) : undefined;
  const arrays: Record<string, PackedArray> = {};
  for (const [name, source] of sources) {
    arrays[name] = matrix && source.matrix ? matrix[source.matrix] : await readArray(dataset, source);
  }
  const weights = unpackWeights({ header: header.weights, arrays });
  return {
    weights,
    sourceNames: header.sourceNames,
    targetNames: header.targetNames,
    layout: `polyregrid ${dialect.format}`,
    method: claimOf(weights),
    foreign: false,
    attributes: dataset.attributes,
  };
}

const readText = async (dataset: Dataset, name: string): Promise<string> =>
  bytesOf(await needed(dataset, name).read()).toString();

function readArray(dataset: Dataset, { type, variable: name = "" }: ArraySource): Promise<PackedArray> {
  const variable = needed(dataset, name);
  return readInto(variable, ALLOCATORS[type](product(variable.shape)));
}

/** The entries are in order of rows and then of columns. */
async function readMatrix(
  dataset: Dataset,
  dialect: Dialect,
): Promise<Record<"rowStarts" | "columns" | "values", PackedArray>> {
  const [rowCount] = needed(dataset, dialect.target.area).shape;
  const [length] = needed(dataset, dialect.rows).shape;
  const rowStarts = sharedInt32(rowCount + 1);
  await forEachBlock(needed(dataset, dialect.rows), (rows) => countRows(rows as Int32Array, rowStarts));
  for (let row = 0; row < rowCount; row++) rowStarts[row + 1] += rowStarts[row];
  const columns = await readInto(needed(dataset, dialect.columns, length), sharedInt32(length));
  for (let entry = 0; entry < length; entry++) columns[entry]--;
  if (!dataset.variables.has(OWN.rounding)) return { rowStarts, columns, values: new Float64Array(0) };

  const values = await readInto(needed(dataset, dialect.weights, length), sharedFloat64(length));
  const steps = (await needed(dataset, OWN.rounding, length).read()) as Int8Array;
  const divisors = await readInto(needed(dataset, dialect.target.area), new Float64Array(rowCount));
  if (dialect.format === "scrip") {
    const fractions = await readInto(
      needed(dataset, dialect.target.fraction, rowCount),
      new Float64Array(rowCount),
    );
    fractions.forEach((fraction, row) => (divisors[row] *= fraction));
  }
  restoreOverlaps(values, steps, rowStarts, divisors);
  return { rowStarts, columns, values };
}

/** Rows are numbered from 1, so each count lands where its row ends. */
function countRows(rows: Int32Array, ends: Int32Array): void {
  for (let entry = 0; entry < rows.length; entry++) ends[rows[entry]]++;
}

function restoreOverlaps(
  values: Float64Array,
  steps: Int8Array,
  rowStarts: Int32Array,
  divisors: Float64Array,
): void {
  const rounding = new Rounding();
  for (let row = 0; row < divisors.length; row++) {
    for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) {
      values[entry] = rounding.apply(values[entry] * divisors[row], steps[entry]);
    }
  }
}
