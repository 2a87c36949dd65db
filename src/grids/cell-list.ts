import { type Numbers, withRoom } from "../arrays.js";
import { PolyregridError, type Warn } from "../errors.js";
import { latitudeOf, longitudeOf } from "../geometry/points.js";
import type { PolygonGrid } from "./grid.js";
import { buildMesh } from "./mesh.js";

/** Every cell has as many slots as the one with the most corners. This many take a gigabyte. */
const MAX_SLOTS = 2 ** 28;

/** Collects the cells round points, whose numbers of corners are not known beforehand. */
export class CellList {
  private readonly spherical: boolean;
  private readonly starts = [0];
  private x = new Float64Array(1024);
  private y = new Float64Array(1024);
  private length = 0;

  constructor(spherical: boolean) {
    this.spherical = spherical;
  }

  /** Adds a corner as a vector of any length, or in a plane as any multiple of (x, y, 1). */
  addCorner(x: number, y: number, z: number): void {
    this.x = withRoom(this.x, this.length + 1);
    this.y = withRoom(this.y, this.length + 1);
    this.x[this.length] = this.spherical ? longitudeOf(x, y) : x / z;
    this.y[this.length++] = this.spherical ? latitudeOf(x, y, z) : y / z;
  }

  endCell(): void {
    this.starts.push(this.length);
  }

  /** One cell for each centre. `cellOf` says which of the cells that were ended it has. */
  toMesh(centreX: Numbers, centreY: Numbers, warn: Warn, cellOf = (i: number) => i): PolygonGrid {
    const { starts, spherical } = this;
    const slots = starts.reduce((most, start, i) => Math.max(most, start - (starts[i - 1] ?? 0)), 3);
    if (slots * centreX.length > MAX_SLOTS) {
      throw new PolyregridError(
        "too-large",
        `${centreX.length} cells with up to ${slots} corners pass the limit of ${MAX_SLOTS} corners in all. ` +
          `If the points lie on a lattice, give them as a lon/lat grid.`,
      );
    }
    const faces = new Int32Array(slots * centreX.length).fill(-1);
    for (let i = 0; i < centreX.length; i++) {
      const cell = cellOf(i);
      for (let node = starts[cell], slot = i * slots; node < starts[cell + 1]; node++) faces[slot++] = node;
    }
    const nodes = { nodeX: this.x.subarray(0, this.length), nodeY: this.y.subarray(0, this.length) };
    return buildMesh({ ...nodes, faces, slots, startIndex: 0, centreX, centreY, spherical }, warn);
  }
}
