import { dataVariables, unusedName } from "../../../conventions/rewrite.js";
import { findVerticalCoordinates, formulaTerms, isParametric } from "../../../conventions/vertical/axis.js";
import { type FixedLayers, readFixedLayers } from "../../../conventions/vertical/fixed.js";
import { FORMULAS } from "../../../conventions/vertical/formulas.js";
import { type ColumnLayers, readColumnLayers } from "../../../conventions/vertical/layers.js";
import { badLevels, formulaOf } from "../../../conventions/vertical/terms.js";
import { verticalUnit } from "../../../conventions/vertical/units.js";
import { PolyregridError, type Warn } from "../../../errors.js";
import type { Dataset, Variable } from "../../../formats/dataset.js";
import { textAttribute } from "../../../formats/variables.js";
import { axis } from "../../../grids/axes/axis.js";
import type { Axis } from "../../../grids/grid.js";
import type { MethodChoice } from "../../../methods/names.js";
import { extentOf } from "../../../time/intervals.js";
import { requireNamed } from "../../by-variable.js";
import type { StatisticChoice } from "../../options.js";
import { type LevelScale, reachOfColumns, readFixedLevels, warnOfReach } from "./at.js";
import type { LevelRequest } from "./request.js";

/** A vertical coordinate of the output. */
interface Vertical {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string>>;
}

/** Resamples every vertical dimension of one kind to the same layers. */
export interface LevelsStep extends Vertical, MethodChoice {
  readonly kind: "levels";
  readonly sources: readonly { readonly dimension: string; readonly layers: FixedLayers | ColumnLayers }[];
  /** In the units of the output's coordinate. */
  readonly target: Axis;
  /** Set if the target is in depths, while the formula gives heights. */
  readonly downwards: boolean;
  /** Set if the target and the sources are levels, which have no thickness. */
  readonly interpolation?: LevelScale;
  readonly statistics: StatisticChoice;
}

/** The numbers along a vertical dimension that are data, and do not just describe its levels. */
export function fieldsInHeight(dataset: Dataset, dimension: string): Variable[] {
  const terms = [...dataset.variables.values()].flatMap((variable) => Object.values(formulaTerms(variable)));
  const coordinates = findVerticalCoordinates(dataset);
  return dataVariables(dataset).filter(
    (v) => v.dimensions.includes(dimension) && !terms.includes(v.name) && !coordinates.includes(v),
  );
}

const BY_REALM = {
  pressure: { name: "plev", attributes: { standard_name: "air_pressure", units: "Pa", positive: "down" } },
  altitude: { name: "altitude", attributes: { standard_name: "altitude", units: "m", positive: "up" } },
  ocean: { name: "z", attributes: { standard_name: "altitude", units: "m", positive: "up" } },
};
const DEPTH = { name: "depth", attributes: { standard_name: "depth", units: "m", positive: "down" } };

/** What the layers of a coordinate are measured in. */
function verticalOf(dataset: Dataset, coordinate: Variable): Vertical {
  if (isParametric(dataset, coordinate)) return BY_REALM[formulaOf(dataset, coordinate).realm];
  const lasting = ["standard_name", "units", "positive"].map((key) => [key, textAttribute(coordinate, key)]);
  return {
    name: coordinate.dimensions[0],
    attributes: Object.fromEntries(lasting.filter(([, value]) => value)),
  };
}

/** The vertical coordinates that have data, and that the edges can be meant for. */
function chooseCoordinates(dataset: Dataset, { unit, flag }: LevelRequest): Variable[] {
  const hasData = ({ dimensions: [dimension] }: Variable): boolean =>
    fieldsInHeight(dataset, dimension).some((field) => field.shape.length > 1);
  const all = findVerticalCoordinates(dataset);
  const used = all.some(hasData)
    ? all.filter(hasData)
    : all.filter((v) => fieldsInHeight(dataset, v.dimensions[0]).length > 0);
  if (used.length === 0) {
    throw new PolyregridError(
      "not-found",
      `${dataset.path} has no data along a vertical coordinate, which needs formula_terms, a "positive" attribute or axis = "Z".`,
    );
  }
  const thick = used.some(({ shape }) => shape[0] > 1) ? used.filter(({ shape }) => shape[0] > 1) : used;
  const unitsOf = (coordinate: Variable): string =>
    verticalOf(dataset, coordinate).attributes.units ?? "no units";
  const fitting = thick.filter(
    (v) => !unit || verticalUnit(unitsOf(v))?.quantity === verticalUnit(unit)!.quantity,
  );
  const kinds = new Set(
    fitting.map(
      (v) => `${unitsOf(v)} ${verticalOf(dataset, v).attributes.positive} ${isParametric(dataset, v)}`,
    ),
  );
  if (kinds.size === 1) return fitting;
  const list = (fitting.length > 0 ? fitting : thick).map((v) => `${v.name} (${unitsOf(v)})`).join(", ");
  throw new PolyregridError(
    "bad-option",
    kinds.size === 0
      ? `${flag} is in ${unit}, but the levels of ${dataset.path} are ${list}.`
      : `${dataset.path} has levels of several kinds: ${list}. Choose by a unit after ${flag}, or with --var.`,
  );
}

