/** Reads the weights files that we wrote. */
import { type Floats, product, sharedBuffer, sharedFloat64, sharedInt32, sharedUint8 } from "../../arrays.js";
import { PolyregridError } from "../../errors.js";
import { bytesOf } from "../../formats/bytes.js";
import type { Dataset, Variable } from "../../formats/dataset.js";
import { numberAttribute } from "../../formats/variables.js";
import { requireEntryCount } from "../../sparse/row-builder.js";
import type { PackedArray } from "../../weights/pack.js";
import { unpackWeights } from "../../weights/unpack.js";
import { blocksOf } from "../../formats/blocks.js";
import { badWeights, needed } from "../blocks.js";
import type { Dialect } from "../dialects.js";
import { type Header, OWN, REVISION } from "../own-format.js";
import { claimOf, type Reading, type WeightsFile } from "../weights-file.js";
import { narrow, type OwnPart, readOwnPart } from "./parts.js";

type Arrays = Record<string, PackedArray | Floats>;

const ALLOCATORS = { float64: sharedFloat64, int32: sharedInt32, uint8: sharedUint8 };

export const isCurrent = (dataset: Dataset): boolean =>
  OWN.version in dataset.attributes && numberAttribute(dataset, OWN.revision)[0] === REVISION;

export const alteredError = ({ path }: Dataset, variable: string): PolyregridError =>
  new PolyregridError(
    "bad-file",
    `${path}: ${variable} has been edited, removed or damaged since the weights were saved. Make them again, or ` +
      `have the file read like another tool's, as it now stands: ncatted -a ${OWN.version},global,d,, FILE`,
  );

/** The weights, or else the name of the first variable that is not as it was written. */
export async function readOwn(
  dataset: Dataset,
  dialect: Dialect,
  reading: Reading,
): Promise<WeightsFile | string> {
  const digests = await readDigests(dataset);
  const vital = [OWN.header, dialect.rows, dialect.columns, dialect.weights];
  if (!vital.every((name) => digests.has(name)) || digests.has(OWN.digests)) return OWN.digests;
  if (await findAltered(dataset, digests, [OWN.header])) return OWN.header;
  const header = JSON.parse(await readText(dataset, OWN.header)) as Header;

  let plan: PartsPlan;
  try {
    plan = await planParts(dataset, dialect, header, [...digests.keys()], reading.data?.side);
  } catch (error) {
    // Variables that do not fit together have most likely been edited.
    const altered = await findAltered(dataset, digests, [...digests.keys()]);
    if (altered) return altered;
    throw error;
  }
  const read = await reading.share(plan.parts, (part) => readOwnPart(dataset, part));
  const lines = new Map(read.flatMap((part) => [...part.lines]));
  const altered = [...digests.keys()].find((name) => lines.get(name) !== digests.get(name));
  if (altered) return altered;
  if (read.some(({ isRounded }) => isRounded))
    return readOwn(dataset, dialect, { ...reading, data: undefined });

  const weights = unpackWeights({ header: header.weights, arrays: plan.arrays });
  return {
    weights,
    sourceNames: header.sourceNames,
    targetNames: header.targetNames,
    isCurrent: isCurrent(dataset),
    layout: `polyregrid ${dialect.format}`,
    method: claimOf(weights),
    foreign: false,
    attributes: dataset.attributes,
  };
}

const readText = async (dataset: Dataset, name: string): Promise<string> =>
  bytesOf(await needed(dataset, name).read()).toString();

/** Each variable's line. One that names no variable is listed under the list's own name. */
async function readDigests(dataset: Dataset): Promise<Map<string, string>> {
  const lines = dataset.variables.has(OWN.digests)
    ? (await readText(dataset, OWN.digests)).split(/(?<=\n)/)
    : [];
  return new Map(lines.map((line) => [line.match(/^[0-9a-f]{64} {2}(\w+)\n$/)?.[1] ?? OWN.digests, line]));
}

