/** Files that give the cells' corners or bounds, but no centres. */
import { product } from "../../arrays.js";
import type { Dataset, Variable } from "../../formats/dataset.js";
import { buildCurvilinear } from "../../grids/curvilinear.js";
import { meshFromCorners } from "../../grids/mesh.js";
import { placeAxes } from "../../grids/projected.js";
import { buildRectilinear } from "../../grids/axes/rectilinear.js";
import { mappingOf } from "../grid-mapping.js";
import { isNumeric } from "../unpack.js";
import { boundsOf, cornersOf } from "./bounds.js";
import { applyFrame, findFrame, scaleBy } from "./frame.js";
import { type BuiltGrid, type Context, hasDimensions, type Layout, namesOf, sizeOf } from "./layout.js";
import { dimensionsOf, isAxes, type Pair, pairOf } from "./pairs.js";
import { readNumbers } from "./read.js";
import { labelOf, roleOf, twinNames } from "./roles.js";

const CORNER_WORDS = /corner|vert(ex|ic)|bnd|bound|edges|_b$|^nv/i;
/** A longer dimension counts cells, not one cell's corners. */
const MOST_CORNERS = 12;

const saysCorners = (x: Variable): boolean => CORNER_WORDS.test(x.name) || CORNER_WORDS.test(labelOf(x));

/** The variables that could be data: neither coordinates nor their bounds. */
function fieldsOf(dataset: Dataset): Variable[] {
  return [...dataset.variables.values()].filter(
    (variable) => isNumeric(variable) && `${variable.dimensions}` !== variable.name && !roleOf(variable),
  );
}

/** The cells whose corners a pair holds, if no data lie on the pair itself and no other pair has a claim on it. */
export function findCorners(pair: Pair, pairs: readonly Pair[], context: Context): Layout[] {
  const { dataset } = context;
  const own = dimensionsOf(pair, dataset);
  const fields = fieldsOf(dataset);
  if (own.length < 2 || fields.some((field) => hasDimensions(field, own))) return [];
  const others = pairs.filter(
    (other) => other !== pair && (other.kind === pair.kind || mappingOf(other, dataset)),
  );
  const cornersX = (other: Pair): Variable | undefined =>
    isAxes(other) ? boundsOf(other.x, dataset) : cornersOf(other, pairs, dataset)?.x;
  if (others.some((other) => cornersX(other) === pair.x)) return [];

  const lengthOf = (name: string): number => dataset.dimensions.get(name)?.size ?? 0;
  const between = own.map((name, d) => lengthOf(name) - Number(d >= own.length - 2));
  const dataBetween = fields.some(({ shape }) => `${shape.slice(-own.length)}` === `${between}`);
  const ends = isAxes(pair) ? [] : [own[own.length - 1], own[0]];
  const short = ends.filter((name) => lengthOf(name) >= 3 && lengthOf(name) <= MOST_CORNERS);
  const besides = (name: string): string[] => own.filter((other) => other !== name);
  // The variable's name, the dimension's name and the data each speak for corners, and two of them decide.
  const votes = (name: string): number =>
    Number(saysCorners(pair.x)) +
    Number(CORNER_WORDS.test(name) && !besides(name).some((other) => CORNER_WORDS.test(other))) +
    Number(fields.some((field) => hasDimensions(field, besides(name))));
  const farShorter = (name: string): boolean => product(besides(name).map(lengthOf)) > 2 * lengthOf(name);
  const cornerDimension = short
    .sort((a, b) => votes(b) - votes(a))
    .find((name) => votes(name) >= 2 || (saysCorners(pair.x) && farShorter(name) && !dataBetween));
  const cells = own.filter((name) => name !== cornerDimension);
  if (others.some((other) => `${dimensionsOf(other, dataset)}` === `${cells}`)) return [];
  const common = describe(pair, dataset);
  if (cornerDimension) {
    const shape = cells.map(lengthOf);
    const build = (): Promise<BuiltGrid> =>
      buildPolygons(pair, [...cells, cornerDimension], shape, cells, context);
    return [{ ...common, dimensions: cells, shape, build }];
  }
  // Beside other coordinates, a lattice of corners is where a staggered model keeps its vorticity.
  if (!saysCorners(pair.x) || others.length > 0 || between.includes(0)) return [];
  const dimensions = [...own.slice(0, -2), "y", "x"];
  const build = (): Promise<BuiltGrid> =>
    isAxes(pair)
      ? buildBoxes(pair, between, dimensions, context)
      : buildPolygons(pair, own, between, dimensions, context);
  return [{ ...common, dimensions, shape: between, byLength: true, build }];
}

/** Bounds of the shape (n, 2) for both axes, in a file that has no other coordinates. */
export function findAxisBounds(context: Context): Layout[] {
  const { dataset } = context;
  const bounds = [...dataset.variables.values()].filter(
    (one) => one.shape.length === 2 && one.shape[1] === 2 && saysCorners(one),
  );
  return bounds.flatMap((x) => {
    const y = bounds.find(({ name }) => twinNames(x.name).includes(name.toLowerCase()));
    if (!y || roleOf(x)?.axis !== "x" || x.dimensions[0] === y.dimensions[0]) return [];
    const pair = { ...pairOf(x, y, "lonlat"), declared: false };
    const [dimensions, shape] = [
      [y.dimensions[0], x.dimensions[0]],
      [y.shape[0], x.shape[0]],
    ];
    return {
      ...describe(pair, dataset),
      dimensions,
      shape,
      build: () => buildBoxes(pair, shape, dimensions, context),
    };
  });
}

function describe(pair: Pair, dataset: Dataset): Pick<Layout, "layout" | "reason" | "keys" | "describedBy"> {
  return {
    layout: "corners without centres",
    reason: `${pair.x.name} and ${pair.y.name} give the corners of the cells.`,
    keys: namesOf([pair.x, pair.y]),
    describedBy: namesOf([pair.x, pair.y, mappingOf(pair, dataset)]),
  };
}

async function buildPolygons(
  pair: Pair,
  order: readonly string[],
  shape: readonly number[],
  dimensions: readonly string[],
  context: Context,
): Promise<BuiltGrid> {
  const [xBounds, yBounds] = [await readNumbers(pair.x, order), await readNumbers(pair.y, order)];
  const frame = await findFrame(pair, xBounds, yBounds, context);
  applyFrame(frame, xBounds, yBounds);
  const cells = { xBounds, yBounds, spherical: frame.spherical };
  const grid =
    shape.length > 1
      ? buildCurvilinear({ ...cells, shape }, context.warn)
      : meshFromCorners({ ...cells, slots: sizeOf(pair.x, order[1]) }, context.warn);
  return { grid, names: { dimensions } };
}

async function buildBoxes(
  pair: Pair,
  shape: readonly number[],
  dimensions: readonly string[],
  context: Context,
): Promise<BuiltGrid> {
  const [xBounds, yBounds] = [await readNumbers(pair.x), await readNumbers(pair.y)];
  const { scale, spherical, projection } = await findFrame(pair, xBounds, yBounds, context);
  for (const values of [xBounds, yBounds]) scaleBy(scale, values);
  const names = [pair.x.name, pair.y.name] as const;
  const input = { xBounds, yBounds, shape, names, spherical: spherical && !projection?.metresPerUnit };
  const grid = buildRectilinear(input, context.warn);
  return { grid: projection ? placeAxes(grid, projection, context.warn) : grid, names: { dimensions } };
}