/** No layers of the air lie wholly above this pressure in pascals, unless the stratosphere is meant. */
const HIGHEST_HECTOPASCALS = 1100;

function requireOverlap(dataset: Dataset, coordinate: Variable, source: Axis, target: Axis): void {
  const [has, wants] = [extentOf(source), extentOf(target)];
  if (has.start < wants.end && wants.start < has.end) return;
  throw new PolyregridError(
    "bad-option",
    `${dataset.path}: ${coordinate.name} runs from ${has.start} to ${has.end} ${textAttribute(coordinate, "units")}, ` +
      `which layers from ${wants.start} to ${wants.end} miss. Check the unit and the sign of --levels.`,
  );
}

export async function planLevels(dataset: Dataset, request: LevelRequest, warn: Warn): Promise<LevelsStep> {
  const { statistics, edges, unit, text, flag } = request;
  const coordinates = chooseCoordinates(dataset, request);
  requireNamed(statistics.stats, "--stat", dataset, undefined);
  const [first] = coordinates;
  const own = verticalOf(dataset, first);
  const downwards = own === BY_REALM.ocean && edges[0] + edges.at(-1)! > 0;
  const { name, attributes } = downwards ? DEPTH : own;
  const size = verticalUnit(attributes.units)?.size;
  const places = unit ? edges.map((edge) => (edge * verticalUnit(unit)!.size) / size!) : edges;
  const target = axis(flag === "--at" ? { lower: places, upper: places } : { edges: places });
  if (
    !unit &&
    size === 1 &&
    verticalUnit(attributes.units)!.quantity === "pressure" &&
    Math.max(...edges) <= HIGHEST_HECTOPASCALS
  ) {
    warn({
      code: "levels-in-pascals",
      message: `${flag} is read in Pa. For hectopascals, write ${text}hPa.`,
    });
  }

  const sources = [];
  for (const coordinate of coordinates) {
    const layers = isParametric(dataset, coordinate)
      ? await readColumnLayers(dataset, coordinate, warn, flag === "--at" ? "levels" : "edges")
      : await (flag === "--at" ? readFixedLevels : readFixedLayers)(dataset, coordinate, warn);
    if (!("axis" in layers)) warnOfSkipped(dataset, coordinate, layers, warn);
    if (flag === "--at") {
      const reach = "axis" in layers ? [...layers.axis.centres] : await reachOfColumns(dataset, layers);
      const signed = downwards ? reach.map((z) => -z) : reach;
      warnOfReach(`${dataset.path}: ${coordinate.name}`, signed, target.centres, attributes.units, warn);
    } else if ("axis" in layers) requireOverlap(dataset, coordinate, layers.axis, target);
    sources.push({ dimension: coordinate.dimensions[0], layers });
  }
  const free = isParametric(dataset, first) ? unusedName(dataset, name) : name;
  const interpolation = flag === "--at" ? interpolationIn(attributes) : undefined;
  return { kind: "levels", name: free, attributes, sources, target, downwards, statistics, interpolation };
}

/** The pressure of the air falls exponentially with height, while that of the sea grows as its depth does. */
function interpolationIn({ units, standard_name = "" }: Vertical["attributes"]): LevelScale {
  const isSea = standard_name.startsWith("sea_") || /^d(eci)?bar/i.test(units);
  return verticalUnit(units)?.quantity === "pressure" && !isSea ? "logarithmic" : "linear";
}

/** Whether a variable has every dimension along which the layers change. */
export function hasColumns(dataset: Dataset, variable: Variable, { columnTerms }: ColumnLayers): boolean {
  return Object.values(columnTerms).every(({ name }) => {
    const { dimensions, shape } = dataset.variables.get(name)!;
    return dimensions.every((dimension, d) => shape[d] === 1 || variable.dimensions.includes(dimension));
  });
}

function warnOfSkipped(dataset: Dataset, coordinate: Variable, layers: ColumnLayers, warn: Warn): void {
  const [dimension] = coordinate.dimensions;
  const terms = FORMULAS[layers.formula].columnTerms.flatMap((term) => layers.columnTerms[term]?.name ?? []);
  const varying = terms.find((name) => dataset.variables.get(name)!.dimensions.includes(dimension));
  if (varying)
    throw badLevels(dataset, coordinate, `its formula term ${varying} must be the same at every level.`);
  const fields = fieldsInHeight(dataset, dimension).filter(({ name }) => !layers.describedBy.includes(name));
  const skipped = fields.filter((field) => !hasColumns(dataset, field, layers)).map(({ name }) => name);
  if (skipped.length === 0) return;
  const problem = `${skipped.join(", ")} cannot be resampled in height without all the dimensions of ${terms.join(", ")}`;
  if (skipped.length === fields.length) throw badLevels(dataset, coordinate, `${problem}.`);
  warn({
    code: "skipped-variables",
    message: `${problem}, and ${skipped.length === 1 ? "is" : "are"} left out.`,
    count: skipped.length,
  });
}