async function findAltered(
  dataset: Dataset,
  digests: ReadonlyMap<string, string>,
  names: readonly string[],
): Promise<string | undefined> {
  for (const name of names) {
    if ((dataset.variables.get(name)?.type ?? "string") === "string") return name;
    const { lines } = await readOwnPart(dataset, { kind: "digest", name });
    if (lines.get(name) !== digests.get(name)) return name;
  }
  return undefined;
}

interface PartsPlan {
  readonly arrays: Arrays;
  /** The longest come first, so that all threads end together. */
  readonly parts: readonly OwnPart[];
}

/** Makes room for the header's arrays, and lists the parts that fill them and that cover all `checked` variables. */
async function planParts(
  dataset: Dataset,
  dialect: Dialect,
  header: Header,
  checked: readonly string[],
  compactSide?: "source" | "target",
): Promise<PartsPlan> {
  const sources = Object.entries(header.arrays);
  const matrix = sources.some(([, source]) => source.matrix) ? planMatrix(dataset, dialect) : undefined;
  const mayBeSingle = (name: string): boolean =>
    new RegExp(`^${compactSide}\\.grid\\.node[XY]$`).test(name) &&
    header.weights[compactSide!].kind === "mesh" &&
    !(`${compactSide}.grid.corners` in header.arrays);
  const arrays: Arrays = {};
  const placed = new Map<string, PackedArray | Floats>();
  for (const [name, { type, variable = "", matrix: member }] of sources) {
    if (matrix && member) {
      arrays[name] = matrix.arrays[member];
      continue;
    }
    const stored = numericVariable(dataset, variable);
    const length = product(stored.shape);
    const isSingle = mayBeSingle(name) && (await startsSingle(stored));
    if (!placed.has(variable))
      placed.set(variable, isSingle ? new Float32Array(sharedBuffer(4 * length)) : ALLOCATORS[type](length));
    arrays[name] = placed.get(variable)!;
  }
  const others = checked.filter((name) => !placed.has(name) && !matrix?.names.includes(name));
  const parts = [
    ...(matrix?.parts ?? []),
    ...[...placed]
      .sort(([, a], [, b]) => b.length - a.length)
      .map(([name, into]) => ({ kind: "array", name, into }) as const),
    ...others.map((name) => ({ kind: "digest", name: needed(dataset, name).name }) as const),
  ];
  return { arrays, parts };
}

function planMatrix(dataset: Dataset, dialect: Dialect): PartsPlan & { readonly names: readonly string[] } {
  const { rows, columns, weights, target, format } = dialect;
  const [[length], [rowCount]] = [rows, target.area].map((name) => numericVariable(dataset, name).shape);
  requireEntryCount(length);
  const hasOverlaps = dataset.variables.has(OWN.rounding);
  const ofEntries = [rows, columns, ...(hasOverlaps ? [weights, OWN.rounding] : [])];
  const ofRows = hasOverlaps ? [target.area, ...(format === "scrip" ? [target.fraction] : [])] : [];
  for (const name of ofEntries) numericVariable(dataset, name, length);
  for (const name of ofRows) numericVariable(dataset, name, rowCount);
  const [rowStarts, into] = [sharedInt32(rowCount + 1), sharedInt32(length)];
  const overlaps = hasOverlaps ? sharedFloat64(length) : undefined;
  return {
    arrays: { rowStarts, columns: into, values: overlaps ?? new Float64Array(0) },
    parts: [
      { kind: "rows", dialect, rowStarts, overlaps },
      { kind: "columns", name: columns, into },
    ],
    names: [...ofEntries, ...ofRows],
  };
}

/** A variable of plain numbers, as a list of this length if one is given. */
function numericVariable(dataset: Dataset, name: string, length?: number): Variable {
  const variable = needed(dataset, name, length);
  if (!variable.type.endsWith("int64") && variable.shape[0] === (length ?? variable.shape[0]))
    return variable;
  throw badWeights(dataset, `${name} has the wrong type or shape`);
}

/** Most meshes come in float32, and take half the memory so. */
async function startsSingle(variable: Variable): Promise<boolean> {
  for await (const [values] of blocksOf(variable))
    return narrow(values as Floats, new Float32Array(values.length), 0);
  return false;
}
