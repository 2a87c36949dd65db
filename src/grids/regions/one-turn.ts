import { type Box, boxOf } from "../../geometry/plane-ring.js";
import { SAME_MERIDIAN, turned } from "./antimeridian.js";
import { overlay, POSITIVE } from "./repair/overlay.js";
import { union } from "./repair/repair.js";
import { clipRing, hasThreeVertices, type Polygon, type Ring } from "./rings.js";

/**
 * Sound polygons within 360 degrees of longitude, so that none covers another from a turn away.
 * Parts are moved whole if some meridian is clear of them all, and are otherwise cut at ±180.
 */
export function withinOneTurn(polygons: readonly Polygon[]): readonly Polygon[] {
  const { west, east } = boxOf(polygons.map((polygon) => polygon[0]));
  if (east - west <= 360 + SAME_MERIDIAN) return polygons;
  const boxes = polygons.map((polygon) => boxOf([polygon[0]]));
  const start = clearMeridian(boxes);
  if (start === undefined) return cutAtAntimeridian(polygons);
  const moved = polygons.map((polygon, p) => {
    const turns = Math.ceil((start - boxes[p].west - SAME_MERIDIAN) / 360);
    return polygon.map((ring) => turned(ring, turns));
  });
  return union(moved).polygons;
}

/** The west end of a part that no other part reaches past. */
function clearMeridian(boxes: readonly Box[]): number | undefined {
  const spans = boxes.map(({ west, east }) => {
    const shift = 360 * Math.floor((west + 180) / 360);
    return { west: west - shift, east: east - shift };
  });
  spans.sort((a, b) => a.west - b.west);
  let reach = spans.reduce((most, span) => Math.max(most, span.east), -Infinity) - 360;
  for (const { west, east } of spans) {
    if (west >= reach) return west;
    reach = Math.max(reach, east);
  }
  return undefined;
}

/** The same area as sound polygons between -180 and 180. */
export function cutAtAntimeridian(polygons: readonly Polygon[]): readonly Polygon[] {
  const rings = polygons.flat();
  const { west, east } = boxOf(rings);
  if (west >= -180 - SAME_MERIDIAN && east <= 180 + SAME_MERIDIAN) return polygons;
  return overlay(rings.flatMap(slices), POSITIVE).polygons;
}

/** The parts of a ring in each turn, all moved to -180 to 180. They wind round each point as it did. */
export function slices(ring: Ring): Ring[] {
  const { west, east } = boxOf([ring]);
  const parts: Ring[] = [];
  for (let turn = Math.floor((west + 180) / 360); 360 * turn - 180 < east; turn++) {
    const middle = 360 * turn;
    parts.push(turned(clipRing(clipRing(ring, 0, middle - 180, 1), 0, middle + 180, -1), -turn));
  }
  return parts.filter(hasThreeVertices);
}
