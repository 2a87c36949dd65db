/** Finds the variables that are the x and y of the same cells. */
import { PolyregridError, shellWord } from "../../errors.js";
import type { Dataset, Variable } from "../../formats/dataset.js";
import { isNumeric } from "../unpack.js";
import { type Context, hasDimensions, isTimeDimension, namesIn, sizeOf } from "./layout.js";
import { readNumbers } from "./read.js";
import {
  angleUnit,
  type CoordinateKind,
  evidenceFor,
  isCalledRotated,
  metresPerUnit,
  type Role,
  roleOf,
  twinNames,
} from "./roles.js";

export interface Pair {
  readonly x: Variable;
  readonly y: Variable;
  readonly kind: CoordinateKind;
  /** False if only their names say what they are. */
  readonly declared: boolean;
  /** Set where a convention makes angles without units radians. */
  readonly radians?: boolean;
  /** Set for a list of places that is stored again at each time step, as when xarray joins files. */
  readonly repeated?: boolean;
}

type Candidate = Role & { readonly variable: Variable };

/** Whether x and y are the two axes of a grid, rather than a place for each cell. */
export const isAxes = ({ x, y }: Pair): boolean =>
  x.dimensions.length === 1 && y.dimensions.length === 1 && x.dimensions[0] !== y.dimensions[0];

const sameDimensions = (a: Variable, b: Variable): boolean =>
  a.dimensions.length === b.dimensions.length && hasDimensions(a, b.dimensions);

/** The dimensions of the cells. Coordinates that are stored again at each time step lose that one. */
export function dimensionsOf(pair: Pair, dataset: Dataset): string[] {
  const { x, y } = pair;
  if (isAxes(pair)) return [y.dimensions[0], x.dimensions[0]];
  if (pair.repeated) return x.dimensions.slice(1);
  return x.dimensions.filter((name, d) => {
    const leading = d < x.dimensions.length - 2;
    return !(leading && (x.shape[d] === 1 || isTimeDimension(dataset, name)));
  });
}

/** The same for pairs on the same cells, in whatever order they have their dimensions. */
export const cellsKey = (pair: Pair, dataset: Dataset): string =>
  dimensionsOf(pair, dataset).toSorted().join();

/** Whether a pair holds the same places at the last index of a dimension as at the first. */
export async function staysAlong(
  { x, y }: Pair,
  dimension: string,
  cells: readonly string[],
): Promise<boolean> {
  for (const variable of [x, y]) {
    const first = await readNumbers(variable, cells);
    const last = await readNumbers(variable, cells, { [dimension]: sizeOf(variable, dimension) - 1 });
    if (!last.every((value, i) => Object.is(value, first[i]))) return false;
  }
  return true;
}

/** Coordinates along time and one more dimension are a swath if they move, and otherwise a list of cells. */
export async function markRepeated(pair: Pair, dataset: Dataset): Promise<Pair> {
  const [time, ...cells] = pair.x.dimensions;
  const mayRepeat = cells.length === 1 && isTimeDimension(dataset, time) && !pair.x.shape.includes(0);
  return mayRepeat && (await staysAlong(pair, time, cells)) ? { ...pair, repeated: true } : pair;
}

/** Two variables that a flag or a convention names as coordinates, whatever their own attributes say. */
export function pairOf(x: Variable, y: Variable, otherwise: CoordinateKind): Pair {
  const kind = metresPerUnit(x) ? "plane" : (roleOf(x)?.kind ?? otherwise);
  return { x, y, kind, declared: true };
}

export function requireVariable(dataset: Dataset, name: string, flag: string): Variable {
  const variable = dataset.variables.get(name);
  if (variable) return variable;
  const whole = [...dataset.variables.keys()].find((known) => known.startsWith(`${name},`));
  const remedy = whole
    ? `On the command line, a comma within a name needs a backslash: ${shellWord(whole.replaceAll(",", "\\,"))}`
    : `It has: ${listVariables(dataset)}`;
  throw new PolyregridError(
    "not-found",
    `${dataset.path} has no variable ${name}, which ${flag} names. ${remedy}.`,
  );
}

/** For a message, so only the first forty. */
export function listVariables({ variables }: Dataset): string {
  const names = [...variables.keys()];
  return names.length > 40 ? `${names.slice(0, 40).join(", ")}, ...` : names.join(", ");
}

