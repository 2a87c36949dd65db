/** Meshes made by dividing the faces of a cube or an icosahedron. Faces run counter-clockwise. */
import { latitudeOf, longitudeOf, putUnitVector } from "../../geometry/points.js";
import { type Faces, fansAroundNodes } from "../fans.js";

/** Nodes as vectors, and the faces that join them. */
export interface Polyhedron extends Faces {
  readonly vectors: Float64Array;
}

/** Hands out node numbers. A node on the rim of a base face has a key, by which its neighbours share it. */
function nodeTable(count: number): { vectors: Float64Array; add(vector: number[], key?: string): number } {
  const vectors = new Float64Array(3 * count);
  const shared = new Map<string, number>();
  let next = 0;
  return {
    vectors,
    add(vector, key) {
      const known = key === undefined ? undefined : shared.get(key);
      if (known !== undefined) return known;
      if (key !== undefined) shared.set(key, next);
      const length = Math.hypot(...vector);
      vector.forEach((value, axis) => (vectors[3 * next + axis] = value / length));
      return next++;
    },
  };
}

/** For each face of the cube, the place on the cube's lattice of its node (i, j), both from -n to n. */
const CUBE_FACES: readonly ((i: number, j: number, n: number) => number[])[] = [
  (i, j, n) => [n, i, j],
  (i, j, n) => [-i, n, j],
  (i, j, n) => [-n, -i, j],
  (i, j, n) => [i, -n, j],
  (i, j, n) => [j, i, -n],
  (i, j, n) => [-j, i, n],
];

/** The equiangular cubed sphere, with n × n cells on each face. */
export function cubedSphere(n: number): Polyhedron {
  const { vectors, add } = nodeTable(6 * n * n + 2);
  const corners = new Int32Array(24 * n * n);
  const tangent = (step: number): number =>
    Math.abs(step) === n ? Math.sign(step) : Math.tan((step / n) * (Math.PI / 4)) + 0;
  let end = 0;
  for (const placeOf of CUBE_FACES) {
    for (let j = 0, below: number[] = []; j <= n; j++) {
      const row = Array.from({ length: n + 1 }, (_, i) => {
        const place = placeOf(2 * i - n, 2 * j - n, n);
        return add(place.map(tangent), i % n === 0 || j % n === 0 ? place.join() : undefined);
      });
      for (let i = 0; j > 0 && i < n; i++, end += 4) {
        corners.set([below[i], below[i + 1], row[i + 1], row[i]], end);
      }
      below = row;
    }
  }
  return { vectors, corners, slots: 4 };
}

/** The angle between neighbouring vertices of an icosahedron. */
const ICOSAHEDRON_EDGE = Math.atan(2);

/** Vertices 0 to 9 zigzag round the equator, 10 is the North Pole and 11 the South Pole. */
function icosahedron(): { vertices: Float64Array; faces: number[][] } {
  const vertices = new Float64Array(36);
  const latitude = latitudeOf(2, 0, 1);
  const faces: number[][] = [];
  for (let k = 0; k < 10; k++) {
    const [next, afterNext] = [(k + 1) % 10, (k + 2) % 10];
    putUnitVector(36 * k, k % 2 === 0 ? latitude : -latitude, vertices, 3 * k);
    if (k % 2 === 0) faces.push([k, afterNext, 10], [k, next, afterNext]);
    else faces.push([k, afterNext, next], [k, 11, afterNext]);
  }
  vertices.set([0, 0, 1, 0, 0, -1], 30);
  return { vertices, faces };
}

/** Each face of an icosahedron as n² triangles, with its edges cut into equal arcs. */
export function icosahedralTriangles(n: number): Polyhedron {
  const { vertices, faces } = icosahedron();
  const { vectors, add } = nodeTable(10 * n * n + 2);
  const corners = new Int32Array(60 * n * n);
  const nodeOf = (face: number[], steps: number[]): number => {
    const [a, b, c] = steps.map((step) => Math.sin((step / n) * ICOSAHEDRON_EDGE));
    const along = (axis: number): number =>
      a * vertices[3 * face[0] + axis] + b * vertices[3 * face[1] + axis] + c * vertices[3 * face[2] + axis];
    const rim = steps.includes(0) ? face.flatMap((v, k) => (steps[k] ? `${v}:${steps[k]}` : [])) : undefined;
    return add([along(0), along(1), along(2)], rim?.sort().join());
  };
  let end = 0;
  for (const face of faces) {
    for (let j = 0, below: number[] = []; j <= n; j++) {
      const row = Array.from({ length: n + 1 - j }, (_, i) => nodeOf(face, [n - i - j, i, j]));
      for (let i = 0; j > 0 && i < row.length; i++) {
        const pair = [below[i], below[i + 1], row[i]];
        if (i + 1 < row.length) pair.push(below[i + 1], row[i + 1], row[i]);
        corners.set(pair, end);
        end += pair.length;
      }
      below = row;
    }
  }
  return { vectors, corners, slots: 3 };
}

/** The Voronoi cells of the triangles' nodes: hexagons, and twelve pentagons that repeat a corner. */
export function hexagonsAround(triangles: Polyhedron): Polyhedron {
  const { vectors: p, corners: nodes } = triangles;
  const vectors = new Float64Array(nodes.length);
  for (let at = 0; at < nodes.length; at += 3) {
    // The normal of a triangle's plane points at the centre of its circumscribed circle.
    const side = (corner: number, axis: number): number =>
      p[3 * nodes[at + corner] + (axis % 3)] - p[3 * nodes[at] + (axis % 3)];
    for (let k = 0; k < 3; k++) {
      vectors[at + k] = side(1, k + 1) * side(2, k + 2) - side(1, k + 2) * side(2, k + 1);
    }
  }
  const corners = new Int32Array(2 * p.length);
  const fansAround = fansAroundNodes(triangles, p.length / 3);
  for (let node = 0; node < p.length / 3; node++) {
    const [fan] = fansAround(node);
    for (let k = 0; k < 6; k++) corners[6 * node + k] = fan[Math.min(k, fan.length - 1)].face;
  }
  return { vectors, corners, slots: 6 };
}

export function lonLatOf(vectors: Float64Array): [Float64Array, Float64Array] {
  const lon = new Float64Array(vectors.length / 3);
  const lat = new Float64Array(lon.length);
  for (let i = 0; i < lon.length; i++) {
    lon[i] = longitudeOf(vectors[3 * i], vectors[3 * i + 1]);
    lat[i] = latitudeOf(vectors[3 * i], vectors[3 * i + 1], vectors[3 * i + 2]);
  }
  return [lon, lat];
}
