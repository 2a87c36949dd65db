/** The columns or rows of tiles of one lattice, as one axis. */
import { groupBy } from "../../../arrays.js";
import { angleUnit, roleOf } from "../../../conventions/layouts/roles.js";
import { unpackVariable, withoutAttributes } from "../../../conventions/unpack.js";
import { brief, PolyregridError } from "../../../errors.js";
import { BOUNDS, pairsOf } from "../../../formats/coordinates.js";
import type { Dataset, Variable } from "../../../formats/dataset.js";
import { memoryVariable, textAttribute } from "../../../formats/variables.js";
import { SAME_COORDINATE } from "./match.js";
import type { JoinedAxis } from "./places.js";
import type { Surveyed } from "./survey.js";

/** One file's cells along the axis. */
interface Stretch {
  readonly file: number;
  readonly path: string;
  readonly coordinate: Variable;
  readonly centres: ArrayLike<number>;
  readonly bounds?: { readonly variable: Variable; readonly pairs: ArrayLike<number> };
}

/** An origin or a cell's size that was written with few digits moves a far tile by up to this share of a cell. */
const JITTER = 0.01;
/** As for the side of a GeoTIFF. */
const LONGEST_SIDE = 2 ** 24;

/** An axis for each horizontal dimension whose coordinates are not the same in all files. */
export async function joinTiles(datasets: readonly Dataset[]): Promise<JoinedAxis[]> {
  const all: Stretch[] = [];
  for (const [file, { path, variables }] of datasets.entries()) {
    for (const coordinate of variables.values()) {
      if (`${coordinate.dimensions}` !== coordinate.name || !roleOf(coordinate) || !coordinate.shape[0])
        continue;
      const variable = variables.get(textAttribute(coordinate, "bounds") ?? "");
      const hasPairs = variable && `${variable.shape}` === `${coordinate.shape},2`;
      const bounds = hasPairs ? { variable, pairs: await numbersOf(variable) } : undefined;
      all.push({ file, path, coordinate, centres: await numbersOf(coordinate), bounds });
    }
  }
  const dimensions = [...groupBy(all, ({ coordinate }) => coordinate.name).values()];
  return dimensions
    .filter((parts) => !parts.every((part) => hasSameEnds(parts[0], part)))
    .map((parts) => joinStretches(parts, datasets.length));
}

/** Plain floats that the survey holds are not copied, since there may be thousands of files. */
async function numbersOf(variable: Surveyed): Promise<ArrayLike<number>> {
  const { held, attributes } = variable;
  const isPlain = held instanceof Float64Array || held instanceof Float32Array;
  return isPlain && !("scale_factor" in attributes) ? held : unpackVariable(variable).read();
}

const lastOf = ({ centres }: Stretch): number => centres[centres.length - 1];

function hasSameEnds(a: Stretch, b: Stretch): boolean {
  const most = Math.abs(stepOf(a)) / 2 || Infinity;
  const isSame = (x: number, y: number): boolean =>
    Math.abs(x - y) <= Math.min(most, SAME_COORDINATE * Math.abs(x));
  return (
    a.centres.length === b.centres.length &&
    isSame(a.centres[0], b.centres[0]) &&
    isSame(lastOf(a), lastOf(b))
  );
}

/** NaN for one cell without bounds. */
function stepOf(part: Stretch): number {
  const { centres, bounds } = part;
  return centres.length > 1
    ? (lastOf(part) - centres[0]) / (centres.length - 1)
    : bounds
      ? bounds.pairs[1] - bounds.pairs[0]
      : NaN;
}

function misfit(part: Stretch, other: Stretch, how: string): PolyregridError {
  return new PolyregridError(
    "grid-mismatch",
    `${part.path} is neither on the grid of ${other.path} nor a tile of the same lattice: ${part.coordinate.name} ${how}. ` +
      "Regrid each on its own.",
  );
}

