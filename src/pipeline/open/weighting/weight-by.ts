/** `--weight-by`: the amount of a field in each overlap of the data with the target, wherever the field's own cells are. */
import type { FoundGrid, NamedGrid } from "../../../conventions/named-grid.js";
import { isNumeric } from "../../../conventions/unpack.js";
import { PolyregridError } from "../../../errors.js";
import type { Variable } from "../../../formats/dataset.js";
import { textAttribute } from "../../../formats/variables.js";
import { requireWeighable } from "../../../reduce/refusals.js";
import { gridDifference } from "../../../weight-files/same-grid.js";
import { areaUnit, type Weights } from "../../../weights/weights.js";
import type { RegridOptions } from "../../options.js";
import type { Runtime } from "../../runtime.js";
import { amountsInCells, isFixed, type Pairing, type Weighting } from "../../slabs/space/weighting.js";
import type { WeightBy } from "../../steps/space/plan.js";
import { blameFlag } from "../field-path.js";
import { nameField } from "../name-field.js";
import { withSource, type Source } from "../source.js";
import { amountsOver, type Field, fixedIfSteady } from "./amounts.js";
import { type Measure, measureOf } from "./kind.js";
import { findPlaces } from "./pieces.js";
import { warnOfUnweighted } from "./reach.js";
import { pairDimension } from "./steps.js";

type Options = Pick<RegridOptions, "weightKind" | "geometry" | "missing"> & {
  readonly weightBy: string;
  readonly timeFirst?: boolean;
};

/** Keeps the file of the weights open for the length of one action, since weights that change are read with the data. */
export async function withWeightBy<T>(
  { weightBy, weightKind, geometry, missing, timeFirst = false }: Options,
  data: Source,
  runtime: Runtime,
  action: (weightBy: WeightBy) => Promise<T>,
): Promise<T> {
  const { path, name } = await nameField(weightBy, "--weight-by", runtime);
  const isInData = path === undefined || path === data.job.paths[0];
  const fileName = path ?? data.job.dataset.path;
  const where = `${fileName}: ${name}`;
  const own = isInData ? data.job.dataset.variables.get(name) : undefined;
  const liesOn = (found: FoundGrid): boolean => own !== undefined && isOnGrid(own, found, data);

  const weigher =
    (source?: Source): WeightBy =>
    async ({ found, weights: given }, target, variables, statistics) => {
      const weights = given as Weights;
      const [grid] = source?.grids ?? [];
      const variable = liesOn(found)
        ? own!
        : source!.job.dataset.variables.get(grid.fields.includes(name) ? name : grid.fields[0])!;
      const measure = measureOf(variable, weightKind, fileName, runtime.warn);
      requireWeighable(statistics.stats, weights, statistics, measure.isShare);
      const weighting = liesOn(found)
        ? await onSameGrid(variable, found, weights, { ...measure, where })
        : await onOwnGrid({ source: source!, variable, where, ...measure }, found, target, weights, runtime);
      await warnOfUnweighted(weighting, weights, where, runtime.warn);

      const changing = [weighting.cells, weighting.rims?.amounts].find(
        (amounts) => amounts && !isFixed(amounts),
      ) as Variable | undefined;
      if (!changing) return { name, weighting };
      const others = variable.dimensions.filter(
        (dimension) => !(liesOn(found) ? found : grid).names.dimensions.includes(dimension),
      );
      const among = variables.flatMap(({ dimensions }) => dimensions);
      const pairings: (Pairing | undefined)[] = [];
      for (const [d, dimension] of others.entries()) {
        if (changing.shape[d] === 1) pairings.push(undefined);
        else if (liesOn(found)) pairings.push({ dimension });
        else
          pairings.push(
            await pairDimension(dimension, source!.job.dataset, data.job.dataset, among, {
              where,
              isTimeFirst: timeFirst,
            }),
          );
      }
      requirePaired(pairings, variables, where);
      if (!liesOn(found)) return { name, weighting: { ...weighting, pairings }, readsFile: true };
      const scale = scaleOf(measure, weights);
      return {
        name,
        weighting: { own: { variable: name, where, scale }, pairings, isShare: measure.isShare },
      };
    };

  if (data.grids.length > 0 && data.grids.every((found) => found.fields.length === 0 || liesOn(found)))
    return action(weigher());
  let isOpen = false;
  return withSource(
    isInData ? (data.job.series?.paths ?? data.job.paths) : [path],
    { variables: [name], geometry, missing },
    runtime,
    (source) => {
      isOpen = true;
      return action(weigher(source));
    },
  ).catch((error: unknown) => (isOpen ? Promise.reject(error) : blameFlag("--weight-by")(error)));
}

