import { ignoreWarning, PolyregridError } from "../errors.js";
import type { Dataset } from "../formats/dataset.js";
import { openDataset } from "../formats/open.js";
import { numberAttribute } from "../formats/variables.js";
import { requireKnownVersion } from "../weights/unpack.js";
import { IRIS_WEIGHTS, DIALECTS } from "./dialects.js";
import type { ForeignPart } from "./foreign/read-foreign.js";
import { OWN } from "./own-format.js";
import { type OwnPart, readOwnPart } from "./own/parts.js";
import { alteredError, readOwn } from "./own/read-own.js";
import type { Reading, ReadWeightsOptions, ShareParts, WeightsFile } from "./weights-file.js";

export type WeightsPart = OwnPart | ForeignPart;

/** Reads weights that we or another tool wrote. */
export async function readWeightsFile(path: string, options: ReadWeightsOptions = {}): Promise<WeightsFile> {
  const dataset = await openDataset(path);
  try {
    return await readWeights(dataset, options);
  } finally {
    dataset.close();
  }
}

/** A worker's share of reading a file. */
export async function readPart(dataset: Dataset, part: WeightsPart): Promise<unknown> {
  if (part.kind !== "side" && part.kind !== "entries") return readOwnPart(dataset, part);
  return (await import("./foreign/read-foreign.js")).readForeignPart(dataset, part);
}

const inTurn: ShareParts = async (parts, read) => {
  const results = [];
  for (const part of parts) results.push(await read(part));
  return results;
};

export async function readWeights(dataset: Dataset, given: ReadWeightsOptions): Promise<WeightsFile> {
  const options: Reading = { ...given, warn: given.warn ?? ignoreWarning, share: given.share ?? inTurn };
  const isOurs = OWN.version in dataset.attributes;
  if (isOurs) requireKnownVersion(numberAttribute(dataset, OWN.version)[0], `The weights in ${dataset.path}`);
  if (dataset.variables.has(IRIS_WEIGHTS))
    return (await import("./foreign/read-iris.js")).readIris(dataset, options.warn);

  const dialect = Object.values(DIALECTS).find(({ rows, weights }) =>
    [rows, weights].some((name) => dataset.variables.has(name)),
  );
  if (!dialect) {
    const problem = `holds no weights: it has no variable S, remap_matrix or ${IRIS_WEIGHTS}`;
    throw new PolyregridError(
      "bad-file",
      `${dataset.path} ${problem}. Make weights with polyregrid weights.`,
    );
  }
  if (isOurs) {
    const own = await readOwn(dataset, dialect, options);
    if (typeof own !== "string") return own;
    if (!options.lenient) throw alteredError(dataset, own);
    options.warn({
      code: "altered-weights",
      message: `${own} has changed since the weights were saved.`,
    });
  }
  return (await import("./foreign/read-foreign.js")).readForeign(dataset, dialect, options);
}
