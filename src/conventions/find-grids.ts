import { product } from "../arrays.js";
import { warnAbout } from "../errors.js";
import type { Dataset } from "../formats/dataset.js";
import { withContext } from "../formats/file-errors.js";
import { adoptGrid } from "./adopt-grid.js";
import { findRegions } from "./find-regions.js";
import { type Group, groupFields, type SortedVariables } from "./group-fields.js";
import type { BuiltGrid, Context, Layout } from "./layouts/layout.js";
import { listLayouts } from "./layouts/list.js";
import { requireVariable } from "./layouts/pairs.js";
import type { FoundGrid, GridHints } from "./named-grid.js";
import { noGridError, offGridError } from "./no-grid.js";

/**
 * The grids that a dataset's variables lie on, the main one first. A file with no such variables gives
 * its main grid, with no fields. The result is never empty.
 */
export function findGrids(dataset: Dataset, hints: GridHints): Promise<FoundGrid[]> {
  return find(dataset, hints, "all");
}

/** Only the main grid of a dataset, as when the file serves as a target. */
export async function findGrid(dataset: Dataset, hints: GridHints): Promise<FoundGrid> {
  return (await find(dataset, hints, "main"))[0];
}

async function find(dataset: Dataset, hints: GridHints, which: "all" | "main"): Promise<FoundGrid[]> {
  const holder = hints.gridDataset ?? dataset;
  const context = { ...hints, dataset: holder, warn: warnAbout(holder.path, hints.warn) };
  const wanted = hints.variables ?? [];
  const variables = wanted.map((name) => requireVariable(dataset, name, "--var"));
  const regions = hints.gridDataset ? [] : await findRegions(dataset, context);
  if (regions.length > 0) return regions;
  const layouts = await listLayouts(context).catch(namingFile(holder));
  if (layouts.length === 0) throw noGridError(context);

  const sorted = groupFields(dataset, layouts, holder === dataset, wanted);
  const unplaced = variables.find(({ name }) => !sorted.groups.some(({ fields }) => fields.includes(name)));
  if (unplaced || (sorted.groups.length === 0 && holder !== dataset))
    throw offGridError(dataset, holder, layouts, unplaced);
  if (sorted.onEdges.length > 0 && wanted.length === 0 && which === "all") {
    const message = `${dataset.path}: variables on edges have no area, and are skipped: ${sorted.onEdges.join(", ")}.`;
    hints.warn({ code: "edge-variables", message, count: sorted.onEdges.length });
  }

  const found: FoundGrid[] = [];
  const built = new Map<Layout, BuiltGrid>();
  for (const group of chooseGroups(sorted, layouts, hints, which)) {
    const { layout, fields } = group;
    warnOfRival(group, context);
    const own = built.get(layout) ?? (await layout.build().catch(namingFile(holder)));
    built.set(layout, own);
    const named = await adoptGrid(own, group, dataset, hints).catch(namingFile(dataset));
    const account = { layout: own.layout ?? layout.layout, reason: own.reason ?? layout.reason };
    found.push({ ...named, ...account, fields, describedBy: sorted.dropped });
  }
  return found;
}

function chooseGroups(
  { groups, onlyAreas }: SortedVariables,
  layouts: readonly Layout[],
  hints: GridHints,
  which: "all" | "main",
): Group[] {
  const { variables = [], gridDataset } = hints;
  if (groups.length === 0 || (which === "main" && onlyAreas && !gridDataset)) {
    const layout = mainLayout(layouts);
    return [{ layout, dimensions: layout.dimensions, fields: [] }];
  }
  const chosen = groups.filter(
    ({ fields }) => variables.length === 0 || variables.some((name) => fields.includes(name)),
  );
  return which === "main" ? chosen.slice(0, 1) : chosen;
}

/** The first layout that is not merely the corners of another. */
function mainLayout(layouts: readonly Layout[]): Layout {
  const areCorners = ({ keys, shape }: Layout, of: Layout): boolean =>
    !of.onNodes &&
    product(shape) > product(of.shape) &&
    keys.some((key) => of.describedBy.includes(key) && !of.keys.includes(key));
  return layouts.find((layout) => !layouts.some((other) => areCorners(layout, other))) ?? layouts[0];
}

function warnOfRival({ layout, rival }: Group, { warn }: Context): void {
  if (!rival) return;
  const [used, other] = [layout, rival].map(({ keys }) => keys.join(" and "));
  const problem = `Nothing tells whether some variables lie on ${used} or on ${other}`;
  warn({ code: "ambiguous-grid", message: `${problem}. The first are used; --lon and --lat choose others.` });
}

/** Builders do not know which file their coordinates came from. */
function namingFile({ path }: Dataset): (error: unknown) => never {
  return (error) => {
    throw withContext(error, (message) => (message.includes(path) ? message : `${path}: ${message}`));
  };
}
