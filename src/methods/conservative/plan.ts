/** Chooses the kernel for a pair of grids, and prepares all that its chunks share. */
import { least, most, sharedUint8 } from "../../arrays.js";
import {
  type AnyGrid,
  type Axis,
  isPolygons,
  type PolygonGrid,
  type RectilinearGrid,
  type RegionGrid,
  repeatsInEveryRow,
} from "../../grids/grid.js";
import { type Areas, expandAreas } from "../../grids/areas.js";
import { cellAreas } from "./cell-areas.js";
import type { Clipping } from "./clip/kernel.js";
import { countShapes, type Shapes } from "./clip/pieces.js";
import { type Space, SPHERE } from "./clip/space.js";
import { cuttersOf } from "./clip/cutters.js";
import { flatScale, type Frame, frameOf, measuresOf } from "./frame.js";
import { type Lattice, latticeOf } from "./follow/lattice.js";
import { overlapAxes } from "./intervals.js";
import { type Outlines, outlinesOf } from "./outlines.js";
import type { InPlane } from "./raster/in-plane.js";
import type { Geometry } from "../geometry.js";
import type { MethodChoice } from "../names.js";
import { type FramedGrid, framedGridOf, type Line } from "../second-order/slopes.js";
import type { Chunk, Matrix } from "../../sparse/matrix.js";
import type { Links } from "../../topology/neighbours.js";

export interface PlanOptions extends Pick<MethodChoice, "method" | "unbounded"> {
  readonly geometry?: Geometry;
  /** 0 for a cell that is left out. */
  readonly sourceMask?: Uint8Array;
  readonly targetMask?: Uint8Array;
  /** Only the target cells from the first number up to the second are wanted. Factored overlaps stay whole. */
  readonly targetRange?: readonly [number, number];
}

export type Kernel =
  | { readonly kind: "done"; readonly overlaps: Matrix }
  | ({ readonly kind: "clip" } & Clipping)
  | {
      readonly kind: "follow";
      readonly shapes: Shapes;
      readonly lattice: Lattice;
      /** Set if the lattice is a projected raster. */
      readonly inPlane?: InPlane;
    };

export type Following = Extract<Kernel, { kind: "follow" }>;

/** What a kernel needs to be told and has to tell. */
export interface KernelSetup {
  readonly geometry: Geometry;
  readonly sourceAreas: Areas;
  readonly targetAreas: Areas;
  readonly kernel: Kernel;
  /** The side whose cells the kernel takes one by one, and so the side of a chunk's rows. */
  readonly walked: "source" | "target";
}

/** Plain data, with its arrays in shared memory. Chunks can be run on any thread and in any order. */
export interface Plan extends KernelSetup, Pick<PlanOptions, "sourceMask" | "targetMask" | "targetRange"> {
  readonly source: AnyGrid;
  readonly target: AnyGrid;
  readonly chunkCount: number;
  /** Chunk c has the walked cells from `chunkStarts[c]` up to `chunkStarts[c + 1]`. */
  readonly chunkStarts: readonly number[];
  /** 1 for each target cell that is needed for the range. */
  readonly wanted?: Uint8Array;
  /** Set for the second order alone. Where the source is walked, each chunk fills in its own centroids. */
  readonly secondOrder?: { readonly bounded: boolean; readonly source: FramedGrid | Line };
}

/** In the second order, each entry has its offsets too. */
export interface OverlapChunk extends Chunk {
  readonly offsets?: readonly Float64Array[];
  /** The first chunk also joins the cells of a mesh, while other threads get on with the rest. */
  readonly links?: Links;
}

export type FlatGrid = RectilinearGrid | PolygonGrid | RegionGrid;

/** Enough chunks to load threads evenly, each long enough to be worth a message. */
const CHUNKS = 64;
const MIN_CHUNK_CORNERS = 2048;

/** For any two grids but a large projected raster. */
export function planOverlaps(source: AnyGrid, target: AnyGrid, options: PlanOptions = {}): Plan {
  const frame = frameOf(source, target, options.geometry);
  if (source.kind === "axis" && target.kind === "axis") {
    const kernel = { kind: "done", overlaps: overlapAxes(source, target) } as const;
    const areas = { sourceAreas: cellAreas(source), targetAreas: cellAreas(target) };
    return planOf(source, target, { geometry: "plane", ...areas, kernel, walked: "target" }, options);
  }
  return planOf(source, target, setUpKernel(source as FlatGrid, target as FlatGrid, frame), options);
}

