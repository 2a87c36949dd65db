/** The cells that meet a box or regions: those that a statistic over them would count. */
import type { Numbers } from "../../arrays.js";
import type { NamedGrid } from "../../conventions/named-grid.js";
import { loadProjection } from "../../conventions/layouts/frame.js";
import { ignoreWarning, PolyregridError } from "../../errors.js";
import { wholeTurns } from "../../geometry/angles.js";
import { areaAt } from "../../grids/areas.js";
import { noiseOf } from "../../grids/axes/axis-bounds.js";
import { parseBox, parsePlaneBox } from "../../grids/generate/box.js";
import { type AnyGrid, type Axis, isSpherical } from "../../grids/grid.js";
import { buildRegions } from "../../grids/regions/build.js";
import { BlockFollower } from "../../methods/conservative/raster/block-follower.js";
import { findBlocks } from "../../methods/conservative/raster/blocks.js";
import { ROUNDING } from "../../reduce/missing.js";
import type { SparseMatrix } from "../../sparse/matrix.js";
import { PLACE, SLIVER } from "../../sparse/runs.js";
import type { StreamedWeights } from "../../weights/streamed.js";
import type { Weights } from "../../weights/weights.js";
import type { Runtime } from "../runtime.js";
import { buildPair, type Pair, streamPair } from "../weights/pair.js";

/** For each dimension of a grid, 1 at each index that some cell has which meets the outline. */
export type Marks = readonly Uint8Array[];

const BLOCK_SHAPE = [2048, 2048] as const;

/** A box as a region: in `crs`, or else in degrees, or in the x and y of cells that are not on the Earth. */
export async function boxRegion(bbox: Numbers, crs: string | undefined, cells: AnyGrid): Promise<NamedGrid> {
  const planar = !isSpherical(cells);
  if (planar && crs !== undefined)
    throw new PolyregridError("bad-option", "--to-crs needs cells on the Earth. Give their CRS with --crs.");
  const projection = crs === undefined ? undefined : await loadProjection(crs);
  let { west, south, east, north } =
    planar || projection?.metresPerUnit ? parsePlaneBox(bbox) : parseBox(bbox);
  if (cells.kind === "rectilinear" && !projection) {
    [west, east] = ontoEdges([west, east], cells.x);
    [south, north] = ontoEdges([south, north], cells.y);
  }
  const ring = [
    [west, south],
    [east, south],
    [east, north],
    [west, north],
    [west, south],
  ];
  const box = { geometry: { type: "Polygon", coordinates: [ring] } };
  const { grid } = buildRegions([box], { planar, projection, antimeridian: "literal" }, ignoreWarning);
  return { grid, names: { dimensions: ["region"] } };
}

/** Coordinates in float32 miss a round number by a little, which must not bring in a further row. */
function ontoEdges(sides: readonly number[], axis: Axis): readonly number[] {
  const { lower, upper, period } = axis;
  const noise = noiseOf(axis, axis.centres);
  const moved = sides.map((side) => {
    for (let i = 0; i < axis.size; i++) {
      for (const edge of [lower[i], upper[i]]) {
        const near = edge + wholeTurns(side - edge, period);
        if (Math.abs(near - side) <= noise(upper[i] - lower[i])) return near;
      }
    }
    return side;
  });
  return moved[0] < moved[1] ? moved : sides;
}

export async function marksOf(
  pair: Pair,
  geometry: Weights["geometry"] | undefined,
  runtime: Runtime,
): Promise<Marks> {
  const marks = pair.source.grid.shape.map((size) => new Uint8Array(size));
  const options = { method: "conservative", geometry } as const;
  const streamed = await streamPair(pair, options, runtime);
  if (streamed) await markRuns(streamed, marks, runtime);
  else markEntries(await buildPair(pair, options, runtime), marks);
  return marks;
}

function markEntries({ source, target, matrix }: Weights, marks: Marks): void {
  const { rowStarts, columns, values, rowCount } = matrix as SparseMatrix;
  const meets = new Uint8Array(source.grid.size);
  for (let row = 0; row < rowCount; row++) {
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
      const smaller = source.areas
        ? Math.min(areaAt(source.areas, columns[at]), areaAt(target.areas!, row))
        : 0;
      if (values[at] >= ROUNDING * smaller) meets[columns[at]] = 1;
    }
  }
  // A repeat stands in where the cell that counts is missing.
  const { repeats = [] } = source;
  for (let k = 0; k < repeats.length; k += 2) meets[repeats[k]] = meets[repeats[k + 1]];
  for (let cell = 0; cell < meets.length; cell++) {
    for (let d = marks.length - 1, rest = cell; meets[cell] && d >= 0; d--) {
      marks[d][rest % marks[d].length] = 1;
      rest = Math.floor(rest / marks[d].length);
    }
  }
}

async function markRuns(
  { runPlan, target }: StreamedWeights,
  [rows, columns]: Marks,
  runtime: Runtime,
): Promise<void> {
  const blocks = findBlocks(runPlan.raster, BLOCK_SHAPE, runPlan.kernel.shapes, [0, target.grid.size]);
  const follower = new BlockFollower(runPlan, blocks, ROUNDING);
  for (const [k, block] of blocks.reached.entries()) {
    const { start, runs } = follower.follow(block);
    for (let at = 0; at < PLACE * runs.count; at += PLACE) {
      const [column, length] = [start[1] + runs.places[at + 1], runs.places[at + 2]];
      if (length === SLIVER) continue;
      rows[start[0] + runs.places[at]] = 1;
      columns.fill(1, column, column + length);
    }
    await runtime.report({ stage: "weights", fraction: (k + 1) / blocks.reached.length });
  }
}
