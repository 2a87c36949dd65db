/** Whether two variables are the components of one vector, and on which cells they meet. */
import { readCoordinate } from "../../../conventions/layouts/read.js";
import { meaningOf } from "../../../conventions/meanings.js";
import type { FoundGrid } from "../../../conventions/named-grid.js";
import { isSameUnit } from "../../../conventions/units.js";
import { isNumeric } from "../../../conventions/unpack.js";
import { PolyregridError } from "../../../errors.js";
import type { Dataset, Variable } from "../../../formats/dataset.js";
import { textAttribute } from "../../../formats/variables.js";
import { findStaggers } from "../../../grids/vectors/stagger.js";
import type { Component } from "./apply.js";

export interface PlacedPair {
  readonly found: FoundGrid;
  readonly places: readonly Pick<Component, "dimensions" | "staggers">[];
}

export const mismatch = (dataset: Dataset, [u, v]: readonly Variable[], problem: string): PolyregridError =>
  new PolyregridError(
    "bad-shape",
    `${dataset.path}: ${u.name} and ${v.name} are no pair for --vector: ${problem}.`,
  );

const spell = ({ name, dimensions }: Variable): string => `${name}(${dimensions.join(", ")})`;

/** Refuses a pair whose metadata shows it to be something else. */
export function requireComponents(dataset: Dataset, pair: readonly Variable[]): void {
  const [u, v] = pair;
  const refuse = (problem: string): never => {
    throw mismatch(dataset, pair, problem);
  };
  const [first, second] = pair.map(meaningOf);
  for (const [c, { isAngle, isClass }] of [first, second].entries()) {
    if (isAngle) refuse(`${pair[c].name} is a direction. Use --stat circular-mean for it`);
    if (isClass || !isNumeric(pair[c])) refuse(`${pair[c].name} holds classes or text. Name two components`);
  }
  if (first.component && first.component === second.component)
    refuse(`both are ${first.component} components. Name one of each`);
  if (first.component === "y" || second.component === "x")
    refuse(`the x or eastward component comes first. Write --vector ${v.name},${u.name}`);
  const [units, levels] = ["units", "GRIB_level"].map((key) => pair.map((one) => textAttribute(one, key)));
  if (units[0] && units[1] && !isSameUnit(units[0], units[1]))
    refuse(`their units are ${units.join(" and ")}. Name two components in one unit`);
  if (levels[0] !== levels[1] && levels.every(Boolean))
    refuse(`they lie at ${levels.join(" and ")}. Name two components at one level`);
}

/**
 * Staggered components meet on the grid whose cells have them on their sides, or else on the points of the
 * first. `grids` are all that the file has.
 */
export async function placePair(
  dataset: Dataset,
  pair: readonly Variable[],
  grids: readonly FoundGrid[],
): Promise<PlacedPair> {
  const own = pair.map(({ name }) => grids.find(({ fields }) => fields.includes(name)));
  const placed = own[0] && own[0] === own[1] ? onOneGrid(own[0]) : staggered(pair, own, grids);
  const shapes = pair.map(spell).join(" and ");
  if (!placed) {
    throw mismatch(
      dataset,
      pair,
      `${shapes} lie neither on one grid nor on the sides of its cells. Regrid each alone`,
    );
  }
  const [these, those] = pair.map(({ dimensions }, c) =>
    dimensions.filter((name) => !placed.places[c].dimensions.includes(name)),
  );
  let fits = these.length === those.length;
  for (const [d, name] of these.entries()) fits &&= await isSameDimension(dataset, name, those[d]);
  if (!fits)
    throw mismatch(dataset, pair, `${shapes} differ in their times or levels. Name two that share them`);
  return placed;
}

function onOneGrid(found: FoundGrid): PlacedPair {
  const place = { dimensions: found.names.dimensions, staggers: [] };
  return { found, places: [place, place] };
}

function staggered(
  pair: readonly Variable[],
  own: readonly (FoundGrid | undefined)[],
  grids: readonly FoundGrid[],
): PlacedPair | undefined {
  const placings = grids.flatMap((found) => {
    const places = pair.flatMap((variable, c) => {
      const rank = found.grid.shape.length;
      const dimensions = own[c]?.names.dimensions ?? variable.dimensions.slice(-rank);
      const shape = own[c]?.grid.shape ?? variable.shape.slice(-rank);
      const staggers = own[c] === found ? [] : findStaggers(found.grid, shape, own[c]?.grid);
      // With no coordinates, only a dimension of the grid's own is known to lie at its cells.
      const isKnown =
        own[c] ||
        staggers?.every((one, k) => one || dimensions.at(k - 2) === found.names.dimensions.at(k - 2));
      return staggers && isKnown ? [{ dimensions, staggers }] : [];
    });
    return places.length === 2 ? [{ found, places }] : [];
  });
  const isOnSides = ({ places: [u, v] }: PlacedPair): boolean =>
    !u.staggers[0] && !!u.staggers[1] && !!v.staggers[0] && !v.staggers[1];
  return placings.find(isOnSides) ?? placings.find(({ found }) => found === own[0]) ?? placings[0];
}

/** NEMO gives each component a dimension of depth of its own, with the same values. */
async function isSameDimension(dataset: Dataset, name: string, other: string): Promise<boolean> {
  if (name === other) return true;
  const [one, two] = [await readCoordinate(dataset, name), await readCoordinate(dataset, other)];
  const unitsOf = (each: string): string | undefined => textAttribute(dataset.variables.get(each)!, "units");
  return !!one && !!two && unitsOf(name) === unitsOf(other) && `${one}` === `${two}`;
}
