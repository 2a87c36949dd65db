/** The levels between which `--at` interpolates, and whether they reach the places that it names. */
import { least, most } from "../../../arrays.js";
import { unpackVariable } from "../../../conventions/unpack.js";
import { type FixedLayers, requireSorted } from "../../../conventions/vertical/fixed.js";
import { FORMULAS } from "../../../conventions/vertical/formulas.js";
import { columnEdges, type ColumnLayers } from "../../../conventions/vertical/layers.js";
import { isTimeDimension } from "../../../conventions/layouts/layout.js";
import { brief, PolyregridError, type Warn } from "../../../errors.js";
import type { Dataset, Variable } from "../../../formats/dataset.js";
import { textAttribute } from "../../../formats/variables.js";
import { axis } from "../../../grids/axes/axis.js";

/** How values are found between levels. */
export type LevelScale = "linear" | "logarithmic";

/** Levels that were stored as float32 are off by less than this share. */
const ROUNDED = 1e-7;

export const scaleOf = (interpolation: LevelScale): ((level: number) => number) =>
  interpolation === "linear" ? (level) => level : Math.log;

/** How near a place must be to a level, on that scale, to be the level. */
export const slackOf = (interpolation: LevelScale): ((place: number) => number) =>
  interpolation === "linear" ? (place) => ROUNDED * Math.abs(place) : () => ROUNDED;

/** The levels of a coordinate, as layers of no thickness. */
export async function readFixedLevels(dataset: Dataset, coordinate: Variable): Promise<FixedLayers> {
  const levels = Float64Array.from(await unpackVariable(coordinate).read());
  requireSorted(dataset, coordinate, levels);
  const describedBy = ["bounds", "edges"].flatMap((key) => textAttribute(coordinate, key) ?? []);
  return { axis: axis({ lower: levels, upper: levels }), describedBy };
}

/** The least and the greatest level that a column can have at the first time. */
export async function reachOfColumns(dataset: Dataset, layers: ColumnLayers): Promise<number[]> {
  let corners = [Object.fromEntries(FORMULAS[layers.formula].columnTerms.map((term) => [term, 0]))];
  for (const [term, { name, scale }] of Object.entries(layers.columnTerms)) {
    const variable = unpackVariable(dataset.variables.get(name)!);
    const count = variable.shape.map((size, d) =>
      isTimeDimension(dataset, variable.dimensions[d]) ? Math.min(size, 1) : size,
    );
    const values = Float64Array.from(await variable.read({ start: count.map(() => 0), count })).filter(
      Number.isFinite,
    );
    corners = corners.flatMap((terms) =>
      [least(values), most(values)].map((end) => ({ ...terms, [term]: scale * end })),
    );
  }
  const found = corners.flatMap((terms) => {
    const levels = new Float64Array(layers.edges.length / 3);
    columnEdges(layers, terms, levels);
    return [...levels.filter(Number.isFinite)];
  });
  // With no wet or valid column at that time, nothing is known.
  return found.length > 0 ? [Math.min(...found), Math.max(...found)] : [-Infinity, Infinity];
}

/** Tells of places that will be missing everywhere, and refuses if all will. `reach` is in `units`, as they are. */
export function warnOfReach(
  where: string,
  reach: readonly number[],
  places: Float64Array,
  units: string | undefined,
  warn: Warn,
): void {
  const [low, high] = [Math.min(...reach), Math.max(...reach)];
  const beyond = places.filter((place) => Math.max(low - place, place - high) > ROUNDED * Math.abs(place));
  if (beyond.length === 0) return;
  const [from, to] = [low, high].map((level) => brief(level, 6));
  const problem = `${where} runs from ${from} to ${to}${units ? ` ${units}` : ""}, and nothing is extrapolated to ${beyond.join(", ")}`;
  if (beyond.length === places.length)
    throw new PolyregridError("bad-option", `${problem}. Check the unit and the sign of --at.`);
  const message = `${problem}, where values are missing.`;
  warn({ code: "beyond-the-data", message, count: beyond.length, firstIndex: places.indexOf(beyond[0]) });
}
