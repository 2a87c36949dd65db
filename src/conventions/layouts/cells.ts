/** Grids that give each cell its own centre: curvilinear ones, lists of cells, and bare points. */
import { type Floats, product } from "../../arrays.js";
import { PolyregridError } from "../../errors.js";
import { textAttribute } from "../../formats/variables.js";
import { DEGREES } from "../../geometry/angles.js";
import type { Centres } from "../../grids/corners.js";
import { cornersHold } from "../../grids/mend/corner-fit.js";
import { buildCurvilinear } from "../../grids/curvilinear.js";
import { isPolygons, type PolygonGrid, type ProjectedRaster } from "../../grids/grid.js";
import { isLattice } from "../../grids/lattice.js";
import { listedCells } from "../../grids/infer/listed-cells.js";
import { meshFromCorners } from "../../grids/mesh.js";
import { buildPoints } from "../../grids/points.js";
import { boundsFit } from "../../grids/mend/stray-bounds.js";
import { turnedRaster } from "../../grids/turned.js";
import type { GridNames } from "../named-grid.js";
import type { CornerVariables } from "./bounds.js";
import { applyFrame, findFrame, type Frame, scaleBy } from "./frame.js";
import { type BuiltGrid, type Context, type Layout, namesOf, sizeOf } from "./layout.js";
import { dimensionsOf, type Pair, staysAlong } from "./pairs.js";
import { readCompactly, readNumbers } from "./read.js";
import { holdsValues, matchesAt } from "./same-values.js";
import { angleUnit } from "./roles.js";

/** Centres, with corners if there are any, in their final coordinates. */
export interface Cells extends Centres {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly xBounds?: Floats;
  readonly yBounds?: Floats;
}

export function cellsLayout(pair: Pair, corners: CornerVariables | undefined, context: Context): Layout {
  const dimensions = dimensionsOf(pair, context.dataset);
  const withWhat = corners?.dimensions ? `corners in ${corners.x.name} and ${corners.y.name}` : "no corners";
  return {
    layout: ["cells with corners", "curvilinear"][dimensions.length - 1] ?? "tiled curvilinear",
    reason: `${pair.x.name} and ${pair.y.name} give a place for each cell, with ${withWhat}.`,
    dimensions,
    shape: dimensions.map((name) => sizeOf(pair.x, name)),
    keys: namesOf([pair.x, pair.y]),
    describedBy: namesOf([pair.x, pair.y, corners?.x, corners?.y]),
    async build() {
      const centres = await readCentres(pair, context);
      const names = { dimensions, ...cellNames(pair, corners, centres.frame) };
      const known = corners && (await knownGrid(centres, corners, context));
      if (known) return { grid: known, names };
      const { cells, turned } = await withCorners(centres, corners, context);
      const { grid, ...built } = await buildCells(cells, pair, context);
      const isTurned = turned && grid.kind === "curvilinear";
      return { ...built, grid: isTurned ? Object.freeze({ ...grid, turned }) : grid, names };
    },
  };
}

/** The names to write coordinates under. Those of projected ones would not suit their longitudes. */
export function cellNames(
  pair: Pair,
  corners: CornerVariables | undefined,
  frame: Partial<Frame>,
): Partial<GridNames> {
  if (frame.projection) return {};
  const own = corners?.dimensions && corners.cornerDimension ? corners : undefined;
  return {
    x: pair.x.name,
    y: pair.y.name,
    xBounds: own?.x.name,
    yBounds: own?.y.name,
    cornerDimension: own?.cornerDimension,
    units: frame.spherical ? undefined : textAttribute(pair.x, "units"),
  };
}

interface FramedCells {
  readonly cells: Cells;
  readonly frame: Frame;
  readonly turned?: ProjectedRaster;
}

export const readCells = async (
  pair: Pair,
  corners: CornerVariables | undefined,
  context: Context,
): Promise<FramedCells> => withCorners(await readCentres(pair, context), corners, context);

async function readCentres(pair: Pair, context: Context): Promise<FramedCells> {
  const dimensions = dimensionsOf(pair, context.dataset);
  const [x, y] = [await readNumbers(pair.x, dimensions), await readNumbers(pair.y, dimensions)];
  await requireFixed(pair, dimensions);
  const frame = await findFrame(pair, x, y, context);
  applyFrame(frame, x, y);
  const cells = { shape: dimensions.map((name) => sizeOf(pair.x, name)), spherical: frame.spherical, x, y };
  return { cells, frame };
}

