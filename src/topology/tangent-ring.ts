import { DOUBLE, withRoom } from "../arrays.js";
import { putPoint } from "../geometry/points.js";

/**
 * Some points as seen from straight above an origin, with u to the east and v to the north. A great circle
 * through the origin stays straight, so the origin is on the same side of every edge as on the sphere.
 */
export class TangentRing {
  readonly origin = new Float64Array(3);
  u: Float64Array = new Float64Array(16);
  v: Float64Array = new Float64Array(16);
  count = 0;
  /** Set by {@link nearestEdge}: the edge's first corner, the share of the way along it, and the place. */
  edge = 0;
  along = DOUBLE;
  nearU = DOUBLE;
  nearV = DOUBLE;
  private readonly spherical: boolean;
  /** The unit vectors of u and of v. */
  private readonly axes = Float64Array.of(1, 0, 0, 0, 1, 0);

  constructor(spherical: boolean) {
    this.spherical = spherical;
  }

  moveTo(x: number, y: number): void {
    const { origin, axes } = this;
    putPoint(x, y, this.spherical, origin, 0);
    if (!this.spherical) return;
    const radius = Math.sqrt(origin[0] * origin[0] + origin[1] * origin[1]);
    axes[0] = radius > 0 ? -origin[1] / radius : 1;
    axes[1] = radius > 0 ? origin[0] / radius : 0;
    axes[3] = -origin[2] * axes[1];
    axes[4] = origin[2] * axes[0];
    axes[5] = radius;
  }

  /** That of the origin's latitude, on the sphere. */
  get cosine(): number {
    return this.axes[5];
  }

  /** Empties the ring, and makes room for so many points. */
  clear(room: number): void {
    this.count = 0;
    if (room <= this.u.length) return;
    this.u = withRoom(this.u, room);
    this.v = withRoom(this.v, room);
  }

  add(points: Float64Array, at: number): void {
    const { origin, axes } = this;
    const x = points[at] - origin[0];
    const y = points[at + 1] - origin[1];
    const z = points[at + 2] - origin[2];
    this.u[this.count] = x * axes[0] + y * axes[1];
    this.v[this.count++] = x * axes[3] + y * axes[4] + z * axes[5];
  }

  /** Positive if the origin lies to the left of the way from one point to another. */
  cross(a: number, b: number): number {
    return this.u[a] * this.v[b] - this.v[a] * this.u[b];
  }

  /** How often the ring runs counter-clockwise round the origin. */
  winding(): number {
    const { v, count } = this;
    let turns = 0;
    for (let a = count - 1, b = 0; b < count; a = b++) {
      if (v[a] <= 0 && v[b] > 0 && this.cross(a, b) > 0) turns++;
      else if (v[a] > 0 && v[b] <= 0 && this.cross(a, b) < 0) turns--;
    }
    return turns;
  }

  /** A quick test that the origin is further from the line of each edge than this share of the edge's length. */
  clearsEdges(share: number): boolean {
    const { u, v, count } = this;
    for (let a = count - 1, b = 0; b < count; a = b++)
      if (!(Math.abs(this.cross(a, b)) > share * ((u[b] - u[a]) ** 2 + (v[b] - v[a]) ** 2))) return false;
    return true;
  }

  /** Finds the place on the ring that is nearest to the origin, and returns its squared distance. */
  nearestEdge(): number {
    const { u, v, count } = this;
    let least = Infinity;
    for (let a = count - 1, b = 0; b < count; a = b++) {
      const du = u[b] - u[a];
      const dv = v[b] - v[a];
      const ahead = -(u[a] * du + v[a] * dv);
      const along = ahead <= 0 ? 0 : Math.min(1, ahead / (du * du + dv * dv));
      const nearU = u[a] + along * du;
      const nearV = v[a] + along * dv;
      if (!(nearU * nearU + nearV * nearV < least)) continue;
      least = nearU * nearU + nearV * nearV;
      this.edge = a;
      this.along = along;
      this.nearU = nearU;
      this.nearV = nearV;
    }
    return least;
  }
}