/** `--var` may have kept it from being a field. Staggered grids can share their dimensions, but not their coordinates. */
function isOnGrid(variable: Variable, { fields, names }: FoundGrid, { job }: Source): boolean {
  if (fields.includes(variable.name)) return true;
  const tiesOf = (one: Variable): string =>
    ["coordinates", "grid_mapping", "location"].map((key) => textAttribute(one, key)).join();
  const isAlike = fields.some((field) => tiesOf(job.dataset.variables.get(field)!) === tiesOf(variable));
  return (
    isAlike && isNumeric(variable) && names.dimensions.every((name) => variable.dimensions.includes(name))
  );
}

const scaleOf = ({ perArea }: Measure, weights: Weights): number | undefined =>
  perArea && perArea * areaUnit(weights);

async function onSameGrid(
  variable: Variable,
  { names }: NamedGrid,
  weights: Weights,
  field: Measure & { readonly where: string },
): Promise<Weighting> {
  const { where, isShare } = field;
  const amounts = amountsInCells(variable, names.dimensions, weights.source.areas!, {
    where,
    scale: scaleOf(field, weights),
  });
  const cells = await fixedIfSteady(amounts, names.dimensions.length);
  if (!isFixed(cells) || cells.some((amount) => amount > 0)) return { cells, isShare };
  throw new PolyregridError(
    "bad-file",
    `${where} is nowhere above 0 on the data's grid, so --weight-by has nothing to weight by.`,
  );
}

async function onOwnGrid(
  field: Field,
  found: FoundGrid,
  target: NamedGrid,
  weights: Weights,
  runtime: Runtime,
): Promise<Weighting> {
  const { source, variable, where, isShare } = field;
  if (gridDifference({ grid: found.grid }, source.grids[0].grid) === undefined)
    return onSameGrid(variable, source.grids[0], weights, field);
  const places = await findPlaces(found.grid, target.grid, weights, runtime);
  if (!places) {
    const message = `${where} was spread evenly over each of the data's cells, since their overlaps with the target have no outlines to cut. Give the target itself in place of --weights, or a part of the data.`;
    runtime.warn({ code: "spread-weights", message });
  }
  const { needsCells, pieces } = places ?? { needsCells: true };
  const cells = needsCells ? await amountsOver(found, field, weights.geometry, runtime) : undefined;
  if (!pieces) return { cells, isShare };
  const asRegions = { grid: pieces.grid, names: { dimensions: ["piece"] } };
  return {
    cells,
    rims: { ...pieces.entries, amounts: await amountsOver(asRegions, field, weights.geometry, runtime) },
    isShare,
  };
}

function requirePaired(
  pairings: readonly (Pairing | undefined)[],
  variables: readonly Variable[],
  where: string,
): void {
  for (const { dimension } of pairings.filter((pairing) => pairing !== undefined)) {
    const lacking = variables
      .filter(({ dimensions }) => !dimensions.includes(dimension))
      .map(({ name }) => name);
    if (lacking.length === 0) continue;
    const problem = `${where} changes along ${dimension}, which is no dimension of ${lacking.join(", ")}`;
    throw new PolyregridError(
      "bad-shape",
      `${problem}. Choose variables that have it with --var, or give --weight-by one field.`,
    );
  }
}
