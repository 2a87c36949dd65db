import { modulo } from "../../geometry/angles.js";
import { type Coordinates, roomForCentres } from "../../grids/cells.js";
import { isPlace } from "../../grids/corners.js";
import type { Chunk } from "../../sparse/matrix.js";
import { ChunkRooms } from "../../sparse/stack.js";
import { RowBuilder } from "../../sparse/row-builder.js";
import { PolygonDual } from "../../topology/dual.js";
import { placedCentres, projectionOf, type Projector } from "../../topology/locate/cell-index.js";
import type { PolygonLocator } from "../../topology/locate/in-polygons.js";
import type { RasterLocator } from "../../topology/locate/in-raster.js";
import { locatorOf } from "../../topology/locate/locate.js";
import type { Locator } from "../../topology/locate/locator.js";
import { alongAxes } from "./along-axes.js";
import { byDistance, byNearest } from "./by-distance.js";
import { onDual } from "./on-dual.js";
import { CHUNK_TARGETS, type InterpolationPlan } from "./plan.js";
import { type Interpolator, Stencil } from "./stencil.js";

/** The same rows of three matrices. */
export type InterpolationChunk = Readonly<Record<"matrix" | "holders" | "fallback", Chunk>>;

const DEFAULT_NEIGHBOURS = 4;

/**
 * Returns a function that computes the rows of any chunk of a plan's targets. Make one for each thread.
 * A chunk must have been used before one that is more than `ahead` further on is computed.
 */
export function interpolationComputer(
  plan: InterpolationPlan,
  ahead: number,
  projector?: Projector,
): (chunk: number) => InterpolationChunk {
  const { target, index, candidates, targetMask, west, targetRange: [from, to] = [0, target.size] } = plan;
  const { mask } = candidates;
  const projection = projectionOf(target, projector);
  const locator = locatorOf(index, projector, candidates);
  const interpolate = interpolatorOf(plan, locator);
  const stencils = [new Stencil(), new Stencil(), new Stencil()];
  const [main, holders, fallback] = stencils;
  const builders = stencils.map(() => new RowBuilder());
  const rooms = stencils.map(() => new ChunkRooms(ahead));
  const centres = roomForCentres(Math.min(CHUNK_TARGETS, target.size));

  function weigh(x: number, y: number): void {
    if (!isPlace(x, y, index.grid.spherical)) return;
    for (let k = 0, count = locator.locate(x, y); k < count; k++)
      if (mask?.[locator.holders[k]] !== 0) holders.add(locator.holders[k], 1);
    if (holders.count === 0) return;
    interpolate(x, y, holders, main, fallback);
    fallback.settle(mask);
    const isWhole = main.settle(mask);
    if (plan.method === "bicubic" && (!isWhole || main.count === 0)) {
      main.count = 0;
      for (let k = 0; k < fallback.count; k++) main.add(fallback.cells[k], fallback.values[k]);
      fallback.count = 0;
    }
    if (main.count === 0) main.add(holders.cells[0], 1);
  }

  function weighRows(first: number, { x, y }: Coordinates): void {
    // A shard weighs whole chunks, so that each search starts where it would in one job.
    const isWanted = first < to && first + x.length > from;
    for (let k = 0, row = first; k < x.length; k++, row++) {
      if (isWanted && targetMask?.[row] !== 0)
        weigh(west === undefined ? x[k] : west + modulo(x[k] - west, 360), y[k]);
      if (row < from || row >= to) main.count = holders.count = fallback.count = 0;
      for (let part = 0; part < 3; part++) stencils[part].flush(builders[part]);
    }
  }

  return (chunk) => {
    const first = chunk * CHUNK_TARGETS;
    for (const rows of builders) rows.clear();
    locator.forget?.();
    weighRows(
      first,
      placedCentres(target, first, Math.min(first + CHUNK_TARGETS, target.size), projection, centres),
    );
    const keep = (part: number): Chunk => rooms[part].keep(chunk, first, builders[part]);
    return { matrix: keep(0), holders: keep(1), fallback: keep(2) };
  };
}

function interpolatorOf(
  { method, index, neighbours = DEFAULT_NEIGHBOURS }: InterpolationPlan,
  locator: Locator,
): Interpolator {
  const { spherical, size } = index.grid;
  if (method === "holding-cell") return () => {};
  if (method === "nearest") return byNearest(locator);
  if (method === "distance") return byDistance(locator, Math.min(neighbours, size), spherical);
  const cubic = method === "bicubic";
  if (index.kind === "axes") return alongAxes(index.grid, cubic);
  if (index.kind !== "polygons") return onDual(locator as RasterLocator, spherical, cubic);
  return onDual(new PolygonDual(index), spherical, cubic, (locator as PolygonLocator).ring);
}