async function withCorners(
  { cells, frame }: FramedCells,
  corners: CornerVariables | undefined,
  context: Context,
): Promise<FramedCells> {
  if (!corners) return { cells, frame };
  if (!corners.dimensions) {
    const problem = `${corners.x.name} has shape [${corners.x.shape}], which cannot hold the cells' corners`;
    context.warn({ code: "broken-bounds", message: `${problem}, so it is not used.` });
    return { cells, frame };
  }
  const scale = cornerScale(corners, frame);
  if (context.transient && cells.shape.length === 1 && scale === 1 && !frame.projection) {
    const xBounds = await readCompactly(corners.x, corners.dimensions);
    return {
      cells: { ...cells, xBounds, yBounds: await readCompactly(corners.y, corners.dimensions) },
      frame,
    };
  }
  const xBounds = await readNumbers(corners.x, corners.dimensions);
  const yBounds = await readNumbers(corners.y, corners.dimensions);
  for (const values of [xBounds, yBounds]) scaleBy(scale, values);
  // In other formats, cells in longitude and latitude have great circles for edges, however they are laid out.
  const crs =
    frame.projection?.crs ?? (frame.spherical && context.dataset.format === "GeoTIFF" && "EPSG:4326");
  const turned = crs ? turnedRaster(xBounds, yBounds, cells.shape, crs) : undefined;
  applyFrame({ ...frame, scale: 1 }, xBounds, yBounds);
  return { cells: { ...cells, xBounds, yBounds }, frame, turned };
}

function cornerScale(corners: CornerVariables, frame: Frame): number {
  const ownUnit = angleUnit(corners.x);
  return ownUnit && !frame.projection ? { degrees: 1, radians: DEGREES }[ownUnit] : frame.scale;
}

/** The known grid, if these are its centres and corners to the last bit. Cells that had to be mended are not. */
async function knownGrid(
  { cells, frame }: FramedCells,
  corners: CornerVariables,
  { known, asPoints }: Context,
): Promise<PolygonGrid | undefined> {
  if (!known || !isPolygons(known) || known.corners || asPoints || frame.projection) return undefined;
  const { centreX, centreY, nodeX, nodeY } = known;
  const scale = cornerScale(corners, frame);
  const isSame =
    `${known.shape}` === `${cells.shape}` &&
    known.spherical === cells.spherical &&
    [corners.x, corners.y].every(({ dimensions }) => `${dimensions}` === `${corners.dimensions}`) &&
    centreX &&
    matchesAt(centreX, cells.x) &&
    centreY &&
    matchesAt(centreY, cells.y) &&
    (await holdsValues(corners.x, scale, nodeX)) &&
    (await holdsValues(corners.y, scale, nodeY));
  return isSame ? known : undefined;
}

/** Coordinates that are stored for each time step must be the same at the last as at the first. */
async function requireFixed(pair: Pair, dimensions: readonly string[]): Promise<void> {
  const { x, y } = pair;
  const time = x.dimensions.find((name) => !dimensions.includes(name) && sizeOf(x, name) > 1);
  if (!time || (await staysAlong(pair, time, dimensions))) return;
  throw new PolyregridError(
    "unsupported",
    `${x.name} or ${y.name} changes along ${time}. Regrid each step of a moving grid alone.`,
  );
}

export async function buildCells(
  given: Cells,
  pair: Pair,
  { warn, asPoints }: Context,
): Promise<Omit<BuiltGrid, "names">> {
  if (asPoints) return { grid: buildPoints(given), layout: "points" };
  const { shape, spherical, x, y } = given;
  const { xBounds, yBounds } = boundsFit(given, warn) && cornersHold(given, warn) ? given : ({} as Cells);
  if (shape.length === 1 && xBounds && yBounds) {
    const slots = xBounds.length / x.length;
    return {
      grid: meshFromCorners(
        { xBounds, yBounds, slots, spherical, centreX: x, centreY: y, keepFloat32: true },
        warn,
      ),
    };
  }
  if (xBounds || (shape.length > 1 && isLattice(given))) {
    return { grid: buildCurvilinear({ ...given, xBounds, yBounds }, warn) };
  }
  const names = `${pair.x.name} and ${pair.y.name}`;
  if (product(shape) < 3) {
    throw new PolyregridError(
      "bad-coordinates",
      `${names} have too few points to show the cells' size. Give bounds.`,
    );
  }
  const listed = listedCells(x, y, spherical, warn);
  if (listed) return { grid: reshape(listed, shape), layout: "cells listed from a regular grid" };
  const points = shape.length > 1 ? "do not form a lattice" : "are bare points";
  const message = `${names} ${points}, so each cell is the area nearest to its point (a Voronoi cell). --grid can give the true cells, and --bin or --to-points keeps the points.`;
  warn({ code: "voronoi-cells", message, count: x.length });
  const { buildVoronoi } = await import("../../grids/voronoi/voronoi.js");
  const grid = reshape(buildVoronoi({ x, y, spherical }, warn), shape);
  return { grid, layout: "bare points (Voronoi cells)" };
}

/** The same cells in the same order, under another shape. */
export function reshape(grid: PolygonGrid, shape: readonly number[]): PolygonGrid {
  return Object.freeze({
    ...grid,
    kind: shape.length > 1 ? "curvilinear" : "mesh",
    shape: Object.freeze([...shape]),
  });
}
