/** Sorts a dataset's variables into fields on each grid, and those that only describe a grid. */
import { PolyregridError } from "../errors.js";
import type { Dataset, Variable } from "../formats/dataset.js";
import { textAttribute } from "../formats/variables.js";
import { mappingNames } from "./grid-mapping.js";
import { type Layout, namesIn, namesOf } from "./layouts/layout.js";
import { findPairs } from "./layouts/pairs.js";
import { type Match, matchByLength, matchByName } from "./match-fields.js";
import { isNumeric } from "./unpack.js";

export interface Group extends Match {
  readonly fields: readonly string[];
}

export interface SortedVariables {
  /** Faces before nodes, and otherwise the grid with the most fields first. */
  readonly groups: readonly Group[];
  /** Set if the only fields are cell areas, as in a file that is just a grid. */
  readonly onlyAreas: boolean;
  readonly onEdges: readonly string[];
  /** Neither fields nor to be carried over. */
  readonly dropped: readonly string[];
}

/** A `wanted` variable is a field if it can be, even where it also describes the grid. */
export function groupFields(
  dataset: Dataset,
  layouts: readonly Layout[],
  holdsGrid: boolean,
  wanted: readonly string[],
): SortedVariables {
  const structure = structureOf(dataset, layouts, holdsGrid);
  const byLength = holdsGrid ? layouts.filter((layout) => layout.byLength) : layouts;
  const onEdges: string[] = [];
  const matches = new Map<string, Match>();
  for (const [name, variable] of dataset.variables) {
    if (!isNumeric(variable) || variable.dimensions.join() === name) continue;
    if (structure.has(name) && !wanted.includes(name)) continue;
    if (isOnEdges(variable, layouts)) {
      onEdges.push(name);
      continue;
    }
    const match = matchByName(variable, layouts) ?? matchByLength(variable, byLength, dataset);
    if (match) matches.set(name, match);
  }
  const unfit = wanted.find((name) => onEdges.includes(name));
  if (unfit) {
    const message = `${dataset.path}: ${unfit} lies on a mesh's edges, which have no area.`;
    throw new PolyregridError("unsupported", `${message} Choose a variable on faces or nodes.`);
  }

  const areas = areasOf(dataset, layouts).filter((name) => !wanted.includes(name));
  const onlyAreas = [...matches.keys()].every((name) => areas.includes(name));
  const stale = onlyAreas ? [] : areas.filter((name) => matches.delete(name));
  const dropped = [...structure, ...onEdges, ...stale].filter(
    (name) => dataset.variables.has(name) && !wanted.includes(name),
  );
  return { groups: groupsOf(matches), onlyAreas, onEdges, dropped };
}

function groupsOf(matches: ReadonlyMap<string, Match>): Group[] {
  const groups: (Match & { fields: string[]; rival?: Layout })[] = [];
  for (const [name, match] of matches) {
    const key = match.dimensions.join();
    const group = groups.find(
      ({ layout, dimensions }) => layout === match.layout && dimensions.join() === key,
    );
    if (!group) groups.push({ ...match, fields: [name] });
    else Object.assign(group, { rival: group.rival ?? match.rival }).fields.push(name);
  }
  const onNodes = ({ layout }: Match): number => Number(layout.onNodes ?? false);
  return groups.sort((a, b) => onNodes(a) - onNodes(b) || b.fields.length - a.fields.length);
}

/** Coordinates, bounds, connectivity and grid mappings. */
function structureOf(dataset: Dataset, layouts: readonly Layout[], holdsGrid: boolean): Set<string> {
  const variables = [...dataset.variables.values()];
  const names = new Set([
    ...(holdsGrid ? [] : namesOf(findPairs(dataset).flatMap(({ x, y }) => [x, y]))),
    ...layouts.flatMap(({ dimensions, describedBy }) => [...dimensions, ...describedBy]),
    ...variables.flatMap(mappingNames),
  ]);
  for (const variable of variables) {
    const role = textAttribute(variable, "cf_role") ?? "";
    if (/connectivity$|^mesh_topology$/.test(role)) names.add(variable.name);
    if (names.has(variable.name)) for (const bounds of namesIn(variable, "bounds")) names.add(bounds);
  }
  return names;
}

/** Cell areas, which would be wrong for any other cells. */
function areasOf(dataset: Dataset, layouts: readonly Layout[]): string[] {
  const words = [...dataset.variables.values()].flatMap((variable) => namesIn(variable, "cell_measures"));
  const named = words.filter((_, i) => words[i - 1] === "area:");
  return [...new Set([...named, ...layouts.flatMap(({ measures }) => measures ?? [])])];
}

function isOnEdges(variable: Variable, layouts: readonly Layout[]): boolean {
  if (textAttribute(variable, "location") === "edge") return true;
  return layouts.some(({ edgeDimensions = [] }) =>
    edgeDimensions.some((name) => variable.dimensions.includes(name)),
  );
}
