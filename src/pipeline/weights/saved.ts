import type { Layout } from "../../conventions/layouts/layout.js";
import { requireVariable } from "../../conventions/layouts/pairs.js";
import { matchByLength } from "../../conventions/match-fields.js";
import type { FoundGrid, NamedGrid } from "../../conventions/named-grid.js";
import { isNumeric } from "../../conventions/unpack.js";
import { PolyregridError, type Warn } from "../../errors.js";
import type { Dataset } from "../../formats/dataset.js";
import type { AnyGrid } from "../../grids/grid.js";
import { readWeightsFile } from "../../weight-files/read.js";
import { type Comparison, gridDifference, requireSameGrid } from "../../weight-files/same-grid.js";
import type { ReadWeightsOptions, WeightsFile } from "../../weight-files/weights-file.js";
import { warnOfFaultyWeights } from "../../weights/saved-faults.js";
import { transposeWeights } from "../../weights/transpose.js";
import type { Weights } from "../../weights/weights.js";
import { heldWeights } from "../open/held.js";
import { openTargetGrid } from "../open/open-grid.js";
import type { Source } from "../open/source.js";
import { forbid, type RegridOptions } from "../options.js";
import type { Runtime } from "../runtime.js";
import { requireBuiltAs } from "./built-as.js";
import type { SourceWeights } from "./pair.js";
import { dataSide, requireWhole, shareParts } from "./saved-file.js";

/** Pairs saved weights with those of the data's grids that they were made for. */
export async function matchSavedWeights(
  path: string,
  source: Source,
  options: RegridOptions,
  { warn, pool }: Runtime,
): Promise<SourceWeights> {
  const { to, transpose } = options;
  const { dataset } = source.job;
  const given = to === undefined ? undefined : await openTargetGrid(to, options, source.grids[0]?.grid, warn);
  const shapes = [source.grids[0]?.grid.shape, given?.grid.shape];
  const [sourceShape, targetShape] = transpose ? shapes.toReversed() : shapes;
  const data = { side: dataSide(transpose), grid: source.grids[0]?.grid };
  const file =
    source.saved ??
    (await readWholeWeights(path, { warn, sourceShape, targetShape, data, share: shareParts(path, pool) }));
  requireBuiltAs(file.weights, path, options);
  const weights = transpose ? transposeWeights(file.weights) : file.weights;
  const { foreign, isCurrent } = file;
  const comparison = { weightsPath: path, foreign, isCurrent };

  if (given) requireSameGrid(weights.target, given, { ...comparison, dataPath: to! });
  const target: NamedGrid = given ?? {
    grid: weights.target.grid,
    names: transpose ? file.sourceNames : file.targetNames,
  };
  if (!given && source.grids[0]?.grid.kind !== "regions") {
    const sameId = options.id === target.names.regions?.id;
    forbid(
      options,
      ["keep", "dissolve", "layer", ...(sameId ? [] : ["id" as const])],
      "applies when weights are built, so give it to the weights command",
    );
  }

  const all =
    source.grids.length > 0
      ? source.grids
      : gridsByShape(dataset, weights.source.grid, path, options.variables ?? [], warn);
  const fitting =
    source.grids.length > 0
      ? all.filter(({ grid }) => gridDifference(weights.source, grid, foreign) === undefined)
      : all;
  // Variables that were asked for by name may not be skipped.
  const misfit =
    fitting.length === 0 || options.variables ? all.find((found) => !fitting.includes(found)) : undefined;
  if (misfit) refuse(weights, misfit, { ...comparison, dataPath: dataset.path }, transpose);
  // Another tool may know the target only as a list of cells.
  const shaped = { ...weights, target: { ...weights.target, grid: target.grid } };
  return { target, all, byGrid: fitting.map((found) => ({ found, weights: shaped })) };
}

export async function readWholeWeights(path: string, options: ReadWeightsOptions): Promise<WeightsFile> {
  const file = requireWhole(heldWeights.get(path) ?? (await readWeightsFile(path, options)), path);
  if (options.warn && !file.foreign && !file.isCurrent)
    warnOfFaultyWeights(file.weights, `The weights in ${path}`, options.warn);
  return file;
}

function refuse(weights: Weights, found: FoundGrid, files: Comparison, transpose = false): void {
  if (gridDifference(weights.target, found.grid, files.foreign) === undefined) {
    const problem = `${files.dataPath} is on the grid that ${files.weightsPath} leads to, not on the one that it starts from`;
    const back = weights.kind === "interpolation" ? "build other weights" : "add --transpose";
    throw new PolyregridError(
      "grid-mismatch",
      `${problem}. ${transpose ? "Leave out --transpose" : `For the way back, ${back}`}.`,
    );
  }
  requireSameGrid(weights.source, found, files);
}

/** Data without coordinates are taken to be on the weights' grid if they have its shape. */
function gridsByShape(
  dataset: Dataset,
  grid: AnyGrid,
  path: string,
  variables: readonly string[],
  warn: Warn,
): FoundGrid[] {
  const wanted = variables.map((name) => requireVariable(dataset, name, "--var"));
  const layout = { shape: grid.shape, keys: [] as readonly string[] } as Layout;
  const groups = new Map<string, { dimensions: readonly string[]; fields: string[] }>();
  for (const variable of dataset.variables.values()) {
    const isData = isNumeric(variable) && variable.dimensions.join() !== variable.name;
    const dimensions = isData ? matchByLength(variable, [layout], dataset)?.dimensions : undefined;
    if (!dimensions && wanted.includes(variable))
      throw noShape(`${variable.name} has shape [${variable.shape}]`);
    if (!dimensions) continue;
    if (!groups.has(String(dimensions))) groups.set(String(dimensions), { dimensions, fields: [] });
    groups.get(String(dimensions))!.fields.push(variable.name);
  }
  if (groups.size === 0) throw noShape("no variable has the shape of their grid");
  const message = `${dataset.path} has no coordinates to hold against ${path}, so only its shape was checked. Give --grid to check more.`;
  warn({ code: "unchecked-grid", message });
  return [...groups.values()].map(({ dimensions, fields }) => ({
    ...{ grid, names: { dimensions }, fields, describedBy: [] },
    ...{ layout: "saved weights", reason: `It has the shape of the source of ${path}.` },
  }));

  function noShape(problem: string): PolyregridError {
    return new PolyregridError(
      "grid-mismatch",
      `${path} starts from cells of shape [${grid.shape}], but in ${dataset.path} ${problem}. Build weights for these data.`,
    );
  }
}
