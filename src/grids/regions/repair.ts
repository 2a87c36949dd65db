import { NONZERO, ODD, overlay, POSITIVE, type Overlay } from "./overlay.js";
import { boxOf, oriented, signedArea, type Polygon, type Ring } from "./rings.js";
import { isSound } from "./screen.js";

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
  const rings = [...new Map(polygon.map((ring) => [signature(ring), ring])).values()];
  const odd = overlay(rings, ODD);
  const { polygons } = odd.polygons.length > 0 ? odd : overlay(rings, NONZERO);
  return { polygons, changed: odd.changed || rings.length < polygon.length };
}

/** The same for a ring wherever it starts and whichever way it runs. */
function signature(ring: Ring): string {
  return [ring.length, Math.abs(signedArea(ring)).toPrecision(9), ...Object.values(boxOf([ring]))].join();
}
