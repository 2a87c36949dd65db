/** Whether the overlaps of two tilings add up, on each path that can compute them. */
import * as blocks from "../../src/methods/conservative/follow/cell-block.js";
import { CANCELLED } from "../../src/sparse/row-builder.js";
import { Regridder } from "../../src/regridder.js";

const RADIANS = Math.PI / 180;

/** A few roundings of a longitude near 360°, in radians. An outline that moves so far changes its area by that times its length. */
export const ROUNDING = 4e-15;

export const PATHS = ["TypeScript", "WebAssembly"];

/** Does some work with WebAssembly off, or on for grids of any size. */
export function onPath(path, work) {
  const create = blocks.createCellBlock;
  blocks.replaceCreateCellBlock((cells, room) =>
    path === "WebAssembly" ? create({ ...cells, size: Infinity }, room) : undefined,
  );
  try {
    return work();
  } finally {
    blocks.replaceCreateCellBlock(create);
  }
}

export function vectorOf([lon, lat]) {
  const radius = Math.sin((90 - Math.abs(lat)) * RADIANS);
  return [radius * Math.cos(lon * RADIANS), radius * Math.sin(lon * RADIANS), Math.sin(lat * RADIANS)];
}

export const placeOf = ([x, y, z]) => [Math.atan2(y, x) / RADIANS, Math.atan2(z, Math.hypot(x, y)) / RADIANS];

/** The corners of a cell of any grid, as [x, y]. A region must have one ring. */
export function cornersOf(grid, cell) {
  if (grid.kind === "rectilinear") {
    const [i, j] = [cell % grid.x.size, Math.floor(cell / grid.x.size)];
    const [west, east, south, north] = [grid.x.lower[i], grid.x.upper[i], grid.y.lower[j], grid.y.upper[j]];
    return [
      [west, south],
      [east, south],
      [east, north],
      [west, north],
    ];
  }
  const [xs, ys, first, end] =
    grid.kind === "regions"
      ? [grid.x, grid.y, grid.ringStarts[grid.cellStarts[cell]], grid.ringStarts[grid.cellStarts[cell + 1]]]
      : [grid.nodeX, grid.nodeY, cell * grid.slots, (cell + 1) * grid.slots];
  return Array.from({ length: end - first }, (_, k) => grid.corners?.[first + k] ?? first + k).map((node) => [
    xs[node],
    ys[node],
  ]);
}

export function perimeterOf(grid, cell, geometry) {
  const corners = cornersOf(grid, cell);
  const arcs = geometry === "sphere" && "slots" in grid;
  const lengths = corners.map((from, k) => {
    const to = corners[(k + 1) % corners.length];
    if (arcs) return Math.hypot(...vectorOf(from).map((part, axis) => part - vectorOf(to)[axis]));
    const narrowing =
      geometry === "sphere" && from[1] * to[1] > 0
        ? Math.cos(Math.min(Math.abs(from[1]), Math.abs(to[1])) * RADIANS)
        : 1;
    return Math.hypot((to[0] - from[0]) * narrowing, to[1] - from[1]) * (geometry === "plane" ? 1 : RADIANS);
  });
  return lengths.reduce((a, b) => a + b, 0);
}

/** Such cells are clipped as signed sums of triangles, and a sum that all but cancels counts as no overlap. */
const mayHaveDarts = (grid) =>
  grid.kind === "regions"
    ? grid.ringStarts.some((start, ring) => grid.ringStarts[ring + 1] > start + 3)
    : grid.convex.some((convex, cell) => !convex && grid.signedAreas[cell] !== 0);

/** The cell whose overlaps miss its area by most, with `excess` as a multiple of what rounding explains. */
export function worstImbalance(source, target, options = {}) {
  const regridder = Regridder.between(source, target, options);
  const { rowStarts, columns } = regridder.overlaps;
  const counts = {
    source: new Int32Array(source.size),
    target: rowStarts.subarray(1).map((end, row) => end - rowStarts[row]),
  };
  for (const column of columns) counts.source[column]++;
  const signed =
    [source, target].every(({ kind }) => kind !== "rectilinear") && [source, target].some(mayHaveDarts);
  let worst = { excess: 0 };
  for (const [side, grid] of Object.entries({ source, target })) {
    const [covered, areas] = [regridder[`${side}Covered`], regridder[`${side}Areas`]];
    const copies = new Set(grid.repeats?.filter((_, k) => k % 2 === 0));
    for (let cell = 0; cell < grid.size; cell++) {
      const error = Math.abs(covered[cell] - areas[cell]);
      const rounding =
        (regridder.geometry === "plane" ? ROUNDING / RADIANS : ROUNDING) * Math.sqrt(1 + counts[side][cell]);
      if (error <= rounding * Math.sqrt(areas[cell]) || copies.has(cell)) continue;
      const perimeter = perimeterOf(grid, cell, regridder.geometry);
      const excess = error / (rounding * perimeter + (signed ? CANCELLED * (perimeter / 4) ** 2 : 0));
      if (!(excess <= worst.excess))
        worst = { excess, side, cell, share: covered[cell] / areas[cell], corners: cornersOf(grid, cell) };
    }
  }
  return worst;
}