/** The index of each stretch's first cell, in order along the axis, and the size of a cell. */
function placeOnLattice(parts: Stretch[]): { offsets: number[]; step: number } {
  const longest = parts.reduce((a, b) => (b.centres.length > a.centres.length ? b : a));
  let step = stepOf(longest);
  parts.sort((a, b) => Math.sign(step) * (a.centres[0] - b.centres[0]));
  const origin = parts[0].centres[0];
  let reach = longest.centres.length - 1;
  const offsets = parts.map((part) => {
    const { centres, coordinate } = part;
    const other = part === longest ? parts.find((one) => !hasSameEnds(one, part))! : longest;
    const rounding =
      coordinate.type === "float32"
        ? SAME_COORDINATE * Math.max(Math.abs(centres[0]), Math.abs(lastOf(part)))
        : 0;
    const tolerance = JITTER * Math.abs(step) + rounding;
    const own = centres.length > 1 || !part.bounds ? stepOf(part) : Math.sign(step) * Math.abs(stepOf(part));
    const [units, otherUnits] = [part, other].map(
      (one) => angleUnit(one.coordinate) ?? textAttribute(one.coordinate, "units"),
    );
    if (units !== otherUnits)
      throw misfit(part, other, `has the units "${units}" in place of "${otherUnits}"`);
    if (!step) throw misfit(part, other, `has the value ${centres[0]} in place of ${other.centres[0]}`);
    for (let i = 1; i < centres.length; i++) {
      if (!(Math.abs(centres[i] - centres[0] - i * own) <= tolerance))
        throw misfit(part, other, "has other values, which are not evenly spaced");
    }
    if (own * step < 0) throw misfit(part, other, "runs the other way");
    if (Math.abs(own - step) * Math.max(1, centres.length - 1) > tolerance)
      throw misfit(part, other, `has cells of ${brief(Math.abs(own))} in place of ${brief(Math.abs(step))}`);
    const offset = Math.round((centres[0] - origin) / step);
    const shift = Math.abs(centres[0] - origin - offset * step);
    // The size of a cell is known only as well as the cells so far have shown it.
    if (shift > tolerance + rounding * Math.min(offset / Math.max(1, reach), 16))
      throw misfit(part, parts[0], `is shifted by ${brief(shift / Math.abs(step), 2)} of a cell`);
    if (offset + centres.length - 1 > reach) {
      reach = offset + centres.length - 1;
      step = (lastOf(part) - origin) / reach;
    }
    return offset;
  });
  return { offsets, step };
}

function joinStretches(parts: Stretch[], fileCount: number): JoinedAxis {
  const { offsets, step } = placeOnLattice(parts);
  const size = parts.reduce((most, { centres }, p) => Math.max(most, offsets[p] + centres.length), 0);
  const [first, last] = [parts[0], parts.at(-1)!];
  const { coordinate } = first;
  if (size > LONGEST_SIDE)
    throw misfit(last, first, `would have ${size} cells, and the limit is ${LONGEST_SIDE}`);
  // One column may repeat the first, as in a single file.
  if (angleUnit(coordinate) === "degrees" && (size - 1.5) * Math.abs(step) > 360)
    throw misfit(
      last,
      first,
      `runs from ${brief(last.centres[0])} in place of ${brief(first.centres[0])}, so that they go more than once round the Earth`,
    );

  // Each cell is where its own tile has it, and those of absent tiles are on the lattice.
  const Numbers = parts.every((part) => part.coordinate.type === "float32") ? Float32Array : Float64Array;
  const centres = new Numbers(size).map((_, i) => first.centres[0] + i * step);
  const edges = Float64Array.from({ length: size + 1 }, (_, i) => first.centres[0] + (i - 0.5) * step);
  const places = new Array<JoinedAxis["places"][number]>(fileCount).fill(undefined);
  parts.forEach(({ file, centres: own, bounds }, p) => {
    places[file] = [{ from: 0, to: offsets[p], length: own.length }];
    centres.set(own, offsets[p]);
    if (!bounds) return;
    const lead = (bounds.pairs[1] - bounds.pairs[0]) * step < 0 ? 1 : 0;
    for (let i = 0; i < own.length; i++) edges[offsets[p] + i] = bounds.pairs[2 * i + lead];
    edges[offsets[p] + own.length] = bounds.pairs[2 * own.length - 1 - lead];
  });

  const dimension = { name: coordinate.name, size };
  const bounds = parts.find((part) => part.bounds)?.bounds?.variable;
  const attributes = withoutAttributes(unpackVariable(coordinate).attributes, ["actual_range", "bounds"]);
  const variables = [
    memoryVariable(dimension.name, [dimension], centres, {
      ...attributes,
      ...(bounds && { bounds: bounds.name }),
    }),
  ];
  if (bounds) {
    const pairs = bounds.type === "float32" ? Float32Array.from(pairsOf(edges)) : pairsOf(edges);
    variables.push(
      memoryVariable(bounds.name, [dimension, { ...BOUNDS, name: bounds.dimensions[1] }], pairs),
    );
  }
  const replaced = parts.flatMap((part) => [dimension.name, part.bounds?.variable.name ?? ""]);
  return { dimension: dimension.name, size, variables, replaced, places };
}
