import { edgesOf } from "./edges.js";
import type { Polygon } from "../rings.js";
import { NO_EDGE, sweep } from "./sweep.js";

/**
 * Whether oriented polygons can be used as they are: no ring touches itself, rings meet only at vertices,
 * holes lie in their own outer rings, and nothing is covered twice. All of that holds if every vertical
 * line enters a polygon and leaves that same polygon, in turn.
 */
export function isSound(polygons: readonly Polygon[]): boolean {
  const rings = polygons.length === 1 ? polygons[0] : polygons.flat();
  const edges = edgesOf(rings);
  const stacking = edges.selfTouching ? undefined : sweep(edges);
  if (!stacking) return false;

  const owners: number[] = [];
  polygons.forEach((polygon, p) => polygon.forEach(() => owners.push(p)));
  const { weight, ring } = edges;
  return stacking.below.every((under, edge) => {
    const insideBelow = under !== NO_EDGE && weight[under] > 0;
    return weight[edge] > 0 ? !insideBelow : insideBelow && owners[ring[under]] === owners[ring[edge]];
  });
}
