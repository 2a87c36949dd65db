import { product } from "../arrays.js";
import { PolyregridError, type Warn } from "../errors.js";
import type { Dataset, Variable } from "../formats/dataset.js";
import { textAttribute } from "../formats/variables.js";
import { adoptGrid } from "./adopt-grid.js";
import { findRegions } from "./find-regions.js";
import { mappingNames } from "./grid-mapping.js";
import { type Built, type Context, type Layout, namesIn, namesOf } from "./layouts/layout.js";
import { listLayouts } from "./layouts/list.js";
import { findPairs, requireVariable } from "./layouts/pairs.js";
import { type Match, matchByLength, matchByName, noGridError } from "./match-fields.js";
import type { FoundGrid, GridHints } from "./named-grid.js";
import { isNumeric } from "./unpack.js";

interface Group extends Match {
  readonly fields: Variable[];
}

/**
 * The grids that a dataset's variables lie on, the main one first. A file with no such variables gives
 * its main grid, with no fields. The result is never empty.
 */
export function findGrids(dataset: Dataset, hints: GridHints): Promise<FoundGrid[]> {
  return find(dataset, hints, Infinity);
}

/** Only the main grid of a dataset, as when the file serves as a target. */
export async function findGrid(dataset: Dataset, hints: GridHints): Promise<FoundGrid> {
  return (await find(dataset, hints, 1))[0];
}

async function find(dataset: Dataset, hints: GridHints, limit: number): Promise<FoundGrid[]> {
  const holder = hints.gridDataset ?? dataset;
  const context = { ...hints, dataset: holder, warn: warnAbout(holder, hints.warn) };
  const wanted = hints.variables?.map((name) => requireVariable(dataset, name, "--var")) ?? [];
  const regions = hints.gridDataset ? [] : await findRegions(dataset, context);
  if (regions.length > 0) return regions;
  const layouts = await listLayouts(context);
  if (layouts.length === 0) throw noGridError(dataset, holder, layouts);

  const structure = structureOf(dataset, layouts, holder === dataset);
  const data = [...dataset.variables.values()].filter(
    (one) => isNumeric(one) && (wanted.includes(one) || !structure.has(one.name)),
  );
  const onEdges = data.filter((variable) => isOnEdges(variable, layouts));
  const all = groupFields(
    data.filter((one) => !onEdges.includes(one)),
    layouts,
    dataset,
    context,
  );
  for (const variable of wanted) {
    if (onEdges.includes(variable)) {
      throw new PolyregridError(
        "unsupported",
        `${dataset.path}: ${variable.name} lies on a mesh's edges, which have no area. Choose a variable on faces or nodes.`,
      );
    }
    if (!all.some(({ fields }) => fields.includes(variable)))
      throw noGridError(dataset, holder, layouts, variable);
  }
  if (all.length === 0 && holder !== dataset) throw noGridError(dataset, holder, layouts);
  if (onEdges.length > 0 && wanted.length === 0 && limit > 1) {
    const message = `${dataset.path}: variables on edges have no area, and are skipped: ${namesOf(onEdges).join(", ")}.`;
    hints.warn({ code: "edge-variables", message, count: onEdges.length });
  }

  const groups = all.filter(
    ({ fields }) => wanted.length === 0 || fields.some((field) => wanted.includes(field)),
  );
  const main = mainLayout(layouts);
  const isMeasure = (field: Variable): boolean =>
    measuresOf(dataset, layouts).has(field.name) && !wanted.includes(field);
  const onlyMeasures = groups.every(({ fields }) => fields.every(isMeasure));
  // A file of nothing but cells and their areas stands for its main grid, but those areas can be regridded.
  if (groups.length === 0 || (limit === 1 && wanted.length === 0 && holder === dataset && onlyMeasures)) {
    groups.unshift({ layout: main, dimensions: main.dimensions, fields: [] });
  }
  const found: FoundGrid[] = [];
  const built = new Map<Layout, Built>();
  for (const group of groups.slice(0, limit)) {
    const { layout, rival } = group;
    const stale = onlyMeasures ? [] : all.flatMap(({ fields }) => fields.filter(isMeasure));
    const fields = namesOf(group.fields.filter((field) => !stale.includes(field)));
    if (fields.length === 0 && !onlyMeasures) continue;
    if (rival) {
      const message = `Nothing tells whether ${fields[0]} lies on ${layout.keys.join(" and ")} or on ${rival.keys.join(" and ")}. The first are used; --lon and --lat choose others.`;
      context.warn({ code: "ambiguous-grid", message });
    }
    if (!built.has(layout)) built.set(layout, await layout.build().catch(blame(holder)));
    const { grid, names, mask, ...account } = { ...layout, ...built.get(layout) } as Layout & Built;
    const named = await adoptGrid({ grid, names, mask }, group, dataset, hints).catch(blame(dataset));
    const describedBy = [...structure, ...namesOf([...onEdges, ...stale])].filter(
      (name) => dataset.variables.has(name) && !namesOf(wanted).includes(name),
    );
    found.push({ ...named, layout: account.layout, reason: account.reason, fields, describedBy });
  }
  return found;
}

