import type { Note } from "./faults.js";
import { addVertex, hasThreeVertices, opened, type Polygon, type Ring } from "./rings.js";

/** As much of a GeoJSON geometry as regions need. Only polygons count, also within a collection. */
export interface RegionGeometry {
  readonly type: string;
  readonly coordinates?: unknown;
  readonly geometries?: readonly RegionGeometry[];
}

/** As much of a GeoJSON feature as regions need. */
export interface RegionFeature {
  readonly id?: string | number | null;
  readonly properties?: Readonly<Record<string, unknown>> | null;
  readonly geometry?: RegionGeometry | null;
}

/** The polygons of a geometry that may be malformed in any way, without the rings that are too short. */
export function polygonsOf(geometry: RegionGeometry | null | undefined, note: Note): Polygon[] {
  const list = (value: unknown): readonly unknown[] => {
    if (Array.isArray(value)) return value;
    note("bad-vertices");
    return [];
  };
  const type = String(geometry?.type).toLowerCase();
  if (type === "geometrycollection") {
    return list(geometry?.geometries).flatMap((member) => polygonsOf(member as RegionGeometry, note));
  }
  if (type !== "polygon" && type !== "multipolygon") return [];

  const polygons: Polygon[] = [];
  for (const part of type === "polygon" ? [geometry?.coordinates] : list(geometry?.coordinates)) {
    const all = list(part).map((positions) => ringOf(list(positions), note));
    const rings = all.filter(hasThreeVertices);
    if (rings.length < all.length) note("short-rings");
    if (rings.length > 0) polygons.push(rings);
  }
  return polygons;
}

function ringOf(positions: readonly unknown[], note: Note): Ring {
  const ring: number[] = [];
  for (let i = 0; i < positions.length; i++) {
    const position = positions[i] as readonly number[] | null | undefined;
    if (position && Number.isFinite(position[0]) && Number.isFinite(position[1])) {
      addVertex(ring, position[0], position[1]);
    } else note("bad-vertices");
  }
  const length = ring.length;
  if (opened(ring).length === length && hasThreeVertices(ring)) note("repaired-regions");
  return ring;
}