export function planOf(source: AnyGrid, target: AnyGrid, setup: KernelSetup, options: PlanOptions): Plan {
  const { sourceMask, targetMask, targetRange } = options;
  const chunkStarts = setup.kernel.kind === "done" ? [0] : chunksOf(setup.kernel.shapes);
  let wanted: Uint8Array | undefined;
  if (targetRange && setup.kernel.kind !== "done") {
    wanted = sharedUint8(target.size).fill(1, ...targetRange);
    // A repeat copies the row of a cell that may lie outside the range.
    for (const cell of repeatsOf(target) ?? []) wanted[cell] = 1;
  }
  const chunkCount = chunkStarts.length - 1;
  const plan = {
    ...setup,
    source,
    target,
    sourceMask,
    targetMask,
    targetRange,
    chunkStarts,
    chunkCount,
    wanted,
  };
  if (options.method !== "second-order") return plan;
  const framed = framedGridOf(source as Axis | RectilinearGrid | PolygonGrid, setup.walked === "target");
  return { ...plan, secondOrder: { bounded: !options.unbounded, source: framed } };
}

/** A grid's repeats by cell, also where it holds them by column. */
export function repeatsOf(grid: AnyGrid): Int32Array | undefined {
  if (grid.kind !== "rectilinear" && grid.kind !== "projected")
    return isPolygons(grid) || grid.kind === "axis" ? grid.repeats : undefined;
  return grid.x.repeats && repeatsInEveryRow(grid.x.repeats, grid.shape);
}

function setUpKernel(source: FlatGrid, target: FlatGrid, frame: Frame): KernelSetup {
  const { geometry } = frame;
  const common = {
    geometry,
    sourceAreas: cellAreas(source, geometry),
    targetAreas: cellAreas(target, geometry),
  };
  const shapesOf = (grid: FlatGrid): Shapes =>
    isPolygons(grid) && geometry === "sphere" ? grid : outlinesOf(grid, geometry);

  if (source.kind === "rectilinear" && target.kind === "rectilinear") {
    const { x, y } = measuresOf(geometry);
    const overlaps = { y: overlapAxes(source.y, target.y, y), x: overlapAxes(source.x, target.x, x) };
    return { ...common, kernel: { kind: "done", overlaps }, walked: "target" };
  }
  if (source.kind === "rectilinear") {
    return {
      ...common,
      kernel: { kind: "follow", shapes: shapesOf(target), lattice: latticeOf(source, frame) },
      walked: "target",
    };
  }
  if (target.kind === "rectilinear") {
    return {
      ...common,
      kernel: { kind: "follow", shapes: shapesOf(source), lattice: latticeOf(target, frame) },
      walked: "source",
    };
  }
  // The tree is built on one thread, so it gets the smaller grid. Regions are walked across a mesh.
  const mixed = (source.kind === "regions") !== (target.kind === "regions");
  const walkTarget = mixed ? target.kind === "regions" : cornerCount(target) >= cornerCount(source);
  const [shapes, others] = (walkTarget ? [target, source] : [source, target]).map(shapesOf);
  const space = spaceOf(shapes, others, frame);
  const cutterAreas = expandAreas(walkTarget ? common.sourceAreas : common.targetAreas);
  const kernel = { kind: "clip", shapes, cutters: cuttersOf(others, space), cutterAreas, space } as const;
  return { ...common, kernel, walked: walkTarget ? "target" : "source" };
}

const cornerCount = (shapes: Shapes): number =>
  isPolygons(shapes) ? shapes.size * shapes.slots : shapes.x.length;

function spaceOf(shapes: Shapes, others: Shapes, { geometry, periodic }: Frame): Space {
  if (isPolygons(others)) return SPHERE;
  const surface = geometry === "sphere" ? "lonlat" : "flat";
  const both = [shapes as Outlines, others];
  const [[west, east], [south, north]] = (["x", "y"] as const).map((axis) => [
    Math.min(...both.map((outlines) => least(outlines[axis]))),
    Math.max(...both.map((outlines) => most(outlines[axis]))),
  ]);
  // Only an origin within a factor of two of every coordinate can be taken from them exactly.
  const originOf = (low: number, high: number): number =>
    low * high > 0 && high - low <= Math.min(Math.abs(low), Math.abs(high)) ? (low + high) / 2 : 0;
  const originX = originOf(west, east);
  const originY = surface === "flat" ? originOf(south, north) : 0;
  const magnitude = Math.max(east - originX, originX - west, north - originY, originY - south, 0);
  return { periodic, areaScale: flatScale(geometry), surface, originX, originY, magnitude };
}

function chunksOf(shapes: Shapes): number[] {
  const size = countShapes(shapes);
  // A few large cells can be as much work as many small ones, so small grids are split too.
  const share = Math.max(cornerCount(shapes) / CHUNKS, Math.min(MIN_CHUNK_CORNERS, cornerCount(shapes) / 8));
  if (isPolygons(shapes)) {
    const length = Math.ceil(share / shapes.slots);
    return Array.from({ length: Math.ceil(size / length) + 1 }, (_, chunk) => Math.min(chunk * length, size));
  }
  const cornersBefore = (cell: number): number => shapes.ringStarts[shapes.cellStarts[cell]];
  const starts = [0];
  for (let cell = 1, done = 0; cell < size; cell++) {
    if (cornersBefore(cell) - done <= share) continue;
    starts.push(cell);
    done = cornersBefore(cell);
  }
  return [...starts, size];
}
