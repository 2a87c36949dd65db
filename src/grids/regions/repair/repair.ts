import { boxOf } from "../../../geometry/plane-ring.js";
import { NONZERO, ODD, overlay, POSITIVE, type Overlay } from "./overlay.js";
import { oriented, type Polygon, type Ring } from "../rings.js";
import { isSound } from "./is-sound.js";

export type Repaired = Pick<Overlay, "polygons" | "changed">;

/**
 * Sound, oriented polygons for any input. Within a polygon, a point counts if it is inside an odd number
 * of rings, so both halves of a bow tie do, and so does a hole outside its outer ring. Polygons that
 * overlap count once. Those that are sound keep their coordinates to the bit.
 */
export function repair(input: readonly Polygon[]): Repaired {
  const polygons = input.map(oriented);
  if (isSound(polygons)) return { polygons, changed: false };
  if (polygons.length === 1) return repairPolygon(polygons[0]);

  const parts = polygons.map((polygon) =>
    isSound([polygon]) ? { polygons: [polygon], changed: false } : repairPolygon(polygon),
  );
  const joined = union(parts.flatMap((part) => part.polygons));
  return { polygons: joined.polygons, changed: joined.changed || parts.some((part) => part.changed) };
}

/** Joins polygons that are each sound and oriented. */
export function union(polygons: readonly Polygon[]): Repaired {
  return isSound(polygons) ? { polygons, changed: false } : overlay(polygons.flat(), POSITIVE);
}

/** A ring that is listed twice, or that goes round twice, must not cancel itself. */
function repairPolygon(polygon: Polygon): Repaired {
  const rings = withoutRepeatedRings(polygon);
  const odd = overlay(rings, ODD);
  const { polygons } = odd.polygons.length > 0 ? odd : overlay(rings, NONZERO);
  return { polygons, changed: odd.changed || rings.length < polygon.length };
}

function withoutRepeatedRings(polygon: Polygon): Ring[] {
  const byBox = new Map<string, Ring[]>();
  return polygon.filter((ring) => {
    const key = Object.values(boxOf([ring])).join();
    const alike = byBox.get(key) ?? [];
    if (alike.some((other) => other.length === ring.length && edgeList(other) === edgeList(ring)))
      return false;
    byBox.set(key, [...alike, ring]);
    return true;
  });
}

/** The same for a ring wherever it starts and whichever way it runs. */
function edgeList(ring: Ring): string {
  const vertex = (i: number): string => `${ring[i % ring.length]} ${ring[(i % ring.length) + 1]}`;
  const edges = Array.from({ length: ring.length / 2 }, (_, e) => [vertex(2 * e), vertex(2 * e + 2)].sort());
  return edges.sort().join();
}
