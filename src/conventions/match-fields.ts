/** Decides which grid each variable lies on. */
import { product } from "../arrays.js";
import type { Dataset, Variable } from "../formats/dataset.js";
import { textAttribute } from "../formats/variables.js";
import { hasDimensions, isTimeDimension, type Layout, namesIn, sizeOf } from "./layouts/layout.js";

/** A layout, and the dimensions that a field has for it, which may be named or shaped otherwise. */
export interface Match {
  readonly layout: Layout;
  readonly dimensions: readonly string[];
  /** Another layout that fits as well, if nothing tells the two apart. */
  readonly rival?: Layout;
}

function bestMatch(variable: Variable, matches: readonly Match[]): Match | undefined {
  const links = [...namesIn(variable, "coordinates"), ...namesIn(variable, "mesh")];
  const onNodes = textAttribute(variable, "location") === "node";
  const score = ({ layout }: Match): number =>
    2 * layout.keys.filter((key) => links.includes(key)).length + Number(onNodes === !!layout.onNodes);
  const [first, second] = matches
    .filter(({ layout, dimensions }) => layout.admits?.(dimensions, variable) ?? true)
    .toSorted((a, b) => score(b) - score(a));
  if (!first) return undefined;
  const tied = second && score(first) === score(second) && first.layout.layout === second.layout.layout;
  const distinct =
    tied &&
    first.layout.keys.length === second.layout.keys.length &&
    first.layout.shape.length === second.layout.shape.length;
  return distinct ? { ...first, rival: second.layout } : first;
}

/** The layout whose dimensions the variable has. */
export function matchByName(variable: Variable, layouts: readonly Layout[]): Match | undefined {
  const fits = ({ dimensions, shape }: Layout): boolean =>
    hasDimensions(variable, dimensions) && dimensions.every((name, d) => sizeOf(variable, name) === shape[d]);
  return bestMatch(
    variable,
    layouts.filter(fits).map((layout) => ({ layout, dimensions: layout.dimensions })),
  );
}

/** The layout whose lengths the variable has, for a grid that comes from elsewhere. */
export function matchByLength(
  variable: Variable,
  layouts: readonly Layout[],
  dataset: Dataset,
): Match | undefined {
  const spatial = variable.dimensions.filter(
    (name) => !isTimeDimension(dataset, name) && !isVertical(dataset, name),
  );
  const sequences = (length: number): string[][] =>
    spatial
      .map((_, d) => spatial.slice(d, d + length))
      .filter((names) => names.length === length)
      .reverse();
  const lengths = (names: readonly string[]): number[] => names.map((name) => sizeOf(variable, name));
  const matches = layouts.flatMap((layout) => {
    const { shape } = layout;
    const sameRank = sequences(shape.length);
    const candidates = [...sameRank, ...sameRank.map((names) => names.toReversed())];
    const dimensions =
      candidates.find((names) => lengths(names).join() === shape.join()) ??
      // A list of cells may hold the cells of an array row by row, and the reverse.
      (shape.length === 1 ? [...sequences(2), ...sequences(3)] : sequences(1)).find(
        (names) => product(lengths(names)) === product(shape),
      );
    return dimensions ? [{ layout, dimensions }] : [];
  });
  const exact = matches.filter(({ layout, dimensions }) => dimensions.length === layout.shape.length);
  return bestMatch(variable, exact.length > 0 ? exact : matches);
}

function isVertical(dataset: Dataset, name: string): boolean {
  const coordinate = dataset.variables.get(name);
  return !!coordinate && ("positive" in coordinate.attributes || textAttribute(coordinate, "axis") === "Z");
}
