import { latitudeOf, longitudeOf } from "../../../geometry/points.js";
import type { Nodes } from "./mesh.js";
import { coordinateRange } from "../read.js";

/** Nodes lie on a sphere if their distances from the origin differ by less than this share. */
const SAME_RADIUS = 1e-5;

/** The longitudes and latitudes of nodes given as x, y and z, if they lie on a sphere about the origin. */
export function fromCartesian([x, y, z]: readonly Float64Array[]): Nodes | undefined {
  if (!z) return undefined;
  const [near, far] = coordinateRange(x.map((_, i) => Math.sqrt(x[i] ** 2 + y[i] ** 2 + z[i] ** 2)));
  const [low, high] = coordinateRange(z);
  // A small flat mesh far from the origin, as in UTM, is also at nearly one distance.
  if (far - near > SAME_RADIUS * far || far - near > SAME_RADIUS * 100 * (high - low) || low === high)
    return undefined;
  const nodeX = x.map((_, i) => longitudeOf(x[i], y[i]));
  const nodeY = x.map((_, i) => latitudeOf(x[i], y[i], z[i]));
  return { nodeX, nodeY, spherical: true };
}
