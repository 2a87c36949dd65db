/** Layers that a file gives by their tops, bottoms or thicknesses, as POP, MOM, NEMO and MITgcm do. */
import type { Dataset, Variable } from "../../formats/dataset.js";
import { textAttribute } from "../../formats/variables.js";
import { unpackVariable } from "../unpack.js";
import { scaleToUnitsOf } from "./units.js";

const SIDE = /(^|_)(top|bot|bottom|upper|lower)$|^(z_w|sw_ocean|depthw|Z[lu])$/i;
const THICKNESS = /^(dzt?|drF|e3t_(1d|0)|thkcello|(layer_)?thickness)$/i;
/** A level is in the middle of its layer if it misses by less than this share of the thickness. */
const CENTRED = 1e-3;

const isThickness = (variable: Variable): boolean =>
  THICKNESS.test(variable.name) || textAttribute(variable, "standard_name") === "cell_thickness";

/** Sides may go on below the last level, as they do for POP's upper 150 m. */
export function findSides(dataset: Dataset, coordinate: Variable): Variable[] {
  return [...dataset.variables.values()].filter(
    (other) =>
      other !== coordinate &&
      other.shape.length === 1 &&
      scaleToUnitsOf(other, coordinate) !== undefined &&
      (isThickness(other)
        ? other.dimensions[0] === coordinate.dimensions[0]
        : SIDE.test(other.name) && other.shape[0] >= coordinate.shape[0]),
  );
}

/** Two edges for each level, in the units of the levels, if the sides agree with those. */
export async function readSides(
  dataset: Dataset,
  coordinate: Variable,
  levels: Float64Array,
): Promise<Float64Array | undefined> {
  const [sides, thicknesses]: Float64Array[][] = [[], []];
  for (const variable of findSides(dataset, coordinate)) {
    const values = await unpackVariable(variable).read({ start: [0], count: [levels.length] });
    const factor = scaleToUnitsOf(variable, coordinate)!;
    (isThickness(variable) ? thicknesses : sides).push(Float64Array.from(values, (value) => value * factor));
  }
  const layersBy = (layer: (level: number, k: number) => number[]): number[][] => [...levels].map(layer);
  const surround = (pairs: number[][]): boolean =>
    pairs.every(([a, b], k) => (a - levels[k]) * (b - levels[k]) < 0);
  const areCentred = (pairs: number[][]): boolean =>
    pairs.every(([a, b], k) => Math.abs((a + b) / 2 - levels[k]) <= CENTRED * Math.abs(b - a));
  const last = levels.length - 1;
  const stated = [
    ...sides.flatMap((one) => sides.map((other) => layersBy((_, k) => [one[k], other[k]]))),
    ...thicknesses.map((thickness) => {
      let depth = 0;
      return layersBy((level, k) => [depth, (depth += Math.sign(level) * thickness[k])]);
    }),
  ];
  // One side of each layer leaves the last edge open, unless the levels are the layers' middles.
  const mirrored = sides.flatMap((side) => [
    layersBy((level, k) => [side[k], k < last ? side[k + 1] : 2 * level - side[k]]),
    layersBy((level, k) => [k > 0 ? side[k - 1] : 2 * level - side[k], side[k]]),
  ]);
  const centred = thicknesses.map((thickness) =>
    layersBy((level, k) => [level - thickness[k] / 2, level + thickness[k] / 2]),
  );
  const found = [...stated, ...(last > 0 ? mirrored.filter(areCentred) : []), ...centred].find(surround);
  return found && Float64Array.from(found.flat());
}