const warnAbout =
  ({ path }: Dataset, warn: Warn): Warn =>
  (warning) =>
    warn({ ...warning, message: `${path}: ${warning.message}` });

/** Builders do not know which file their coordinates came from. */
const blame =
  ({ path }: Dataset) =>
  (error: unknown): never => {
    if (!(error instanceof PolyregridError) || error.message.includes(path)) throw error;
    throw new PolyregridError(error.code, `${path}: ${error.message}`, { cause: error });
  };

/** The variables that are neither fields nor to be carried over. */
function structureOf(dataset: Dataset, layouts: readonly Layout[], holdsGrid: boolean): Set<string> {
  const variables = [...dataset.variables.values()];
  const own = holdsGrid ? [] : namesOf(findPairs(dataset).flatMap(({ x, y }) => [x, y]));
  const indexes = layouts.flatMap(({ dimensions }) => dimensions);
  const names = new Set([
    ...own,
    ...indexes,
    ...layouts.flatMap(({ describedBy }) => describedBy),
    ...variables.flatMap(mappingNames),
  ]);
  for (const variable of variables) {
    if (/connectivity$|^mesh_topology$/.test(textAttribute(variable, "cf_role") ?? ""))
      names.add(variable.name);
    if (names.has(variable.name)) for (const bounds of namesIn(variable, "bounds")) names.add(bounds);
  }
  return names;
}

/** Cell areas, which would be wrong for any other cells. */
function measuresOf(dataset: Dataset, layouts: readonly Layout[]): Set<string> {
  const named = [...dataset.variables.values()].flatMap((variable) => namesIn(variable, "cell_measures"));
  return new Set([
    ...named.filter((_, i) => named[i - 1] === "area:"),
    ...layouts.flatMap(({ measures }) => measures ?? []),
  ]);
}

function isOnEdges(variable: Variable, layouts: readonly Layout[]): boolean {
  if (textAttribute(variable, "location") === "edge") return true;
  return layouts.some(({ edgeDimensions }) =>
    edgeDimensions?.some((name) => variable.dimensions.includes(name)),
  );
}

/** The fields of each grid: faces before nodes, and otherwise the grid with the most fields first. */
function groupFields(
  variables: readonly Variable[],
  layouts: readonly Layout[],
  dataset: Dataset,
  context: Context,
): Group[] {
  const elsewhere = context.dataset !== dataset;
  // A SCRIP grid has a dimension of its own, even beside its data.
  const byLength = elsewhere ? layouts : layouts.filter(({ layout }) => layout === "SCRIP grid");
  const groups: Group[] = [];
  for (const variable of variables) {
    if (variable.dimensions.join() === variable.name) continue;
    const match = matchByName(variable, layouts) ?? matchByLength(variable, byLength, dataset);
    if (!match) continue;
    const group = groups.find(
      ({ layout, dimensions }) => layout === match.layout && dimensions.join() === match.dimensions.join(),
    );
    if (group) group.fields.push(variable);
    else groups.push({ ...match, fields: [variable] });
  }
  const onNodes = ({ layout }: Group): number => Number(layout.onNodes ?? false);
  return groups.sort((a, b) => onNodes(a) - onNodes(b) || b.fields.length - a.fields.length);
}

/** The first layout that is not merely the corners or edges of another. */
function mainLayout(layouts: readonly Layout[]): Layout {
  const isPartOf = (part: Layout, whole: Layout): boolean =>
    part.shape.join() !== whole.shape.join() &&
    part.keys.length > 0 &&
    !whole.keys.some((key) => part.keys.includes(key)) &&
    part.keys.every((key) => whole.describedBy.includes(key)) &&
    product(part.shape) > product(whole.shape);
  return layouts.find((layout) => !layouts.some((other) => isPartOf(layout, other))) ?? layouts[0];
}
