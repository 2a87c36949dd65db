import { PolyregridError, type Warn } from "../../errors.js";
import { pairsOf } from "../../formats/coordinates.js";
import type { Dataset, Variable } from "../../formats/dataset.js";
import { textAttribute } from "../../formats/variables.js";
import { axis, firstOutOfOrder } from "../../grids/axes/axis.js";
import type { Axis } from "../../grids/grid.js";
import { intervalsOfBounds } from "../../time/steps.js";
import { namesOf, variablesNamed } from "../layouts/layout.js";
import { unpackVariable } from "../unpack.js";
import { findVerticalCoordinates } from "./axis.js";
import { requireSeveralLevels } from "./layers.js";
import { findSides, readSides } from "./sides.js";
import { badLevels } from "./terms.js";
import { scaleToUnitsOf } from "./units.js";

/** Layers that are the same in every column, in the units of their coordinate. */
export interface FixedLayers {
  readonly axis: Axis;
  /** The variables that describe the old levels. */
  readonly describedBy: readonly string[];
}

const readAll = async (variable: Variable): Promise<Float64Array> =>
  Float64Array.from(await unpackVariable(variable).read());

/** The layers between pairs of edges, if each holds its level, which dummy bounds do not. */
function layersAround(levels: Float64Array, pairs: Float64Array): Axis | undefined {
  const { lower, upper } = intervalsOfBounds(pairs);
  const holds = (level: number, k: number): boolean =>
    lower[k] < upper[k] &&
    Math.fround(lower[k]) <= Math.fround(level) &&
    Math.fround(level) <= Math.fround(upper[k]);
  return levels.every(holds) ? axis({ lower, upper }) : undefined;
}

/** Between centimetres, metres and kilometres, pascals and hectopascals, and heights and depths. */
const LIKELY_FACTORS = [100, 0.01, 1000, 0.001, -1];

async function statedLayers(
  dataset: Dataset,
  coordinate: Variable,
  levels: Float64Array,
  warn: Warn,
): Promise<FixedLayers | undefined> {
  const named = variablesNamed(dataset, [
    textAttribute(coordinate, "bounds"),
    textAttribute(coordinate, "edges"),
    `${coordinate.name}_bnds`,
  ]);
  const siblings = findVerticalCoordinates(dataset).filter(
    (other) => textAttribute(other, "units") && scaleToUnitsOf(other, coordinate),
  );
  const sides = namesOf(findSides(dataset, coordinate));
  const layersOf = async (variable: Variable, factor: number): Promise<FixedLayers | undefined> => {
    const isPairs = variable.shape.join() === `${levels.length},2`;
    if (!isPairs && variable.shape.join() !== `${levels.length + 1}`) return undefined;
    const values = (await readAll(variable)).map((value) => value * factor);
    // Other levels that merely number one more are not edges.
    if (!named.includes(variable) && levels.some((level, k) => k > 0 && values.includes(level)))
      return undefined;
    const layers = layersAround(levels, isPairs ? values : pairsOf(values));
    return layers && { axis: layers, describedBy: [variable.name, ...sides] };
  };
  for (const variable of [...named, ...siblings]) {
    const layers = await layersOf(variable, scaleToUnitsOf(variable, coordinate) ?? 1);
    if (layers) return layers;
  }
  const pairs = await readSides(dataset, coordinate, levels);
  if (pairs) return { axis: axis(intervalsOfBounds(pairs)), describedBy: sides };
  // The units of bounds are often left out, or left behind when the levels are converted.
  for (const variable of named) {
    for (const factor of [1, ...LIKELY_FACTORS]) {
      const layers = await layersOf(variable, factor);
      if (!layers) continue;
      const message = `${variable.name} holds the levels of ${coordinate.name} only when it is multiplied by ${factor}, so it is. Correct its units.`;
      if (factor !== 1) warn({ code: "broken-bounds", message });
      return layers;
    }
  }
  return undefined;
}

export async function readFixedLayers(
  dataset: Dataset,
  coordinate: Variable,
  warn: Warn,
): Promise<FixedLayers> {
  if (
    /^(1|-|none|index|(model_|sigma_)?(level|layer)s?|hybrid.*|)$/i.test(
      textAttribute(coordinate, "units") ?? "",
    )
  ) {
    throw new PolyregridError(
      "unsupported",
      `${dataset.path}, variable ${coordinate.name}: these levels have neither physical units nor formula_terms, ` +
        "so their thickness is unknown. Add one or the other.",
    );
  }
  const levels = await readAll(coordinate);
  const stated = await statedLayers(dataset, coordinate, levels, warn);
  if (stated) return stated;
  requireSorted(dataset, coordinate, levels);
  requireSeveralLevels(dataset, coordinate, warn);
  // Pressures, depths and heights that keep to one side of zero have no layer that crosses it.
  const [least, most] = [
    levels.every((x) => x >= 0) ? 0 : -Infinity,
    levels.every((x) => x <= 0) ? 0 : Infinity,
  ];
  const cut = (edges: Float64Array): Float64Array =>
    edges.map((edge) => Math.min(Math.max(edge, least), most));
  const { lower, upper } = axis({ points: levels });
  return { axis: axis({ lower: cut(lower), upper: cut(upper) }), describedBy: [] };
}

export function requireSorted(dataset: Dataset, coordinate: Variable, levels: Float64Array): void {
  const fault = firstOutOfOrder(levels);
  if (fault < 0) return;
  const problem = `the level ${levels[fault]} at index ${fault} follows ${levels[fault - 1]}`;
  throw badLevels(dataset, coordinate, `${problem}. Sort the levels.`);
}