/** The pair that the user named, if any. */
export function flaggedPair({ dataset, lon, lat }: Context): Pair | undefined {
  if (lon === undefined && lat === undefined) return undefined;
  if (lon === undefined || lat === undefined) {
    throw new PolyregridError("bad-option", "--lon and --lat must be given together.");
  }
  const pair = pairOf(
    requireVariable(dataset, lon, "--lon"),
    requireVariable(dataset, lat, "--lat"),
    "lonlat",
  );
  const { x, y } = pair;
  if (isNumeric(x) && isNumeric(y) && x.shape.length > 0 && (isAxes(pair) || sameDimensions(x, y)))
    return withTrueKind(pair, dataset);
  throw new PolyregridError(
    "bad-shape",
    `${dataset.path}: ${lon}(${x.dimensions}) and ${lat}(${y.dimensions}) cannot be the coordinates of one ` +
      `grid. They must be numbers, either on the same dimensions or on one dimension each.`,
  );
}

/** ICON gives true longitudes in radians the standard name of rotated ones, which CF has in degrees beside a pole. */
function withTrueKind(pair: Pair, dataset: Dataset): Pair {
  if (pair.kind !== "rotated" || isAxes(pair) || isCalledRotated(pair.x)) return pair;
  const hasPole = [...dataset.variables.values()].some(
    ({ attributes }) => "grid_mapping" in attributes || "grid_north_pole_latitude" in attributes,
  );
  const likeIcon = angleUnit(pair.x) === "radians" || /^[cev]lon$/.test(pair.x.name);
  return likeIcon && !hasPole ? { ...pair, kind: "lonlat" } : pair;
}

/** Every pair in a dataset, those that its attributes declare first. */
export function findPairs(dataset: Dataset): Pair[] {
  const variables = [...dataset.variables.values()];
  const bounds = new Set(variables.flatMap((one) => [...namesIn(one, "bounds"), ...namesIn(one, "edges")]));
  const candidates = variables.flatMap((variable) => {
    const role = bounds.has(variable.name) ? undefined : roleOf(variable);
    return role ? [{ ...role, variable }] : [];
  });
  const [xs, ys] = ["x", "y"].map((axis) => candidates.filter((candidate) => candidate.axis === axis));
  const lists = variables.map((variable) => namesIn(variable, "coordinates"));
  const places = xs.flatMap((x) => {
    const y = partnerOf(x, ys, lists);
    return y ? [withTrueKind(pairOfCandidates(x, y), dataset)] : [];
  });

  const used = new Set(places.flatMap(({ x, y }) => [x, y]));
  const isAxis = ({ variable }: Candidate): boolean => variable.shape.length === 1 && !used.has(variable);
  const axes = xs.filter(isAxis).flatMap((x) => {
    const fits = (y: Candidate): boolean => {
      const dimensions = [x.variable.dimensions[0], y.variable.dimensions[0]];
      if (y.kind !== x.kind || dimensions[0] === dimensions[1]) return false;
      const shared = variables.some((variable) => hasDimensions(variable, dimensions));
      const plain = ({ declared, variable }: Candidate): boolean =>
        declared || variable.name === variable.dimensions[0];
      return areTwins(x, y) || (plain(x) && plain(y) && (shared || xs.length + ys.length === 2));
    };
    return ys
      .filter(isAxis)
      .filter(fits)
      .map((y) => pairOfCandidates(x, y));
  });
  const rank = ({ declared, x, y }: Pair): number =>
    Number(declared) + [x, y].filter(({ name, dimensions }) => name === dimensions[0]).length;
  return [...places, ...axes].sort((a, b) => rank(b) - rank(a));
}

const areTwins = (x: Candidate, y: Candidate): boolean =>
  twinNames(x.variable.name).includes(y.variable.name.toLowerCase());

function partnerOf(
  x: Candidate,
  ys: readonly Candidate[],
  lists: readonly string[][],
): Candidate | undefined {
  const fitting = ys
    .filter((y) => y.kind === x.kind && sameDimensions(x.variable, y.variable))
    .sort((a, b) => evidenceFor(b.variable) - evidenceFor(a.variable));
  const listed = (y: Candidate): boolean =>
    lists.some((names) => names.includes(x.variable.name) && names.includes(y.variable.name));
  return (
    fitting.find((y) => areTwins(x, y)) ??
    fitting.find(listed) ??
    fitting.find((y) => x.declared && y.declared)
  );
}

function pairOfCandidates(x: Candidate, y: Candidate): Pair {
  return { x: x.variable, y: y.variable, kind: x.kind, declared: x.declared && y.declared };
}
