/** Bilinear and bicubic interpolation among the centres of curvilinear grids, projected rasters and meshes. */
import type { Dual, Polygon } from "../../topology/dual.js";
import { TangentRing } from "../../topology/tangent-ring.js";
import { CubicPatch } from "./cubic-patch.js";
import { weighInPolygon, weighOnEdge } from "./in-polygon.js";
import type { Interpolator, Stencil } from "./stencil.js";

/** `placed` is a ring whose origin the locator moves to each target. */
export function onDual(dual: Dual, spherical: boolean, cubic: boolean, placed?: TangentRing): Interpolator {
  const ring = placed ?? new TangentRing(spherical);
  const patch = new CubicPatch(dual, ring);

  /** The polygon round one of a cell's corners that holds the ring's origin. */
  function weighRound(cell: number, out: Stencil): Polygon | undefined {
    const first = dual.slotTowards?.(cell, ring.origin) ?? 0;
    for (let k = 0; k < dual.slots; k++) {
      const polygon = dual.around(cell, (first + k) % dual.slots);
      if (polygon.length < 3) continue;
      dual.loadCentres(polygon, ring);
      if (weighInPolygon(ring, polygon, out)) return polygon;
    }
    return undefined;
  }

  /** Among skewed or thin cells the polygon may lie some cells away, so this walks on while edges come nearer. */
  function weighFurther(cell: number, out: Stencil): Polygon | undefined {
    const polygonsOf = (cell: number): Polygon[] =>
      Array.from({ length: dual.slots }, (_, slot) => dual.around(cell, slot));
    const polygons = polygonsOf(cell);
    const tried = new Set([cell]);
    for (let next: Polygon = polygons.flat(), nearest = Infinity; next.length > 0;) {
      const cells = next;
      next = [];
      for (const other of cells) {
        if (tried.has(other)) continue;
        tried.add(other);
        for (const polygon of polygonsOf(other)) {
          dual.loadCentres(polygon, ring);
          if (polygon.length > 2 && weighInPolygon(ring, polygon, out)) return polygon;
          const square = ring.nearestEdge();
          if (square < nearest) [nearest, next] = [square, polygon];
        }
      }
    }
    // Beyond the outermost centres, the nearest place between two of them gives the value.
    let least = Infinity;
    for (const polygon of polygons) {
      dual.loadCentres(polygon, ring);
      const square = ring.nearestEdge();
      if (square < least) weighOnEdge(ring, polygon, out);
      least = Math.min(least, square);
    }
    return undefined;
  }

  return (x, y, holders, main, fallback) => {
    const holder = holders.cells[0];
    const linear = cubic ? fallback : main;
    if (!placed) ring.moveTo(x, y);
    const polygon = weighRound(holder, linear) ?? weighFurther(holder, linear);
    if (cubic && polygon?.length === 4) patch.weigh(polygon, linear, main);
  };
}
