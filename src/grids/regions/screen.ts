import { edgesOf } from "./edges.js";
import { type Polygon, type Ring } from "./rings.js";
import { onOppositeSides, sideOfEdge } from "./sides.js";
import { NO_EDGE, sweep } from "./sweep.js";

/** Up to this many vertices, comparing every pair of edges is quicker than setting up the sweep. */
const FEW_VERTICES = 128;

/**
 * Whether oriented polygons can be used as they are: no ring touches itself, rings meet only at vertices,
 * holes lie in their own outer rings, and nothing is covered twice. All of that holds if every vertical
 * line enters a polygon and leaves that same polygon, in turn.
 */
export function isSound(polygons: readonly Polygon[]): boolean {
  const rings = polygons.length === 1 ? polygons[0] : polygons.flat();
  if (rings.length === 1 && rings[0].length <= 2 * FEW_VERTICES && isPlainlySimple(rings[0])) return true;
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

/** True only if no two edges meet but neighbours at their common vertex. In doubt, the sweep decides. */
function isPlainlySimple(ring: Ring): boolean {
  const n = ring.length;
  // In a longer ring, an edge that doubles back makes two others meet.
  if (n === 6) return sideOfEdge(ring, 0, 4) !== 0;
  for (let i = 4; i < n; i += 2) {
    const next = (i + 2) % n;
    const west = Math.min(ring[i], ring[next]);
    const east = Math.max(ring[i], ring[next]);
    const south = Math.min(ring[i + 1], ring[next + 1]);
    const north = Math.max(ring[i + 1], ring[next + 1]);
    for (let j = next === 0 ? 2 : 0; j < i - 2; j += 2) {
      if ((ring[j] < west && ring[j + 2] < west) || (ring[j] > east && ring[j + 2] > east)) continue;
      if ((ring[j + 1] < south && ring[j + 3] < south) || (ring[j + 1] > north && ring[j + 3] > north))
        continue;
      if (!isClearOf(ring, i, j) && !isClearOf(ring, j, i)) return false;
    }
  }
  return true;
}

/** Whether an edge lies wholly on one side of the line through another. */
const isClearOf = (ring: Ring, edge: number, line: number): boolean =>
  onOppositeSides(sideOfEdge(ring, line, edge), -sideOfEdge(ring, line, (edge + 2) % ring.length));
